/** What is kept beside a page that is in memory. A descent reads only this, and leaves the page itself for its end. */
import { Form } from "./form";

/** The most bytes that the keys of a page are known to share. */
export const LONGEST_PREFIX: usize = 32;
export const NO_HEADS = -1;
/** So many heads are compared at once. As many of the greatest value follow the last. */
export const WINDOW = 32;
export const NODE_ALIGNMENT: usize = 128;
/** The size of a head, and of a slot. */
export const CELL: usize = 4;

/** A node lies just before its heads and slots, apart from its page. */
@unmanaged
export class Node {
  generation: u64;
  page: usize;
  /** Where the next entry goes in the page, and how many of the bytes before that belong to entries. */
  top: usize;
  used: usize;
  /** How many heads and slots there is room for. */
  capacity: i32;
  /** All of a file's nodes form a ring, round which the search for one to evict goes. */
  nextInRing: usize;
  nextChanged: usize;
  nextInBucket: usize;
  form: Form;
  /** 0 if it holds no page. */
  number: u32;
  count: i32;
  /** The address of each entry, in key order. In memory an entry may lie anywhere in its page. */
  slots: usize;
  /** See `search.ts`. `prefixLength` is `NO_HEADS` until they are made. The prefix follows this record. */
  heads: usize;
  prefixLength: i32;
  /** The descent that last used the page, and so pins it. */
  descent: u32;
  level: u16;
  tree: u16;
  /** Keeps a load whose only purpose is to fill the cache from being dropped. */
  fetched: u8;
  /** See `shortcuts.ts`. */
  finds: u8;
  /** The entries lie in key order with nothing between them, as they do in the file. */
  isTidy: bool;
  /** It is on the list that `nextChanged` links, though it may have been written since. */
  isListed: bool;
  dirty: bool;
  recent: bool;
}

export function asNode(address: usize): Node {
  return changetype<Node>(address);
}

export function prefixOf(node: Node): usize {
  return changetype<usize>(node) + offsetof<Node>();
}

export function entryOf(node: Node, slot: i32): usize {
  return load<usize>(node.slots + slot * CELL);
}

export function setEntry(node: Node, slot: i32, entry: usize): void {
  store<usize>(node.slots + slot * CELL, entry);
}
