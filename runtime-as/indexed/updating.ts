/** WRITE, REWRITE and DELETE on an indexed file. */

import { In } from "../abi";
import {
  BAD_RECORD_SIZE,
  DUPLICATE_KEY,
  I_O,
  NO_PRIOR_READ,
  NO_SUCH_RECORD,
  NOT_OPEN_FOR_UPDATE,
  NOT_OPEN_FOR_WRITING,
  OUT_OF_SEQUENCE,
  SUCCESS,
} from "../files/constants";
import { asFile, File, hasLength, isSequentialAccess, mayWriteKeyed, unlessFailed } from "../files/file";
import { SYNCS } from "../files/settings";
import { compareRuns, copyBlocks, copyRun } from "../system/bytes";
import { admitAlternates, keepsAlternates, removeAlternates, updateAlternates } from "./alternates";
import { insertEntry, removeEntry, replaceEntry } from "./changes";
import { flushIndexed } from "./commits";
import { overwriteEntry } from "./entries";
import { sizeOfEntry } from "./form";
import { gatherKey, keyIn } from "./keys";
import { HEADER_RECORDS } from "./layout";
import { damaged } from "./pager";
import { addToCounter, begin, Store, storeOf, treeAt } from "./store";
import { recordIn, storeRecord } from "./stored";
import { findEntry, findPrimeEntry, isAtEnd } from "./tree";

/** Under `COB_SYNC` each change is a commit. */
function finishChange(file: File, status: i32): i32 {
  if (file.settings & SYNCS) flushIndexed(changetype<usize>(file));
  return unlessFailed(file, status);
}

export function writeIndexed(connector: usize, area: In, length: i32): i32 {
  const file = asFile(connector);
  let status = begin(file, mayWriteKeyed(file), NOT_OPEN_FOR_WRITING);
  if (status !== SUCCESS) return status;
  if (!hasLength(file, length)) return BAD_RECORD_SIZE;
  const state = storeOf(file);
  const prime = treeAt(state, 0);
  const entry = gatherKey(prime.description, area, state.newEntry);
  const size = storeRecord(state, area, length);
  if (state.treeCount > 1) status = admitAlternates(state, area, 0);
  const exists = findEntry(prime, entry) !== 0;
  if (file.failure !== SUCCESS) return file.failure;
  if (isSequentialAccess(file) && (exists || !isAtEnd(prime))) return OUT_OF_SEQUENCE;
  if (exists || status === DUPLICATE_KEY) return DUPLICATE_KEY;
  insertEntry(prime, entry, size);
  addToCounter(state, HEADER_RECORDS, 1);
  if (state.treeCount > 1) updateAlternates(file, area, 0);
  return finishChange(file, status);
}

function beginChange(file: File): i32 {
  const justRead = file.justRead;
  const status = begin(file, file.mode === I_O, NOT_OPEN_FOR_UPDATE);
  return status === SUCCESS && isSequentialAccess(file) && !justRead ? NO_PRIOR_READ : status;
}

/** Copies an entry that is about to go to `state.oldEntry`, and gives its record as far as the keys reach. */
function setAside(state: Store, stored: usize): usize {
  copyRun(state.oldEntry, stored, sizeOfEntry(treeAt(state, 0).leaves, stored));
  return recordIn(state, state.oldEntry, 0);
}

function replaceWithAlternates(file: File, stored: usize, area: usize, size: usize): i32 {
  const state = storeOf(file);
  const prime = treeAt(state, 0);
  const old = setAside(state, stored);
  const status = admitAlternates(state, area, old);
  if (findEntry(prime, state.newEntry) === 0) return damaged(file);
  if (status === DUPLICATE_KEY || file.failure !== SUCCESS) return unlessFailed(file, status);
  replaceEntry(prime, state.newEntry, size);
  updateAlternates(file, area, old);
  return finishChange(file, status);
}

export function rewriteIndexed(connector: usize, area: In, length: i32): i32 {
  const file = asFile(connector);
  const status = beginChange(file);
  if (status !== SUCCESS) return status;
  if (!hasLength(file, length)) return BAD_RECORD_SIZE;
  const state = storeOf(file);
  const prime = treeAt(state, 0);
  const key = keyIn(prime.description, area, state.key);
  if (isSequentialAccess(file) && compareRuns(key, state.lastRead, prime.keySize) !== 0) return OUT_OF_SEQUENCE;
  const stored = findPrimeEntry(prime, key);
  if (stored === 0) return unlessFailed(file, NO_SUCH_RECORD);
  copyBlocks(state.newEntry, stored, state.recordOffset);
  const size = storeRecord(state, area, length);
  if (state.treeCount > 1 && !keepsAlternates(state, area, recordIn(state, stored, 0)))
    return replaceWithAlternates(file, stored, area, size);
  const leaf = state.pager.foundLeaf;
  // A leaf that has changed already needs nothing of the pages above it.
  if (!leaf.dirty || !overwriteEntry(leaf, stored, state.newEntry, size)) {
    if (findEntry(prime, key) === 0) return damaged(file);
    replaceEntry(prime, state.newEntry, size);
  }
  return inline.always(finishChange(file, SUCCESS));
}

export function deleteIndexed(connector: usize, area: In): i32 {
  const file = asFile(connector);
  const status = beginChange(file);
  if (status !== SUCCESS) return status;
  const state = storeOf(file);
  const prime = treeAt(state, 0);
  const stored = findEntry(
    prime,
    isSequentialAccess(file) ? state.lastRead : gatherKey(prime.description, area, state.key),
  );
  if (stored === 0) return unlessFailed(file, NO_SUCH_RECORD);
  const old = setAside(state, stored);
  removeEntry(prime);
  addToCounter(state, HEADER_RECORDS, -1);
  removeAlternates(file, old);
  return finishChange(file, SUCCESS);
}
