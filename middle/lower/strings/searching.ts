/** What the string statements share: their operands, and searches chosen by a pattern's static shape. */
import type { Expr, Ref } from "../../../frontend/model/index.ts";
import type { Operand } from "../../ir/builder.ts";
import type { Value } from "../../ir/ir.ts";
import type { Context } from "../context.ts";
import { combine } from "../decimals.ts";
import { moveNumber } from "../move.ts";
import { kindOf, numberOf, plainTextOf, textOf, toNational } from "../operands.ts";
import { fixedLength, type Text } from "../values.ts";

/** The bytes of one character of an operand. */
export const widthOf = (expr: Expr): number => (kindOf(expr) === "national" ? 2 : 1);

/** An operand's characters, each `width` bytes. A zoned item keeps its bytes, sign included. */
export function charactersOf(cx: Context, expr: Expr, width: number): Text {
  if (width === 2) return widthOf(expr) === 2 ? textOf(cx, expr) : toNational(cx, plainTextOf(cx, expr));
  const zoned = expr.kind === "ref" && expr.type.kind === "numeric" && expr.type.encoding.startsWith("zoned");
  return zoned ? textOf(cx, expr) : plainTextOf(cx, expr);
}

/** The byte of a pattern that is one byte long. */
export function onlyByte(cx: Context, pattern: Text): Operand | undefined {
  return fixedLength(pattern) === 1 ? (pattern.bytes?.[0] ?? cx.load(pattern.address, 1)) : undefined;
}

export const constantByte = ({ bytes }: Text): number | undefined => (bytes?.length === 1 ? bytes[0] : undefined);

/** The table that `findInSet` and `countInSet` take, if every pattern is one constant ASCII character. */
export function asciiSet(patterns: readonly Text[]): Uint8Array | undefined {
  const set = new Uint8Array(16);
  for (const pattern of patterns) {
    const byte = constantByte(pattern);
    if (byte === undefined || byte > 0x7f) return undefined;
    set[byte & 15] |= 1 << (byte >> 4);
  }
  return set;
}

/** The position of the pattern between `from` and `end`, or else `end`. */
export function find(cx: Context, text: Text, from: Operand, end: Operand, pattern: Text, width: number): Value {
  const byte = onlyByte(cx, pattern);
  if (byte !== undefined) return cx.routine("findByte", text.address, from, end, byte);
  return cx.routine(
    width === 2 ? "findNational" : "findText",
    text.address,
    from,
    end,
    pattern.address,
    pattern.length,
  );
}

/** The position after the copies of the pattern that start at `from`. */
export function skip(cx: Context, text: Text, from: Operand, end: Operand, pattern: Text): Value {
  const byte = onlyByte(cx, pattern);
  if (byte !== undefined) return cx.routine("findOtherByte", text.address, from, end, byte);
  return cx.routine("skipLeading", text.address, from, end, pattern.address, pattern.length);
}

export function addTo(cx: Context, counter: Ref, amount: Value): void {
  moveNumber(cx, combine(cx, "+", numberOf(cx, counter), { units: cx.unsigned("int", amount), scale: 0 }), counter);
}
