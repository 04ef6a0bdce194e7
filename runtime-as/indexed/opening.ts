/** Opening and closing an indexed file. */

import { In } from "../abi";
import {
  AS_CLUSTER,
  AT_END,
  CLOSED,
  CONFLICTING_ATTRIBUTES,
  DEFINES_CLUSTER,
  EXTEND,
  INPUT,
  NO_SUCH_FILE,
  NOT_OPEN,
  NOT_PERMITTED,
  OPTIONAL_ABSENT,
  OUTPUT,
  PERMANENT_ERROR,
  SHAPE_MAXIMUM,
  SHAPE_MINIMUM,
  SUCCESS,
} from "../files/constants";
import { asFile, beginOpen, File, isOptional, openFailure } from "../files/file";
import { acquireLock } from "../files/lock";
import { withSuffix } from "../files/names";
import { closeDescriptor } from "../files/opening";
import {
  CREATE,
  openPath,
  READABLE,
  removePath,
  renamePath,
  sizeOf,
  syncDirectoryOf,
  TRUNCATE,
  WRITABLE,
} from "../files/paths";
import { explain, failWith } from "../files/report";
import { isSettingOn } from "../files/settings";
import { compareRuns } from "../system/bytes";
import { ENOENT } from "../system/errno";
import { allocate, release } from "../system/heap";
import { readAllAt } from "../system/transfer";
import { fd_close, fd_sync } from "../system/wasi_snapshot_preview1";
import { flushIndexed, markTrees } from "./commits";
import {
  conflictOf,
  DAMAGED_HEADERS,
  fillHeader,
  isDefined,
  isOfWholeRecords,
  newerHeader,
  writeHeader,
} from "./header";
import { letClusterDecide } from "./keys";
import {
  HEADER_CHECKSUM,
  HEADER_DEFINED,
  HEADER_GENERATION,
  HEADER_PAGE_SIZE,
  HEADER_PAGES,
  HEADER_SHAPE,
  HEADER_SHAPE_SIZE,
  HEADER_SIZE,
  LARGEST_RECORD,
} from "./layout";
import { Pager } from "./pager";
import { createStore, destroyStore, storeOf } from "./store";
import { beginWriting } from "./writing";

/** During an OPEN: the program's shape and its size, the two headers as read, and which of them counts. */
let shape: usize = 0;
let shapeSize = 0;
let headers: usize = 0;
let found: usize = 0;

function adopt(file: File, source: usize): Pager {
  const header = allocate(HEADER_SIZE);
  memory.copy(header, source, HEADER_SIZE);
  file.state = changetype<usize>(createStore(file, header, shape));
  storeOf(file).pager.generation = load<u64>(header, HEADER_GENERATION);
  return storeOf(file).pager;
}

/** Adopts the header of an empty file, with the shape that was found if `keepsShape`, or else the program's. */
function adoptEmpty(file: File, keepsShape: bool): Pager {
  const wasDefined = keepsShape && isDefined(found);
  // Modules that know no later version may share the file that this one replaces.
  const packs = isSettingOn("COB_INDEX_PACK", !isOfWholeRecords(found));
  if (keepsShape) fillHeader(found, found + HEADER_SHAPE, load<i32>(found, HEADER_SHAPE_SIZE), packs);
  else {
    memory.fill(found, 0, HEADER_SIZE);
    fillHeader(found, shape, shapeSize, packs);
  }
  store<u32>(found, <u32>(wasDefined || (file.flags & DEFINES_CLUSTER) !== 0), HEADER_DEFINED);
  store<u64>(found, <u64>wasDefined, HEADER_GENERATION);
  const pager = adopt(file, found);
  store<usize>(pager.header, pager.pageSize, HEADER_PAGE_SIZE);
  return pager;
}

/** The file appears whole or not at all, and a process that is reading the old one keeps it. */
function createFile(file: File, keepsShape: bool): i32 {
  const header = adoptEmpty(file, keepsShape).header;
  const draft = withSuffix(file.path, ".lock.new");
  if (file.fd >= 0) fd_close(file.fd);
  removePath(draft);
  file.fd = openPath(draft, CREATE | TRUNCATE | READABLE | WRITABLE);
  let errno = file.fd < 0 ? -file.fd : writeHeader(file.fd, header, 0);
  if (errno === 0) errno = writeHeader(file.fd, header, 1);
  if (errno === 0) errno = fd_sync(file.fd);
  if (errno === 0) errno = renamePath(draft, file.path);
  if (errno === 0) errno = syncDirectoryOf(file.path);
  if (errno !== 0) removePath(draft);
  release(draft);
  return errno === 0 ? SUCCESS : openFailure(file, errno);
}

/** Returns how many bytes came, or the error number negated. */
function readHeaders(file: File): i32 {
  const count = readAllAt(file.fd, headers, HEADER_SIZE * 2, 0);
  found = newerHeader(headers);
  return count;
}

