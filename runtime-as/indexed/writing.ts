/** Writes changed pages. Neighbours go in one call, which costs the host little more than one page. */

import { SUCCESS } from "../files/constants";
import { transferFailure } from "../files/file";
import { checkLock } from "../files/lock";
import { allocateBuffer } from "../system/heap";
import { writeAllAt } from "../system/transfer";
import { checksum } from "./checksum";
import { gatherEntries } from "./entries";
import { PAGE_COUNT, PAGE_ENTRIES, PAGE_GENERATION, PAGE_LEVEL, PAGE_NUMBER, PAGE_TREE } from "./layout";
import { asNode, Node } from "./node";
import { Pager } from "./pager";

const BATCH_SIZE: usize = 128 << 10;

/** Takes the memory that changes need, so that none fails half done for want of it. */
export function beginWriting(pager: Pager): void {
  pager.generation++;
  pager.batch = allocateBuffer(max(BATCH_SIZE, pager.pageSize));
  pager.sparePage = allocateBuffer(pager.pageSize);
}

function writeBatch(pager: Pager): void {
  const file = pager.file;
  const size = pager.batchCount * pager.pageSize;
  pager.batchCount = 0;
  if (size === 0 || checkLock(file) !== SUCCESS) return;
  const errno = writeAllAt(file.fd, pager.batch, size, <i64>pager.batchStart * pager.pageSize);
  if (errno !== 0) transferFailure(file, errno);
}

/** Comes before a page is read from the file. */
export function finishWriting(pager: Pager, number: u32): void {
  if (number - pager.batchStart < pager.batchCount) writeBatch(pager);
}

export function writePage(pager: Pager, node: Node): void {
  const size = pager.pageSize;
  if (node.number !== pager.batchStart + pager.batchCount || pager.batchCount * size >= BATCH_SIZE) {
    writeBatch(pager);
    pager.batchStart = node.number;
  }
  const page = pager.batch + pager.batchCount++ * size;
  store<u64>(page, node.generation, PAGE_GENERATION);
  store<u32>(page, node.number, PAGE_NUMBER);
  store<i32>(page, node.count, PAGE_COUNT);
  store<u64>(page, node.level, PAGE_LEVEL);
  store<u16>(page, node.tree, PAGE_TREE);
  gatherEntries(node, page + PAGE_ENTRIES);
  memory.fill(page + PAGE_ENTRIES + node.used, 0, size - PAGE_ENTRIES - node.used);
  store<u64>(page, checksum(page + 8, size - 8));
  node.dirty = false;
}

export function markDirty(pager: Pager, node: Node): void {
  node.dirty = true;
  if (node.isListed) return;
  node.isListed = true;
  node.nextChanged = 0;
  if (pager.firstChanged === 0) pager.firstChanged = changetype<usize>(node);
  else asNode(pager.lastChanged).nextChanged = changetype<usize>(node);
  pager.lastChanged = changetype<usize>(node);
}

export function writeDirtyPages(pager: Pager): void {
  while (pager.firstChanged !== 0) {
    const node = asNode(pager.firstChanged);
    pager.firstChanged = node.nextChanged;
    node.isListed = false;
    if (node.dirty) writePage(pager, node);
  }
  writeBatch(pager);
}
