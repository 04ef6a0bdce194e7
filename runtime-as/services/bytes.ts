/** The library routines that change bytes in place, and those that wait. */
import { In, InOut } from "../abi";
import { leadingSpaces, trimmedLength } from "../functions/texts";
import { flushOutput } from "../system/output";
import { pause } from "../system/transfer";

/** Bit `2 * s + t` of `table` is the result for a source bit `s` and a target bit `t`. */
export function combineBytes(source: In, target: InOut, length: i32, table: i32): void {
  for (let at = 0; at < length; at++) {
    const s = <i32>load<u8>(source + at);
    const t = <i32>load<u8>(target + at);
    store<u8>(
      target + at,
      (table & 1 ? ~s & ~t : 0) | (table & 2 ? ~s & t : 0) | (table & 4 ? s & ~t : 0) | (table & 8 ? s & t : 0),
    );
  }
}

/** `first` is the first letter of the case to change. */
export function shiftCase(text: InOut, length: i32, first: i32): void {
  for (let at = 0; at < length; at++) {
    const byte = <u32>load<u8>(text + at);
    if (byte - <u32>first < 26) store<u8>(text + at, byte ^ 0x20);
  }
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
