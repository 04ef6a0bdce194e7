/**
 * READ and WRITE of a short sequential record, written out in loops. Each moves the record between its area and the
 * file's buffer as its routine would, and calls that routine for anything else, such as the end of the buffer.
 */

import * as io from "../../runtime-as/files/constants.ts";
import type { Builder } from "../ir/builder.ts";
import { constantOf, type Value } from "../ir/ir.ts";
import { usually } from "./fast-path.ts";
import { blockStarts, chunks, LONGEST_HOT, maskOf } from "./text.ts";
import { repeated, storeVector, vector } from "./words.ts";

const [NEWLINE, RETURN, SPACE] = [0x0a, 0x0d, 0x20];

interface Transfer {
  readonly connector: Value;
  readonly area: Value;
  readonly size: number;
  readonly cursor: Value;
  /** Leaves the statement to the routine if the condition holds. Only bytes past the cursor may have changed. */
  giveUpIf(condition: Value): void;
  /** Sets the record's view (see `views.ts`), if it has one, where the buffer holds the very same bytes. */
  showBuffer(isSame: Value): void;
}

const lanesFrom = (b: Builder, first: number): Value =>
  vector(
    b,
    Uint8Array.from({ length: 16 }, (_, lane) => first + lane),
  );

const fieldOf = (b: Builder, connector: Value, offset: number, size = 4): Value =>
  b.load(b.add(connector, offset), size);

function copyRecord(b: Builder, to: Value, from: Value, size: number): void {
  for (const [at, width] of chunks(size)) b.store(b.add(to, at), width, b.load(b.add(from, at), width));
}

function requireUnread(b: Builder, { connector, cursor, giveUpIf }: Transfer, count: number): void {
  giveUpIf(b.ltu(fieldOf(b, connector, io.FILE_READ_LIMIT), b.add(cursor, count)));
}

function requireRoom(b: Builder, { connector, cursor, giveUpIf }: Transfer, count: number): void {
  giveUpIf(b.not(fieldOf(b, connector, io.FILE_WRITES_DIRECTLY, 1)));
  giveUpIf(b.leu(fieldOf(b, connector, io.FILE_WRITE_LIMIT), b.add(cursor, count)));
}

/** Joins the sixteen-bit masks of blocks into `i64`s, each with the offset of its lowest bit. */
function joinMasks(b: Builder, masks: readonly (readonly [at: number, mask: Value])[]): [number, Value][] {
  const words: [number, Value][] = [];
  for (const [at, mask] of masks) {
    const last = words.at(-1);
    if (last && at + 16 <= last[0] + 64) last[1] = b.or(last[1], b.shl(b.unsigned("i64", mask), at - last[0]));
    else words.push([at, b.unsigned("i64", mask)]);
  }
  return words;
}

const countZeros = (b: Builder, op: "clz" | "ctz", word: Value): Value => b.convert("i32", b.emit(op, "i64", [word]));

/** The place of the first line feed among at least `count` bytes; `count` or more if there is none. */
function firstNewline(b: Builder, text: Value, count: number): Value {
  const starts = Array.from({ length: Math.ceil(count / 16) }, (_, block) => block * 16);
  const masks = starts.map(
    (at) => [at, maskOf(b, "i8x16.eq", b.load(b.add(text, at), 16), repeated(b, NEWLINE))] as const,
  );
  return joinMasks(b, masks).reduceRight<Value | undefined>((later, [at, word]) => {
    const place = b.add(countZeros(b, "ctz", word), at);
    return later ? b.select(b.eq(word, 0), later, place) : place;
  }, undefined) as Value;
}

