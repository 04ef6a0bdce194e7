/** The inner loop of a serial SEARCH. */
import type { Builder } from "../ir/builder.ts";
import type { Block, Format, Value } from "../ir/ir.ts";
import { equalBytes } from "./text.ts";

type Relation = "eq" | "ne" | "lt" | "le" | "gt" | "ge";

const RELATIONS: readonly Relation[] = ["eq", "ne", "lt", "le", "gt", "ge"];
const LANES: Record<number, string> = { 2: "i16x8", 4: "i32x4", 8: "i64x2" };
/** How many elements of text are tested for each branch. */
const UNROLLED = 4;

/** Promoted numbers lie side by side, so two vectors of them are tested at once. */
function scanVectors(
  b: Builder,
  first: Value,
  count: Value,
  sought: Value,
  relation: Relation,
  { size, holds }: Format,
): Value {
  const shape = LANES[size];
  const near = holds ? b.max(b.min(sought, holds.max + 1n), holds.min - 1n) : sought;
  const wanted = b.simd(`${shape}.splat`, "v128", [b.convert(size === 8 ? "i64" : "i32", near)]);
  const name = `${shape}.${relation}${relation === "eq" || relation === "ne" ? "" : "_s"}`;
  const [head, hit, done] = [b.newBlock("i32"), b.newBlock(), b.newBlock("i32")];
  const [offset] = head.params;
  const end = b.mul(count, size);
  b.enter(head, b.i32(0));
  b.jumpIf(b.ge(offset, end), done, count);
  const tests = [0, 16].map((at) => b.simd(name, "v128", [b.load(b.add(b.add(first, offset), at), 16), wanted]));
  b.branch(b.simd("v128.any_true", "i32", [b.simd("v128.or", "v128", tests)]), hit, {
    block: head,
    args: [b.add(offset, 32)],
  });
  b.block = hit;
  const [low, high] = tests.map((test) => b.simd("i8x16.bitmask", "i32", [test]));
  const found = b.add(offset, b.emit("ctz", "i32", [b.or(low, b.shl(high, 16))]));
  b.enter(done, b.min(b.shru(found, Math.log2(size)), count));
  return done.params[0];
}

/** Steps over `group` elements at a time, from `start`, while none passes; then goes to `exit` with the position. */
function skip(
  b: Builder,
  start: Value,
  count: Value,
  group: number,
  passes: (position: Value, step: number) => Value,
  exit: Block,
): void {
  const head = b.newBlock("i32");
  const [position] = head.params;
  b.enter(head, start);
  b.jumpIf(b.gt(b.add(position, group), count), exit, position);
  for (let step = 0; step < group; step++) b.jumpIf(passes(position, step), exit, b.add(position, step));
  b.jump(head, b.add(position, group));
  b.block = exit;
}

/** The address of an element, as one from which those past it may be read too. */
export function wholeTable(b: Builder, first: Value): Value {
  const area = first.location?.area;
  return area ? b.add(b.address(area), b.sub(first, b.address(area))) : first;
}

export function expandScan(b: Builder, { args, name, size = 0, format, value }: Value, hot: boolean): Value {
  const [first, count, sought] = args;
  const relation = RELATIONS.find((each) => each === name) ?? "eq";
  if (format?.encoding === "cell" && LANES[format.size]) return scanVectors(b, first, count, sought, relation, format);

  const base = wholeTable(b, first);
  const length = Number(value);
  const passes = (position: Value, step: number): Value => {
    const element = b.add(b.add(base, b.mul(position, size)), step * size);
    if (format) return b[relation](b.loadNumber(element, format), sought);
    return hot && length <= 32 ? equalBytes(b, element, sought, length) : b.equal(element, sought, length);
  };
  let position = b.i32(0);
  for (const group of hot && !format ? [UNROLLED, 1] : [1]) {
    const exit = b.newBlock("i32");
    skip(b, position, count, group, passes, exit);
    [position] = exit.params;
  }
  return position;
}
