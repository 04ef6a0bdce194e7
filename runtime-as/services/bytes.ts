/** The library routines that change bytes in place, and those that wait. */
import { In, InOut } from "../abi";
import { leadingSpaces, trimmedLength } from "../functions/texts";
import { flushOutput } from "../system/output";
import { pause } from "../system/transfer";
import { shiftBytes } from "../text/rewrite";

function combined(s: i64, t: i64, table: i32): i64 {
  return (table & 1 ? ~s & ~t : 0) | (table & 2 ? ~s & t : 0) | (table & 4 ? s & ~t : 0) | (table & 8 ? s & t : 0);
}

/** Bit `2 * s + t` of `table` is the result for a source bit `s` and a target bit `t`. */
export function combineBytes(source: In, target: InOut, length: i32, table: i32): void {
  const end = target + length;
  // A target that starts just after its source must see each byte's result before the next.
  if (target - source - 1 >= 7) {
    for (; target + 8 <= end; source += 8, target += 8)
      store<i64>(target, inline.always(combined(load<i64>(source), load<i64>(target), table)));
  }
  for (; target < end; source++, target++)
    store<u8>(target, inline.always(combined(load<u8>(source), load<u8>(target), table)));
}

/** `first` is the first letter of the case to change. */
export function shiftCase(text: InOut, length: i32, first: i32): void {
  shiftBytes(text, 0, length, first, first + 25, (first ^ 0x20) - first);
}

/** `side` is the letter L or C; any other means the right. */
export function justifyText(text: InOut, size: i32, side: i32): void {
  const end = trimmedLength(text, size);
  const start = leadingSpaces(text, end);
  const length = end - start;
  const margin = side === 0x4c ? 0 : side === 0x43 ? (size - length) / 2 : size - length;
  memory.copy(text + margin, text + start, length);
  memory.fill(text, 0x20, margin);
  memory.fill(text + margin + length, 0x20, size - margin - length);
}

export function replaceUnprintable(text: InOut, length: i32, by: i32): void {
  for (let at = 0; at < length; at++) if (<u32>load<u8>(text + at) - 0x20 >= 0x5f) store<u8>(text + at, by);
}

export function sleepFor(milliseconds: i32): void {
  flushOutput();
  if (milliseconds > 0) pause(milliseconds);
}
