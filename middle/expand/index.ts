/**
 * The passes that replace operations on fields by machine operations, or by calls to the general routines.
 *
 * They run after every analysis that needs to know a format. Both forms of an operation give the same result for any
 * bytes, so heat decides only speed and size.
 */

import { type HeatOptions, hotBlocks } from "../analysis/heat.ts";
import { largest, rangeOf, span } from "../analysis/intervals.ts";
import { Editing } from "../editing.ts";
import { formatCode, formatRange, isBinary } from "../formats.ts";
import type { Builder } from "../ir/builder.ts";
import { GONE, rewriteFunction } from "../ir/edit.ts";
import { constantOf, type Module, type Op, type Value } from "../ir/ir.ts";
import { constantWrite } from "../passes/fold-initial.ts";
import { expandEdit, MOST_INLINE_DIGITS } from "./edit.ts";
import { expandLoad, expandStore } from "./fields.ts";
import { expandLookUp, isShortLookUp } from "./look-ups.ts";
import { expandTransfer, isShortTransfer } from "./records.ts";
import { canBeInline, expandRoutine } from "./routines.ts";
import { expandScan } from "./scan.ts";
import { expandText, writeBytes } from "./text.ts";

export interface ExpandOptions extends HeatOptions {
  readonly level: number;
}

type Expansion = (b: Builder, value: Value, hot: boolean, plain: boolean) => Value | typeof GONE | undefined;

const expanding =
  (applies: (value: Value) => boolean, expand: Expansion) =>
  (module: Module, options: ExpandOptions): void => {
    const plain = options.level === 0;
    const funcs = [...module.functions.values()].filter(({ blocks }) => blocks.some(({ body }) => body.some(applies)));
    const hot = plain || funcs.length === 0 ? new Set() : hotBlocks(module, applies, options);
    for (const func of funcs) {
      rewriteFunction(module, func, (value, b, block) =>
        applies(value) ? expand(b, value, hot.has(block), plain) : undefined,
      );
    }
  };

const among =
  (...ops: readonly Op[]) =>
  ({ op }: Value): boolean =>
    ops.includes(op);

const WORD_LIMIT = 2n ** 61n;

/** Raises the dividend by a multiple of the divisor until it has no sign, which makes the division shorter. */
function roundWord(b: Builder, dividend: Value, half: bigint): Value {
  const raise = largest(rangeOf(dividend)) / (2n * half) + 1n;
  const sign = Object.assign(b.convert("int", b.shr(b.convert("i64", dividend), 63)), { holds: span(-1n, 0n) });
  return b.sub(b.div(b.add(b.add(dividend, raise * 2n * half + half), sign), 2n * half), raise);
}

/** Adds half the divisor, away from zero, and truncates. */
function expandRound(b: Builder, { args: [value, by] }: Value, hot: boolean, plain: boolean): Value {
  // Truncating first changes nothing: (x / c + 5) / 10 = (x + 5c) / 10c.
  const inner = !plain && value.op === "div" ? (constantOf(value.args[1]) ?? 0n) : 0n;
  const [dividend, divisor] = inner > 0n ? [value.args[0], b.mul(by, inner)] : [value, by];
  const half = (constantOf(divisor) ?? 0n) / 2n;
  const range = rangeOf(dividend);
  if (hot && range.min < 0n && largest(range) + half < WORD_LIMIT) return roundWord(b, dividend, half);
  const away = range.min >= 0n ? half : b.select(b.lt(dividend, 0), b.int(-half), half);
  return b.div(b.add(dividend, away), divisor);
}

const expandNumber: Expansion = (b, value, hot, plain) => {
  const { op, args, format, picture } = value;
  if (op === "round") return expandRound(b, value, hot, plain);
  if (format?.encoding === "cell") return undefined;
  const inline =
    hot || (!plain && format !== undefined && isBinary(format) && (format.encoding === "native" || format.size <= 2));
  const bytes = plain ? undefined : constantWrite(value);
  if (bytes) writeBytes(b, args[0], bytes, hot);
  else if (op === "load.num" && format) {
    if (inline) return expandLoad(b, args[0], format);
    return Object.assign(b.routine(format.ebcdic ? "loadEbcdicNumber" : "loadNumber", args[0], formatCode(format)), {
      holds: formatRange(format),
    });
  } else if (format && inline) expandStore(b, args[0], format, args[1]);
  else if (format) b.routine(format.ebcdic ? "storeEbcdicNumber" : "storeNumber", args[0], formatCode(format), args[1]);
  else if (picture) {
    const editing = new Editing(picture);
    if (hot && editing.digits > 0 && editing.digits <= MOST_INLINE_DIGITS) expandEdit(b, args[0], editing, args[1]);
    else
      b.routine(
        picture.toStored ? "editEbcdicNumber" : "editNumber",
        args[0],
        editing.size,
        b.data(editing.table()),
        editing.digits,
        args[1],
      );
  }
  return GONE;
};

const isTextOperation = among("copy", "fill", "equal", "compare");

export const expandScans = expanding(among("scan"), expandScan);
export const expandNumbers = expanding(among("load.num", "store.num", "edit", "round"), expandNumber);
export const expandTexts = expanding(
  (value) => isTextOperation(value) || canBeInline(value),
  (b, value, hot, plain) =>
    isTextOperation(value) ? expandText(b, value, hot, plain) : hot ? expandRoutine(b, value) : undefined,
);
export const expandFastPaths = expanding(
  (value) => isShortTransfer(value) || isShortLookUp(value),
  (b, value, hot) => (hot ? (isShortLookUp(value) ? expandLookUp : expandTransfer)(b, value) : undefined),
);
