/**
 * A hash index of one key of a table, which SEARCH and SEARCH ALL consult first. It is built once the table has been
 * searched often enough to pay for that, and the program sets `searches` to zero whenever it writes a key.
 *
 * Sixteen slots make a bucket. Each has a tag, a byte of its key's hash, so that one comparison of vectors finds the
 * few entries that can match. A key that finds its bucket full is left out, and then the ordinary search decides.
 */
import { In, InOut } from "../abi";
import { loadNumber } from "../numbers/fields";
import { release, tryAllocate } from "../system/heap";
import { compareBytes } from "../text/basic";
import { ABSENT, HOPELESS, READY, SERIAL, SPREAD_HIGH, SPREAD_LOW, UNKNOWN } from "./constants";

/** An index of fewer entries is no faster than a search. */
const FEWEST_ENTRIES = 16;
/** Indexing an entry costs about as much as this many serial searches spend on it. */
const SERIAL_SEARCHES = 48;
const SPREAD: u64 = ((<u64>SPREAD_HIGH) << 32) | <u64>SPREAD_LOW;

/** `constants.ts` has the offsets of its fields, and `middle/expand/look-ups.ts` has the same hash and tags. */
@unmanaged
class KeyIndex {
  searches: i32;
  count: i32;
  /** How far a hash is shifted to give a bucket. */
  shift: i32;
  tags: usize;
  /** For each slot, its entry from 1; or 0, where a binary search has equal keys to choose among. */
  entries: usize;
  /** For a numeric key, each entry's value. */
  numbers: usize;
  /** An entry's number takes two bytes where it can, which keeps more of the index in the processor's cache. */
  entrySize: usize;
  entryMask: i32;
}

/** It reads up to seven bytes past the text, which do not count. */
function hashOfText(text: usize, length: i32): u64 {
  let hash: u64 = 0;
  for (; length > 8; length -= 8, text += 8) hash = rotl((hash ^ load<u64>(text)) * SPREAD, 32);
  return inline.always(hashOfWord(hash ^ rotr(load<u64>(text) << (64 - <u64>length * 8), 64 - <u64>length * 8)));
}

function hashOfWord(word: u64): u64 {
  const product = (word ^ (word >> 32)) * SPREAD;
  return (product ^ (product >> 29)) * SPREAD;
}

/** Zero marks an empty slot. */
function tagOf(hash: u64): u32 {
  return max(<u32>(hash >> 24) & 0xff, 1);
}

function bucketOf(index: KeyIndex, hash: u64): usize {
  return (<usize>(hash >> index.shift)) << 4;
}

function slotsTagged(index: KeyIndex, bucket: usize, tag: u32): i32 {
  return i8x16.bitmask(i8x16.eq(v128.load(index.tags + bucket), i8x16.splat(<i8>tag)));
}

/** `length` is zero for numbers. Then `sought` is the number itself, and else the address of the text. */
function find(index: KeyIndex, hash: u64, first: usize, stride: i32, length: i32, sought: i64): i32 {
  const bucket = bucketOf(index, hash);
  for (let slots = slotsTagged(index, bucket, tagOf(hash)); slots !== 0; slots &= slots - 1) {
    const entry = load<i32>(index.entries + (bucket + ctz(slots)) * index.entrySize) & index.entryMask;
    if (entry === 0) return UNKNOWN;
    const isSought =
      length === 0
        ? load<i64>(index.numbers + (entry << 3)) === sought
        : inline.always(compareBytes(first + (entry - 1) * stride, <usize>sought, length)) === 0;
    if (isSought) return entry;
  }
  return load<u8>(index.tags + bucket, 15) === 0 ? ABSENT : UNKNOWN;
}

function insert(index: KeyIndex, hash: u64, entry: i32): void {
  const bucket = bucketOf(index, hash);
  const empty = slotsTagged(index, bucket, 0);
  if (empty === 0) return;
  store<u8>(index.tags + bucket + ctz(empty), tagOf(hash));
  const cell = index.entries + (bucket + ctz(empty)) * index.entrySize;
  store<i32>(cell, (load<i32>(cell) & ~index.entryMask) | entry);
}