function openExisting(file: File): i32 {
  const conflict = conflictOf(found, shape);
  if (conflict.length > 0) {
    const isDamaged = changetype<usize>(conflict) === changetype<usize>(DAMAGED_HEADERS);
    return failWith(file, isDamaged ? PERMANENT_ERROR : CONFLICTING_ATTRIBUTES, conflict);
  }
  const pageSize = adopt(file, found).pageSize;
  const pages = load<u32>(found, HEADER_PAGES);
  if (load<usize>(found, HEADER_PAGE_SIZE) !== pageSize || (pages > 1 && sizeOf(file.fd) < <i64>pages * pageSize)) {
    return failWith(file, PERMANENT_ERROR, "the indexed file is damaged: it is cut short");
  }
  if (file.lastMode === INPUT || compareRuns(headers, headers + HEADER_SIZE, HEADER_SIZE) === 0) return SUCCESS;
  // The other copy names pages that are about to be reused.
  let errno = writeHeader(file.fd, found, found === headers ? 1 : 0);
  if (errno === 0) errno = fd_sync(file.fd);
  return errno === 0 ? SUCCESS : openFailure(file, errno);
}

/** VSAM treats a cluster that has never held a record as absent, unless the OPEN is one that loads it. */
function openUnloaded(file: File, hasShape: bool): i32 {
  const mode = file.lastMode;
  if (mode !== EXTEND && !isOptional(file)) {
    file.errno = 0;
    return explain(file, NO_SUCH_FILE, "it has never held a record; OPEN OUTPUT or SELECT OPTIONAL must come first");
  }
  if (mode !== INPUT) return max(createFile(file, hasShape), mode === EXTEND ? SUCCESS : OPTIONAL_ABSENT);
  adoptEmpty(file, false);
  return OPTIONAL_ABSENT;
}

/** Follows the opening of `file.fd`. */
function openFound(file: File): i32 {
  const count = readHeaders(file);
  if (count < 0) return openFailure(file, -count);
  const fits = conflictOf(found, shape).length === 0;
  const isCluster = (file.flags & AS_CLUSTER) !== 0;
  if (file.lastMode === OUTPUT)
    return createFile(file, fits && !(file.flags & DEFINES_CLUSTER) && (isCluster || isDefined(found)));
  const isUnloaded = count === 0 || (fits && isDefined(found) && load<u64>(found, HEADER_GENERATION) === 0);
  return isCluster && isUnloaded ? openUnloaded(file, fits) : openExisting(file);
}

function openForReading(file: File): i32 {
  file.fd = openPath(file.path, READABLE);
  if (file.fd >= 0) return openFound(file);
  if (file.fd !== -ENOENT || !isOptional(file)) return openFailure(file, -file.fd);
  adoptEmpty(file, false);
  return OPTIONAL_ABSENT;
}

function openForWriting(file: File): i32 {
  const mayCreate = file.lastMode === OUTPUT || isOptional(file);
  // Replacing a file must not get round its permissions, nor replace a device.
  const probe = openPath(file.path, READABLE | WRITABLE);
  if (probe < 0 && !(probe === -ENOENT && mayCreate)) return openFailure(file, -probe);
  const isRegular = probe < 0 || sizeOf(probe) >= 0;
  if (probe >= 0) fd_close(probe);
  if (!isRegular) return failWith(file, NOT_PERMITTED, "an indexed file must be a regular file");

  const status = acquireLock(file);
  if (status !== SUCCESS) return status;
  file.fd = openPath(file.path, READABLE | WRITABLE);
  if (file.fd >= 0) return openFound(file);
  if (file.fd !== -ENOENT || !mayCreate) return openFailure(file, -file.fd);
  return max(createFile(file, false), file.lastMode === OUTPUT ? SUCCESS : OPTIONAL_ABSENT);
}

export function openIndexed(connector: usize, name: In, length: i32, mode: i32, flags: i32, keys: In, size: i32): i32 {
  const file = asFile(connector);
  let status = beginOpen(file, name, length, mode, flags);
  if (status !== SUCCESS) return status;
  file.minimum = load<i32>(keys, SHAPE_MINIMUM);
  file.maximum = load<i32>(keys, SHAPE_MAXIMUM);
  if (file.maximum > LARGEST_RECORD || size > HEADER_CHECKSUM - HEADER_SHAPE) {
    const limits = "an indexed file takes records of up to 1 MiB, and up to 186 keys or 10 collated ones";
    return failWith(file, CONFLICTING_ATTRIBUTES, limits);
  }
  shape = keys;
  shapeSize = size;
  letClusterDecide((flags & AS_CLUSTER) !== 0);
  headers = allocate(HEADER_SIZE * 2);
  found = headers;
  status = mode === INPUT ? openForReading(file) : openForWriting(file);
  release(headers);
  if (status < AT_END && mode !== INPUT) {
    beginWriting(storeOf(file).pager);
    status = max(status, markTrees(file));
  }
  if (status < AT_END) file.mode = mode;
  else {
    closeDescriptor(file);
    if (file.state !== 0) destroyStore(storeOf(file));
  }
  return status;
}

export function closeIndexed(connector: usize): i32 {
  const file = asFile(connector);
  if (file.mode === CLOSED) return NOT_OPEN;
  flushIndexed(connector);
  const status = closeDescriptor(file);
  destroyStore(storeOf(file));
  return status;
}
