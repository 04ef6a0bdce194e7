/** DISPLAY of numbers. */
import { In } from "../abi";
import { displayByte, displayBytes } from "./output";

/**
 * Shows `count` digits, with `point` before the last `scale` of them.
 * Leading zeros are dropped while more than `least` digits remain.
 */
export function displayNumeral(digits: In, count: i32, least: i32, scale: i32, point: i32): void {
  for (; count > least && load<u8>(digits) === 0x30; count--) digits++;
  displayBytes(digits, count - scale);
  if (scale === 0) return;
  displayByte(point);
  displayBytes(digits + count - scale, scale);
}

export function displayPointer(address: u32): void {
  displayByte(0x30);
  displayByte(0x78);
  for (let shift: u64 = 64; shift > 0; shift -= 4) {
    const digit = <i32>(<u64>address >> (shift - 4)) & 15;
    displayByte(digit + (digit < 10 ? 0x30 : 0x57));
  }
}
