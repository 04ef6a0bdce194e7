/** Up to eight bytes at a time in an `i64`, the first byte lowest: loading, storing, and converting digits. */
import type { Builder } from "../ir/builder.ts";
import type { Value } from "../ir/ir.ts";

/** A mask with `pattern` in each lane of `width` bytes. */
export function lanes(pattern: bigint, width: number): bigint {
  let mask = 0n;
  for (let at = 0; at < 8; at += width) mask |= pattern << BigInt(at * 8);
  return mask;
}

export const lowBytes = (count: number): bigint => (1n << BigInt(count * 8)) - 1n;

/** The power of two that holds `count` bytes. */
export const widthFor = (count: number): number => (count <= 2 ? count : count <= 4 ? 4 : 8);

/** `count` bytes, and past them whatever follows in memory, up to `widthFor(count)`. */
export const loadWord = (b: Builder, address: Value, count: number): Value => b.load(address, widthFor(count), "i64");

/** `count` bytes and zeros. */
export const loadExactly = (b: Builder, address: Value, count: number): Value =>
  count === widthFor(count) ? loadWord(b, address, count) : b.and(loadWord(b, address, count), lowBytes(count));

export function storeWord(b: Builder, address: Value, count: number, word: Value): void {
  const width = count === widthFor(count) ? count : widthFor(count) / 2;
  b.store(address, width, word);
  if (width < count) b.store(b.add(address, count - width), width, b.shru(word, (count - width) * 8));
}

/** Stores the first `count` bytes of a vector. */
export function storeVector(b: Builder, address: Value, count: number, bytes: Value): void {
  const half = (lane: bigint): Value => b.simd("i64x2.extract_lane", "i64", [bytes], lane);
  if (count === 16) b.store(address, 16, bytes);
  else {
    storeWord(b, address, Math.min(count, 8), half(0n));
    if (count > 8) storeWord(b, b.add(address, 8), count - 8, half(1n));
  }
}

/** The low `count` bytes in the opposite order, and zeros. */
export function reversed(b: Builder, word: Value, count: number): Value {
  if (count === 1) return b.and(word, 0xff);
  if (count === 2) return b.or(b.shl(b.and(word, 0xff), 8), b.and(b.shru(word, 8), 0xff));
  const order = Uint8Array.from({ length: 16 }, (_, at) => (at < count ? count - 1 - at : 16));
  return b.simd("i64x2.extract_lane", "i64", [shuffled(b, b.simd("i64x2.splat", "v128", [word]), order)], 0n);
}

export const vector = (b: Builder, bytes: Uint8Array): Value =>
  b.simd(
    "v128.const",
    "v128",
    [],
    bytes.reduceRight((bits, byte) => (bits << 8n) | BigInt(byte), 0n),
  );

export const repeated = (b: Builder, byte: number): Value => vector(b, new Uint8Array(16).fill(byte));

/** The bytes at these positions; one of 16 or more gives zero. */
export const shuffled = (b: Builder, bytes: Value, order: Uint8Array): Value =>
  b.simd("i8x16.swizzle", "v128", [
    bytes,
    vector(
      b,
      order.map((at) => (at < 16 ? at : 0x80)),
    ),
  ]);

/**
 * The number that `count` figures make, in base 10 or 100, one in each byte. The bytes past them are ignored.
 * Each step joins neighbouring lanes with one multiplication; no lane overflows even for invalid digits.
 */
export function figuresValue(b: Builder, word: Value, count: number, base: 10n | 100n): Value {
  const width = widthFor(count);
  let value = b.shl(word, (width - count) * 8);
  let weight: bigint = base;
  if (width === 1) return b.and(value, 0xff);
  for (let lane = 1; lane < width; lane *= 2, weight *= weight) {
    const mask = lanes(lowBytes(lane), lane * 2) & lowBytes(width);
    if (base === 10n) value = b.and(b.shru(b.mul(value, (weight << BigInt(lane * 8)) + 1n), lane * 8), mask);
    else value = b.add(b.mul(b.and(value, mask), weight), b.and(b.shru(value, lane * 8), mask));
  }
  return value;
}

/** Splits each lane of `width` bytes into its quotient and remainder by 10^(width / 2), the quotient first. */
function split(b: Builder, word: Value, width: 2 | 4 | 8, total: number): Value {
  const [divisor, magic, shift, mask] = {
    8: [10000n, 109951163n, 40, 0x3fffn],
    4: [100n, 10486n, 20, 0x7fn],
    2: [10n, 103n, 10, 0xfn],
  }[width];
  const scaled = b.shru(b.mul(word, magic), shift);
  const quotients = width === total ? scaled : b.and(scaled, lanes(BigInt(mask), width));
  const half = BigInt(width * 4);
  return b.sub(b.shl(word, half), b.mul(quotients, (BigInt(divisor) << half) - 1n));
}

/** The `count` digits of an `i64` below 10^count, one in each byte. */
export function digitsWord(b: Builder, value: Value, count: number): Value {
  const total = widthFor(count);
  let word = value;
  for (const width of [8, 4, 2] as const) if (width <= total) word = split(b, word, width, total);
  return b.shru(word, (total - count) * 8);
}

/** The `2 * count` digits of an `i64`, two in each of up to four bytes. */
export function packedWord(b: Builder, value: Value, count: number): Value {
  const total = widthFor(count) * 2;
  let word = value;
  for (const width of [8, 4] as const) if (width <= total) word = split(b, word, width, total);
  word = b.add(word, b.mul(b.and(b.shru(b.mul(word, 103), 10), lanes(0xfn, 2)), 6));
  if (total >= 4) word = b.and(b.or(word, b.shru(word, 8)), lanes(0xffffn, 4));
  if (total === 8) word = b.and(b.or(word, b.shru(word, 16)), 0xffffffffn);
  return b.shru(word, (total / 2 - count) * 8);
}
