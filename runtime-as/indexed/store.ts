/** What is kept of an open indexed file, and the plan of its trees. */

import { KEY_DUPLICATES, SHAPE_KEY_COUNT, SHAPE_KEYS, SHAPE_MAXIMUM } from "../files/constants";
import { File } from "../files/file";
import { keepLock } from "../files/lock";
import { allocate, release } from "../system/heap";
import { marksOf } from "../system/packing";
import { createPager, destroyPager } from "./cache";
import { endForesight } from "./foresight";
import { Form } from "./form";
import { isPacked } from "./header";
import { endOfKey, findKey, keyHas, nextKey, sizeOfKey } from "./keys";
import { HEADER_SHAPE, PAGE_ENTRIES, SMALLEST_PAGE } from "./layout";
import { Node } from "./node";
import { Pager } from "./pager";
import { CHILD_SIZE, PATH_SIZE, Tree } from "./tree";

export const SEQUENCE_SIZE: usize = 8;
const LENGTH_SIZE: usize = 4;
const FORM_SIZE: usize = (offsetof<Form>() + 7) & ~7;
/** A tree's record is followed by its path, and then by its two forms. */
const TREE_FORMS: usize = (offsetof<Tree>() + PATH_SIZE + 18) & ~15;
const TREE_SIZE: usize = TREE_FORMS + 2 * FORM_SIZE;
/** `pack` may write so far past an entry. */
const SLACK: usize = 16;
const LEAST_ENTRIES_IN_PAGE: usize = 4;

/**
 * The prime tree's entry is the key, the record's length, a sequence number for each key with duplicates, and the
 * record. An alternate tree's is its key, a sequence number if it has duplicates, and the prime key.
 */
@unmanaged
export class Store {
  pager: Pager;
  trees: usize;
  treeCount: i32;
  /** The tree of each key that the program declares. */
  declared: usize;
  recordOffset: usize;
  /** One block, for the seven entry-sized buffers that follow. */
  scratch: usize;
  newEntry: usize;
  oldEntry: usize;
  /** A stored record, unpacked. */
  record: usize;
  key: usize;
  otherKey: usize;
  /** The prime key of the record last read. */
  lastRead: usize;
  /** The file position: a whole key of `reference`, the key of reference. */
  position: usize;
  reference: Tree;
  /** Where `position` was last seen, which spares a descent if it is still there. */
  hintNode: Node;
  hintSlot: i32;
}

export function storeOf(file: File): Store {
  return changetype<Store>(file.state);
}

export function treeAt(state: Store, index: i32): Tree {
  return changetype<Tree>(state.trees + index * TREE_SIZE);
}

function planTree(state: Store, index: i32, description: usize): void {
  const tree = treeAt(state, index);
  tree.pager = state.pager;
  tree.index = index;
  tree.description = description;
  tree.declaredSize = sizeOfKey(description);
  tree.keySize = tree.declaredSize;
  if (index === 0) state.recordOffset = tree.keySize + LENGTH_SIZE;
  else if (keyHas(description, KEY_DUPLICATES)) {
    tree.keySize += SEQUENCE_SIZE;
    tree.sequenceOffset = state.recordOffset;
    state.recordOffset += SEQUENCE_SIZE;
  }
  tree.leaves = changetype<Form>(changetype<usize>(tree) + TREE_FORMS);
  tree.leaves.keySize = tree.keySize;
  tree.leaves.fixedSize = tree.keySize + treeAt(state, 0).keySize;
  tree.branches = changetype<Form>(changetype<usize>(tree) + TREE_FORMS + FORM_SIZE);
  tree.branches.keySize = tree.keySize;
  tree.branches.fixedSize = tree.keySize + CHILD_SIZE;
}

