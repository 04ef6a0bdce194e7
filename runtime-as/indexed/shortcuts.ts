/**
 * A hash table from prime keys to their entries in the cache. A descent waits for memory at each level, and this only
 * twice. It may lack any key, but what it has is true: it must be told of each entry that moves or goes.
 */
import { compareRuns } from "../system/bytes";
import { release, tryAllocate } from "../system/heap";
import { charge, mayTake, refund } from "./budget";
import { HEADER_RECORDS } from "./layout";
import { asNode, entryOf, NODE_ALIGNMENT, Node } from "./node";
import { Pager } from "./pager";

const CACHE_LINE: usize = 64;
/** A row is one cache line: eight nodes, each with a tag from its key's hash in its low bits, and then their entries. */
const ROW = CACHE_LINE;
const WAYS = 8;
const ENTRIES: usize = 32;
const TAG = <i32>NODE_ALIGNMENT - 1;
/** A table is replaced when it has more than so many records to a row. */
const MOST_IN_ROW = 6;
const MOST_ROWS: u64 = 1 << 20;
/** A leaf's entries come in once so many descents have found one of them. */
const FINDS_OF_BUSY_LEAF: u8 = 3;
const LEAST_FINDS = 256;
export const MOST_FETCHED = 32;
const LONGEST_FETCHED: usize = 512;
const TAGS = memory.data(MOST_FETCHED * 4, 4);
const PRIME_KEYS = memory.data(MOST_FETCHED * 4, 4);
const MULTIPLIER: u64 = 0x9e3779b97f4a7c15;

function hashOf(key: usize, size: usize): u64 {
  let hash: u64 = 0;
  for (; size > 8; size -= 8, key += 8) hash = rotl<u64>((hash ^ load<u64>(key)) * MULTIPLIER, 32);
  hash = (hash ^ (load<u64>(key) << (64 - size * 8))) * MULTIPLIER;
  return (hash ^ (hash >> 32)) * MULTIPLIER;
}

function rowOf(pager: Pager, hash: u64): usize {
  return ((pager.shortcuts + ROW - 1) & ~(ROW - 1)) + <usize>(((hash >> 32) * pager.shortcutRows) >> 32) * ROW;
}

/** Never 0, which marks an empty way. */
function tagOf(hash: u64): i32 {
  return max(<i32>(hash >> 24) & TAG, 1);
}

/** A bit for each of the eight words at `words` whose `bits` are those of `wanted`. */
function waysWith(words: usize, bits: i32, wanted: i32): i32 {
  const low = i32x4.eq(v128.and(v128.load(words), i32x4.splat(bits)), i32x4.splat(wanted));
  const high = i32x4.eq(v128.and(v128.load(words, 16), i32x4.splat(bits)), i32x4.splat(wanted));
  return i32x4.bitmask(low) | (i32x4.bitmask(high) << 4);
}

/** The entry with this prime key, whose node is then `pager.foundLeaf`; or 0. */
export function takeShortcut(pager: Pager, key: usize, size: usize): usize {
  if (pager.shortcuts === 0) return 0;
  const hash = inline.always(hashOf(key, size));
  const row = inline.always(rowOf(pager, hash));
  for (let ways = inline.always(waysWith(row, TAG, tagOf(hash))); ways !== 0; ways &= ways - 1) {
    const way = row + ctz(ways) * 4;
    const entry = load<usize>(way, ENTRIES);
    const leaf = asNode(load<i32>(way) & ~TAG);
    // The processor then waits for the record's next bytes and for its key at the same time.
    leaf.fetched = load<u8>(entry, CACHE_LINE - 1);
    if (inline.always(compareRuns(entry, key, size)) !== 0) continue;
    pager.foundLeaf = leaf;
    leaf.recent = true;
    return entry;
  }
  return 0;
}

/** The rest of each entry, taken to be as long as those of the leaf that was last found. */
function fetchLaterLines(pager: Pager, list: usize, end: usize): i32 {
  const leaf = pager.foundLeaf;
  const size = min(leaf.used / max(leaf.count, 1), LONGEST_FETCHED);
  const lastByte = ((<usize>memory.size()) << 16) - 1;
  let fetched = 0;
  for (let reach = CACHE_LINE; reach < size; reach += CACHE_LINE) {
    const offset = min(reach + CACHE_LINE, size) - 1;
    for (let cell = list; cell < end; cell += 4) fetched ^= load<u8>(min(load<usize>(cell) + offset, lastByte));
  }
  return fetched;
}

/**
 * Has the processor fetch the entries of several prime keys at once. `list` holds the keys' addresses, and is left with
 * those of the entries. For a key that the table lacks, that is some other address in memory.
 */
export function fetchEntries(pager: Pager, list: usize, count: i32, size: usize): void {
  if (pager.shortcuts === 0) return;
  const end = list + count * 4;
  let fetched = 0;
  // The loops that wait for memory are short, so that the processor has many rounds under way.
  for (let cell = list; cell < end; cell += 4) {
    const hash = inline.always(hashOf(load<usize>(cell), size));
    store<usize>(cell, inline.always(rowOf(pager, hash)));
    store<i32>(TAGS + (cell - list), tagOf(hash));
  }
  for (let cell = list; cell < end; cell += 4) fetched ^= load<u8>(load<usize>(cell));
  for (let cell = list; cell < end; cell += 4) {
    const row = load<usize>(cell);
    const way = row + (ctz(inline.always(waysWith(row, TAG, load<i32>(TAGS + (cell - list))))) & (WAYS - 1)) * 4;
    store<usize>(cell, load<usize>(way, ENTRIES));
    store<i32>(TAGS + (cell - list), load<i32>(way) & ~TAG);
  }
  for (let cell = list; cell < end; cell += 4) {
    const entry = load<usize>(cell);
    fetched ^= load<u8>(entry) ^ load<u8>(entry, CACHE_LINE - 1) ^ asNode(load<usize>(TAGS + (cell - list))).finds;
  }
  pager.fetched = <u8>(fetched ^ fetchLaterLines(pager, list, end));
}

