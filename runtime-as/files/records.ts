/** Sequential files of fixed records, and of variable records that each follow a four-byte length. */
import { In, Out } from "../abi";
import { copyBlocks, copyRun } from "../system/bytes";
import { BAD_RECORD_SIZE, NOT_OPEN_FOR_WRITING, SUCCESS } from "./constants";
import { asFile, File } from "./file";
import { wrongLength } from "./report";
import { beginRead, beginRewrite, endOfInput, finishWrite, markRewritten, refill, sourceOf } from "./stream";

const HEADER: usize = 4;

/** Buffers up to `wanted` bytes, and returns how many of them the file still has. */
function buffered(stream: File, wanted: usize): usize {
  while (stream.filled - stream.cursor < wanted) if (!refill(stream)) return stream.filled - stream.cursor;
  return wanted;
}

function take(file: File, stream: File, area: usize, length: usize): void {
  memory.copy(area, stream.cursor, length);
  file.current = stream.cursor;
  file.length = <i32>length;
  file.justRead = true;
  stream.cursor += length;
}

function readFixedSlowly(file: File, area: usize, size: usize): i32 {
  const status = beginRead(file);
  if (status !== SUCCESS) return status;
  const stream = sourceOf(file);
  const length = buffered(stream, size);
  if (length === 0 || stream.failure !== SUCCESS) return endOfInput(file, stream);
  take(file, stream, area, length);
  return length === size ? SUCCESS : wrongLength(file);
}

/** A fixed record's length is not recorded. */
export function readFixed(connector: usize, area: Out, size: i32): i32 {
  const file = asFile(connector);
  const record = file.cursor;
  if (record + size > file.readLimit) return readFixedSlowly(file, area, size);
  file.cursor = record + size;
  inline.always(copyRun(area, record, size));
  return SUCCESS;
}

/** The length is big-endian in the first two bytes. The other two are zero unless records can pass 65,535 bytes. */
function lengthIn(header: usize, maximum: i32): usize {
  const word = rotl<u32>(bswap<u32>(load<u32>(header)), 16);
  return maximum > 0xffff ? word : word & 0xffff;
}

export function putHeader(header: usize, length: i32): usize {
  store<u32>(header, bswap<u32>(rotl<u32>(length, 16)));
  return header + HEADER;
}

function readVariableSlowly(file: File, area: usize, minimum: usize, maximum: usize): i32 {
  const status = beginRead(file);
  if (status !== SUCCESS) return status;
  const stream = sourceOf(file);
  const header = buffered(stream, HEADER);
  if (header === 0) return endOfInput(file, stream);
  const declared = header === HEADER ? lengthIn(stream.cursor, <i32>maximum) : 0;
  stream.cursor += header;
  const length = buffered(stream, min(declared, maximum));
  take(file, stream, area, length);
  for (let excess = declared - length; excess > 0 && buffered(stream, 1) > 0; ) {
    const skipped = min(excess, stream.filled - stream.cursor);
    stream.cursor += skipped;
    excess -= skipped;
    file.justRead = false;
  }
  if (stream.failure !== SUCCESS) return endOfInput(file, stream);
  return header === HEADER && length === declared && length >= minimum ? SUCCESS : wrongLength(file);
}

export function readVariable(connector: usize, area: Out, minimum: i32, maximum: i32): i32 {
  const file = asFile(connector);
  const record = file.cursor + HEADER;
  if (record <= file.readLimit) {
    const length = lengthIn(file.cursor, maximum);
    if (length - minimum <= <usize>(maximum - minimum) && record + length <= file.readLimit) {
      file.cursor = record + length;
      file.length = <i32>length;
      copyRun(area, record, length);
      return SUCCESS;
    }
  }
  return readVariableSlowly(file, area, minimum, maximum);
}

export function refuseWrite(file: File): i32 {
  file.justRead = false;
  return NOT_OPEN_FOR_WRITING;
}

export function writeFixed(connector: usize, record: In, size: i32): i32 {
  const file = asFile(connector);
  if (file.writeLimit === 0) return refuseWrite(file);
  const cursor = file.cursor;
  inline.always(copyBlocks(cursor, record, size));
  return inline.always(finishWrite(file, cursor + size));
}

export function writeVariable(connector: usize, record: In, length: i32, minimum: i32): i32 {
  const file = asFile(connector);
  if (file.writeLimit === 0) return refuseWrite(file);
  if (length < minimum || length > file.maximum) return BAD_RECORD_SIZE;
  const cursor = putHeader(file.cursor, length);
  inline.always(copyBlocks(cursor, record, length));
  return inline.always(finishWrite(file, cursor + length));
}

export function rewriteRecord(connector: usize, record: In, length: i32): i32 {
  const file = asFile(connector);
  const status = beginRewrite(file);
  if (status !== SUCCESS) return status;
  if (length !== file.length) return BAD_RECORD_SIZE;
  copyRun(file.current, record, length);
  return markRewritten(file);
}
