/** The page cache. A page of the last commit is never written over: a change moves it to a free page first. */

import { IN_USE, SUCCESS } from "../files/constants";
import { File, transferFailure } from "../files/file";
import { failWith } from "../files/report";
import { allocate, allocateBuffer, release, tryAllocate, tryAllocateBuffer } from "../system/heap";
import { readAllAt } from "../system/transfer";
import { charge, mayTake, readBudget, refund } from "./budget";
import { checksum } from "./checksum";
import { clearEntries } from "./entries";
import { Form } from "./form";
import { HEADER_PAGES, PAGE_GENERATION, PAGE_LEVEL, PAGE_NUMBER, PAGE_TREE } from "./layout";
import { asNode, CELL, LONGEST_PREFIX, NODE_ALIGNMENT, Node, WINDOW } from "./node";
import { damaged, Pager } from "./pager";
import { discardShortcuts, dropShortcuts } from "./shortcuts";
import { forgetSpace, giveUpNumber, markBusy, takeFreeNumber } from "./space";
import { finishWriting, markDirty, writePage } from "./writing";

/** More than one change to a tree can touch. These first nodes can hold any page. */
const LEAST_NODES = 96;
const BUCKETS: u32 = 65536;
const ARENA_BLOCK: usize = 65536;
const NODE_SIZE: usize = (offsetof<Node>() + LONGEST_PREFIX + 15) & ~15;

function aligned(bytes: usize): usize {
  return (bytes + NODE_ALIGNMENT - 1) & ~(NODE_ALIGNMENT - 1);
}

/** `size` zero bytes that last as long as the pager; or 0 if memory cannot grow, and they are not `needed`. */
function takeFromArena(pager: Pager, size: usize, needed: bool): usize {
  size = aligned(size);
  if (pager.arenaCursor + size > pager.arenaEnd) {
    const room = max(size + NODE_ALIGNMENT, pager.nodes < LEAST_NODES ? ARENA_BLOCK >> 2 : ARENA_BLOCK);
    const block = needed ? allocate(room) : tryAllocate(room);
    if (block === 0) return 0;
    store<usize>(block, pager.arena);
    pager.arena = block;
    pager.arenaCursor = aligned(block + 1);
    pager.arenaEnd = block + room;
    charge(pager, room);
  }
  pager.arenaCursor += size;
  return pager.arenaCursor - size;
}

function bucketOf(pager: Pager, number: u32): usize {
  return pager.buckets + (number & (BUCKETS - 1)) * 4;
}

export function enter(pager: Pager, node: Node, number: u32): void {
  node.number = number;
  node.nextInBucket = load<usize>(bucketOf(pager, number));
  store<usize>(bucketOf(pager, number), changetype<usize>(node));
}

function forget(pager: Pager, node: Node): void {
  let link = bucketOf(pager, node.number);
  while (load<usize>(link) !== changetype<usize>(node)) link = load<usize>(link) + offsetof<Node>("nextInBucket");
  store<usize>(link, node.nextInBucket);
  node.number = 0;
  node.dirty = false;
}

function tablesSize(capacity: i32): usize {
  return (2 * capacity + WINDOW + 1) * CELL;
}

function giveTables(node: Node, tables: usize, capacity: i32): void {
  node.heads = tables;
  node.slots = tables + (capacity + WINDOW + 1) * CELL;
  node.capacity = capacity;
}

/** 0 if the cache may not grow, or cannot. */
function addNode(pager: Pager, capacity: i32): usize {
  const needed = pager.nodes < LEAST_NODES;
  if (needed) capacity = pager.capacity;
  const size = pager.pageSize;
  const page: usize = needed ? allocateBuffer(size) : mayTake(size) ? tryAllocateBuffer(size) : 0;
  const address: usize = page === 0 ? 0 : takeFromArena(pager, NODE_SIZE + tablesSize(capacity), needed);
  if (address === 0) {
    release(page);
    return 0;
  }
  giveTables(asNode(address), address + NODE_SIZE, capacity);
  asNode(address).page = page;
  asNode(address).nextInRing = pager.hand === 0 ? address : asNode(pager.hand).nextInRing;
  if (pager.hand !== 0) asNode(pager.hand).nextInRing = address;
  pager.hand = address;
  pager.nodes++;
  charge(pager, size);
  return address;
}

/** False if there is no memory for so many slots. */
function reserveSlots(pager: Pager, node: Node, capacity: i32): bool {
  if (node.capacity >= capacity) return true;
  const tables = takeFromArena(pager, tablesSize(capacity), false);
  if (tables !== 0) giveTables(node, tables, capacity);
  return tables !== 0;
}

function evict(pager: Pager, node: Node): void {
  dropShortcuts(pager, node);
  if (node.dirty) writePage(pager, node);
  if (node.number !== 0) forget(pager, node);
  pager.epoch++;
}

