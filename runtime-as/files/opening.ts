/** OPEN and CLOSE for sequential and line sequential files. */

import { In } from "../abi";
import { compareRuns, putAscii } from "../system/bytes";
import { findSetting } from "../system/environment";
import { ENOENT } from "../system/errno";
import { release } from "../system/heap";
import { flushFlood } from "../system/output";
import { readAllAt } from "../system/transfer";
import { fd_close } from "../system/wasi_snapshot_preview1";
import { AT_END, CLOSED, EXTEND, I_O, INPUT, NOT_OPEN, OPTIONAL_ABSENT, OUTPUT, SUCCESS } from "./constants";
import {
  AT_BEGINNING,
  asFile,
  beginOpen,
  closeKept,
  File,
  isOptional,
  NO_DESCRIPTOR,
  openFailure,
  transferFailure,
} from "./file";
import { acquireLock, releaseLock } from "./lock";
import { joinPath } from "./names";
import { APPEND, CREATE, openedSize, openPath, READABLE, sizeOf, TRUNCATE, WRITABLE } from "./paths";
import { NEWLINE } from "./recoding";
import { CONCATENATES, ESCAPES_LINES, SYNCS } from "./settings";
import { BLOCK, flushSequential, forgetInput, reserveBuffer } from "./stream";

const DEVICE = memory.data(32);
const PLUS = 0x2b;
/** See `reopening.ts`. */
export const HABITUAL_EXTENSIONS = 8;

function isDevice(path: usize, name: string): bool {
  store<u8>(putAscii(DEVICE, name), 0);
  return compareRuns(path, DEVICE, name.length + 1) === 0;
}

/** Opens `file.path` as its mode asks. An absent OPTIONAL file is created, unless it is for input. */
export function openDescriptor(file: File, access: i32): i32 {
  const mode = file.lastMode;
  let status = SUCCESS;
  flushFlood();
  let fd = openPath(file.path, mode === OUTPUT ? access | CREATE : access);
  if (fd === -ENOENT && mode !== OUTPUT && isOptional(file)) {
    if (mode === INPUT) return OPTIONAL_ABSENT;
    status = OPTIONAL_ABSENT;
    fd = openPath(file.path, access | CREATE);
  }
  if (fd < 0) return openFailure(file, -fd);
  file.fd = fd;
  return status;
}

/** Closes the descriptor, and returns the status of the CLOSE: a failure if anything written was lost. */
export function closeDescriptor(file: File): i32 {
  const errno = file.fd > 2 ? fd_close(file.fd) : 0;
  if (errno !== 0) transferFailure(file, errno);
  const status = file.mode === INPUT ? SUCCESS : file.failure;
  file.fd = NO_DESCRIPTOR;
  file.mode = CLOSED;
  releaseLock(file);
  return status;
}

/** Of a path such as `a+b+c`, leaves the first part as the path and the others for later. */
function takeFirstPart(file: File): void {
  const setting = findSetting("COB_SEQ_CONCAT_SEP");
  const separator = setting === 0 ? PLUS : load<u8>(setting);
  let at = file.path;
  while (load<u8>(at) !== 0 && <i32>load<u8>(at) !== separator) at++;
  file.laterParts = load<u8>(at) === 0 ? 0 : joinPath(at + 1, 0, 0, 0);
  store<u8>(at, 0);
}

export function openPart(file: File, mode: i32): i32 {
  const writes = mode === OUTPUT || mode === EXTEND;
  if (!writes && file.settings & CONCATENATES) takeFirstPart(file);
  file.size = -1;
  if (mode === INPUT && isDevice(file.path, "/dev/stdin")) file.fd = 0;
  else if (writes && isDevice(file.path, "/dev/stdout")) file.fd = 1;
  else if (writes && isDevice(file.path, "/dev/stderr")) file.fd = 2;
  if (file.fd !== NO_DESCRIPTOR || isDevice(file.path, "/dev/null")) return SUCCESS;
  const access = mode === INPUT ? READABLE : WRITABLE | (mode === I_O ? READABLE : mode === EXTEND ? APPEND : TRUNCATE);
  const status = openDescriptor(file, access);
  if (file.fd !== NO_DESCRIPTOR) file.size = mode === INPUT ? openedSize() : mode === OUTPUT ? 0 : sizeOf(file.fd);
  return mode === I_O && file.size >= 0 ? max(status, acquireLock(file)) : status;
}

