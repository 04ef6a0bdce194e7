/** The description of one key in a file's shape, which `files/constants.ts` lays out. */
import {
  KEY_COLLATED,
  KEY_DUPLICATES,
  KEY_SUPPRESSED,
  SHAPE_KEY_COUNT,
  SHAPE_KEYS,
  SHAPE_MAXIMUM,
} from "../files/constants";
import { compareRuns, copyRun } from "../system/bytes";

const PARTS: usize = 8;
const PART_SIZE: usize = 8;
const RANKS: usize = 256;

export function keyHas(key: usize, flags: i32): bool {
  return (load<i32>(key) & flags) !== 0;
}

function afterParts(key: usize): usize {
  return key + PARTS + load<usize>(key, 4) * PART_SIZE;
}

export function sizeOfKey(key: usize): usize {
  let size: usize = 0;
  for (let part = key + PARTS; part < afterParts(key); part += PART_SIZE) size += load<usize>(part, 4);
  return size;
}

/** How far into a record the key reaches. */
export function endOfKey(key: usize): usize {
  let end: usize = 0;
  for (let part = key + PARTS; part < afterParts(key); part += PART_SIZE)
    end = max(end, load<usize>(part) + load<usize>(part, 4));
  return end;
}

function suppressedValue(key: usize): usize {
  return afterParts(key) + (keyHas(key, KEY_COLLATED) ? RANKS : 0);
}

/** The description that follows this one. */
export function nextKey(key: usize): usize {
  return suppressedValue(key) + (keyHas(key, KEY_SUPPRESSED) ? (sizeOfKey(key) + 3) & ~3 : 0);
}

/** Joins the parts of a record's key at `target`, which it returns. */
export function gatherKey(key: usize, record: usize, target: usize): usize {
  const ranks = afterParts(key);
  let end = target;
  for (let part = key + PARTS; part < ranks; part += PART_SIZE) {
    copyRun(end, record + load<usize>(part), load<usize>(part, 4));
    end += load<usize>(part, 4);
  }
  if (!keyHas(key, KEY_COLLATED)) return target;
  for (let at = target; at < end; at++) store<u8>(at, load<u8>(ranks + load<u8>(at)));
  return target;
}

/** Whether a value that `gatherKey` gave is the one that SUPPRESS WHEN leaves out of the key's tree. */
export function isSuppressed(key: usize, value: usize): bool {
  return keyHas(key, KEY_SUPPRESSED) && compareRuns(value, suppressedValue(key), sizeOfKey(key)) === 0;
}

/** In VSAM an alternate index says whether its key may repeat, whatever a program declares. */
let clusterDecides = false;

export function letClusterDecide(decides: bool): void {
  clusterDecides = decides;
}

/** Which of a shape's keys from number `first` on is the same as `wanted`, or -1. */
export function findKey(shape: usize, wanted: usize, first: i32): i32 {
  let key = shape + SHAPE_KEYS;
  let nearest = -1;
  for (let index = 0; index < load<i32>(shape, SHAPE_KEY_COUNT); index++) {
    const isAlike = index >= first && compareRuns(key + 4, wanted + 4, nextKey(wanted) - wanted - 4) === 0;
    const difference = load<i32>(key) ^ load<i32>(wanted);
    if (isAlike && difference === 0) return index;
    if (isAlike && difference === KEY_DUPLICATES && clusterDecides) nearest = index;
    key = nextKey(key);
  }
  return nearest;
}

/** Whether a file has the prime key that a program declares, and each of its alternate keys. */
export function hasKeysOf(fileShape: usize, programShape: usize): bool {
  let key = programShape + SHAPE_KEYS;
  for (let index = 0; index < load<i32>(programShape, SHAPE_KEY_COUNT); index++) {
    const found = findKey(fileShape, key, min(index, 1));
    if (index === 0 ? found !== 0 : found < 0) return false;
    key = nextKey(key);
  }
  return true;
}

/** Whether every key of a shape that was read from a file lies within the shape, and within the record. */
export function isSoundShape(shape: usize, size: usize): bool {
  const end = shape + size;
  const maximum = load<u32>(shape, SHAPE_MAXIMUM);
  let key = shape + SHAPE_KEYS;
  for (let left = load<u32>(shape, SHAPE_KEY_COUNT); left > 0; left--) {
    if (key + PARTS > end || load<usize>(key, 4) - 1 >= (end - key - PARTS) / PART_SIZE) return false;
    for (let part = key + PARTS; part < afterParts(key); part += PART_SIZE) {
      if (load<u32>(part) >= maximum || load<u32>(part, 4) - 1 >= maximum - load<u32>(part)) return false;
    }
    key = nextKey(key);
  }
  return key === end;
}

/** Whether two records have the same bytes in each part of a key. */
export function hasSameParts(key: usize, left: usize, right: usize): bool {
  const end = afterParts(key);
  for (let part = key + PARTS; part < end; part += PART_SIZE) {
    if (compareRuns(left + load<usize>(part), right + load<usize>(part), load<usize>(part, 4)) !== 0) return false;
  }
  return true;
}

/** Like `gatherKey`, but a key that is one plain run of the record is not copied. */
export function keyIn(key: usize, record: usize, target: usize): usize {
  const isPlain = load<usize>(key, 4) === 1 && !keyHas(key, KEY_COLLATED);
  return isPlain ? record + load<usize>(key, PARTS) : gatherKey(key, record, target);
}
