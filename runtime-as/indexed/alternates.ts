/** Keeps the trees of the alternate keys in step with the prime one. */

import { DUPLICATE_ALTERNATE, DUPLICATE_KEY, SUCCESS } from "../files/constants";
import { File } from "../files/file";
import { compareRuns, copyRun } from "../system/bytes";
import { insertEntry, removeEntry } from "./changes";
import { gatherKey, hasSameParts, isSuppressed } from "./keys";
import { HEADER_SEQUENCE } from "./layout";
import { damaged } from "./pager";
import { addToCounter, SEQUENCE_SIZE, Store, storeOf, treeAt } from "./store";
import { findEntry, firstWith, Tree } from "./tree";

/** The entry that an alternate tree has for a prime entry and its record. */
export function alternateEntry(state: Store, tree: Tree, primeEntry: usize, record: usize): usize {
  const entry = gatherKey(tree.description, record, state.key);
  if (tree.sequenceOffset !== 0) copyRun(entry + tree.declaredSize, primeEntry + tree.sequenceOffset, SEQUENCE_SIZE);
  copyRun(entry + tree.keySize, primeEntry, treeAt(state, 0).keySize);
  return entry;
}

/** Whether a record can replace an old one with no change to any alternate tree. */
export function keepsAlternates(state: Store, record: usize, old: usize): bool {
  for (let index = 1; index < state.treeCount; index++)
    if (!hasSameParts(treeAt(state, index).description, record, old)) return false;
  return true;
}

/** Whether a record has a new value for this key. It leaves a new one in `state.key`. */
function keyChanges(state: Store, tree: Tree, record: usize, old: usize): bool {
  if (old !== 0 && hasSameParts(tree.description, record, old)) return false;
  const value = gatherKey(tree.description, record, state.key);
  return old === 0 || compareRuns(value, gatherKey(tree.description, old, state.otherKey), tree.declaredSize) !== 0;
}

/**
 * Gives `state.newEntry` a sequence number for each key in which its record differs from the `old` one, if any.
 * Returns the status that its alternate keys call for, and changes no tree.
 */
export function admitAlternates(state: Store, record: usize, old: usize): i32 {
  let status = SUCCESS;
  for (let index = 1; index < state.treeCount; index++) {
    const tree = treeAt(state, index);
    const offset = tree.sequenceOffset;
    tree.changes = keyChanges(state, tree, record, old);
    if (!tree.changes) continue;
    if (firstWith(tree, state.key, tree.declaredSize)) {
      if (offset === 0) return DUPLICATE_KEY;
      if (tree.isDeclared) status = DUPLICATE_ALTERNATE;
    }
    if (offset !== 0) store<i64>(state.newEntry + offset, bswap<i64>(addToCounter(state, HEADER_SEQUENCE, 1)));
  }
  return status;
}

/** `old` is the record of `state.oldEntry`. */
function removeAlternate(file: File, tree: Tree, old: usize): void {
  const state = storeOf(file);
  const entry = alternateEntry(state, tree, state.oldEntry, old);
  if (isSuppressed(tree.description, entry)) return;
  if (findEntry(tree, entry) !== 0) removeEntry(tree);
  else damaged(file);
}

export function removeAlternates(file: File, old: usize): void {
  const state = storeOf(file);
  for (let index = 1; index < state.treeCount && file.failure === SUCCESS; index++)
    removeAlternate(file, treeAt(state, index), old);
}

/** Follows `admitAlternates`. */
export function updateAlternates(file: File, record: usize, old: usize): void {
  const state = storeOf(file);
  for (let index = 1; index < state.treeCount && file.failure === SUCCESS; index++) {
    const tree = treeAt(state, index);
    if (!tree.changes) continue;
    if (old !== 0) removeAlternate(file, tree, old);
    const entry = alternateEntry(state, tree, state.newEntry, record);
    if (isSuppressed(tree.description, entry)) continue;
    if (findEntry(tree, entry) !== 0) damaged(file);
    if (file.failure === SUCCESS) insertEntry(tree, entry, tree.leaves.fixedSize);
  }
}
