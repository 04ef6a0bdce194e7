/** SORT: gathers records in memory, and spills them as a sorted run whenever they pass `COB_SORT_MEMORY`. */

import { In, InOut, Out } from "../abi";
import { copyBlocks, copyRun } from "../system/bytes";
import { sizeSetting } from "../system/environment";
import { allocate, allocateBuffer, release } from "../system/heap";
import { marksOf, pack, unpack } from "../system/packing";
import { Chunk, makeTags } from "./chunks";
import { NO_MORE, NOT_RETURNING, SORTER_SIZE } from "./constants";
import { normalise, totalKeySize } from "./keys";
import { addGroup, keyOf, setTag, sortGroups, TAG } from "./radix";
import { appendEntry, beginMerge, createRuns, destroyRuns, endRun, LENGTH_SIZE, nextEntry, Runs } from "./runs";

const DEFAULT_BUDGET: u64 = 128 << 20;
const LEAST_BUDGET: u64 = 1 << 18;
const MOST_BUDGET: u64 = 1 << 31;
const CHUNK: usize = 1 << 17;
/** How many tags RETURN looks ahead, so that the processor fetches several records at once. */
const LOOKAHEAD: usize = 16 * TAG;

/** Records of this size or more are kept as their length and their packed bytes, which spares memory and its misses. */
const SHORTEST_PACKED: usize = 48;

const RELEASING = 1;
const RETURNING = 2;

@unmanaged
class Sorter {
  phase: i32;
  keys: usize;
  keyCount: i32;
  keySize: usize;
  collating: usize;
  recordSize: usize;
  place: usize;
  budget: usize;
  firstChunk: usize;
  chunk: usize;
  /** Where the next entry goes. One may start anywhere below `limit`. */
  cursor: usize;
  limit: usize;
  /** The records in memory, and the bytes of their chunks. */
  count: usize;
  used: usize;
  tags: usize;
  nextTag: usize;
  lastTag: usize;
  runs: usize;
  /** Keeps the looking ahead from being optimised away. */
  touched: i32;
}

function asSorter(address: usize): Sorter {
  return changetype<Sorter>(address);
}

function isPacked(sorter: Sorter, size: usize): bool {
  return sorter.recordSize >= SHORTEST_PACKED && size !== 0;
}

function largestEntry(sorter: Sorter): usize {
  return 2 * LENGTH_SIZE + sorter.keySize + marksOf(sorter.recordSize) + sorter.recordSize;
}

function releaseRecords(sorter: Sorter): void {
  for (let chunk = sorter.firstChunk; chunk !== 0; ) {
    const next = changetype<Chunk>(chunk).next;
    release(chunk);
    chunk = next;
  }
  release(sorter.tags);
  sorter.firstChunk = 0;
  sorter.chunk = 0;
  sorter.tags = 0;
  sorter.limit = 0;
  sorter.count = 0;
  sorter.used = 0;
}

export function endSort(address: usize): void {
  if (offsetof<Sorter>() > <usize>SORTER_SIZE) ERROR("SORTER_SIZE is too small");
  const sorter = asSorter(address);
  releaseRecords(sorter);
  if (sorter.runs !== 0) destroyRuns(changetype<Runs>(sorter.runs));
  memory.fill(address, 0, offsetof<Sorter>());
}

/** `keys`, `collating` (or 0) and `place` are constants, which the sort keeps. */
export function beginSort(address: usize, keys: usize, count: i32, collating: usize, size: i32, place: usize): void {
  endSort(address);
  const sorter = asSorter(address);
  sorter.phase = RELEASING;
  sorter.keys = keys;
  sorter.keyCount = count;
  sorter.keySize = totalKeySize(keys, count);
  sorter.collating = collating;
  sorter.recordSize = size;
  sorter.place = place;
}

function sortInMemory(sorter: Sorter): void {
  if (sorter.chunk !== 0) changetype<Chunk>(sorter.chunk).end = sorter.cursor;
  sorter.tags = allocateBuffer(sorter.count * TAG * 2);
  sorter.nextTag = sorter.tags;
  sorter.lastTag = sorter.tags + sorter.count * TAG;
  makeTags(sorter.firstChunk, sorter.keySize, sorter.tags);
  sortGroups(sorter.keySize, sorter.lastTag);
}

/** The next entry in memory, or 0. */
function nextSorted(sorter: Sorter): usize {
  const tag = sorter.nextTag;
  if (tag === sorter.lastTag) return 0;
  sorter.nextTag = tag + TAG;
  if (((tag - sorter.tags) & (LOOKAHEAD - 1)) === 0) {
    const last = min<usize>(sorter.used / sorter.count, min<usize>(sorter.keySize + sorter.recordSize, 128)) - 1;
    const end = min(tag + LOOKAHEAD, sorter.lastTag);
    let touched = 0;
    for (let ahead = tag; ahead < end; ahead += TAG) {
      touched +=
        load<u8>(keyOf(ahead) - LENGTH_SIZE) + load<u8>(keyOf(ahead) + (last >> 1)) + load<u8>(keyOf(ahead) + last);
    }
    sorter.touched = touched;
  }
  return keyOf(tag) - LENGTH_SIZE;
}