/** `prepareLines` or `prepareRecords` must follow. */
export function openSequential(connector: usize, name: In, length: i32, mode: i32, flags: i32, maximum: i32): i32 {
  const file = asFile(connector);
  const status = beginOpen(file, name, length, mode, flags);
  return status === SUCCESS ? finishOpen(file, openPart(file, mode), maximum) : status;
}

export function finishOpen(file: File, status: i32, maximum: i32): i32 {
  const mode = file.lastMode;
  file.mode = mode;
  file.maximum = maximum;
  file.exhausted = file.fd === NO_DESCRIPTOR;
  reserveBuffer(file, file.settings & ESCAPES_LINES ? maximum * 2 : maximum);
  // A standard stream passes each record on at once, to keep its place among DISPLAYs.
  const isBuffered = file.fd > 2 && !(file.settings & SYNCS);
  if (mode === OUTPUT || mode === EXTEND) file.writeLimit = file.buffer + (isBuffered ? BLOCK : 0);
  return unlessRefused(file, status);
}

/** Returns the status of an OPEN, and undoes that if it has failed. */
export function unlessRefused(file: File, status: i32): i32 {
  if (status >= AT_END) closeSequential(changetype<usize>(file));
  return status;
}

/** After a READ that met the end of a file, goes on to the next of a concatenation. False if there is none. */
export function openNextPart(file: File): bool {
  if (file.laterParts === 0) return false;
  const mode = file.mode;
  flushSequential(changetype<usize>(file));
  const isSaved = closeDescriptor(file) === SUCCESS;
  file.mode = mode;
  file.position = AT_BEGINNING;
  release(file.path);
  file.path = file.laterParts;
  file.laterParts = 0;
  if (isSaved && openPart(file, mode) >= AT_END) transferFailure(file, file.errno);
  release(file.raw);
  file.raw = 0;
  file.coding = 0;
  file.started = false;
  file.offset = 0;
  file.readLimit = 0;
  file.exhausted = file.fd === NO_DESCRIPTOR;
  file.cursor = file.buffer;
  file.filled = file.buffer;
  store<u8>(file.filled, NEWLINE);
  return true;
}

/** Reads bytes of a file that is open to be extended into its buffer, and gives their count. */
export function peekAt(file: File, offset: i64, length: usize): i32 {
  const fd = openPath(file.path, READABLE);
  if (fd < 0) return 0;
  const count = readAllAt(fd, file.buffer, length, offset);
  fd_close(fd);
  return max(count, 0);
}

/** Whether OPEN EXTEND finds the file as this connector left it, so that nothing need be learnt of it again. */
export function isAsLeft(file: File): bool {
  return file.size === file.sizeLeft && file.size > 0;
}

export function closeSequential(connector: usize): i32 {
  const file = asFile(connector);
  if (file.mode === CLOSED) {
    closeKept(file);
    return NOT_OPEN;
  }
  if (file.needsNewline) store<u8>(file.cursor++, NEWLINE);
  flushSequential(connector);
  file.sizeLeft = file.writeLimit !== 0 && file.failure === SUCCESS && file.coding === 0 ? file.size : 0;
  file.formLeft = file.form;
  forgetInput(file);
  release(file.buffer);
  release(file.raw);
  release(file.laterParts);
  file.readLimit = 0;
  file.writeLimit = 0;
  file.writesDirectly = false;
  if (file.extensions >= HABITUAL_EXTENSIONS && file.sizeLeft !== 0) {
    file.kept = file.fd;
    file.fd = NO_DESCRIPTOR;
  }
  return closeDescriptor(file);
}
