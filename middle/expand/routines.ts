/**
 * The text routines that are written out in loops where a length is known, without the branches that they would
 * mispredict. Like the routines, they may read up to 64 bytes past a text, and ignore those.
 */
import { constantBytes } from "../analysis/memory.ts";
import type { Builder } from "../ir/builder.ts";
import { GONE } from "../ir/edit.ts";
import { constantOf, type Value } from "../ir/ir.ts";
import { blockStarts, LONGEST_HOT, maskOf, writeBytes } from "./text.ts";
import { repeated, storeVector, vector } from "./words.ts";

const [SPACE, ZERO] = [0x20, 0x30];
const [LONGEST, LONGEST_PATTERN] = [64, 3];
const LANES = Uint8Array.from({ length: 16 }, (_, lane) => lane);

type Inline = (b: Builder, args: readonly Value[]) => Value | typeof GONE | undefined;

const splat = (b: Builder, byte: Value): Value => {
  const known = constantOf(byte);
  return known === undefined ? b.simd("i8x16.splat", "v128", [byte]) : repeated(b, Number(known));
};

function shortLength(length: Value): number | undefined {
  const known = Number(constantOf(length) ?? 0);
  return known > 0 && known <= LONGEST ? known : undefined;
}

/** An `i64` with a bit for each of the first `length` bytes that equals `byte`, or that does not. */
function places(b: Builder, text: Value, length: number, byte: Value, equal: boolean): Value {
  const wanted = splat(b, byte);
  let bits = b.i64(0);
  for (let at = 0; at < length; at += 16)
    bits = b.or(bits, b.shl(b.unsigned("i64", maskOf(b, "i8x16.eq", b.load(b.add(text, at), 16), wanted)), at));
  return b.and(equal ? bits : b.xor(bits, -1), 2n ** BigInt(length) - 1n);
}

const moveLeft: Inline = (b, [to, room, from, length]) => {
  const size = shortLength(room);
  if (!size) return undefined;
  const [used, spaces] = [splat(b, b.min(length, size)), splat(b, b.i32(SPACE))];
  const starts = blockStarts(size);
  // Everything is loaded before anything is stored, since the two may overlap.
  const blocks = starts.map((at) => {
    const isText = b.simd("i8x16.gt_s", "v128", [
      used,
      vector(
        b,
        LANES.map((lane) => lane + at),
      ),
    ]);
    return b.simd("v128.bitselect", "v128", [b.load(b.add(from, at), 16), spaces, isText]);
  });
  for (const [index, at] of starts.entries()) storeVector(b, b.add(to, at), Math.min(size, 16), blocks[index]);
  return GONE;
};

const trimmedLength: Inline = (b, [text, length]) => {
  const size = shortLength(length);
  if (!size) return undefined;
  return b.convert("i32", b.sub(64, b.emit("clz", "i64", [places(b, text, size, b.i32(SPACE), false)])));
};

/** Looks at sixteen bytes, in which most searches end, and only then calls the routine. */
function firstPlace(b: Builder, [text, from, end, byte]: readonly Value[], name: "findByte" | "findOtherByte"): Value {
  const matches = maskOf(b, "i8x16.eq", b.load(b.add(text, from), 16), splat(b, byte));
  const steps = b.emit("ctz", "i32", [b.or(name === "findByte" ? matches : b.xor(matches, -1), 0x10000)]);
  const near = b.min(b.add(from, steps), end);
  if ((constantOf(end) ?? 17n) <= 16n) return near;
  return b.unless(b.eq(steps, 16), [near], () => [b.routine(name, text, near, end, byte)])[0];
}