function spill(sorter: Sorter): void {
  if (sorter.runs === 0)
    sorter.runs = changetype<usize>(createRuns(sorter.keySize, largestEntry(sorter), sorter.place));
  const runs = changetype<Runs>(sorter.runs);
  sortInMemory(sorter);
  for (let entry = nextSorted(sorter); entry !== 0; entry = nextSorted(sorter)) appendEntry(runs, entry);
  endRun(runs);
  releaseRecords(sorter);
}

function addChunk(sorter: Sorter, room: usize): void {
  const size = offsetof<Chunk>() + room + largestEntry(sorter) + 32;
  const chunk = allocateBuffer(size);
  changetype<Chunk>(chunk).next = 0;
  if (sorter.chunk === 0) sorter.firstChunk = chunk;
  else {
    changetype<Chunk>(sorter.chunk).end = sorter.cursor;
    changetype<Chunk>(sorter.chunk).next = chunk;
  }
  sorter.chunk = chunk;
  sorter.used += size;
  sorter.cursor = chunk + offsetof<Chunk>();
  sorter.limit = sorter.cursor + room;
}

function makeRoom(sorter: Sorter): void {
  if (sorter.budget === 0) {
    sorter.budget = <usize>min(max(sizeSetting("COB_SORT_MEMORY", DEFAULT_BUDGET), LEAST_BUDGET), MOST_BUDGET);
  }
  if (sorter.count > 0 && sorter.used + sorter.count * TAG * 2 + CHUNK > sorter.budget) spill(sorter);
  addChunk(sorter, CHUNK);
}

/** False if no SORT is taking records. */
export function releaseRecord(address: usize, record: In, length: i32): bool {
  const sorter = asSorter(address);
  if (sorter.cursor >= sorter.limit) {
    if (sorter.phase !== RELEASING) return false;
    makeRoom(sorter);
  }
  const entry = sorter.cursor;
  const bytes = entry + LENGTH_SIZE + sorter.keySize;
  normalise(entry + LENGTH_SIZE, record, sorter.keys, sorter.keyCount, sorter.collating);
  let size: usize = length;
  if (isPacked(sorter, size)) {
    store<i32>(bytes, length);
    size = LENGTH_SIZE + inline.always(pack(bytes + LENGTH_SIZE, record, size));
  } else inline.always(copyBlocks(bytes, record, size));
  store<usize>(entry, size);
  sorter.cursor = bytes + size;
  sorter.count++;
  return true;
}

export function orderRecords(address: usize): void {
  const sorter = asSorter(address);
  sorter.phase = RETURNING;
  sorter.limit = 0;
  if (sorter.runs === 0) sortInMemory(sorter);
  else {
    spill(sorter);
    sorter.runs = changetype<usize>(beginMerge(changetype<Runs>(sorter.runs), sorter.budget));
  }
}

/** Gives the next record's length, or `NO_MORE`, or `NOT_RETURNING`. */
export function returnRecord(address: usize, area: Out): i32 {
  const sorter = asSorter(address);
  if (sorter.phase !== RETURNING) return NOT_RETURNING;
  const entry = sorter.runs === 0 ? nextSorted(sorter) : nextEntry(changetype<Runs>(sorter.runs));
  if (entry === 0) return NO_MORE;
  const size = load<usize>(entry);
  const bytes = entry + LENGTH_SIZE + sorter.keySize;
  if (!isPacked(sorter, size)) {
    copyRun(area, bytes, size);
    return <i32>size;
  }
  const length = load<usize>(bytes);
  inline.always(unpack(area, bytes + LENGTH_SIZE, length, length));
  return <i32>length;
}

/** Sorts a table in memory, after `beginSort`. */
export function sortTable(address: usize, table: InOut, count: i32): void {
  const sorter = asSorter(address);
  const size = sorter.recordSize;
  const keySize = sorter.keySize;
  const tags = allocate(<usize>min<u64>(<u64>count * (TAG * 2 + keySize + size) + 32, u32.MAX_VALUE));
  const lastTag = tags + count * TAG;
  let key = lastTag + count * TAG;
  for (let index = 0; index < count; index++) {
    normalise(key, table + index * size, sorter.keys, sorter.keyCount, sorter.collating);
    copyBlocks(key + keySize, table + index * size, size);
    setTag(tags + index * TAG, key, 0, keySize);
    key += keySize + size;
  }
  addGroup(tags, lastTag);
  sortGroups(keySize, lastTag);
  for (let index = 0; index < count; index++) copyRun(table + index * size, keyOf(tags + index * TAG) + keySize, size);
  release(tags);
}
