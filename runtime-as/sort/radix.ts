/**
 * A stable most-significant-byte radix sort of tags. A tag is sixteen bytes: twelve of a key, then the key's address.
 * Bytes that a whole group shares cost no pass, and a group that agrees on all twelve loads the next twelve.
 */
import { compareRuns } from "../system/bytes";
import { allocate, release } from "../system/heap";

export const TAG: usize = 16;
const PREFIX: usize = 12;
/** Groups up to this many bytes of tags are sorted by insertion. */
const SMALL_GROUP: usize = 24 * TAG;
const COUNTS = memory.data(1024, 16);

let keySize: usize = 0;
/** Groups still to sort: their first tag, their end, and how many key bytes come before their prefix. */
let pending: usize = 0;
let pendingSize: usize = 0;
let pendingCapacity: usize = 0;

export function keyOf(tag: usize): usize {
  return load<usize>(tag, PREFIX);
}

/** Gives a tag the twelve bytes of `key` from `depth` on, with zeros past its `size`. */
export function setTag(tag: usize, key: usize, depth: usize, size: usize): void {
  const lanes = i8x16(0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13, 14, 15);
  const inside = i8x16.lt_s(lanes, i8x16.splat(<i8>min(size - depth, PREFIX)));
  v128.store(tag, i32x4.replace_lane(v128.and(v128.load(key + depth), inside), 3, <i32>key));
}

function push(start: usize, end: usize, depth: usize): void {
  if (pendingSize === pendingCapacity) {
    pendingCapacity = pendingCapacity * 2 + 12 * 256;
    const larger = allocate(pendingCapacity);
    memory.copy(larger, pending, pendingSize);
    release(pending);
    pending = larger;
  }
  store<usize>(pending + pendingSize, start);
  store<usize>(pending + pendingSize, end, 4);
  store<usize>(pending + pendingSize, depth, 8);
  pendingSize += 12;
}

/** `rest` is where the keys go on after their tags' prefixes. */
function isAfter(left: v128, right: v128, rest: usize): bool {
  const different = ~i8x16.bitmask(i8x16.eq(left, right)) & 0xfff;
  if (different !== 0) return (different & -different & i8x16.bitmask(i8x16.ge_u(left, right))) !== 0;
  if (rest >= keySize) return false;
  return compareRuns(i32x4.extract_lane(left, 3) + rest, i32x4.extract_lane(right, 3) + rest, keySize - rest) > 0;
}

/** Sorts the tags from `source` into the place from `start` to `end`. The two may be the same. */
function insertionSort(start: usize, end: usize, source: usize, depth: usize): void {
  const rest = depth + PREFIX;
  for (let next = start; next < end; next += TAG) {
    const tag = v128.load(source + (next - start));
    let hole = next;
    for (; hole > start; hole -= TAG) {
      const before = v128.load(hole - TAG);
      if (!inline.always(isAfter(before, tag, rest))) break;
      v128.store(hole, before);
    }
    v128.store(hole, tag);
  }
}

/** The first byte of the prefix on which the group disagrees; `PREFIX` or more if there is none. */
function firstDifference(start: usize, end: usize): usize {
  const first = v128.load(start);
  let differences = i8x16.splat(0);
  for (let tag = start; tag < end; tag += TAG) differences = v128.or(differences, v128.xor(v128.load(tag), first));
  return ctz(~i8x16.bitmask(i8x16.eq(differences, i8x16.splat(0))));
}

function distribute(start: usize, end: usize, depth: usize, byte: usize, spare: usize): void {
  let least: usize = 255;
  let most: usize = 0;
  for (let tag = start; tag < end; tag += TAG) {
    const value = <usize>load<u8>(tag + byte);
    least = min(least, value);
    most = max(most, value);
    store<usize>(COUNTS + value * 4, load<usize>(COUNTS + value * 4) + TAG);
  }
  const lastCounter = COUNTS + most * 4;
  let place = spare;
  for (let counter = COUNTS + least * 4; counter <= lastCounter; counter += 4) {
    const size = load<usize>(counter);
    store<usize>(counter, place);
    place += size;
  }
  for (let tag = start; tag < end; tag += TAG) {
    const counter = COUNTS + <usize>load<u8>(tag + byte) * 4;
    const target = load<usize>(counter);
    store<usize>(counter, target + TAG);
    v128.store(target, v128.load(tag));
  }
  place = spare;
  for (let counter = COUNTS + least * 4; counter <= lastCounter; counter += 4) {
    const size = load<usize>(counter) - place;
    const group = start + (place - spare);
    store<usize>(counter, 0);
    if (size > SMALL_GROUP) {
      memory.copy(group, place, size);
      push(group, group + size, depth);
    } else if (size > 0) insertionSort(group, group + size, place, depth);
    place += size;
  }
}

/** Notes a group of tags that `sortGroups` is to sort among themselves. */
export function addGroup(first: usize, last: usize): void {
  if (first < last) push(first, last, 0);
}

/** Sorts by keys of `size` bytes. `spare` has room for the largest group. */
export function sortGroups(size: usize, spare: usize): void {
  keySize = size;
  while (pendingSize > 0) sortLastGroup(spare);
}

function sortLastGroup(spare: usize): void {
  pendingSize -= 12;
  const start = load<usize>(pending + pendingSize);
  const end = load<usize>(pending + pendingSize, 4);
  const depth = load<usize>(pending + pendingSize, 8);
  if (end - start <= SMALL_GROUP) {
    insertionSort(start, end, start, depth);
    return;
  }
  const byte = firstDifference(start, end);
  if (byte < PREFIX) distribute(start, end, depth, byte, spare);
  else if (depth + PREFIX < keySize) {
    for (let tag = start; tag < end; tag += TAG) setTag(tag, keyOf(tag), depth + PREFIX, keySize);
    push(start, end, depth + PREFIX);
  }
}
