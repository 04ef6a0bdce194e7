/** Error numbers in words. */
import { displayAscii, displayByte, displayInteger } from "./output";

const ERRNOS = `02permission denied|19over quota|22file too large|29input/output error|\
31is a directory|33too many open files|\
44no such file or directory|51disk full|54not a directory|63not permitted|64closed pipe|69read-only disk|\
76outside the host's directories (see --dir)|`;
const BAR = 0x7c;

function unitAt(table: string, index: i32): i32 {
  return load<u8>(changetype<usize>(table) + (index << 1));
}

/** Shows a table's entry, if it has one. Each is a two-digit number, its meaning and a bar. */
export function displayEntry(table: string, number: i32): bool {
  for (let at = 0; at < table.length; at++) {
    const found = (unitAt(table, at) - 0x30) * 10 + unitAt(table, at + 1) - 0x30 === number;
    for (at += 2; unitAt(table, at) !== BAR; at++) if (found) displayByte(unitAt(table, at));
    if (found) return true;
  }
  return false;
}

export function displayErrno(errno: i32): void {
  if (displayEntry(ERRNOS, errno)) return;
  displayAscii("WASI errno ");
  displayInteger(errno);
}
