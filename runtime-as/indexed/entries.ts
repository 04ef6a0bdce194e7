/** The entries of one page. A new one goes after the others and only its slot is put in order, so few bytes move. */

import { copyRun } from "../system/bytes";
import { marksOf } from "../system/packing";
import { Form, lengthIn, sizeOfEntry } from "./form";
import { PAGE_ENTRIES } from "./layout";
import { CELL, entryOf, NO_HEADS, Node, setEntry } from "./node";
import { Pager } from "./pager";
import { removeHead } from "./search";
import { dropShortcut, hasShortcuts, redirectShortcut } from "./shortcuts";

export function clearEntries(node: Node): void {
  node.count = 0;
  node.top = PAGE_ENTRIES;
  node.used = 0;
  node.isTidy = true;
  node.prefixLength = NO_HEADS;
}

/** Finds the `count` entries of a page that has just been read. False if they cannot all be there. */
export function findEntries(pager: Pager, node: Node, count: i32): bool {
  const form = node.form;
  const end = node.page + pager.pageSize;
  if (<u32>(count - 1) >= <u32>form.capacity) return false;
  let entry = node.page + PAGE_ENTRIES;
  for (let slot = 0; slot < count; slot++) {
    if (form.isPacked && !hasSoundLength(form, entry, end)) return false;
    setEntry(node, slot, entry);
    entry += inline.always(sizeOfEntry(form, entry));
  }
  clearEntries(node);
  node.count = count;
  node.top = entry - node.page;
  node.used = node.top - PAGE_ENTRIES;
  return entry <= end;
}

/** Whether the length and the marks of a packed entry lie before `end`, and the length is one that a record can have. */
function hasSoundLength(form: Form, entry: usize, end: usize): bool {
  const marks = entry + form.fixedSize;
  if (marks >= end || lengthIn(form, entry) > form.longestRecord) return false;
  return marks + marksOf(max(lengthIn(form, entry), form.keysEnd)) < end;
}

/** Copies the entries to `target`, as they lie in the file. */
export function gatherEntries(node: Node, target: usize): void {
  if (node.isTidy) {
    memory.copy(target, node.page + PAGE_ENTRIES, node.used);
    return;
  }
  const form = node.form;
  for (let slot = 0; slot < node.count; slot++) {
    const entry = entryOf(node, slot);
    const size = inline.always(sizeOfEntry(form, entry));
    inline.always(copyRun(target, entry, size));
    target += size;
  }
}

/** Puts a copy of the source's entries from `first` up to `end` after the target's. Gives the bytes that they take. */
function appendEntries(pager: Pager, target: Node, source: Node, first: i32, end: i32): usize {
  const start = target.page + target.top;
  const form = source.form;
  const isBusy = hasShortcuts(pager, source);
  let free = start;
  for (let slot = first; slot < end; slot++) {
    const entry = entryOf(source, slot);
    const size = inline.always(sizeOfEntry(form, entry));
    inline.always(copyRun(free, entry, size));
    if (isBusy) redirectShortcut(pager, entry, target, free);
    setEntry(target, target.count++, free);
    free += size;
  }
  target.top += free - start;
  target.used += free - start;
  return free - start;
}

/** Closes the gaps that entries have left, by moving the others to the spare page. */
function tidy(pager: Pager, node: Node): void {
  const old = node.page;
  const count = node.count;
  const prefixLength = node.prefixLength;
  node.page = pager.sparePage;
  pager.sparePage = old;
  clearEntries(node);
  appendEntries(pager, node, node, 0, count);
  node.prefixLength = prefixLength;
}

export function hasRoom(pager: Pager, node: Node, size: usize): bool {
  return node.used + size + PAGE_ENTRIES <= pager.pageSize;
}

/** Gives the place for a new entry, for which the page `hasRoom`. */
export function openSlot(pager: Pager, node: Node, slot: i32, size: usize): usize {
  if (node.top + size > pager.pageSize) tidy(pager, node);
  const entry = node.page + node.top;
  node.top += size;
  node.used += size;
  if (slot < node.count) {
    const cell = node.slots + slot * CELL;
    memory.copy(cell + CELL, cell, (node.count - slot) * CELL);
    node.isTidy = false;
  }
  node.count++;
  setEntry(node, slot, entry);
  return entry;
}

/** Notes that some bytes no longer belong to an entry. */
function leaveGap(node: Node, size: usize): void {
  node.used -= size;
  node.isTidy = false;
}

/** Puts an entry in the place of an `old` one with the same key. False if it is too large for that. */
export function overwriteEntry(node: Node, old: usize, entry: usize, size: usize): bool {
  const form = node.form;
  const oldSize = inline.always(sizeOfEntry(form, old));
  if (size > oldSize) return false;
  if (size < oldSize) leaveGap(node, oldSize - size);
  inline.always(copyRun(old, entry, size));
  return true;
}

/** Gives a slot a larger entry with the same key. False if the page has no room for both at once. */
export function enlargeEntry(pager: Pager, node: Node, slot: i32, entry: usize, size: usize): bool {
  if (node.top + size > pager.pageSize) return false;
  const old = entryOf(node, slot);
  const place = node.page + node.top;
  node.top += size;
  node.used += size;
  leaveGap(node, sizeOfEntry(node.form, old));
  copyRun(place, entry, size);
  setEntry(node, slot, place);
  if (hasShortcuts(pager, node)) redirectShortcut(pager, old, node, place);
  return true;
}

export function closeSlot(pager: Pager, node: Node, slot: i32): void {
  dropShortcut(pager, node, entryOf(node, slot));
  leaveGap(node, sizeOfEntry(node.form, entryOf(node, slot)));
  node.count--;
  const cell = node.slots + slot * CELL;
  memory.copy(cell, cell + CELL, (node.count - slot) * CELL);
  removeHead(node, slot);
}

/** Moves the entries from `first` on to the end of another page, which has room for them. */
export function moveEntries(pager: Pager, source: Node, first: i32, target: Node): void {
  if (first === source.count) return;
  if (!target.isTidy) tidy(pager, target);
  leaveGap(source, appendEntries(pager, target, source, first, source.count));
  source.count = first;
  source.prefixLength = NO_HEADS;
  target.prefixLength = NO_HEADS;
}

/** How many entries take the first half of a page's bytes. */
export function firstHalf(node: Node): i32 {
  if (!node.form.isPacked) return node.count >> 1;
  let slot = 0;
  for (let size: usize = 0; size < node.used >> 1; slot++) size += sizeOfEntry(node.form, entryOf(node, slot));
  return slot;
}
