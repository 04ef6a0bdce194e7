/** Adds entries to a tree and removes them, at its path. */

import { I_O } from "../files/constants";
import { copyRun } from "../system/bytes";
import { freePage, letGo, newPage, touchPage } from "./cache";
import { closeSlot, enlargeEntry, firstHalf, hasRoom, moveEntries, openSlot, overwriteEntry } from "./entries";
import { asNode, entryOf, Node } from "./node";
import { addHead } from "./search";
import { noteEntry } from "./shortcuts";
import { childCell, fetchChild, formAt, isAtEnd, nodeAt, rootCell, setStep, slotAt, Tree } from "./tree";

/** Readies the path's page at `level` to be changed, and those above it as far as they must follow. */
function touchPath(tree: Tree, level: i32): void {
  if (nodeAt(tree, level).dirty) return;
  for (; level < tree.height && touchPage(tree.pager, nodeAt(tree, level)); level++) {
    const isRoot = level + 1 === tree.height;
    const cell = isRoot ? rootCell(tree) : childCell(nodeAt(tree, level + 1), slotAt(tree, level + 1));
    store<u32>(cell, nodeAt(tree, level).number);
  }
}

function newNode(tree: Tree, level: i32): Node {
  const node = newPage(tree.pager, formAt(tree, level));
  node.level = <u16>level;
  node.tree = <u16>tree.index;
  return node;
}

function growRoot(tree: Tree): void {
  const root = newNode(tree, tree.height);
  if (tree.height > 0) {
    memory.fill(openSlot(tree.pager, root, 0, tree.branches.fixedSize), 0, tree.keySize);
    store<u32>(childCell(root, 0), load<u32>(rootCell(tree)));
  }
  store<u32>(rootCell(tree), root.number);
  setStep(tree, tree.height++, root, 0);
}

/** Puts a leaf's entry in the gap of the path, and leaves the path at the gap after it. */
export function insertEntry(tree: Tree, entry: usize, size: usize): void {
  const pager = tree.pager;
  let appending = false;
  let child: u32 = 0;
  let level = 0;
  for (; ; level++) {
    if (level === tree.height) growRoot(tree);
    touchPath(tree, level);
    let node = nodeAt(tree, level);
    let slot = slotAt(tree, level) + min(level, 1);
    let right: usize = 0;
    if (!hasRoom(pager, node, size)) {
      // Keys that arrive in order leave full pages behind them.
      if (level === 0) appending = isAtEnd(tree);
      const kept = appending ? node.count : firstHalf(node);
      right = changetype<usize>(newNode(tree, level));
      moveEntries(pager, node, kept, asNode(right));
      if (slot >= kept) {
        node = asNode(right);
        slot -= kept;
      }
    }
    const place = openSlot(pager, node, slot, size);
    copyRun(place, entry, level === 0 ? size : tree.keySize);
    addHead(node, slot, entry);
    if (level === 0) noteEntry(pager, node, place);
    else store<u32>(childCell(node, slot), child);
    if (right === 0) break;
    entry = entryOf(asNode(right), 0);
    size = tree.branches.fixedSize;
    child = asNode(right).number;
  }
  setStep(tree, 0, nodeAt(tree, 0), slotAt(tree, 0) + 1);
  if (level === 0) return;
  tree.hasPath = false;
  if (appending && pager.file.mode !== I_O) letGo(pager, nodeAt(tree, 0));
}

/** Puts an entry in the place of the one that the path is on, which has the same key. */
export function replaceEntry(tree: Tree, entry: usize, size: usize): void {
  touchPath(tree, 0);
  const leaf = nodeAt(tree, 0);
  if (overwriteEntry(leaf, entryOf(leaf, slotAt(tree, 0)), entry, size)) return;
  if (enlargeEntry(tree.pager, leaf, slotAt(tree, 0), entry, size)) return;
  closeSlot(tree.pager, leaf, slotAt(tree, 0));
  insertEntry(tree, entry, size);
}

/** Gives a page that has become sparse the entries of a neighbour, if they fit. True if that neighbour has gone. */
function absorbNeighbour(tree: Tree, level: i32): bool {
  const node = nodeAt(tree, level);
  const parent = nodeAt(tree, level + 1);
  const quarter = tree.pager.pageSize >> 2;
  if (node.used > quarter || parent.count === 1) return false;
  const slot = slotAt(tree, level + 1);
  const other = slot === 0 ? 1 : slot - 1;
  const neighbour = fetchChild(tree, parent, other);
  if (neighbour === 0 || node.used + asNode(neighbour).used > 3 * quarter) return false;

  const rightSlot = max(slot, other);
  const left = slot === 0 ? node : asNode(neighbour);
  const right = slot === 0 ? asNode(neighbour) : node;
  touchPath(tree, level + 1);
  touchPage(tree.pager, left);
  store<u32>(childCell(parent, rightSlot - 1), left.number);
  if (level > 0) copyRun(entryOf(right, 0), entryOf(parent, rightSlot), tree.keySize);
  moveEntries(tree.pager, right, 0, left);
  freePage(tree.pager, right);
  setStep(tree, level + 1, parent, rightSlot);
  return true;
}

/** Removes the entry that the path is on. */
export function removeEntry(tree: Tree): void {
  tree.hasPath = false;
  for (let level = 0; level < tree.height; level++) {
    const node = nodeAt(tree, level);
    touchPath(tree, level);
    closeSlot(tree.pager, node, slotAt(tree, level));
    if (level + 1 === tree.height) {
      if (node.count > min(level, 1)) return;
      store<u32>(rootCell(tree), node.count === 0 ? 0 : load<u32>(childCell(node, 0)));
    } else if (node.count > 0) {
      if (absorbNeighbour(tree, level)) continue;
      return;
    }
    freePage(tree.pager, node);
  }
}
