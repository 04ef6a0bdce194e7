/** Moving, comparing and classifying text whose length is known only at run time. */
import { In, Out } from "../abi";

const SPACE = 0x20;
/** Engines call out for `memory.copy` and `memory.fill`, which pays only past this. */
const LONG_RUN = 256;

/** The two may overlap. */
export function copyBytes(to: Out, from: In, length: i32): void {
  if (length < 16) {
    if (length >= 8) {
      const last = load<u64>(from + length - 8);
      store<u64>(to, load<u64>(from));
      store<u64>(to + length - 8, last);
    } else if (length >= 4) {
      const last = load<u32>(from + length - 4);
      store<u32>(to, load<u32>(from));
      store<u32>(to + length - 4, last);
    } else if (length > 0) {
      const middle = load<u8>(from + (length >> 1));
      const last = load<u8>(from + length - 1);
      store<u8>(to, load<u8>(from));
      store<u8>(to + (length >> 1), middle);
      store<u8>(to + length - 1, last);
    }
  } else if (length > LONG_RUN || to - from < <usize>length) memory.copy(to, from, length);
  else {
    const last = v128.load(from + length - 16);
    for (let i = 0; i < length - 16; i += 16) v128.store(to + i, v128.load(from + i));
    v128.store(to + length - 16, last);
  }
}

export function fillBytes(to: Out, byte: i32, length: i32): void {
  if (length > LONG_RUN) memory.fill(to, <u8>byte, length);
  else if (length >= 16) {
    const bytes = i8x16.splat(<i8>byte);
    for (let i = 0; i < length - 16; i += 16) v128.store(to + i, bytes);
    v128.store(to + length - 16, bytes);
  } else if (length >= 4) {
    const word = <u32>byte * 0x01010101;
    const step = (length >> 3) << 2;
    store<u32>(to, word);
    store<u32>(to + step, word);
    store<u32>(to + length - 4 - step, word);
    store<u32>(to + length - 4, word);
  } else for (let i = 0; i < length; i++) store<u8>(to + i, <u8>byte);
}

export function fillPattern(to: Out, size: i32, pattern: In, length: i32): void {
  for (let i = 0; i < size; i += length) copyBytes(to + i, pattern, min(length, size - i));
}

export function moveLeft(to: Out, size: i32, from: In, length: i32): void {
  copyBytes(to, from, min(size, length));
  if (size > length) fillBytes(to + length, SPACE, size - length);
}

export function moveRight(to: Out, size: i32, from: In, length: i32): void {
  const common = min(size, length);
  copyBytes(to + size - common, from + length - common, common);
  fillBytes(to, SPACE, size - common);
}

/** Moves text to an alphanumeric-edited item. */
export function editText(to: Out, pattern: In, size: i32, from: In, length: i32): void {
  for (let i = 0, taken = 0; i < size; i++) {
    let byte = <i32>load<u8>(pattern + i);
    if (byte === 0x42) byte = SPACE;
    else if (byte !== 0x30 && byte !== 0x2f) byte = taken < length ? load<u8>(from + taken++) : SPACE;
    store<u8>(to + i, byte);
  }
}

/** @pure */
export function compareBytes(a: In, b: In, length: i32): i32 {
  for (let i = 0; i < length; i += 16) {
    const differences = i8x16.bitmask(i8x16.ne(v128.load(a + i), v128.load(b + i)));
    if (differences === 0) continue;
    const at = i + ctz(differences);
    return at < length ? <i32>load<u8>(a + at) - <i32>load<u8>(b + at) : 0;
  }
  return 0;
}

function compareWithByte(a: usize, length: i32, byte: i32): i32 {
  const bytes = i8x16.splat(<i8>byte);
  for (let i = 0; i < length; i += 16) {
    const differences = i8x16.bitmask(i8x16.ne(v128.load(a + i), bytes));
    if (differences === 0) continue;
    const at = i + ctz(differences);
    return at < length ? <i32>load<u8>(a + at) - byte : 0;
  }
  return 0;
}

/** @pure Compares as though the shorter had spaces after it. */
export function comparePadded(a: In, aLength: i32, b: In, bLength: i32): i32 {
  const order = compareBytes(a, b, min(aLength, bLength));
  if (order !== 0) return order;
  if (aLength > bLength) return compareWithByte(a + bLength, aLength - bLength, SPACE);
  return -compareWithByte(b + aLength, bLength - aLength, SPACE);
}

function rankOrder(a: u32, b: u32, ranks: usize): i32 {
  return ranks === 0 ? <i32>(a - b) : <i32>load<u8>(ranks + a) - <i32>load<u8>(ranks + b);
}

/** @pure Like `comparePadded`, in a collating sequence. */
export function compareRanked(a: In, aLength: i32, b: In, bLength: i32, ranks: In): i32 {
  let order = 0;
  for (let i = 0; order === 0 && i < max(aLength, bLength); i++) {
    order = rankOrder(i < aLength ? load<u8>(a + i) : SPACE, i < bLength ? load<u8>(b + i) : SPACE, ranks);
  }
  return order;
}

/** @pure Compares with a repeated pattern. `ranks` may be 0. */
export function compareRepeated(a: In, length: i32, pattern: In, patternLength: i32, ranks: In): i32 {
  if (patternLength === 1 && ranks === 0) return compareWithByte(a, length, load<u8>(pattern));
  let order = 0;
  for (let i = 0; order === 0 && i < length; i++)
    order = rankOrder(load<u8>(a + i), load<u8>(pattern + (i % patternLength)), ranks);
  return order;
}

/** @pure */
export function isDigits(at: In, length: i32): bool {
  for (let i = 0; i < length; i += 16) {
    const others = i8x16.bitmask(i8x16.gt_u(i8x16.sub(v128.load(at + i), i8x16.splat(0x30)), i8x16.splat(9)));
    if (others !== 0) return i + ctz(others) >= length;
  }
  return true;
}

/** @pure In each half of `table`, for bytes below 128 and above, bit `h` of entry `l` stands for byte `16h + l`. */
export function isOfClass(at: In, length: i32, table: In): bool {
  const bits = i8x16(1, 2, 4, 8, 16, 32, 64, -128, 1, 2, 4, 8, 16, 32, 64, -128);
  for (let i = 0; i < length; i += 16) {
    const bytes = v128.load(at + i);
    const column = v128.and(bytes, i8x16.splat(<i8>0x8f));
    const upper = i8x16.swizzle(v128.load(table, 16), v128.xor(column, i8x16.splat(<i8>0x80)));
    const rows = v128.or(i8x16.swizzle(v128.load(table), column), upper);
    const others = i8x16.bitmask(i8x16.eq(v128.and(rows, i8x16.swizzle(bits, i8x16.shr_u(bytes, 4))), i8x16.splat(0)));
    if (others !== 0) return i + ctz(others) >= length;
  }
  return true;
}
