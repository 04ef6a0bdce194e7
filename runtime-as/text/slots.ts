/** Text that a routine makes and returns. It lives in the slot of its call site until that site runs again. */
import { Slot } from "../abi";
import { allocate, release } from "../system/heap";

let length: i32 = 0;

/** The length of the text that a routine has just returned. */
export function lastLength(): i32 {
  return length;
}

export function setLength(value: i32): void {
  length = value;
}

/** Room for `size` bytes, which is also taken as the text's length. What the slot held is lost. */
export function claim(slot: Slot, size: i32): usize {
  if (size >= load<i32>(slot, 4)) {
    release(load<usize>(slot));
    store<usize>(slot, allocate(size + 32));
    store<i32>(slot, size + 32, 4);
  }
  length = size;
  return load<usize>(slot);
}
