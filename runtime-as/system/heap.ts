/**
 * The heap. Each block has a header with its size. Small blocks are recycled through one list per size;
 * large ones through a list in address order, where neighbours merge.
 */
import { displayAscii, displayInteger, selectOutput } from "./output";
import { exitWithError } from "./process";

const HEADER: usize = 16;
const NEXT_FREE: usize = 4;
const LARGEST_SMALL: usize = 1024;
/** Memory reaches this far past every block, since routines read whole vectors. */
const READ_MARGIN: u64 = 64;
const SMALL_LISTS = memory.data(65 * 4, 4);
const LARGE_LIST = memory.data(8, 4);

let top: usize = 0;
/** A free block near the one last released, or 0. It saves a walk when many are released in order. */
let nearLast: usize = 0;

/** Begins a run. Memory from `heapBase` on is the heap's. */
export function start(heapBase: usize): void {
  top = (heapBase + 15) & ~15;
}

function takeLarge(size: usize): usize {
  nearLast = 0;
  let before = LARGE_LIST;
  while (true) {
    const block = load<usize>(before, NEXT_FREE);
    if (block === 0) return 0;
    const available = load<usize>(block);
    if (available >= size) {
      let next = load<usize>(block, NEXT_FREE);
      if (available - size > LARGEST_SMALL) {
        store<usize>(block + size, available - size);
        store<usize>(block + size, next, NEXT_FREE);
        next = block + size;
        store<usize>(block, size);
      }
      store<usize>(before, next, NEXT_FREE);
      return block;
    }
    before = block;
  }
}

function takeSmall(size: usize): usize {
  const block = load<usize>(SMALL_LISTS + (size >> 2));
  if (block !== 0) store<usize>(SMALL_LISTS + (size >> 2), load<usize>(block, NEXT_FREE));
  return block;
}

function takeNew(size: usize): usize {
  const pages = <i32>((<u64>top + size + READ_MARGIN + 0xffff) >> 16);
  const missing = pages - memory.size();
  if (pages > 0xffff) return 0;
  // Growing is slow in some engines, so each step adds at least an eighth where it can.
  if (missing > 0 && memory.grow(max(missing, pages >> 3)) < 0 && memory.grow(missing) < 0) return 0;
  const block = top;
  top += size;
  store<usize>(block, size);
  return block;
}

/** Blocks are whole vectors, and for a small one those are quicker than the engine's call for `memory.fill`. */
function clear(bytes: usize, size: usize): void {
  if (size > 256) memory.fill(bytes, 0, size);
  else for (let at: usize = 0; at < size; at += 16) v128.store(bytes + at, i8x16.splat(0));
}

/** `size` bytes at a multiple of 16, of which the first `cleared` are zero; or 0 if memory cannot grow. */
function take(size: usize, cleared: usize): usize {
  if (size > 0xffff0000) return 0;
  const whole = (size + HEADER + 15) & ~15;
  let block = whole <= LARGEST_SMALL ? takeSmall(whole) : takeLarge(whole);
  if (block !== 0) clear(block + HEADER, cleared);
  else block = takeNew(whole);
  return block === 0 ? 0 : block + HEADER;
}

/** `size` zero bytes at a multiple of 16, or 0 if memory cannot grow. */
export function tryAllocate(size: usize): usize {
  return take(size, size);
}

/** Like `tryAllocate`, for a buffer that is written before it is read. */
export function tryAllocateBuffer(size: usize): usize {
  return take(size, 0);
}

/** `size` zero bytes at a multiple of 16. Ends the run if memory cannot grow. */
export function allocate(size: usize): usize {
  return required(take(size, size), size);
}

/** Like `allocate`, for a buffer that is written before it is read: its bytes may be any. */
export function allocateBuffer(size: usize): usize {
  return required(take(size, 0), size);
}

function required(address: usize, size: usize): usize {
  if (address === 0) {
    selectOutput(2);
    displayAscii("error: out of memory, asking for this many bytes: ");
    displayInteger(size);
    exitWithError();
  }
  return address;
}

function mergeWithNext(block: usize): void {
  const next = load<usize>(block, NEXT_FREE);
  if (block + load<usize>(block) !== next) return;
  store<usize>(block, load<usize>(block) + load<usize>(next));
  store<usize>(block, load<usize>(next, NEXT_FREE), NEXT_FREE);
}

/** Gives back what `allocate` or `tryAllocate` returned. 0 is ignored. */
export function release(address: usize): void {
  if (address === 0) return;
  const block = address - HEADER;
  const size = load<usize>(block);
  if (size <= LARGEST_SMALL) {
    store<usize>(block, load<usize>(SMALL_LISTS + (size >> 2)), NEXT_FREE);
    store<usize>(SMALL_LISTS + (size >> 2), block);
    return;
  }
  let before = nearLast !== 0 && nearLast < block ? nearLast : LARGE_LIST;
  // Subtracting one makes the end of the list, 0, compare as the highest address.
  while (load<usize>(before, NEXT_FREE) - 1 < block) before = load<usize>(before, NEXT_FREE);
  store<usize>(block, load<usize>(before, NEXT_FREE), NEXT_FREE);
  store<usize>(before, block, NEXT_FREE);
  mergeWithNext(block);
  mergeWithNext(before);
  nearLast = before;
}
