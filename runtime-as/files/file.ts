/** A file connector, and the rules that every organisation shares. */

import { In } from "../abi";
import { compareRuns, terminatedLength } from "../system/bytes";
import { environmentVersion } from "../system/environment";
import { EACCES, EDQUOT, EFBIG, EISDIR, ENOENT, ENOSPC, ENOTCAPABLE, ENOTDIR, EPERM, EROFS } from "../system/errno";
import { release } from "../system/heap";
import { fd_close } from "../system/wasi_snapshot_preview1";
import {
  ALREADY_OPEN,
  BAD_NAME,
  CLOSED,
  CLOSED_WITH_LOCK,
  EXTEND,
  FILE_CURSOR,
  FILE_LENGTH,
  FILE_MAXIMUM,
  FILE_NEEDS_NEWLINE,
  FILE_READ_LIMIT,
  FILE_SIZE,
  FILE_WRITE_LIMIT,
  FILE_WRITES_DIRECTLY,
  I_O,
  INPUT,
  NO_SPACE,
  NO_SUCH_FILE,
  NOT_A_REEL,
  NOT_OPEN,
  NOT_OPEN_FOR_WRITING,
  NOT_PERMITTED,
  OPTIONAL,
  OUTPUT,
  PERMANENT_ERROR,
  SEQUENTIAL_ACCESS,
  SUCCESS,
  UNMAPPED,
} from "./constants";
import { inWorkingDirectory, joinPath, mapName, trimmedName } from "./names";
import { checkImplicitClose } from "./report";
import { CONCATENATES, fileSettings } from "./settings";

/** Where the next sequential READ starts. */
export const AT_BEGINNING = 0;
export const AFTER_READ = 1;
export const AFTER_START = 2;
export const PAST_LAST = 3;
export const BEFORE_FIRST = 4;
export const NOWHERE = 5;

/** The descriptor of an absent OPTIONAL file, or of `/dev/null`. */
export const NO_DESCRIPTOR = -1;

@unmanaged
export class File {
  /** Where the next record is read or written, in the buffer. */
  cursor: usize;
  /** How far the fast paths may read; 0 sends every READ the slow way. */
  readLimit: usize;
  /** Where the buffer is full enough to write out; 0 unless a sequential file is open for writing. */
  writeLimit: usize;
  /** The length of the record that was last read. */
  length: i32;
  minimum: i32;
  maximum: i32;
  /** Whether the fast paths apply. */
  readsDirectly: bool;
  writesDirectly: bool;
  needsNewline: bool;
  buffer: usize;
  capacity: usize;
  /** The end of the bytes that have been read into the buffer. */
  filled: usize;
  fd: i32;
  /** The place in the file of the buffer's first byte. */
  offset: i64;
  /** The relative record number that was last read or written. */
  number: i64;
  /** The record that REWRITE would replace, in the buffer. */
  current: usize;
  /** How many bytes of the buffer the line that was last read takes. */
  storedLength: i32;
  dirtyStart: usize;
  dirtyEnd: usize;
  mode: i32;
  flags: i32;
  position: i32;
  /** The status of a failure that has lost data, which every later operation repeats. */
  failure: i32;
  errno: i32;
  /** A string that says more than the status and `errno` do, or 0; and the status that it explains. */
  cause: usize;
  causeOf: i32;
  /** What a relative or indexed file keeps while it is open. */
  state: usize;
  /** The `Lock` of a file that is updated in place, or 0. */
  lock: usize;
  /** The run-time settings, as they were at OPEN. */
  settings: i32;
  /** The size of a sequential file, as far as this connector knows; less than 0 for a pipe or a device. */
  size: i64;
  /** One of the forms in `constants.ts`. In a blocked file: how much of a block is unread, or where the one being written starts. */
  form: i32;
  blockLeft: i32;
  block: usize;
  /** Flags of `recoding.ts`, and the UTF-16 that has been read but not decoded. */
  coding: i32;
  raw: usize;
  rawCursor: usize;
  rawFilled: usize;
  /** The paths that follow in a concatenation, or 0. */
  laterParts: usize;
  pageLines: i32;
  pageFooting: i32;
  pageTop: i32;
  pageBottom: i32;
  lineNumber: i32;
  pageEvents: i32;
  exhausted: bool;
  justRead: bool;
  needsTop: bool;
  started: bool;
  warned: bool;
  // OPEN clears everything above.
  path: usize;
  /** The name that was mapped to the path. */
  name: usize;
  /** The size and form in which the last CLOSE left this path, after writing. */
  sizeLeft: i64;
  formLeft: i32;
  /** The version of the environment in which the name was mapped. */
  mappedAt: i32;
  /** See `reopening.ts`: the descriptor that the last CLOSE kept, or 0; its file; and how often that has been extended. */
  kept: i32;
  device: u64;
  inode: u64;
  extensions: i32;
  seemedEbcdic: bool;
  lastMode: i32;
  locked: bool;
}

export function asFile(connector: usize): File {
  return changetype<File>(connector);
}

function isSameText(left: usize, right: usize): bool {
  return right !== 0 && compareRuns(left, right, terminatedLength(left) + 1) === 0;
}

