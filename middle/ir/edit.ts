/** Walking and rewriting functions. */
import { located } from "../internal-error.ts";
import { signatureOf } from "../routines.ts";
import { Builder } from "./builder.ts";
import { type Block, type Func, type Module, type Op, PURE_OPS, resolve, type Value } from "./ir.ts";
import { placeOfSite } from "./places.ts";

const PURE: ReadonlySet<Op> = new Set(PURE_OPS);
const READS: ReadonlySet<Op> = new Set(["load", "load.num", "compare", "equal", "scan", "get"]);

/** Whether a call is to a routine that writes nothing. Once its `int` result is split in two, it writes one half. */
function isPureRoutine({ op, name, type }: Value): boolean {
  if (op !== "routine") return false;
  const { effect, result } = signatureOf(name);
  return effect === "pure" && result === type;
}

/** Whether the result depends on the arguments alone. */
export const isPure = (value: Value): boolean =>
  PURE.has(value.op) || (isPureRoutine(value) && !signatureOf(value.name).params.includes("in"));

/** Whether an instruction matters only for its result. */
export const isRemovable = (value: Value): boolean => PURE.has(value.op) || READS.has(value.op) || isPureRoutine(value);

export const sizeOf = (func: Func): number => func.blocks.reduce((sum, block) => sum + block.body.length + 1, 0);

export function resolveAll(values: Value[]): void {
  for (let index = 0; index < values.length; index++)
    if (values[index].replacement) values[index] = resolve(values[index]);
}

/** Calls `visit` with each list of arguments in a block. */
export function forEachArguments(block: Block, visit: (args: Value[], user?: Value) => void): void {
  for (const value of block.body) visit(value.args, value);
  visit(block.end.args);
  for (const edge of block.end.edges) visit(edge.args);
}

/** Drops the instructions that were replaced, and points their users at the replacements. */
export function applyReplacements(func: Func): void {
  for (const block of func.blocks) {
    if (block.body.some((value) => value.replacement)) block.body = block.body.filter((value) => !value.replacement);
    forEachArguments(block, resolveAll);
  }
}

/** How many times each value is used, by its id. */
export function useCounts(func: Func): Int32Array {
  const counts = new Int32Array(func.lastId + 1);
  const count = (args: Value[]): void => {
    for (const arg of args) counts[arg.id]++;
  };
  for (const block of func.blocks) forEachArguments(block, count);
  return counts;
}

/** What a rewrite answers for an instruction that it has dropped, or has emitted others in place of. */
export const GONE = Symbol("gone");

/** Emits what replaces an instruction and gives its value, or gives nothing to keep it. `block` is where it stood. */
export type Rewrite = (value: Value, b: Builder, block: Block) => Value | typeof GONE | undefined;

export function rewriteBlock(b: Builder, block: Block, rewrite: Rewrite): void {
  const { body, end } = block;
  block.body = [];
  b.block = block;
  try {
    for (const value of body) {
      resolveAll(value.args);
      b.site = value.site;
      const result = rewrite(value, b, block);
      if (result === undefined || result === value) b.block.body.push(value);
      else if (result !== GONE) value.replacement = result;
    }
  } catch (error) {
    throw located(error, { place: placeOfSite(b.site) });
  }
  b.block.end = end;
}

/** Rebuilds each block, in the order given. What is emitted may have control flow of its own. */
export function rewriteFunction(
  module: Module,
  func: Func,
  rewrite: Rewrite,
  order: readonly Block[] = [...func.blocks],
): void {
  const b = new Builder(module, func);
  for (const block of order) rewriteBlock(b, block, rewrite);
  applyReplacements(func);
}

/** Emits straight-line code at the start of a function. */
export function prepend<T>(module: Module, func: Func, emit: (b: Builder) => T): T {
  const b = new Builder(module, func);
  const { body } = b.block;
  b.block.body = [];
  const result = emit(b);
  b.block.body = b.block.body.concat(body);
  return result;
}

/** Emits code before each of a function's returns. */
export function beforeReturns(module: Module, func: Func, emit: (b: Builder) => void): void {
  const b = new Builder(module, func);
  for (const block of func.blocks.filter(({ end }) => end.kind === "return")) {
    const { end } = block;
    b.block = block;
    emit(b);
    b.block.end = end;
  }
}