function readLine(b: Builder, transfer: Transfer): Value {
  const { connector, area, size, cursor, giveUpIf } = transfer;
  requireUnread(b, transfer, size + 2);
  const end = firstNewline(b, cursor, size + 2);
  giveUpIf(b.ge(end, size + 2));
  const hasReturn = b.and(b.ne(end, 0), b.eq(b.load(b.sub(b.add(cursor, end), 1), 1), RETURN));
  const length = b.sub(end, hasReturn);
  giveUpIf(b.gt(length, size));
  // Less 128, so that a signed comparison serves.
  const used = b.simd("i8x16.splat", "v128", [b.xor(length, 0x80)]);
  for (const at of blockStarts(size)) {
    const isText = b.simd("i8x16.gt_s", "v128", [used, lanesFrom(b, at + 0x80)]);
    const block = b.simd("v128.bitselect", "v128", [b.load(b.add(cursor, at), 16), repeated(b, SPACE), isText]);
    storeVector(b, b.add(area, at), Math.min(size, 16), block);
  }
  b.store(b.add(connector, io.FILE_LENGTH), 4, length);
  transfer.showBuffer(b.eq(length, size));
  return b.add(end, 1);
}

function writeLine(b: Builder, transfer: Transfer): Value {
  const { connector, area, size, cursor, giveUpIf } = transfer;
  requireRoom(b, transfer, size + 1);
  giveUpIf(b.lt(fieldOf(b, connector, io.FILE_MAXIMUM), size));
  const blocks = blockStarts(size).map((at) => [at, b.load(b.add(area, at), 16)] as const);
  const inside = 2 ** Math.min(size, 16) - 1;
  const least = blocks.map(([, block]) => block).reduce((all, next) => b.simd("i8x16.min_u", "v128", [all, next]));
  giveUpIf(b.and(maskOf(b, "i8x16.le_u", least, repeated(b, RETURN)), inside));
  for (const [at, block] of blocks) b.store(b.add(cursor, at), 16, block);
  const masks = blocks.map(
    ([at, block]) => [at, b.and(b.xor(maskOf(b, "i8x16.eq", block, repeated(b, SPACE)), -1), inside)] as const,
  );
  const length = joinMasks(b, masks).reduce((earlier, [at, word]) => {
    const end = b.sub(at + 64, countZeros(b, "clz", word));
    return at === 0 ? end : b.select(b.eq(word, 0), earlier, end);
  }, b.i32(0));
  b.store(b.add(cursor, length), 1, NEWLINE);
  b.store(b.add(connector, io.FILE_NEEDS_NEWLINE), 1, 0);
  return b.add(length, 1);
}

/** Each gives the number of bytes that the record takes in the file. */
const TRANSFERS: Readonly<Record<string, (b: Builder, transfer: Transfer) => Value>> = {
  readLine,
  writeLine,
  readFixed(b, transfer) {
    requireUnread(b, transfer, transfer.size);
    copyRecord(b, transfer.area, transfer.cursor, transfer.size);
    transfer.showBuffer(b.i32(1));
    return b.i32(transfer.size);
  },
  writeFixed(b, transfer) {
    requireRoom(b, transfer, transfer.size);
    copyRecord(b, transfer.cursor, transfer.area, transfer.size);
    return b.i32(transfer.size);
  },
};

export function isShortTransfer({ op, name = "", args }: Value): boolean {
  const size = op === "routine" && name in TRANSFERS ? (constantOf(args[2]) ?? 0n) : 0n;
  return size > 0n && size <= LONGEST_HOT;
}

/** Gives the status. */
export function expandTransfer(b: Builder, call: Value): Value {
  const [connector, area, size] = call.args;
  return usually(b, call, ({ giveUpIf }) => {
    const cursor = fieldOf(b, connector, io.FILE_CURSOR);
    const showBuffer = (isSame: Value): void => {
      const view = call.location?.area;
      if (view) b.store(b.address(view), 4, b.select(isSame, b.sub(cursor, area), 0));
    };
    const transfer = { connector, area, size: Number(constantOf(size)), cursor, giveUpIf, showBuffer };
    const taken = TRANSFERS[call.name ?? ""](b, transfer);
    b.store(b.add(connector, io.FILE_CURSOR), 4, b.add(cursor, taken));
    return b.i32(io.SUCCESS);
  });
}
