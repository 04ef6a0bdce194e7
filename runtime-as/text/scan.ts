/**
 * Searching and counting in the bytes `from` to `end` of a text, sixteen at a time.
 * A search gives the position of the first match, or else `end`.
 */
import { In } from "../abi";
import { compareRuns } from "../system/bytes";

function matches(text: usize, at: i32, byte: v128): i32 {
  return i8x16.bitmask(i8x16.eq(v128.load(text + at), byte));
}

/** The matches among the 32 bytes at `at`. Most fields end within them, so their loops run once. */
function matchesIn32(text: usize, at: i32, byte: v128): i32 {
  return matches(text, at, byte) | (matches(text, at + 16, byte) << 16);
}

/** @pure */
export function findByte(text: In, from: i32, end: i32, byte: i32): i32 {
  const wanted = i8x16.splat(<i8>byte);
  for (; from < end; from += 32) {
    const found = inline.always(matchesIn32(text, from, wanted));
    if (found !== 0) return min(from + ctz(found), end);
  }
  return end;
}

/** @pure */
export function findOtherByte(text: In, from: i32, end: i32, byte: i32): i32 {
  const wanted = i8x16.splat(<i8>byte);
  for (; from < end; from += 32) {
    const found = ~inline.always(matchesIn32(text, from, wanted));
    if (found !== 0) return min(from + ctz(found), end);
  }
  return end;
}

/**
 * Which of the 16 bytes are in a set of ASCII characters. Byte `n` of `set` has bit `h` on for the character `16h + n`.
 */
export function members(bytes: v128, set: v128): i32 {
  const bits = i8x16(1, 2, 4, 8, 16, 32, 64, -128, 0, 0, 0, 0, 0, 0, 0, 0);
  const row = i8x16.swizzle(set, v128.and(bytes, i8x16.splat(15)));
  const bit = i8x16.swizzle(bits, v128.and(i16x8.shr_u(bytes, 4), i8x16.splat(15)));
  return i8x16.bitmask(i8x16.eq(v128.and(row, bit), i8x16.splat(0))) ^ 0xffff;
}

/** @pure */
export function findInSet(text: In, from: i32, end: i32, set: In): i32 {
  const wanted = v128.load(set);
  for (; from < end; from += 16) {
    const found = inline.always(members(v128.load(text + from), wanted));
    if (found !== 0) return min(from + ctz(found), end);
  }
  return end;
}

/** @pure */
export function countInSet(text: In, from: i32, end: i32, set: In): i32 {
  const wanted = v128.load(set);
  let count = 0;
  for (; from < end; from += 16) {
    count += popcnt(inline.always(members(v128.load(text + from), wanted)) & ((1 << min(end - from, 16)) - 1));
  }
  return count;
}

/** @pure */
export function countByte(text: In, from: i32, end: i32, byte: i32): i32 {
  const wanted = i8x16.splat(<i8>byte);
  let count = 0;
  for (; from < end; from += 16) count += popcnt(matches(text, from, wanted) & ((1 << min(end - from, 16)) - 1));
  return count;
}

/** An empty pattern is never found. @pure */
export function findText(text: In, from: i32, end: i32, pattern: In, length: i32): i32 {
  if (length === 0) return end;
  const first = v128.load8_splat(pattern);
  const last = v128.load8_splat(pattern + length - 1);
  const limit = end - length;
  for (; from <= limit; from += 16) {
    let found = matches(text, from, first) & matches(text, from + length - 1, last);
    for (; found !== 0; found &= found - 1) {
      const at = from + ctz(found);
      if (at > limit) return end;
      if (length <= 2 || inline.always(compareRuns(text + at, pattern, length)) === 0) return at;
    }
  }
  return end;
}

/** Like `findText`, in two-byte characters. @pure */
export function findNational(text: In, from: i32, end: i32, pattern: In, length: i32): i32 {
  let at = findText(text, from, end, pattern, length);
  while (at < end && (at & 1) !== 0) at = findText(text, at + 1, end, pattern, length);
  return at;
}

/** @pure */
export function countText(text: In, from: i32, end: i32, pattern: In, length: i32): i32 {
  let count = 0;
  for (let at = findText(text, from, end, pattern, length); at < end; count++) {
    at = findText(text, at + length, end, pattern, length);
  }
  return count;
}

/** The position after the copies of the pattern that start at `from`. @pure */
export function skipLeading(text: In, from: i32, end: i32, pattern: In, length: i32): i32 {
  while (length > 0 && from + length <= end && compareRuns(text + from, pattern, length) === 0) from += length;
  return from;
}

/** The position of the first of the copies of the pattern that finish at `end`. @pure */
export function skipTrailing(text: In, from: i32, end: i32, pattern: In, length: i32): i32 {
  if (length === 1) {
    const wanted = v128.load8_splat(pattern);
    for (; end - from >= 16; end -= 16) {
      const others = matches(text, end - 16, wanted) ^ 0xffff;
      if (others !== 0) return end + 16 - clz(others);
    }
  }
  while (length > 0 && end - length >= from && compareRuns(text + end - length, pattern, length) === 0) end -= length;
  return end;
}
