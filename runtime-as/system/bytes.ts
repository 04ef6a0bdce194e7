/** Copying and filling for short runs, where `memory.copy` and `memory.fill` cost a call out of the engine. */

const LONG_RUN: usize = 512;

/** The runs must not overlap. Writes exactly `length` bytes. */
export function copyRun(target: usize, source: usize, length: usize): void {
  if (length >= 16) {
    if (length > LONG_RUN) {
      memory.copy(target, source, length);
      return;
    }
    const last = length - 16;
    for (let at: usize = 0; at < last; at += 16) v128.store(target + at, v128.load(source + at));
    v128.store(target + last, v128.load(source + last));
  } else if (length >= 8) {
    store<u64>(target, load<u64>(source));
    store<u64>(target + length - 8, load<u64>(source + length - 8));
  } else if (length >= 4) {
    store<u32>(target, load<u32>(source));
    store<u32>(target + length - 4, load<u32>(source + length - 4));
  } else if (length > 0) {
    store<u8>(target, load<u8>(source));
    store<u8>(target + (length >> 1), load<u8>(source + (length >> 1)));
    store<u8>(target + length - 1, load<u8>(source + length - 1));
  }
}

/** Copies whole 16-byte blocks, so it may write up to 16 bytes past `length`: for the runtime's own buffers. */
export function copyBlocks(target: usize, source: usize, length: usize): void {
  let at: usize = 0;
  do {
    v128.store(target + at, v128.load(source + at));
    at += 16;
  } while (at < length);
}

/** Writes exactly `length` bytes. */
export function fillRun(target: usize, byte: i32, length: usize): void {
  const block = i8x16.splat(<i8>byte);
  if (length >= 16) {
    const last = length - 16;
    for (let at: usize = 0; at < last; at += 16) v128.store(target + at, block);
    v128.store(target + last, block);
  } else if (length >= 8) {
    v128.store_lane<u64>(target, block, 0);
    v128.store_lane<u64>(target + length - 8, block, 0);
  } else if (length >= 4) {
    v128.store_lane<u32>(target, block, 0);
    v128.store_lane<u32>(target + length - 4, block, 0);
  } else if (length > 0) {
    store<u8>(target, byte);
    store<u8>(target + (length >> 1), byte);
    store<u8>(target + length - 1, byte);
  }
}

/** Orders two runs of one length by their first differing byte: negative, 0 or positive. */
export function compareRuns(left: usize, right: usize, length: usize): i32 {
  for (let at: usize = 0; at < length; at += 16) {
    const different = i8x16.bitmask(i8x16.ne(v128.load(left + at), v128.load(right + at)));
    if (different === 0) continue;
    at += ctz(different);
    return at < length ? <i32>load<u8>(left + at) - <i32>load<u8>(right + at) : 0;
  }
  return 0;
}

/** The length of the run without its trailing spaces. */
export function lengthWithoutSpaces(bytes: usize, length: usize): usize {
  while (length >= 16) {
    const others = i8x16.bitmask(i8x16.ne(v128.load(bytes + length - 16), i8x16.splat(0x20)));
    if (others !== 0) return length + 16 - clz(others);
    length -= 16;
  }
  return 32 - clz(i8x16.bitmask(i8x16.ne(v128.load(bytes), i8x16.splat(0x20))) & ((1 << (<i32>length)) - 1));
}

/** The length of the text before its zero byte. */
export function terminatedLength(text: usize): i32 {
  let length = 0;
  while (load<u8>(text + length) !== 0) length++;
  return length;
}

/** Writes the ASCII `text` as bytes, and returns the address after them. */
export function putAscii(target: usize, text: string): usize {
  for (let at = 0; at < text.length; at++) store<u8>(target++, load<u8>(changetype<usize>(text) + (at << 1)));
  return target;
}
