/**
 * The look-up of `runtime-as/tables/key-index.ts`, written out in loops. It settles a key whose first candidate is the
 * one sought, or which has none, and calls the routine for any other and until the index is ready.
 */

import {
  ABSENT,
  INDEX_COUNT,
  INDEX_ENTRIES,
  INDEX_ENTRY_MASK,
  INDEX_ENTRY_SIZE,
  INDEX_SEARCHES,
  INDEX_SHIFT,
  INDEX_TAGS,
  READY,
  SPREAD_HIGH,
  SPREAD_LOW,
} from "../../runtime-as/tables/constants.ts";
import type { Builder } from "../ir/builder.ts";
import { constantOf, type Format, type Value } from "../ir/ir.ts";
import { usually } from "./fast-path.ts";
import { expandLoad } from "./fields.ts";
import { wholeTable } from "./scan.ts";
import { equalBytes, maskOf } from "./text.ts";
import { loadExactly } from "./words.ts";

const SPREAD = (BigInt(SPREAD_HIGH) << 32n) | BigInt(SPREAD_LOW);
const LONGEST_KEY = 32;

function hashOfWord(b: Builder, word: Value): Value {
  const product = b.mul(b.xor(word, b.shru(word, 32)), SPREAD);
  return b.mul(b.xor(product, b.shru(product, 29)), SPREAD);
}

function hashOfText(b: Builder, text: Value, length: number): Value {
  let [hash, at] = [b.i64(0), 0];
  for (; length - at > 8; at += 8) {
    const product = b.mul(b.xor(hash, b.load(b.add(text, at), 8)), SPREAD);
    hash = b.or(b.shl(product, 32), b.shru(product, 32));
  }
  return hashOfWord(b, b.xor(hash, loadExactly(b, b.add(text, at), length - at)));
}

function numberAt(b: Builder, key: Value, format: Format): Value {
  const number = format.encoding === "cell" ? b.emit("load.num", "int", [key], { format }) : expandLoad(b, key, format);
  return b.convert("i64", number);
}

export const isShortLookUp = ({ op, name, args }: Value): boolean =>
  op === "routine" &&
  (name === "lookUpNumber" || (name === "lookUpText" && (constantOf(args[6]) ?? Infinity) <= LONGEST_KEY));

export function expandLookUp(b: Builder, call: Value): Value {
  const [state, first, stride, count, , sought, size] = call.args;
  const [{ format }, length] = [call, Number(constantOf(size))];
  const field = (offset: number): Value => b.load(b.add(state, offset), 4);
  return usually(b, call, ({ giveUpIf, finishIf }) => {
    giveUpIf(b.or(b.ne(field(INDEX_SEARCHES), READY), b.ne(field(INDEX_COUNT), count)));
    const hash = format ? hashOfWord(b, sought) : hashOfText(b, sought, length);
    const bucket = b.shl(b.convert("i32", b.shru(hash, b.unsigned("i64", field(INDEX_SHIFT)))), 4);
    const tags = b.add(field(INDEX_TAGS), bucket);
    const tag = b.max(b.and(b.convert("i32", b.shru(hash, 24)), 0xff), 1);
    const slots = maskOf(b, "i8x16.eq", b.load(tags, 16), b.simd("i8x16.splat", "v128", [tag]));
    // The last tag is 0 unless the bucket is full, and so may have left the key out.
    finishIf(b.not(b.or(slots, b.load(b.add(tags, 15), 1))), b.i32(ABSENT));
    giveUpIf(b.not(slots));
    const slot = b.add(bucket, b.emit("ctz", "i32", [slots]));
    const cell = b.add(field(INDEX_ENTRIES), b.mul(slot, field(INDEX_ENTRY_SIZE)));
    const entry = b.and(b.load(cell, 4), field(INDEX_ENTRY_MASK));
    giveUpIf(b.not(entry));
    const key = b.add(wholeTable(b, first), b.mul(b.sub(entry, 1), stride));
    const isSought = format ? b.eq(numberAt(b, key, format), sought) : equalBytes(b, key, sought, length);
    giveUpIf(b.not(isSought));
    return entry;
  });
}