/** Looks at 32 places for a short, constant pattern, and only then calls the routine. */
const findText: Inline = (b, [text, from, end, pattern, length]) => {
  const size = Number(constantOf(length) ?? 0);
  const bytes = size > 0 && size <= LONGEST_PATTERN ? constantBytes(pattern, size) : undefined;
  if (!bytes) return undefined;
  const [near, far] = [0, 16].map((block) => {
    const tests = [...bytes].map((byte, at) =>
      b.simd("i8x16.eq", "v128", [b.load(b.add(b.add(text, from), block + at), 16), repeated(b, byte)]),
    );
    return b.simd("i8x16.bitmask", "i32", [tests.reduce((all, next) => b.simd("v128.and", "v128", [all, next]))]);
  });
  const matches = b.or(near, b.shl(far, 16));
  const place = b.add(from, b.emit("ctz", "i32", [matches]));
  const fits = b.le(b.add(place, size), end);
  return b.unless(b.and(b.not(matches), fits), [b.select(fits, place, end)], () => [
    b.routine("findText", text, place, end, pattern, length),
  ])[0];
};

/** Whether each byte less `least` is at most `span`. */
const isBetween = (b: Builder, bytes: Value, least: number, span: number): Value =>
  b.simd("i8x16.le_u", "v128", [b.simd("i8x16.sub", "v128", [bytes, repeated(b, least)]), repeated(b, span)]);

const isDigits: Inline = (b, [text, length]) => {
  const size = shortLength(length);
  if (!size) return undefined;
  const tests = blockStarts(size).map((at) => isBetween(b, b.load(b.add(text, at), 16), ZERO, 9));
  const digits = b.simd("i8x16.bitmask", "i32", [tests.reduce((all, next) => b.simd("v128.and", "v128", [all, next]))]);
  const wanted = 2 ** Math.min(size, 16) - 1;
  return b.eq(b.and(digits, wanted), wanted);
};

const shiftBytes: Inline = (b, [text, ...rest]) => {
  if (rest.some((arg) => arg.op !== "const")) return undefined;
  const [from, end, first, last, delta] = rest.map((arg) => Number(constantOf(arg)));
  if (from !== 0 || end < 1 || end > LONGEST_HOT) return undefined;
  // Everything is loaded before anything is stored, since the last two blocks may overlap.
  const blocks = blockStarts(end).map((at) => [at, b.load(b.add(text, at), 16)] as const);
  for (const [at, block] of blocks) {
    const step = b.simd("v128.and", "v128", [isBetween(b, block, first, last - first), repeated(b, delta)]);
    storeVector(b, b.add(text, at), Math.min(end, 16), b.simd("i8x16.add", "v128", [block, step]));
  }
  return GONE;
};

/** A literal is cut short only where its target is full. */
const appendText: Inline = (b, [target, at, source, length]) => {
  const sizes = length.op === "select" ? length.args.slice(1).map(shortLength) : [];
  const size = sizes.find(Boolean);
  const literal = size && constantBytes(source, size);
  if (!literal) return undefined;
  b.when(
    b.eq(length, size),
    () => writeBytes(b, b.add(target, at), literal, true),
    () => {
      b.block.cold = true;
      b.routine("appendText", target, at, source, length);
    },
  );
  return GONE;
};

/** In a search for a text, the first bytes mostly differ. */
const comparePadded: Inline = (b, args) => {
  const [left, leftLength, right, rightLength] = args;
  const order = b.sub(b.load(left, 1), b.load(right, 1));
  const done = b.newBlock("i32");
  b.jumpIf(b.and(b.ne(order, 0), b.gt(b.min(leftLength, rightLength), 0)), done, order);
  b.enter(done, b.routine("comparePadded", ...args));
  return done.params[0];
};

const INLINE: Readonly<Record<string, Inline>> = {
  moveLeft,
  findText,
  isDigits,
  shiftBytes,
  appendText,
  comparePadded,
  trimmedLength,
  leadingSpaces: (b, [text, length]) => firstPlace(b, [text, b.i32(0), length, b.i32(SPACE)], "findOtherByte"),
  findByte: (b, args) => firstPlace(b, args, "findByte"),
  findOtherByte: (b, args) => firstPlace(b, args, "findOtherByte"),
};

export const canBeInline = ({ op, name = "" }: Value): boolean => op === "routine" && name in INLINE;

export const expandRoutine = (b: Builder, { name = "", args }: Value): Value | typeof GONE | undefined =>
  INLINE[name](b, args);