/** Takes `name` over, and maps it unless that would give the path that it gave before. */
function findPath(file: File, name: usize): void {
  const isMapped = isSameText(name, file.name) && file.mappedAt === environmentVersion;
  release(file.name);
  file.name = name;
  if (isMapped && !(file.settings & CONCATENATES)) return;
  const path = file.flags & UNMAPPED ? inWorkingDirectory(joinPath(name, 0, 0, 0)) : mapName(name);
  if (!isSameText(path, file.path)) file.sizeLeft = 0;
  release(file.path);
  file.path = path;
  file.mappedAt = environmentVersion;
}

/** Closes the descriptor that a CLOSE has kept, if any. */
export function closeKept(file: File): void {
  const errno = file.kept === 0 ? 0 : fd_close(file.kept);
  file.kept = 0;
  file.extensions = 0;
  if (errno === 0) return;
  file.errno = errno;
  checkImplicitClose(changetype<usize>(file), isFull(errno) ? NO_SPACE : PERMANENT_ERROR);
}

/** Stops the build of the runtime, and costs nothing in a run. */
function checkLayout(): void {
  if (offsetof<File>() > <usize>FILE_SIZE) ERROR("FILE_SIZE is too small");
  if (offsetof<File>("cursor") !== <usize>FILE_CURSOR) ERROR("FILE_CURSOR is wrong");
  if (offsetof<File>("readLimit") !== <usize>FILE_READ_LIMIT) ERROR("FILE_READ_LIMIT is wrong");
  if (offsetof<File>("writeLimit") !== <usize>FILE_WRITE_LIMIT) ERROR("FILE_WRITE_LIMIT is wrong");
  if (offsetof<File>("length") !== <usize>FILE_LENGTH) ERROR("FILE_LENGTH is wrong");
  if (offsetof<File>("maximum") !== <usize>FILE_MAXIMUM) ERROR("FILE_MAXIMUM is wrong");
  if (offsetof<File>("writesDirectly") !== <usize>FILE_WRITES_DIRECTLY) ERROR("FILE_WRITES_DIRECTLY is wrong");
  if (offsetof<File>("needsNewline") !== <usize>FILE_NEEDS_NEWLINE) ERROR("FILE_NEEDS_NEWLINE is wrong");
}

/** Checks that the file may be opened, and maps its name to `file.path`. */
export function beginOpen(file: File, name: In, length: i32, mode: i32, flags: i32): i32 {
  checkLayout();
  file.lastMode = mode;
  if (file.mode !== CLOSED) return ALREADY_OPEN;
  if (file.locked) return CLOSED_WITH_LOCK;
  memory.fill(changetype<usize>(file), 0, offsetof<File>("path"));
  file.flags = flags;
  file.fd = NO_DESCRIPTOR;
  file.settings = fileSettings();
  findPath(file, trimmedName(name, length));
  if (mode !== EXTEND || file.sizeLeft === 0) closeKept(file);
  return load<u8>(file.path) === 0 ? BAD_NAME : SUCCESS;
}

export function isOptional(file: File): bool {
  return (file.flags & OPTIONAL) !== 0;
}

export function isSequentialAccess(file: File): bool {
  return (file.flags & SEQUENTIAL_ACCESS) !== 0;
}

export function mayRead(file: File): bool {
  return file.mode === INPUT || file.mode === I_O;
}

/** Whether a relative or indexed file accepts WRITE. */
export function mayWriteKeyed(file: File): bool {
  return file.mode === OUTPUT || file.mode === (isSequentialAccess(file) ? EXTEND : I_O);
}

export function refuseWrite(file: File): i32 {
  file.justRead = false;
  return NOT_OPEN_FOR_WRITING;
}

export function hasLength(file: File, length: i32): bool {
  return length >= file.minimum && length <= file.maximum;
}

/** Whether the last operation was a successful READ. Each operation asks, so that the next one is told no. */
export function takeJustRead(file: File): bool {
  const justRead = file.justRead;
  file.justRead = false;
  return justRead;
}

function isFull(errno: i32): bool {
  return errno === ENOSPC || errno === EDQUOT || errno === EFBIG;
}

export function openFailure(file: File, errno: i32): i32 {
  file.errno = errno;
  if (errno === ENOENT || errno === ENOTDIR) return file.lastMode === OUTPUT ? PERMANENT_ERROR : NO_SUCH_FILE;
  if (isFull(errno)) return NO_SPACE;
  const refused = errno === EACCES || errno === EPERM || errno === EROFS || errno === EISDIR || errno === ENOTCAPABLE;
  return refused ? NOT_PERMITTED : PERMANENT_ERROR;
}

/** Records a failed read or write. The file takes no more operations until it is closed. */
export function transferFailure(file: File, errno: i32): i32 {
  if (file.failure !== SUCCESS) return file.failure;
  file.errno = errno;
  file.readLimit = 0;
  file.failure = isFull(errno) ? NO_SPACE : PERMANENT_ERROR;
  return file.failure;
}

export function unlessFailed(file: File, status: i32): i32 {
  return file.failure !== SUCCESS ? file.failure : status;
}

export function recordLength(connector: usize): i32 {
  return asFile(connector).length;
}

/** The mode of the latest OPEN, successful or not. */
export function fileMode(connector: usize): i32 {
  return asFile(connector).lastMode;
}

/** CLOSE WITH LOCK, once the file is closed. */
export function lockFile(connector: usize): void {
  asFile(connector).locked = true;
}

/** CLOSE REEL or UNIT, which leaves a disk file open. */
export function closeReel(connector: usize): i32 {
  return asFile(connector).mode === CLOSED ? NOT_OPEN : NOT_A_REEL;
}
