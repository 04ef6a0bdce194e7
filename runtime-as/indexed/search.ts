/**
 * Finds a key's place in one page. The keys of a page start alike, so its node keeps their common prefix, and each key's
 * next four bytes as a number, its head. Those take a few cache lines where the entries take a hundred, and the entries
 * are read only where heads are equal.
 */
import { compareRuns, copyRun } from "../system/bytes";
import { CELL, entryOf, LONGEST_PREFIX, NO_HEADS, Node, prefixOf, WINDOW } from "./node";

const HEAD: usize = 4;

/** Whether an entry's key, compared with `key`, gives less than `least`. */
function precedes(entry: usize, key: usize, length: usize, least: i32): bool {
  const left = v128.load(entry);
  const right = v128.load(key);
  const different = i8x16.bitmask(i8x16.ne(left, right)) & ((1 << min(<i32>length, 16)) - 1);
  if (different === 0) return (length > 16 ? compareRuns(entry, key, length) : 0) < least;
  return (different & -different & i8x16.bitmask(i8x16.ge_u(left, right))) === 0;
}

/** The first slot from `low` up to `high` that does not precede `key`. Each round probes several entries at once. */
function searchEntries(node: Node, low: i32, high: i32, key: usize, length: usize, least: i32): i32 {
  while (low < high) {
    const step = ((high - low) >> 3) + 1;
    let before = 0;
    for (let slot = low + step - 1; slot < high; slot += step) {
      const entry = entryOf(node, slot);
      before += <i32>inline.always(precedes(entry, key, length, least));
    }
    low += before * step;
    high = min(low + step - 1, high);
  }
  return low;
}

/** The bits of a head that lie past a key of which `left` bytes are left. */
function missingBits(left: usize): i32 {
  return <i32>(<u64>0xffffffff >> (min(left, HEAD) * 8));
}

function headAt(bytes: usize, missing: i32): i32 {
  return (bswap<i32>(load<i32>(bytes)) & ~missing) ^ i32.MIN_VALUE;
}

/** A branch's first entry has no key. */
function firstKeyed(node: Node): i32 {
  return <i32>(node.level !== 0);
}

function makeHeads(node: Node): void {
  const keySize = node.form.keySize;
  const first = entryOf(node, min(firstKeyed(node), node.count - 1));
  const last = entryOf(node, node.count - 1);
  const longest = min(keySize - min(keySize, HEAD), LONGEST_PREFIX);
  let length: usize = 0;
  while (length < longest && load<u8>(first + length) === load<u8>(last + length)) length++;
  copyRun(prefixOf(node), first, length);
  node.prefixLength = <i32>length;
  const missing = missingBits(keySize - length);
  for (let slot = 0; slot < node.count; slot++) {
    const bytes = entryOf(node, slot) + length;
    store<i32>(node.heads + slot * HEAD, inline.always(headAt(bytes, missing)));
  }
  for (let slot = node.count; slot < node.count + WINDOW; slot += 4)
    v128.store(node.heads + slot * HEAD, i32x4.splat(i32.MAX_VALUE));
  if (node.level !== 0) store<i32>(node.heads, i32.MIN_VALUE);
}

/** How many of the node's heads are less than `head`. */
function countBelow(node: Node, head: i32): i32 {
  let at = node.heads;
  for (let left = node.count; left > WINDOW; ) {
    const half = left >> 1;
    const middle = at + half * HEAD;
    at = select<usize>(middle, at, load<i32>(middle) < head);
    left -= half;
  }
  // One of these slots is read next, so the processor should wait for them and for their heads at the same time.
  const slots = node.slots + (at - node.heads);
  node.fetched = load<u8>(slots) ^ load<u8>(slots, (WINDOW / 2) * CELL) ^ load<u8>(slots, (WINDOW - 1) * CELL);
  const wanted = i32x4.splat(head);
  const a = i16x8.narrow_i32x4_s(i32x4.lt_s(v128.load(at), wanted), i32x4.lt_s(v128.load(at, 16), wanted));
  const b = i16x8.narrow_i32x4_s(i32x4.lt_s(v128.load(at, 32), wanted), i32x4.lt_s(v128.load(at, 48), wanted));
  const c = i16x8.narrow_i32x4_s(i32x4.lt_s(v128.load(at, 64), wanted), i32x4.lt_s(v128.load(at, 80), wanted));
  const d = i16x8.narrow_i32x4_s(i32x4.lt_s(v128.load(at, 96), wanted), i32x4.lt_s(v128.load(at, 112), wanted));
  const below = i8x16.bitmask(i8x16.narrow_i16x8_s(a, b)) | (i8x16.bitmask(i8x16.narrow_i16x8_s(c, d)) << 16);
  return <i32>((at - node.heads) / HEAD) + popcnt(below);
}