/** The same for `count` entries of an alternate key's leaf, from `first` on. The prime key follows each one's own. */
export function fetchRecords(pager: Pager, leaf: Node, first: i32, count: i32, size: usize): void {
  count = min(count, leaf.count - first);
  for (let index = 0; index < count; index++)
    store<usize>(PRIME_KEYS + index * 4, entryOf(leaf, first + index) + leaf.form.keySize);
  fetchEntries(pager, PRIME_KEYS, count, size);
}

function addShortcut(pager: Pager, leaf: Node, entry: usize): void {
  const size = leaf.form.keySize;
  const hash = inline.always(hashOf(entry, size));
  const row = inline.always(rowOf(pager, hash));
  const empty = inline.always(waysWith(row, -1, 0));
  const way = row + (empty !== 0 ? ctz(empty) : <i32>pager.descent & (WAYS - 1)) * 4;
  store<i32>(way, <i32>changetype<usize>(leaf) | tagOf(hash));
  store<usize>(way, entry, ENTRIES);
}

export function hasShortcuts(pager: Pager, node: Node): bool {
  return node.finds === FINDS_OF_BUSY_LEAF && pager.shortcuts !== 0;
}

/** Follows the coming of an entry. */
export function noteEntry(pager: Pager, node: Node, entry: usize): void {
  if (hasShortcuts(pager, node)) addShortcut(pager, node, entry);
}

export function dropShortcut(pager: Pager, node: Node, entry: usize): void {
  if (!hasShortcuts(pager, node)) return;
  const row = rowOf(pager, hashOf(entry, node.form.keySize));
  for (let ways = waysWith(row + ENTRIES, -1, <i32>entry); ways !== 0; ways &= ways - 1) {
    store<i32>(row + ctz(ways) * 4, 0);
    store<usize>(row + ctz(ways) * 4, 0, ENTRIES);
  }
}

/** Follows the move of an entry of a leaf that `hasShortcuts`. */
export function redirectShortcut(pager: Pager, old: usize, leaf: Node, entry: usize): void {
  const size = leaf.form.keySize;
  const hash = inline.always(hashOf(old, size));
  const row = inline.always(rowOf(pager, hash));
  leaf.finds = FINDS_OF_BUSY_LEAF;
  for (let ways = inline.always(waysWith(row + ENTRIES, -1, <i32>old)); ways !== 0; ways &= ways - 1) {
    store<i32>(row + ctz(ways) * 4, <i32>changetype<usize>(leaf) | tagOf(hash));
    store<usize>(row + ctz(ways) * 4, entry, ENTRIES);
  }
}

export function dropShortcuts(pager: Pager, node: Node): void {
  if (hasShortcuts(pager, node))
    for (let slot = 0; slot < node.count; slot++) dropShortcut(pager, node, entryOf(node, slot));
  node.finds = 0;
}

export function discardShortcuts(pager: Pager): void {
  release(pager.shortcuts);
  refund(pager, pager.shortcutRows * ROW);
  pager.shortcuts = 0;
  pager.shortcutRows = 0;
}

/** A new table takes in whole leaves again, and not one key for each descent. */
function forgetFinds(pager: Pager): void {
  let node = asNode(pager.hand);
  for (let left = pager.nodes; left > 0; left--) {
    node = asNode(node.nextInRing);
    node.finds = min(node.finds, FINDS_OF_BUSY_LEAF - 1);
  }
}

/** Makes a table, or a larger one, once enough descents have been made to pay for it. */
function provideTable(pager: Pager): void {
  const records = load<u64>(pager.header, HEADER_RECORDS);
  if (records <= <u64>pager.shortcutRows * MOST_IN_ROW || ++pager.finds < (records >> 6) + LEAST_FINDS) return;
  pager.finds = 0;
  // A file that has outgrown one table is likely to go on growing.
  const rows = records / (pager.shortcuts === 0 ? 4 : 2) + 1;
  if (rows > MOST_ROWS || !mayTake(rows * ROW)) return;
  discardShortcuts(pager);
  pager.shortcuts = tryAllocate(<usize>(rows + 1) * ROW);
  if (pager.shortcuts === 0) return;
  pager.shortcutRows = <u32>rows;
  forgetFinds(pager);
  charge(pager, pager.shortcutRows * ROW);
}

/** Follows a descent that found an entry to which there was no shortcut. */
export function noteFind(pager: Pager, leaf: Node, entry: usize): void {
  provideTable(pager);
  if (pager.shortcuts === 0) return;
  if (leaf.finds === FINDS_OF_BUSY_LEAF) addShortcut(pager, leaf, entry);
  else if (++leaf.finds === FINDS_OF_BUSY_LEAF)
    for (let slot = 0; slot < leaf.count; slot++) addShortcut(pager, leaf, entryOf(leaf, slot));
}
