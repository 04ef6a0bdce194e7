/**
 * A record without its padding. It is cut into blocks of sixteen bytes, of which the first may be shorter. A later block
 * is left out if it only repeats the byte before it, as in a run of spaces or zeros. One bit for each later block, set
 * if that block is kept, comes before the blocks. A length is never 0.
 */
import { copyRun } from "./bytes";

const BLOCK: usize = 16;
/** The bytes whose blocks share a byte of marks. */
const GROUP: usize = 8 * BLOCK;

function leadOf(length: usize): usize {
  return ((length - 1) & (BLOCK - 1)) + 1;
}

export function marksOf(length: usize): usize {
  return (length + GROUP - BLOCK - 1) / GROUP;
}

/** Gives the size of what it makes, and may write a block past that. */
export function pack(target: usize, record: usize, length: usize): usize {
  const end = record + length;
  let marks = target;
  let packed = target + marksOf(length);
  v128.store(packed, v128.load(record));
  packed += leadOf(length);
  for (let at = record + leadOf(length); at < end; marks++) {
    const groupEnd = min(at + GROUP, end);
    let kept = 0;
    for (let bit = 1; at < groupEnd; at += BLOCK, bit <<= 1) {
      const block = v128.load(at);
      if (!v128.any_true(v128.xor(block, v128.load(at - 1)))) continue;
      v128.store(packed, block);
      packed += BLOCK;
      kept |= bit;
    }
    store<u8>(marks, kept);
  }
  return packed - target;
}

/** Restores at least the first `wanted` bytes of a record, and writes nothing past its `length`. */
export function unpack(record: usize, marks: usize, length: usize, wanted: usize): void {
  const end = record + wanted;
  let packed = marks + marksOf(length);
  if (length < BLOCK) copyRun(record, packed, length);
  else v128.store(record, v128.load(packed));
  packed += leadOf(length);
  for (let at = record + leadOf(length); at < end; marks++) {
    const groupEnd = min(at + GROUP, end);
    for (let kept = <i32>load<u8>(marks); at < groupEnd; at += BLOCK, kept >>= 1) {
      if (kept & 1) {
        v128.store(at, v128.load(packed));
        packed += BLOCK;
      } else v128.store(at, v128.load8_splat(packed - 1));
    }
  }
}

export function packedSize(marks: usize, length: usize): usize {
  let kept: u64 = 0;
  let blocks = (length - 1) / BLOCK;
  for (; blocks >= 64; blocks -= 64, marks += 8) kept += popcnt(load<u64>(marks));
  kept += popcnt(load<u64>(marks) & (((<u64>1) << blocks) - 1));
  return marksOf(length) + leadOf(length) + <usize>kept * BLOCK;
}
