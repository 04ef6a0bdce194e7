/** Copies, fills and comparisons of a short, known length as loads and stores; the rest as calls. */

import { constantBytes } from "../analysis/memory.ts";
import type { Builder } from "../ir/builder.ts";
import { GONE } from "../ir/edit.ts";
import { constantOf, type Value } from "../ir/ir.ts";
import { loadExactly, reversed, shuffled } from "./words.ts";

/** The longest runs that are written out, in a loop and outside one. */
export const [LONGEST_HOT, LONGEST_COLD] = [160, 16];

/** Loads or stores of one width that cover `length` bytes, the last overlapping if need be: [offset, width]. */
export function chunks(length: number): [number, number][] {
  const width = Math.min(2 ** Math.floor(Math.log2(length)), 16);
  return Array.from({ length: Math.ceil(length / width) }, (_, at) => [Math.min(at * width, length - width), width]);
}

/** The vectors that cover a text, by their offsets. The only one of a short text reaches past it. */
export const blockStarts = (size: number): number[] => (size < 16 ? [0] : chunks(size).map(([at]) => at));

function immediate(b: Builder, bytes: Uint8Array): Value {
  const bits = bytes.reduceRight((word, byte) => (word << 8n) | BigInt(byte), 0n);
  return bytes.length === 8 ? b.i64(bits) : b.i32(BigInt.asIntN(32, bits));
}

/** Writes constant bytes. */
export function writeBytes(b: Builder, to: Value, bytes: Uint8Array, hot: boolean): void {
  if (bytes.length > (hot ? LONGEST_HOT : LONGEST_COLD)) b.routine("copyBytes", to, b.data(bytes), bytes.length);
  else {
    for (const [offset, width] of chunks(bytes.length)) {
      const part = bytes.subarray(offset, offset + width);
      b.store(b.add(to, offset), width, width === 16 ? b.load(b.data(part), 16) : immediate(b, part));
    }
  }
}

export function equalBytes(b: Builder, left: Value, right: Value, length: number): Value {
  if (length === 1 || length === 2 || length === 4) return b.eq(b.load(left, length), b.load(right, length));
  if (length <= 8) return b.eq(loadExactly(b, left, length), loadExactly(b, right, length));
  if (length <= 16) return b.eq(differences(b, b.load(left, 16), b.load(right, 16), length), 0);
  const [first, ...rest] = chunks(length).map(([at]) =>
    b.simd("v128.xor", "v128", [b.load(b.add(left, at), 16), b.load(b.add(right, at), 16)]),
  );
  return b.not(
    b.simd("v128.any_true", "i32", [rest.reduce((all, next) => b.simd("v128.or", "v128", [all, next]), first)]),
  );
}

export const maskOf = (b: Builder, name: string, left: Value, right: Value): Value =>
  b.simd("i8x16.bitmask", "i32", [b.simd(name, "v128", [left, right])]);

/** A bit for each of the first `length` bytes that differ. */
const differences = (b: Builder, left: Value, right: Value, length: number): Value =>
  b.and(b.xor(maskOf(b, "i8x16.eq", left, right), -1), 2 ** length - 1);

function orderOf(b: Builder, left: Value, right: Value, length: number): Value {
  if (length <= 2) {
    const [first, second] = [left, right].map((side) => reversed(b, b.load(side, length), length));
    return b.sub(first, second);
  }
  if (length <= 8) {
    const words = [left, right].map((side) => loadExactly(b, side, length));
    const place = b.and(b.emit("ctz", "i64", [b.xor(words[0], words[1])]), 56);
    const [first, second] = words.map((word) => b.and(b.convert("i32", b.shru(word, place)), 0xff));
    return b.sub(first, second);
  }
  // With the first byte in the highest lane, the first difference is the highest bit in which the two masks differ.
  const backwards = Uint8Array.from({ length: 16 }, (_, at) => (15 - at < length ? 15 - at : 16));
  const [first, second] = [left, right].map((side) => shuffled(b, b.load(side, 16), backwards));
  const order = b.sub(maskOf(b, "i8x16.ge_u", first, second), maskOf(b, "i8x16.le_u", first, second));
  return length <= 16 ? order : b.select(order, order, orderOf(b, b.add(left, 16), b.add(right, 16), length - 16));
}

export function expandText(
  b: Builder,
  { op, args }: Value,
  hot: boolean,
  plain: boolean,
): Value | typeof GONE | undefined {
  if (op !== "copy" && op !== "fill" && op !== "equal" && op !== "compare") return undefined;
  const [first, second, count] = args;
  const length = Number(constantOf(count) ?? Infinity);
  const short = !plain && length <= (hot ? LONGEST_HOT : LONGEST_COLD);
  if (op === "equal" || op === "compare") {
    if (length === 0) return b.i32(Number(op === "equal"));
    if (short && op === "equal" && (hot || length <= 8)) return equalBytes(b, first, second, length);
    if (short && op === "compare" && length <= (hot ? 32 : 1)) return orderOf(b, first, second, length);
    const order = b.routine("compareBytes", first, second, count);
    return op === "equal" ? b.not(order) : order;
  }
  if (length === 0) return GONE;
  const bytes = short && op === "copy" ? constantBytes(second, length) : undefined;
  const byte = op === "fill" ? constantOf(second) : undefined;
  if (bytes) writeBytes(b, first, bytes, hot);
  else if (short && byte !== undefined) writeBytes(b, first, new Uint8Array(length).fill(Number(byte)), hot);
  else if (short && op === "copy") {
    // Everything is loaded before anything is stored, since the two may overlap.
    const loaded = chunks(length).map(([at, width]) => [at, width, b.load(b.add(second, at), width)] as const);
    for (const [at, width, value] of loaded) b.store(b.add(first, at), width, value);
  } else b.routine(op === "copy" ? "copyBytes" : "fillBytes", first, second, count);
  return GONE;
}