function emptyNode(pager: Pager, capacity: i32): Node {
  let found = pager.spare === 0 ? addNode(pager, capacity) : pager.spare;
  pager.spare = 0;
  while (found === 0 || !reserveSlots(pager, asNode(found), capacity)) {
    pager.hand = asNode(pager.hand).nextInRing;
    const node = asNode(pager.hand);
    found = !node.recent && node.descent !== pager.descent ? pager.hand : 0;
    if (found !== 0) evict(pager, node);
    node.recent = false;
  }
  return asNode(found);
}

/** Writes a page that is not likely to be wanted again, so that the next new one can have its memory. */
export function letGo(pager: Pager, node: Node): void {
  if (pager.spare !== 0) return;
  evict(pager, node);
  pager.spare = changetype<usize>(node);
}

export function pin(pager: Pager, node: Node): void {
  node.descent = pager.descent;
  node.recent = true;
}

/** A node with the page, of up to `capacity` entries, that its tree has yet to check and `enter`; or 0 on a failure. */
export function readPage(pager: Pager, number: u32, capacity: i32): usize {
  const file = pager.file;
  const node = emptyNode(pager, capacity);
  const page = node.page;
  finishWriting(pager, number);
  const count = readAllAt(file.fd, page, pager.pageSize, <i64>number * pager.pageSize);
  if (count < 0) transferFailure(file, -count);
  else if (
    count !== <i32>pager.pageSize ||
    number - 1 >= load<u32>(pager.header, HEADER_PAGES) - 1 ||
    load<u32>(page, PAGE_NUMBER) !== number ||
    load<u64>(page) !== checksum(page + 8, pager.pageSize - 8)
  ) {
    damaged(file);
  } else if (load<u64>(page, PAGE_GENERATION) > pager.generation) {
    failWith(file, IN_USE, "another process changed the file while it was open");
  }
  if (file.failure !== SUCCESS) return 0;
  node.generation = load<u64>(page, PAGE_GENERATION);
  node.level = load<u16>(page, PAGE_LEVEL);
  node.tree = load<u16>(page, PAGE_TREE);
  return changetype<usize>(node);
}

/** The node of a page, or 0 if it is not in memory. */
export function cachedPage(pager: Pager, number: u32): usize {
  let found = load<usize>(bucketOf(pager, number));
  while (found !== 0 && asNode(found).number !== number) found = asNode(found).nextInBucket;
  return found;
}

export function createPager(file: File): Pager {
  readBudget();
  const pager = changetype<Pager>(allocate(offsetof<Pager>()));
  pager.file = file;
  pager.buckets = allocate(BUCKETS * 4);
  markBusy(pager, 0);
  return pager;
}

function giveNumber(pager: Pager, node: Node): void {
  enter(pager, node, takeFreeNumber(pager));
  node.generation = pager.generation;
  pager.changed = true;
}

export function newPage(pager: Pager, form: Form): Node {
  const node = emptyNode(pager, form.capacity);
  node.form = form;
  clearEntries(node);
  giveNumber(pager, node);
  markDirty(pager, node);
  pin(pager, node);
  return node;
}

export function freePage(pager: Pager, node: Node): void {
  giveUpNumber(pager, node.number, node.generation === pager.generation);
  forget(pager, node);
  pager.changed = true;
}

/** Readies a page to be changed. True if it has moved, so that what points to it must change too. */
export function touchPage(pager: Pager, node: Node): bool {
  const moves = node.generation !== pager.generation;
  if (moves) {
    freePage(pager, node);
    giveNumber(pager, node);
  }
  markDirty(pager, node);
  return moves;
}

/** Empties the cache without writing it, and forgets which pages are in use. */
export function forgetPages(pager: Pager): void {
  let node = asNode(pager.hand);
  for (let left = pager.nodes; left > 0; left--) {
    node = asNode(node.nextInRing);
    if (node.number !== 0) forget(pager, node);
  }
  discardShortcuts(pager);
  forgetSpace(pager);
  pager.epoch++;
  pager.batchCount = 0;
  pager.changed = false;
}

export function destroyPager(pager: Pager): void {
  let node = asNode(pager.hand);
  for (let left = pager.nodes; left > 0; left--) {
    node = asNode(node.nextInRing);
    release(node.page);
  }
  for (let block = pager.arena; block !== 0; ) {
    const older = load<usize>(block);
    release(block);
    block = older;
  }
  discardShortcuts(pager);
  refund(pager, pager.taken);
  release(pager.buckets);
  release(pager.batch);
  release(pager.sparePage);
  release(pager.busy);
  release(pager.retired);
  release(pager.header);
  release(changetype<usize>(pager));
}
