/**
 * A B+tree of entries with distinct keys. A leaf's entry is a key and a value. A branch's is a key and a
 * child's page number; no key under that child is less, except that the first entry's key is not used.
 * A descent leaves the way that it took as the tree's path, on which the other operations work.
 */

import { cachedPage, enter, pin, readPage } from "./cache";
import { findEntries } from "./entries";
import { Form } from "./form";
import { HEADER_PAGES, HEADER_ROOTS, MOST_LEVELS, PAGE_COUNT } from "./layout";
import { asNode, entryOf, Node } from "./node";
import { damaged, Pager } from "./pager";
import { compareAt, search } from "./search";
import { noteFind, takeShortcut } from "./shortcuts";
import { markBusy } from "./space";

export const CHILD_SIZE: usize = 4;
/** For each level, from the leaf's 0, a path has a node and a slot in it. */
const STEP_SIZE: usize = 8;
export const PATH_SIZE: usize = (MOST_LEVELS + 1) * STEP_SIZE;

/** Its path follows this record. */
@unmanaged
export class Tree {
  pager: Pager;
  index: i32;
  keySize: usize;
  leaves: Form;
  branches: Form;
  /** How many levels the path has; 0 in an empty tree. */
  height: i32;
  /** Whether the path can be used again, as long as the pager's epoch is this one. */
  hasPath: bool;
  epoch: u32;
  /** A search has just found its key, so the next is not likely to want the gap before that entry. */
  hasFound: bool;
  /** The key as the program declares it, without the sequence number that orders duplicates. */
  declaredSize: usize;
  /** Where the key's description lies in the file's shape. */
  description: usize;
  /** Where the prime entry keeps this key's sequence number, or 0 if it has no duplicates. */
  sequenceOffset: usize;
  /** Whether the program declares the key. The others are only kept up to date. */
  isDeclared: bool;
  /** Whether the record that is being written has a new value for the key. */
  changes: bool;
}

function stepOf(tree: Tree, level: i32): usize {
  return changetype<usize>(tree) + ((offsetof<Tree>() + 3) & ~3) + level * STEP_SIZE;
}

export function nodeAt(tree: Tree, level: i32): Node {
  return asNode(load<usize>(stepOf(tree, level)));
}

export function slotAt(tree: Tree, level: i32): i32 {
  return load<i32>(stepOf(tree, level), 4);
}

export function setStep(tree: Tree, level: i32, node: Node, slot: i32): void {
  store<usize>(stepOf(tree, level), changetype<usize>(node));
  store<i32>(stepOf(tree, level), slot, 4);
}

export function formAt(tree: Tree, level: i32): Form {
  return level === 0 ? tree.leaves : tree.branches;
}

/** Where a branch keeps a child's number. */
export function childCell(node: Node, slot: i32): usize {
  return entryOf(node, slot) + node.form.keySize;
}

export function rootCell(tree: Tree): usize {
  return tree.pager.header + HEADER_ROOTS + tree.index * 4;
}

export function isLeafOf(tree: Tree, node: Node): bool {
  return node.number !== 0 && node.level === 0 && <i32>node.tree === tree.index;
}

/** A `level` of -1 stands for any. */
function belongsAt(tree: Tree, node: Node, level: i32): bool {
  return <i32>node.tree === tree.index && (<i32>node.level === level || level < 0);
}

function readNode(tree: Tree, number: u32, level: i32): usize {
  const pager = tree.pager;
  const found = readPage(pager, number, level < 0 ? pager.capacity : formAt(tree, level).capacity);
  if (found === 0) return 0;
  const node = asNode(found);
  node.form = formAt(tree, node.level);
  const fits = belongsAt(tree, node, level) && <i32>node.level < MOST_LEVELS;
  if (!fits || !findEntries(pager, node, load<i32>(node.page, PAGE_COUNT))) return 0;
  enter(pager, node, number);
  return found;
}

/** A node of this tree at `level`, which stays in memory until the next descent; or 0 if the file has failed. */
function fetchNode(tree: Tree, number: u32, level: i32): usize {
  const pager = tree.pager;
  let found = inline.always(cachedPage(pager, number));
  if (found === 0) found = readNode(tree, number, level);
  if (found === 0 || !inline.always(belongsAt(tree, asNode(found), level))) {
    damaged(pager.file);
    return 0;
  }
  inline.always(pin(pager, asNode(found)));
  return found;
}

export function fetchChild(tree: Tree, node: Node, slot: i32): usize {
  return fetchNode(tree, load<u32>(childCell(node, slot)), node.level - 1);
}

/** Whether the gap of the path lies after every entry. */
export function isAtEnd(tree: Tree): bool {
  for (let level = 0; level < tree.height; level++)
    if (slotAt(tree, level) + min(level, 1) !== nodeAt(tree, level).count) return false;
  return true;
}

function keepsPath(tree: Tree): bool {
  return tree.hasPath && tree.epoch === tree.pager.epoch;
}

function pinPath(tree: Tree): void {
  tree.pager.descent++;
  for (let level = 0; level < tree.height; level++) pin(tree.pager, nodeAt(tree, level));
}