/**
 * The first slot whose key's first `length` bytes are not less than `key`; or with a `least` of 1, the first whose are
 * greater. In a branch it is not the first.
 */
export function search(node: Node, key: usize, length: usize, least: i32): i32 {
  const first = inline.always(firstKeyed(node));
  const count = node.count;
  if (node.prefixLength === NO_HEADS) makeHeads(node);
  const shared: usize = node.prefixLength;
  if (length <= shared) return searchEntries(node, first, count, key, length, least);
  const prefix = inline.always(prefixOf(node));
  if (!inline.always(isSameRun(key, prefix, shared))) return compareRuns(key, prefix, shared) < 0 ? first : count;
  const missing = inline.always(missingBits(length - shared));
  const lowest = inline.always(headAt(key + shared, missing));
  const highest = lowest | missing;
  const low = min(inline.always(countBelow(node, lowest)), count);
  let high = low + <i32>(load<i32>(node.heads + low * HEAD) <= highest);
  if (load<i32>(node.heads + low * HEAD, HEAD) <= highest)
    high = highest === i32.MAX_VALUE ? count : countBelow(node, highest + 1);
  high = max(min(high, count), first);
  if (length - shared <= HEAD) return least === 0 ? max(low, first) : high;
  return low >= high ? high : searchEntries(node, max(low, first), high, key, length, least);
}

/** Like `compareRuns` on the first `length` bytes of a leaf's key and of `key`, but the heads decide where they can. */
export function compareAt(leaf: Node, slot: i32, key: usize, length: usize): i32 {
  const shared: usize = leaf.prefixLength;
  // `NO_HEADS` is longer than any key.
  if (shared < length) {
    if (!inline.always(isSameRun(key, prefixOf(leaf), shared))) return compareRuns(prefixOf(leaf), key, shared);
    const missing = inline.always(missingBits(length - shared));
    const head = load<i32>(leaf.heads + slot * HEAD) & ~missing;
    const wanted = inline.always(headAt(key + shared, missing));
    if (head !== wanted || length - shared <= HEAD) return <i32>(head > wanted) - <i32>(head < wanted);
  }
  return compareRuns(entryOf(leaf, slot), key, length);
}

/** Like `compareRuns`, but the place of a difference, which is hard to predict, decides no branch. */
function isSameRun(left: usize, right: usize, length: usize): bool {
  if (length > 16) return compareRuns(left, right, length) === 0;
  return (i8x16.bitmask(i8x16.ne(v128.load(left), v128.load(right))) & ((1 << (<i32>length)) - 1)) === 0;
}

/** Follows the coming of an entry. */
export function addHead(node: Node, slot: i32, key: usize): void {
  if (node.prefixLength === NO_HEADS) return;
  const shared: usize = node.prefixLength;
  if (!inline.always(isSameRun(key, prefixOf(node), shared))) {
    node.prefixLength = NO_HEADS;
    return;
  }
  const head = node.heads + slot * HEAD;
  store<i32>(node.heads + (node.count + WINDOW - 1) * HEAD, i32.MAX_VALUE);
  if (slot + 1 < node.count) memory.copy(head + HEAD, head, (node.count - slot - 1) * HEAD);
  store<i32>(head, headAt(key + shared, missingBits(node.form.keySize - shared)));
}

/** Follows the going of an entry. */
export function removeHead(node: Node, slot: i32): void {
  if (node.level !== 0) node.prefixLength = NO_HEADS;
  if (node.prefixLength === NO_HEADS) return;
  const head = node.heads + slot * HEAD;
  memory.copy(head, head + HEAD, (node.count - slot + 1) * HEAD);
}
