/** COMMIT and ROLLBACK on an indexed file. */

import { CLOSED, INPUT, NOT_PERMITTED, SUCCESS } from "../files/constants";
import { asFile, File, NOWHERE, transferFailure } from "../files/file";
import { confirmLock } from "../files/lock";
import { sizeOf } from "../files/paths";
import { withCause } from "../files/report";
import { SYNCS } from "../files/settings";
import { readAllAt } from "../system/transfer";
import { fd_filestat_set_size, fd_sync } from "../system/wasi_snapshot_preview1";
import { forgetPages } from "./cache";
import { writeHeader } from "./header";
import { HEADER_GENERATION, HEADER_PAGES, HEADER_SHAPE } from "./layout";
import { damaged } from "./pager";
import { beginGeneration } from "./space";
import { storeOf, treeAt } from "./store";
import { markTree } from "./tree";
import { writeDirtyPages } from "./writing";

/** Learns which pages are in use. Returns the file's failure, if any. */
export function markTrees(file: File): i32 {
  const state = storeOf(file);
  for (let index = 0; index < state.treeCount; index++) markTree(treeAt(state, index));
  return file.failure;
}

function hasChanges(file: File): bool {
  return file.mode !== CLOSED && file.mode !== INPUT && file.failure === SUCCESS && storeOf(file).pager.changed;
}

function failureOfWriter(file: File): i32 {
  return file.mode === CLOSED || file.mode === INPUT ? SUCCESS : file.failure;
}

/** Commits: the new pages reach the disk, and only then a header that names them. */
export function flushIndexed(connector: usize): i32 {
  const file = asFile(connector);
  if (!hasChanges(file) || confirmLock(file) !== SUCCESS) return failureOfWriter(file);
  const pager = storeOf(file).pager;
  writeDirtyPages(pager);
  if (file.failure !== SUCCESS) return file.failure;
  // The last page may have been freed before it was ever written.
  const size = <i64>load<u32>(pager.header, HEADER_PAGES) * pager.pageSize;
  let errno = sizeOf(file.fd) < size ? fd_filestat_set_size(file.fd, size) : 0;
  if (errno === 0) errno = fd_sync(file.fd);
  if (errno === 0 && confirmLock(file) !== SUCCESS) return file.failure;
  store<u64>(pager.header, pager.generation, HEADER_GENERATION);
  if (errno === 0) errno = writeHeader(file.fd, pager.header, 0);
  if (errno === 0) errno = fd_sync(file.fd);
  if (errno === 0) errno = writeHeader(file.fd, pager.header, 1);
  if (errno !== 0) return transferFailure(file, errno);
  beginGeneration(pager);
  return SUCCESS;
}

/** Goes back to the last commit, whose pages no change has touched. The file position is lost. */
export function rollBackIndexed(connector: usize): i32 {
  const file = asFile(connector);
  if (file.mode !== CLOSED && file.mode !== INPUT && file.settings & SYNCS)
    return withCause(file, NOT_PERMITTED, "COB_SYNC has committed each change already");
  if (!hasChanges(file) || confirmLock(file) !== SUCCESS) return failureOfWriter(file);
  const pager = storeOf(file).pager;
  forgetPages(pager);
  file.position = NOWHERE;
  file.justRead = false;
  const count = readAllAt(file.fd, pager.header, HEADER_SHAPE, 0);
  if (count === HEADER_SHAPE) return markTrees(file);
  return count < 0 ? transferFailure(file, -count) : damaged(file);
}
