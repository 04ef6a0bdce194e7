/** Which pages of a file are in use. The place of a page of the last commit becomes free only with the next commit. */

import { allocate, release } from "../system/heap";
import { HEADER_PAGES } from "./layout";
import { Pager } from "./pager";

function hasBit(bitmap: usize, number: u32): bool {
  return ((load<u8>(bitmap + (number >> 3)) >> <u8>(number & 7)) & 1) !== 0;
}

function flipBit(bitmap: usize, number: u32): void {
  store<u8>(bitmap + (number >> 3), <u32>load<u8>(bitmap + (number >> 3)) ^ (1 << (number & 7)));
}

function enlarged(bitmap: usize, size: usize, newSize: usize): usize {
  const larger = allocate(newSize);
  memory.copy(larger, bitmap, size);
  release(bitmap);
  return larger;
}

/** False if the page is busy already. */
export function markBusy(pager: Pager, number: u32): bool {
  if (<usize>(number >> 3) + 16 >= pager.bitmapSize) {
    const size = ((number >> 2) + 1024) & ~7;
    pager.busy = enlarged(pager.busy, pager.bitmapSize, size);
    pager.retired = enlarged(pager.retired, pager.bitmapSize, size);
    pager.bitmapSize = size;
  }
  if (hasBit(pager.busy, number)) return false;
  flipBit(pager.busy, number);
  return true;
}

export function takeFreeNumber(pager: Pager): u32 {
  let word = pager.firstFree >> 6;
  while (load<i64>(pager.busy + word * 8) === -1) word++;
  const number = word * 64 + <u32>ctz(~load<i64>(pager.busy + word * 8));
  markBusy(pager, number);
  pager.firstFree = number;
  store<u32>(pager.header, max(load<u32>(pager.header, HEADER_PAGES), number + 1), HEADER_PAGES);
  return number;
}

/** A page that `isNew` is no part of the last commit. */
export function giveUpNumber(pager: Pager, number: u32, isNew: bool): void {
  flipBit(isNew ? pager.busy : pager.retired, number);
  if (isNew) pager.firstFree = min(pager.firstFree, number);
}

/** Follows a commit: the pages that it replaced are free. */
export function beginGeneration(pager: Pager): void {
  for (let at: usize = 0; at < pager.bitmapSize; at += 8) {
    store<u64>(pager.busy + at, load<u64>(pager.busy + at) & ~load<u64>(pager.retired + at));
    store<u64>(pager.retired + at, 0);
  }
  pager.firstFree = 0;
  pager.changed = false;
  pager.generation++;
}

export function forgetSpace(pager: Pager): void {
  memory.fill(pager.busy, 0, pager.bitmapSize);
  memory.fill(pager.retired, 0, pager.bitmapSize);
  markBusy(pager, 0);
  pager.firstFree = 0;
}