/** Works out the trees' entries from the file's header, and gives the size of the largest. */
function planTrees(state: Store, header: usize): usize {
  const shape = header + HEADER_SHAPE;
  state.treeCount = load<i32>(shape, SHAPE_KEY_COUNT);
  state.trees = allocate(state.treeCount * TREE_SIZE);
  state.reference = treeAt(state, 0);
  let description = shape + SHAPE_KEYS;
  let largest: usize = 0;
  let keysEnd: usize = 0;
  for (let index = 0; index < state.treeCount; index++) {
    planTree(state, index, description);
    largest = max(largest, treeAt(state, index).leaves.fixedSize + CHILD_SIZE);
    keysEnd = max(keysEnd, endOfKey(description));
    description = nextKey(description);
  }
  const form = treeAt(state, 0).leaves;
  const longest = load<usize>(shape, SHAPE_MAXIMUM);
  form.keysEnd = keysEnd;
  form.longestRecord = longest;
  form.isPacked = isPacked(header);
  form.fixedSize = state.recordOffset + (form.isPacked ? 0 : longest);
  return max(largest, state.recordOffset + longest + (form.isPacked ? marksOf(longest) : 0));
}

function planCapacity(pager: Pager, form: Form): void {
  form.capacity = <i32>((pager.pageSize - PAGE_ENTRIES) / (form.fixedSize + <usize>form.isPacked));
  pager.capacity = max(pager.capacity, form.capacity);
}

function planPages(state: Store, largest: usize): void {
  const pager = state.pager;
  pager.pageSize = SMALLEST_PAGE;
  while (pager.pageSize < largest * LEAST_ENTRIES_IN_PAGE + PAGE_ENTRIES) pager.pageSize *= 2;
  for (let index = 0; index < state.treeCount; index++) {
    planCapacity(pager, treeAt(state, index).leaves);
    planCapacity(pager, treeAt(state, index).branches);
  }
}

function takeBuffers(state: Store, size: usize): void {
  state.scratch = allocate(size * 7);
  state.newEntry = state.scratch;
  state.oldEntry = state.scratch + size;
  state.record = state.scratch + size * 2;
  state.key = state.scratch + size * 3;
  state.lastRead = state.scratch + size * 4;
  state.position = state.scratch + size * 5;
  state.otherKey = state.scratch + size * 6;
}

export function declaredTree(state: Store, key: i32): Tree {
  return changetype<Tree>(load<usize>(state.declared + key * 4));
}

function matchKeys(state: Store, fileShape: usize, programShape: usize): void {
  const count = load<i32>(programShape, SHAPE_KEY_COUNT);
  state.declared = allocate(count * 4);
  let key = programShape + SHAPE_KEYS;
  for (let index = 0; index < count; index++) {
    const tree = treeAt(state, findKey(fileShape, key, min(index, 1)));
    tree.isDeclared = true;
    store<usize>(state.declared + index * 4, changetype<usize>(tree));
    key = nextKey(key);
  }
}

/** Takes over `header`, whose shape has all the keys of the program's. */
export function createStore(file: File, header: usize, programShape: usize): Store {
  const state = changetype<Store>(allocate(offsetof<Store>()));
  state.pager = createPager(file);
  state.pager.header = header;
  const largest = planTrees(state, header);
  planPages(state, largest);
  takeBuffers(state, largest + SLACK);
  matchKeys(state, header + HEADER_SHAPE, programShape);
  return state;
}

export function destroyStore(state: Store): void {
  endForesight(state.pager);
  destroyPager(state.pager);
  release(state.trees);
  release(state.declared);
  release(state.scratch);
  release(changetype<usize>(state));
}

/** The status that stops an operation before it begins, if any. `refusal` is the one for a wrong open mode. */
export function begin(file: File, allowed: bool, refusal: i32): i32 {
  file.justRead = false;
  return allowed ? inline.always(keepLock(file)) : refusal;
}

export function addToCounter(state: Store, field: usize, amount: i64): i64 {
  const value = load<i64>(state.pager.header + field) + amount;
  store<i64>(state.pager.header + field, value);
  return value;
}
