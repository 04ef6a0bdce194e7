/**
 * Sorted runs in a work file, and their merge. An entry is a stored record's size, its normalised keys and its bytes.
 * The work file loses its name as soon as it is open, so it goes away however the run ends.
 */
import { withSuffix } from "../files/names";
import { CREATE, EXCLUSIVE, openPath, READABLE, removePath, WRITABLE } from "../files/paths";
import { compareRuns, copyBlocks, putAscii, terminatedLength } from "../system/bytes";
import { displayErrno } from "../system/causes";
import { findSetting } from "../system/environment";
import { EIO } from "../system/errno";
import { allocate, release } from "../system/heap";
import { displayBytes, selectOutput } from "../system/output";
import { exitWithError } from "../system/process";
import { readAllAt, writeAllAt } from "../system/transfer";
import { fd_close, random_get } from "../system/wasi_snapshot_preview1";

export const LENGTH_SIZE: usize = 4;
const WRITE_BLOCK: usize = 1 << 18;
const LEAST_READ_BLOCK: usize = 1 << 14;
const MOST_READ_BLOCK: usize = 1 << 18;
const RANDOM_LETTERS = 12;
const CURRENT_DIRECTORY = memory.data<u8>([0x2e, 0]);
const SHARED_DIRECTORY = memory.data(8);

@unmanaged
class Reader {
  /** The part of the run that is still on disk. */
  offset: i64;
  end: i64;
  buffer: usize;
  cursor: usize;
  filled: usize;
}

@unmanaged
export class Runs {
  size: i64;
  fd: i32;
  /** Set only where the host cannot remove a file that is open. */
  path: usize;
  keySize: usize;
  largestEntry: usize;
  /** How a message starts; it ends with a zero byte. */
  place: usize;
  output: usize;
  outputSize: usize;
  /** The offset at which each run ends. */
  ends: usize;
  count: i32;
  readBlock: usize;
  readers: usize;
  /** The readers that still have entries, as a binary heap. */
  queue: usize;
  queued: i32;
  /** Whether the entry at the head of the queue has been handed out. */
  taken: bool;
}

function failWith(place: usize, errno: i32): void {
  selectOutput(2);
  displayBytes(place, terminatedLength(place));
  displayErrno(errno);
  exitWithError();
}

/** Returns 0, or the error number. */
function createIn(runs: Runs, directory: usize): i32 {
  const path = withSuffix(directory, "/cobwasm-sort-XXXXXXXXXXXX");
  const letters = path + terminatedLength(path) - RANDOM_LETTERS;
  random_get(letters, RANDOM_LETTERS);
  for (let at = letters; at < letters + RANDOM_LETTERS; at++) {
    store<u8>(at, 0x61 + (load<u8>(at) % 26));
  }
  runs.fd = openPath(path, CREATE | EXCLUSIVE | READABLE | WRITABLE);
  if (runs.fd >= 0 && removePath(path) !== 0) runs.path = path;
  else release(path);
  return max(-runs.fd, 0);
}

export function createRuns(keySize: usize, largestEntry: usize, place: usize): Runs {
  const runs = changetype<Runs>(allocate(offsetof<Runs>()));
  runs.keySize = keySize;
  runs.largestEntry = largestEntry;
  runs.place = place;
  const chosen = findSetting("TMPDIR");
  if (chosen === 0 || createIn(runs, chosen) !== 0) {
    const errno = createIn(runs, CURRENT_DIRECTORY);
    putAscii(SHARED_DIRECTORY, "/tmp");
    if (errno !== 0 && createIn(runs, SHARED_DIRECTORY) !== 0) failWith(place, errno);
  }
  runs.output = allocate(WRITE_BLOCK + largestEntry + 16);
  return runs;
}

export function destroyRuns(runs: Runs): void {
  fd_close(runs.fd);
  if (runs.path !== 0) removePath(runs.path);
  release(runs.path);
  release(runs.output);
  release(runs.ends);
  release(runs.readers);
  release(changetype<usize>(runs));
}

function entrySize(runs: Runs, entry: usize): usize {
  return LENGTH_SIZE + runs.keySize + load<usize>(entry);
}

function writeOutput(runs: Runs): void {
  const errno = writeAllAt(runs.fd, runs.output, runs.outputSize, runs.size);
  if (errno !== 0) failWith(runs.place, errno);
  runs.size += runs.outputSize;
  runs.outputSize = 0;
}

export function appendEntry(runs: Runs, entry: usize): void {
  const size = entrySize(runs, entry);
  copyBlocks(runs.output + runs.outputSize, entry, size);
  runs.outputSize += size;
  if (runs.outputSize >= WRITE_BLOCK) writeOutput(runs);
}

