/** What the cache, the free space and the writes of one open file have in common. */

import { PERMANENT_ERROR } from "../files/constants";
import { File } from "../files/file";
import { failWith } from "../files/report";
import { Node } from "./node";

@unmanaged
export class Pager {
  /** The generation that this process's changes carry; for a reader, the one that it reads. */
  generation: u64;
  /** How much of the budget this file has taken. */
  taken: u64;
  file: File;
  header: usize;
  pageSize: usize;
  /** The most entries that any page can hold. */
  capacity: i32;
  buckets: usize;
  hand: usize;
  /** A node whose page has been written and let go, or 0. */
  spare: usize;
  /** The memory of a page that no node has. */
  sparePage: usize;
  nodes: i32;
  descent: u32;
  /** Changes when a node gives up its page, which ends every path that may lead through it. */
  epoch: u32;
  /** The newest of the linked blocks that hold nodes and their heads, and the part of it that is unused. */
  arena: usize;
  arenaCursor: usize;
  arenaEnd: usize;
  /** One bit a page: those that may not be reused, and those among them that the next commit frees. */
  busy: usize;
  retired: usize;
  bitmapSize: usize;
  /** No page below this is free. */
  firstFree: u32;
  /** The ends of the list of changed nodes. They join it as they get their numbers, which therefore mostly ascend. */
  firstChanged: usize;
  lastChanged: usize;
  /** Pages that are neighbours in the file, and wait to be written together: their bytes, the first, and how many. */
  batch: usize;
  batchStart: u32;
  batchCount: u32;
  /** See `shortcuts.ts`. `finds` counts the descents that a table, or a larger one, might have spared. */
  finds: u64;
  shortcuts: usize;
  shortcutRows: u32;
  foundLeaf: Node;
  /** See `foresight.ts`. If the file is a follower, `lastFound` is where the entry of each READ is noted. */
  forecast: usize;
  lastFound: usize;
  readsToSkip: i32;
  /** Keeps loads whose only purpose is to fill the cache from being dropped. */
  fetched: u8;
  changed: bool;
}

export function damaged(file: File): i32 {
  return failWith(file, PERMANENT_ERROR, "the indexed file is damaged: a page fails its checks");
}