/** Gives an index empty buckets, for four to eight entries each, and says whether there was memory for them. */
function makeRoom(index: KeyIndex, isNumeric: bool): bool {
  const bits = 29 - clz(index.count - 1);
  const slots = (<usize>16) << bits;
  release(index.tags);
  index.entrySize = index.count <= 0xffff ? 2 : 4;
  index.entryMask = index.entrySize === 2 ? 0xffff : -1;
  const size = slots * (1 + index.entrySize) + 8;
  index.tags = tryAllocate(size + (isNumeric ? (<usize>(index.count + 1)) << 3 : 0));
  if (index.tags === 0) return false;

  index.shift = 64 - bits;
  index.entries = index.tags + slots;
  index.numbers = index.tags + size;
  return true;
}

/** Compares an entry's key with the next one's. */
function orderAt(index: KeyIndex, first: usize, stride: i32, length: i32, entry: i32): i32 {
  if (length !== 0) return compareBytes(first + (entry - 1) * stride, first + entry * stride, length);
  const at = index.numbers + (entry << 3);
  return <i32>(load<i64>(at) > load<i64>(at, 8)) - <i32>(load<i64>(at) < load<i64>(at, 8));
}

/** A serial search wants the first of equal keys. A binary one finds what the index does only in an ordered table. */
function build(index: KeyIndex, first: usize, stride: i32, length: i32, format: i32, order: i32): bool {
  if (!makeRoom(index, length === 0)) return false;
  const count = index.count;
  for (let entry = 1; length === 0 && entry <= count; entry++)
    store<i64>(index.numbers + (entry << 3), loadNumber(first + (entry - 1) * stride, format));
  for (let entry = 1, repeats = false; entry <= count; entry++) {
    const next = order === SERIAL || entry === count ? -1 : orderAt(index, first, stride, length, entry) * order;
    if (next > 0) return false;
    const key = length === 0 ? load<i64>(index.numbers + (entry << 3)) : <i64>(first + (entry - 1) * stride);
    const hash = length === 0 ? hashOfWord(key) : hashOfText(<usize>key, length);
    const isFirst = order === SERIAL ? find(index, hash, first, stride, length, key) === ABSENT : !repeats;
    repeats = next === 0;
    if (isFirst) insert(index, hash, repeats ? 0 : entry);
  }
  return true;
}

/** Counts a search that has no index yet, and builds one if its time has come. */
function prepare(index: KeyIndex, first: usize, stride: i32, count: i32, length: i32, format: i32, order: i32): bool {
  if (index.count !== count) index.searches = 0;
  index.count = count;
  if (index.searches === HOPELESS || count < FEWEST_ENTRIES) return false;
  if (++index.searches < (order === SERIAL ? SERIAL_SEARCHES : 8 + (count >> 2))) return false;
  index.searches = build(index, first, stride, length, format, order) ? READY : HOPELESS;
  return index.searches === READY;
}

/** The entry, from 1, that the search would find; or `ABSENT`, or `UNKNOWN`. */
export function lookUpText(state: InOut, first: In, stride: i32, count: i32, order: i32, sought: In, length: i32): i32 {
  const index = changetype<KeyIndex>(state);
  if ((index.searches !== READY || index.count !== count) && !prepare(index, first, stride, count, length, 0, order))
    return UNKNOWN;
  return inline.always(find(index, inline.always(hashOfText(sought, length)), first, stride, length, sought));
}

/** Like `lookUpText`, for keys in a format whose every value fits 64 bits. */
export function lookUpNumber(
  state: InOut,
  first: In,
  stride: i32,
  count: i32,
  order: i32,
  sought: i64,
  format: i32,
): i32 {
  const index = changetype<KeyIndex>(state);
  if ((index.searches !== READY || index.count !== count) && !prepare(index, first, stride, count, 0, format, order))
    return UNKNOWN;
  return inline.always(find(index, hashOfWord(sought), first, stride, 0, sought));
}