export function endRun(runs: Runs): void {
  writeOutput(runs);
  if (popcnt(runs.count) <= 1) {
    const larger = allocate(runs.count * 16 + 8);
    memory.copy(larger, runs.ends, runs.count * 8);
    release(runs.ends);
    runs.ends = larger;
  }
  store<i64>(runs.ends + runs.count++ * 8, runs.size);
}

/** Makes sure that the reader's next entry is whole in its buffer. False at the end of its run. */
function hasEntry(runs: Runs, reader: Reader): bool {
  const unread = reader.filled - reader.cursor;
  if (unread < runs.largestEntry && reader.offset < reader.end) {
    memory.copy(reader.buffer, reader.cursor, unread);
    const wanted = <usize>min<i64>(runs.readBlock - unread, reader.end - reader.offset);
    const count = readAllAt(runs.fd, reader.buffer + unread, wanted, reader.offset);
    if (count !== <i32>wanted) failWith(runs.place, count < 0 ? -count : EIO);
    reader.offset += wanted;
    reader.cursor = reader.buffer;
    reader.filled = reader.buffer + unread + wanted;
  }
  return reader.cursor < reader.filled;
}

/** Of equal keys, the earlier run's comes first. Readers lie in the order of their runs. */
function comesFirst(runs: Runs, left: Reader, right: Reader): bool {
  const order = compareRuns(left.cursor + LENGTH_SIZE, right.cursor + LENGTH_SIZE, runs.keySize);
  return order !== 0 ? order < 0 : changetype<usize>(left) < changetype<usize>(right);
}

function queuedAt(runs: Runs, index: i32): Reader {
  return load<Reader>(runs.queue + index * 4);
}

function siftDown(runs: Runs, index: i32): void {
  const reader = queuedAt(runs, index);
  for (let child = index * 2 + 1; child < runs.queued; child = index * 2 + 1) {
    if (child + 1 < runs.queued) child += <i32>comesFirst(runs, queuedAt(runs, child + 1), queuedAt(runs, child));
    if (!comesFirst(runs, queuedAt(runs, child), reader)) break;
    store<Reader>(runs.queue + index * 4, queuedAt(runs, child));
    index = child;
  }
  store<Reader>(runs.queue + index * 4, reader);
}

function openReaders(runs: Runs, first: i32, count: i32, budget: usize): void {
  runs.readBlock = max(min(budget / count, MOST_READ_BLOCK), runs.largestEntry * 2) & ~3;
  const each = (offsetof<Reader>() + runs.readBlock + 7) & ~7;
  release(runs.readers);
  runs.readers = allocate((each + 4) * count);
  runs.queue = runs.readers + each * count;
  runs.queued = 0;
  runs.taken = false;
  for (let index = 0; index < count; index++) {
    const reader = changetype<Reader>(runs.readers + each * index);
    const end = runs.ends + (first + index) * 8;
    reader.offset = first + index === 0 ? 0 : load<i64>(end - 8);
    reader.end = load<i64>(end);
    reader.buffer = changetype<usize>(reader) + offsetof<Reader>();
    if (hasEntry(runs, reader)) store<Reader>(runs.queue + runs.queued++ * 4, reader);
  }
  for (let index = (runs.queued >> 1) - 1; index >= 0; index--) siftDown(runs, index);
}

/** The next entry of the merge, which lasts until the next call; or 0. */
export function nextEntry(runs: Runs): usize {
  if (runs.taken && runs.queued > 0) {
    const reader = queuedAt(runs, 0);
    reader.cursor += entrySize(runs, reader.cursor);
    if (!hasEntry(runs, reader)) store<Reader>(runs.queue, queuedAt(runs, --runs.queued));
    siftDown(runs, 0);
  }
  runs.taken = true;
  return runs.queued > 0 ? queuedAt(runs, 0).cursor : 0;
}

/** Merges runs into longer ones until `budget` bytes can buffer them all, and starts their last merge. */
export function beginMerge(runs: Runs, budget: usize): Runs {
  const most = <i32>max<usize>(budget / max(LEAST_READ_BLOCK, runs.largestEntry * 2), 2);
  while (runs.count > most) {
    const longer = createRuns(runs.keySize, runs.largestEntry, runs.place);
    for (let first = 0; first < runs.count; first += most) {
      openReaders(runs, first, min(most, runs.count - first), budget);
      for (let entry = nextEntry(runs); entry !== 0; entry = nextEntry(runs)) appendEntry(longer, entry);
      endRun(longer);
    }
    destroyRuns(runs);
    runs = longer;
  }
  openReaders(runs, 0, runs.count, budget);
  return runs;
}