/** Whether the path is at the gap already: as it is for a WRITE after a READ that failed, or for keys that ascend. */
function isAtGap(tree: Tree, key: usize, length: usize, least: i32): bool {
  const leaf = nodeAt(tree, 0);
  const slot = slotAt(tree, 0);
  if (slot === 0) return false;
  if (slot === leaf.count ? !isAtEnd(tree) : compareAt(leaf, slot, key, length) < least) return false;
  return compareAt(leaf, slot - 1, key, length) < least;
}

/**
 * Goes to the gap before the first entry whose first `length` bytes are not less than `key`; or with `beyond`, before
 * the first that is greater. False if the tree is empty or the file has failed.
 */
export function descend(tree: Tree, key: usize, length: usize, beyond: bool): bool {
  const pager = tree.pager;
  const least = <i32>beyond;
  const mayBeThere = !tree.hasFound && keepsPath(tree);
  tree.hasFound = false;
  if (mayBeThere && inline.always(isAtGap(tree, key, length, least))) {
    pinPath(tree);
    return true;
  }
  pager.descent++;
  tree.hasPath = false;
  tree.height = 0;
  let number = load<u32>(rootCell(tree));
  if (number === 0) return false;
  for (let level = -1; ; level--) {
    const found = inline.always(fetchNode(tree, number, level));
    if (found === 0) return false;
    const node = asNode(found);
    level = node.level;
    tree.height = max(tree.height, level + 1);
    const slot = inline.always(search(node, key, length, least)) - <i32>(level !== 0);
    inline.always(setStep(tree, level, node, slot));
    if (level === 0) break;
    number = load<u32>(inline.always(childCell(node, slot)));
  }
  tree.hasPath = true;
  tree.epoch = pager.epoch;
  return true;
}

/** Moves the path from its gap to the entry after it (`step` 1) or before it (-1). Gives that entry, or 0. */
export function adjacentEntry(tree: Tree, step: i32): usize {
  let level = 0;
  let slot = slotAt(tree, 0) + min(step, 0);
  while (<u32>slot >= <u32>nodeAt(tree, level).count) {
    if (++level === tree.height) return 0;
    slot = slotAt(tree, level) + step;
  }
  let node = nodeAt(tree, level);
  for (; level > 0; level--) {
    setStep(tree, level, node, slot);
    const child = fetchChild(tree, node, slot);
    if (child === 0) return 0;
    node = asNode(child);
    slot = step > 0 ? 0 : node.count - 1;
  }
  setStep(tree, 0, node, slot);
  return entryOf(node, slot);
}

function isOnKey(tree: Tree, slot: i32, key: usize): bool {
  const leaf = nodeAt(tree, 0);
  return <u32>slot < <u32>leaf.count && compareAt(leaf, slot, key, tree.keySize) === 0;
}

/** The entry with this whole key, with the path on it; or 0, with the path at the gap where it belongs. */
export function findEntry(tree: Tree, key: usize): usize {
  const keySize = tree.keySize;
  // A REWRITE wants the entry of the READ before it.
  if (tree.hasFound && keepsPath(tree) && isOnKey(tree, slotAt(tree, 0), key)) pinPath(tree);
  else if (descend(tree, key, keySize, true) && isOnKey(tree, slotAt(tree, 0) - 1, key))
    setStep(tree, 0, nodeAt(tree, 0), slotAt(tree, 0) - 1);
  else return 0;
  tree.hasFound = true;
  return entryOf(nodeAt(tree, 0), slotAt(tree, 0));
}

/** The entry with this key in the prime tree, or 0. Its leaf is then `pager.foundLeaf`; the path may be anywhere. */
export function findPrimeEntry(prime: Tree, key: usize): usize {
  const pager = prime.pager;
  const keySize = prime.keySize;
  let entry = inline.always(takeShortcut(pager, key, keySize));
  if (entry !== 0) return entry;
  entry = findEntry(prime, key);
  if (entry === 0) return 0;
  pager.foundLeaf = nodeAt(prime, 0);
  noteFind(pager, pager.foundLeaf, entry);
  return entry;
}

function markSubtree(tree: Tree, number: u32, level: i32): bool {
  const pager = tree.pager;
  if (number >= load<u32>(pager.header, HEADER_PAGES) || !markBusy(pager, number)) return false;
  if (level === 0) return true;
  let slot = 0;
  while (true) {
    pager.descent++;
    const found = fetchNode(tree, number, level);
    if (found === 0) return false;
    const node = asNode(found);
    if (node.level === 0 || slot === node.count) return true;
    if (!markSubtree(tree, load<u32>(childCell(node, slot++)), node.level - 1)) return false;
  }
}

/** Marks the tree's pages as busy, reading only its branches. Every other page is free, so no list of them is kept. */
export function markTree(tree: Tree): void {
  const root = load<u32>(rootCell(tree));
  if (root !== 0 && !markSubtree(tree, root, -1)) damaged(tree.pager.file);
}

/** The entry next to the gap that `descend` finds, or 0. */
export function seek(tree: Tree, key: usize, length: usize, beyond: bool, step: i32): usize {
  return descend(tree, key, length, beyond) ? adjacentEntry(tree, step) : 0;
}

/** The first entry that starts with these bytes, or 0. */
export function firstWith(tree: Tree, key: usize, length: usize): usize {
  if (length === tree.keySize) return findEntry(tree, key);
  const entry = seek(tree, key, length, false, 1);
  return entry !== 0 && compareAt(nodeAt(tree, 0), slotAt(tree, 0), key, length) === 0 ? entry : 0;
}
