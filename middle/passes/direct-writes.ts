/**
 * Has a loop's WRITE FROM take its bytes from the item, and not from the record that was just filled from it. That
 * spares the wait for those stores, and the search through the spaces that a line is known to end with.
 */

import { FILE_WRITES_DIRECTLY } from "../../runtime-as/files/constants.ts";
import { type HeatOptions, hotBlocks } from "../analysis/heat.ts";
import type { Builder } from "../ir/builder.ts";
import { rewriteFunction } from "../ir/edit.ts";
import { type Area, constantOf, type Module, type Value } from "../ir/ir.ts";

const SPACE = 0x20n;

const isWrite = ({ op, name }: Value): boolean => op === "routine" && (name === "writeLine" || name === "writeFixed");

function offsetIn(area: Area, { op, args, location }: Value): number | undefined {
  return op === "addr" && args.length === 0 && location?.area === area ? location.offset : undefined;
}

/** The item that the instructions before a WRITE have moved to all of its record, and how long it is. */
function itemMoved(before: readonly Value[], record: Value, size: number): [item: Value, length: number] | undefined {
  const area = record.location?.area;
  if (!area || offsetIn(area, record) !== 0) return undefined;
  const [last, previous] = before
    .slice(-6)
    .filter(({ op }) => op !== "addr")
    .reverse();
  const copy = last?.op === "fill" ? previous : last;
  if (copy?.op !== "copy" || offsetIn(area, copy.args[0]) !== 0) return undefined;
  const [item, length] = [copy.args[1], Number(constantOf(copy.args[2]))];
  const isApart = item.op === "addr" && item.location?.area !== undefined && item.location.area !== area;
  const [at, byte, count] = last.args;
  const isWhole =
    copy === last
      ? length === size
      : offsetIn(area, at) === length && constantOf(byte) === SPACE && Number(constantOf(count)) === size - length;
  return isApart && isWhole ? [item, length] : undefined;
}

function writeDirectly(b: Builder, { name, args: [connector, record, size] }: Value): Value | undefined {
  const moved = itemMoved(b.block.body, record, Number(constantOf(size)));
  if (!moved) return undefined;
  const [item, length] = moved;
  const write = (...args: Value[]): Value => b.emit("routine", "i32", [connector, ...args], { name });
  if (BigInt(length) === constantOf(size)) return write(item, size);
  if (name !== "writeLine") return undefined;

  // Under some settings a line keeps its trailing spaces.
  const [whole, done] = [b.newBlock(), b.newBlock("i32")];
  whole.cold = true;
  b.jumpIf(b.not(b.load(b.add(connector, FILE_WRITES_DIRECTLY), 1)), whole);
  b.jump(done, write(item, b.i32(length)));
  b.block = whole;
  b.enter(done, write(record, size));
  return done.params[0];
}

export function makeWritesDirect(module: Module, options: HeatOptions): void {
  const funcs = [...module.functions.values()].filter(({ blocks }) => blocks.some(({ body }) => body.some(isWrite)));
  if (funcs.length === 0) return;
  const hot = hotBlocks(module, isWrite, options);
  for (const func of funcs) {
    rewriteFunction(module, func, (value, b, block) =>
      isWrite(value) && hot.has(block) ? writeDirectly(b, value) : undefined,
    );
  }
}
