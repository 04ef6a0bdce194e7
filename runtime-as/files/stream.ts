/** The buffer of a sequential or line sequential file. */
import { allocateBuffer, release } from "../system/heap";
import { displayBytes, flushFlood, flushOutput, selectOutput } from "../system/output";
import { readSome, writeAll, writeAllAt } from "../system/transfer";
import { fd_sync } from "../system/wasi_snapshot_preview1";
import {
  AT_END,
  CLOSED,
  FILE_SIZE,
  I_O,
  INPUT,
  NO_NEXT_RECORD,
  NO_PRIOR_READ,
  NOT_OPEN_FOR_READING,
  NOT_OPEN_FOR_UPDATE,
  SUCCESS,
} from "./constants";
import { asFile, File, mayRead, PAST_LAST, takeJustRead, transferFailure } from "./file";
import { checkLock, keepLock } from "./lock";
import { sizeOf } from "./paths";
import { CR_ALONE, NEWLINE, RETURN, readUtf16, replaceBytes, UTF_16, writeRecoded } from "./recoding";
import { SYNCS } from "./settings";

/** How much one call to the host moves. A buffer has room for one more record after it. */
export const BLOCK: usize = 1 << 18;
/** Room for a record's header and line ends, and for copies that run over. */
const MARGIN: usize = 64;

const STANDARD_INPUT = memory.data(FILE_SIZE, 8);

/** The open file that last needed more bytes, or 0. */
export let busiestInput: usize = 0;

export function forgetInput(file: File): void {
  if (busiestInput === changetype<usize>(file)) busiestInput = 0;
}

/** Makes the buffer large enough for records of `size` bytes, keeping what has not been read. */
export function reserveBuffer(file: File, size: usize): void {
  if (file.capacity >= BLOCK + size) return;
  const buffer = allocateBuffer(BLOCK + size + MARGIN);
  const unread = file.filled - file.cursor;
  memory.copy(buffer, file.cursor, unread);
  release(file.buffer);
  file.capacity = BLOCK + size;
  file.buffer = buffer;
  file.cursor = buffer;
  file.filled = buffer + unread;
  store<u8>(file.filled, NEWLINE);
}

/** The buffer that ACCEPT and every file assigned to standard input share. */
export function standardInput(recordSize: usize): File {
  reserveBuffer(asFile(STANDARD_INPUT), recordSize);
  return asFile(STANDARD_INPUT);
}

/** Under `COB_SYNC`, follows each write. Returns 0, or the error number. */
export function syncIfAsked(file: File): i32 {
  return file.settings & SYNCS && sizeOf(file.fd) >= 0 ? fd_sync(file.fd) : 0;
}

function writeOut(file: File, length: usize): i32 {
  file.size += length;
  const errno = file.coding === 0 ? writeAll(file.fd, file.buffer, length) : writeRecoded(file, file.buffer, length);
  return errno === 0 ? syncIfAsked(file) : errno;
}

/** Writes out the records in the buffer. */
export function drain(file: File): i32 {
  if (file.fd > 2) flushFlood();
  const length = file.cursor - file.buffer;
  file.cursor = file.buffer;
  file.block = 0;
  if (file.fd > 2) {
    const errno = file.failure === SUCCESS ? writeOut(file, length) : 0;
    if (errno === 0) return file.failure;
    file.writeLimit = file.buffer;
    return transferFailure(file, errno);
  }
  if (file.fd === 2) selectOutput(2);
  if (file.fd > 0) displayBytes(file.buffer, <i32>length);
  if (file.fd === 2) selectOutput(1);
  return SUCCESS;
}

/** Ends a WRITE that has filled the buffer up to `cursor`. */
export function finishWrite(file: File, cursor: usize): i32 {
  file.cursor = cursor;
  return cursor < file.writeLimit ? SUCCESS : drain(file);
}

function saveRewrites(file: File): void {
  const start = file.dirtyStart;
  if (start === 0) return;
  file.dirtyStart = 0;
  if (checkLock(file) !== SUCCESS) return;
  if (file.coding & CR_ALONE) replaceBytes(start, file.dirtyEnd, NEWLINE, RETURN);
  let errno = writeAllAt(file.fd, start, file.dirtyEnd - start, file.offset + (start - file.buffer));
  if (errno === 0) errno = syncIfAsked(file);
  if (errno !== 0) transferFailure(file, errno);
}

/** Moves the unread bytes to the front and reads more after them. False at the end of the file, or on failure. */
export function refill(stream: File): bool {
  saveRewrites(stream);
  if (stream.exhausted || stream.failure !== SUCCESS) return false;
  if (stream.fd === 0) flushOutput();
  else flushFlood();
  busiestInput = changetype<usize>(stream);
  const unread = stream.filled - stream.cursor;
  memory.copy(stream.buffer, stream.cursor, unread);
  stream.offset += stream.cursor - stream.buffer;
  stream.cursor = stream.buffer;
  const target = stream.buffer + unread;
  const room = min(BLOCK, stream.capacity - unread);
  const count = stream.coding & UTF_16 ? readUtf16(stream, target, room) : readSome(stream.fd, target, room);
  stream.filled = target + max(count, 0);
  if (stream.coding & CR_ALONE) replaceBytes(target, stream.filled, RETURN, NEWLINE);
  // The search for a line's end needs no other bound.
  store<u8>(stream.filled, NEWLINE);
  stream.exhausted = count === 0;
  if (stream.readsDirectly) stream.readLimit = stream.filled;
  if (count < 0) transferFailure(stream, -count);
  return count > 0;
}

/** Buffers up to `wanted` bytes, and returns how many of them the file still has. */
export function buffered(stream: File, wanted: usize): usize {
  while (stream.filled - stream.cursor < wanted) if (!refill(stream)) return stream.filled - stream.cursor;
  return wanted;
}

/** The status that stops a READ before it begins, if any. */
export function beginRead(file: File): i32 {
  file.justRead = false;
  if (!mayRead(file)) return NOT_OPEN_FOR_READING;
  return file.position === PAST_LAST ? NO_NEXT_RECORD : keepLock(file);
}

export function sourceOf(file: File): File {
  return file.fd === 0 ? standardInput(file.capacity - BLOCK) : file;
}

/** The status of a READ that finds no record. */
export function endOfInput(file: File, stream: File): i32 {
  if (stream.failure !== SUCCESS) return transferFailure(file, stream.errno);
  file.position = PAST_LAST;
  return AT_END;
}

/** The status that stops a REWRITE, if any. */
export function beginRewrite(file: File): i32 {
  const justRead = takeJustRead(file);
  if (file.mode !== I_O) return NOT_OPEN_FOR_UPDATE;
  return justRead ? file.failure : NO_PRIOR_READ;
}

/** Notes that the record last read has been replaced in the buffer. */
export function markRewritten(file: File, length: i32): i32 {
  if (file.dirtyStart === 0) file.dirtyStart = file.current;
  file.dirtyEnd = file.current + length;
  if (file.settings & SYNCS) saveRewrites(file);
  return file.failure;
}

/** COMMIT: hands everything written so far to the host. */
export function flushSequential(connector: usize): i32 {
  const file = asFile(connector);
  if (file.mode === CLOSED || file.mode === INPUT) return SUCCESS;
  if (file.writeLimit !== 0) drain(file);
  saveRewrites(file);
  return file.failure;
}
