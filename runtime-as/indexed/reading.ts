/** READ and START on an indexed file. */

import { In, InOut, Out } from "../abi";
import {
  AT_END,
  DUPLICATE_ALTERNATE,
  EQUAL,
  FIRST,
  GREATER,
  LAST,
  LESS,
  NO_NEXT_RECORD,
  NO_SUCH_RECORD,
  NOT_GREATER,
  NOT_OPEN_FOR_READING,
  SUCCESS,
} from "../files/constants";
import {
  AFTER_READ,
  AFTER_START,
  AT_BEGINNING,
  asFile,
  BEFORE_FIRST,
  File,
  mayRead,
  NOWHERE,
  PAST_LAST,
  unlessFailed,
} from "../files/file";
import { wrongLength } from "../files/report";
import { compareRuns, copyBlocks, copyRun } from "../system/bytes";
import { alternateEntry } from "./alternates";
import { foresee, noteFound } from "./foresight";
import { lengthIn } from "./form";
import { gatherKey, keyIn } from "./keys";
import { entryOf } from "./node";
import { damaged } from "./pager";
import { fetchRecords, MOST_FETCHED } from "./shortcuts";
import { begin, declaredTree, Store, storeOf, treeAt } from "./store";
import { loadRecord, recordIn } from "./stored";
import { findPrimeEntry, firstWith, isLeafOf, nodeAt, seek, slotAt, Tree } from "./tree";

/** The order of an alternate key is random among the records, so READ NEXT fetches this many at a time. */
const LOOKAHEAD = MOST_FETCHED;

/** Makes the entry that the path is on the file position. */
function setPosition(state: Store, tree: Tree): void {
  state.reference = tree;
  state.hintNode = nodeAt(tree, 0);
  state.hintSlot = slotAt(tree, 0);
}

/** The entry `step` away from the file position, if the position is still where it was and both are in one leaf. */
function hintedEntry(state: Store, step: i32): usize {
  const tree = state.reference;
  const node = state.hintNode;
  const slot = state.hintSlot;
  if (!isLeafOf(tree, node) || slot >= node.count || <u32>(slot + step) >= <u32>node.count) return 0;
  return compareRuns(entryOf(node, slot), state.position, tree.keySize) === 0 ? entryOf(node, slot + step) : 0;
}

function hasDuplicateAhead(state: Store, step: i32): bool {
  const tree = state.reference;
  let next = hintedEntry(state, step);
  if (next === 0) next = seek(tree, state.position, tree.keySize, step > 0, step);
  return next !== 0 && compareRuns(next, state.position, tree.declaredSize) === 0;
}

/** Reads the record of an entry of the key of reference. */
function deliver(file: File, area: usize, entry: usize, step: i32): i32 {
  const state = storeOf(file);
  const tree = state.reference;
  const prime = treeAt(state, 0);
  copyBlocks(state.position, entry, tree.keySize);
  copyBlocks(state.lastRead, entry + (tree === prime ? 0 : tree.keySize), prime.keySize);
  if (tree !== prime) entry = findPrimeEntry(prime, state.lastRead);
  if (entry === 0 || lengthIn(prime.leaves, entry) > <usize>file.maximum) return damaged(file);
  const length = <i32>lengthIn(prime.leaves, entry);
  if (tree !== prime) {
    const expected = alternateEntry(state, tree, entry, recordIn(state, entry, 0));
    if (compareRuns(expected, state.position, tree.keySize) !== 0) return damaged(file);
  }
  inline.always(loadRecord(state, area, entry, length));
  file.length = length;
  file.position = AFTER_READ;
  file.justRead = true;
  if (length < file.minimum) return wrongLength(file);
  return unlessFailed(
    file,
    tree.sequenceOffset !== 0 && hasDuplicateAhead(state, step) ? DUPLICATE_ALTERNATE : SUCCESS,
  );
}

function notFound(file: File): i32 {
  file.position = NOWHERE;
  return unlessFailed(file, NO_SUCH_RECORD);
}

function findForReading(prime: Tree, key: usize): usize {
  const pager = prime.pager;
  const size = prime.keySize;
  inline.always(foresee(pager, key, size));
  const entry = findPrimeEntry(prime, key);
  inline.always(noteFound(pager, entry));
  return entry;
}

export function readIndexed(connector: usize, area: InOut, key: i32): i32 {
  const file = asFile(connector);
  const status = begin(file, mayRead(file), NOT_OPEN_FOR_READING);
  if (status !== SUCCESS) return status;
  const state = storeOf(file);
  const tree = declaredTree(state, key);
  const wanted = keyIn(tree.description, area, state.key);
  const entry = tree.index === 0 ? findForReading(tree, wanted) : firstWith(tree, wanted, tree.declaredSize);
  if (entry === 0) return notFound(file);
  setPosition(state, tree);
  return deliver(file, area, entry, 1);
}

/** `step` is 1 for NEXT or -1 for PREVIOUS. */
export function readIndexedInOrder(connector: usize, area: Out, step: i32): i32 {
  const file = asFile(connector);
  const status = begin(file, mayRead(file), NOT_OPEN_FOR_READING);
  if (status !== SUCCESS) return status;
  const end = step > 0 ? PAST_LAST : BEFORE_FIRST;
  if (file.position === NOWHERE || file.position === end) return NO_NEXT_RECORD;
  const state = storeOf(file);
  const tree = state.reference;
  let entry = file.position === AFTER_READ ? hintedEntry(state, step) : 0;
  if (entry !== 0) state.hintSlot += step;
  else {
    if (file.position === AFTER_READ || file.position === AFTER_START) {
      entry = seek(tree, state.position, tree.keySize, (file.position === AFTER_READ) === step > 0, step);
    } else if (file.position !== AT_BEGINNING || step > 0) entry = seek(tree, 0, 0, step < 0, step);
    if (entry === 0) {
      file.position = end;
      return unlessFailed(file, AT_END);
    }
    setPosition(state, tree);
  }
  if (tree.index !== 0 && step > 0 && (state.hintSlot & (LOOKAHEAD - 1)) === 0)
    fetchRecords(state.pager, state.hintNode, state.hintSlot, LOOKAHEAD, treeAt(state, 0).keySize);
  // Keys out of order could send a loop of READs round for ever.
  if (file.position === AFTER_READ && compareRuns(entry, state.position, tree.keySize) * step <= 0)
    return damaged(file);
  return deliver(file, area, entry, step);
}

export function startIndexed(connector: usize, area: In, relation: i32, key: i32, length: i32): i32 {
  const file = asFile(connector);
  const status = begin(file, mayRead(file), NOT_OPEN_FOR_READING);
  if (status !== SUCCESS) return status;
  const state = storeOf(file);
  const tree = declaredTree(state, key);
  const wanted = gatherKey(tree.description, area, state.key);
  const compared = relation === FIRST || relation === LAST ? 0 : min<usize>(length, tree.declaredSize);
  const beyond = relation === GREATER || relation === NOT_GREATER || relation === LAST;
  const step = relation === LESS || relation === NOT_GREATER || relation === LAST ? -1 : 1;
  const entry = relation === EQUAL ? firstWith(tree, wanted, compared) : seek(tree, wanted, compared, beyond, step);
  if (entry === 0) return notFound(file);
  setPosition(state, tree);
  copyRun(state.position, entry, tree.keySize);
  file.position = AFTER_START;
  return SUCCESS;
}
