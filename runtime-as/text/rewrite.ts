/** Changing the bytes `from` to `end` of a text in place. */
import { In, InOut, Out } from "../abi";
import { copyRun } from "../system/bytes";
import { findText } from "./scan";

const TABLE = memory.data(256, 16);

/** Writes the first `length` bytes of a block, fewer than 16. */
function storePart(target: usize, block: v128, length: i32): void {
  let word = i64x2.extract_lane(block, 0);
  if (length & 8) {
    store<i64>(target, word);
    word = i64x2.extract_lane(block, 1);
    target += 8;
  }
  if (length & 4) {
    store<i32>(target, <i32>word);
    word >>= 32;
    target += 4;
  }
  if (length & 2) {
    store<i16>(target, <i16>word);
    word >>= 16;
    target += 2;
  }
  if (length & 1) store<i8>(target, <i8>word);
}

function shifted(block: v128, first: v128, span: v128, delta: v128): v128 {
  return i8x16.add(block, v128.and(i8x16.le_u(i8x16.sub(block, first), span), delta));
}

/** Adds `delta` to each byte from `first` to `last`. */
export function shiftBytes(text: InOut, from: i32, end: i32, first: i32, last: i32, delta: i32): void {
  const least = i8x16.splat(<i8>first);
  const span = i8x16.splat(<i8>(last - first));
  const step = i8x16.splat(<i8>delta);
  for (; from + 16 <= end; from += 16) {
    v128.store(text + from, inline.always(shifted(v128.load(text + from), least, span, step)));
  }
  if (from < end) storePart(text + from, inline.always(shifted(v128.load(text + from), least, span, step)), end - from);
}

function translated(block: v128, deltas: usize, rows: i32): v128 {
  let result = block;
  for (; rows !== 0; rows &= rows - 1) {
    const row = ctz(rows) << 4;
    result = i8x16.add(result, i8x16.swizzle(v128.load(deltas + row), i8x16.sub(block, i8x16.splat(<i8>row))));
  }
  return result;
}

/** Adds `deltas[byte]` to each byte. Bit `n` of `rows` is on if any byte from `16n` to `16n + 15` changes. */
export function translateBytes(text: InOut, from: i32, end: i32, deltas: In, rows: i32): void {
  for (; from + 16 <= end; from += 16) {
    v128.store(text + from, inline.always(translated(v128.load(text + from), deltas, rows)));
  }
  if (from < end) storePart(text + from, translated(v128.load(text + from), deltas, rows), end - from);
}

/** CONVERTING. `after` is repeated if it is the shorter, and a byte's first place in `before` counts. */
export function convertBytes(text: InOut, from: i32, end: i32, before: In, length: i32, after: In, size: i32): void {
  for (let at = 0; at < 256; at += 16) v128.store(TABLE + at, i8x16.splat(0));
  let rows = 0;
  for (let at = length - 1; at >= 0; at--) {
    const byte = <i32>load<u8>(before + at);
    store<u8>(TABLE + byte, load<u8>(after + (at < size ? at : at % size)) - byte);
    rows |= 1 << (byte >> 4);
  }
  translateBytes(text, from, end, TABLE, rows);
}

/** Like `convertBytes`, in two-byte characters. */
export function convertNational(text: InOut, from: i32, end: i32, before: In, length: i32, after: In, size: i32): void {
  for (; from < end; from += 2) {
    let at = 0;
    while (at < length && load<u16>(before + at) !== load<u16>(text + from)) at += 2;
    if (at < length) store<u16>(text + from, load<u16>(after + (at % size)));
  }
}

/** Repeats `by` through the bytes. */
export function overwrite(text: Out, from: i32, end: i32, by: In, size: i32): void {
  if (end - from === size) copyRun(text + from, by, size);
  else for (let at = 0; from < end; at = at + 1 === size ? 0 : at + 1) store<u8>(text + from++, load<u8>(by + at));
}

export function replaceText(text: InOut, from: i32, end: i32, pattern: In, length: i32, by: In, size: i32): void {
  for (let at = findText(text, from, end, pattern, length); at < end; ) {
    overwrite(text, at, at + length, by, size);
    at = findText(text, at + length, end, pattern, length);
  }
}

/** STRING's move of one part. */
export function appendText(target: Out, at: i32, source: In, length: i32): void {
  target += at;
  if (<u32>(length - 4) > 12) {
    copyRun(target, source, length);
    return;
  }
  // Four words, which overlap, cover any of the usual lengths without a branch that is hard to predict.
  const step = (length >> 3) << 2;
  const last = length - 4;
  store<u32>(target, load<u32>(source));
  store<u32>(target + step, load<u32>(source + step));
  store<u32>(target + last - step, load<u32>(source + last - step));
  store<u32>(target + last, load<u32>(source + last));
}

/** A MOVE that copies from the left, a byte at a time where that makes a difference. */
export function moveBytewise(to: InOut, size: i32, from: In, length: i32, space: i32): void {
  const count = min(size, length);
  if (to - from >= <usize>count) memory.copy(to, from, count);
  else for (let at = 0; at < count; at++) store<u8>(to + at, load<u8>(from + at));
  memory.fill(to + count, <u8>space, size - count);
}
