/**
 * Does a loop that only copies or fills neighbouring entries, as `MOVE A (I) TO B (I)` does, in one step before it.
 *
 * The loop stays, and is entered at its last round, which leaves every other item as the whole loop would. All that the
 * rounds compute is the counter plus a constant, so a check that holds in the first and the last holds in between.
 * Where one does not, or the entries overlap so that order matters, the loop runs as it was written.
 */

import { frequencies, LOOP_WEIGHT } from "../analysis/calls.ts";
import { originOf } from "../analysis/memory.ts";
import { isBinary, sameFormat } from "../formats.ts";
import { Builder } from "../ir/builder.ts";
import type { Loop } from "../ir/graph.ts";
import { Graph } from "../ir/graph.ts";
import type { Edge, Location, Module, Op } from "../ir/ir.ts";
import { constantOf, type Value } from "../ir/ir.ts";
import { type ColumnWrite, type IsUnread, joinColumns, unreadIn } from "./bulk-columns.ts";
import { constantWrite } from "./fold-initial.ts";

const FEWEST_ROUNDS = 8;
/** How much constant data one fill may add, to be copied in long pieces. */
const LONGEST_PATTERN = 2048;
const ARITHMETIC: ReadonlySet<Op> = new Set(["add", "convert", "unsigned", "addr", "wrap", "rem"]);

/** A loop of a test and one more block, which counts up by one. */
interface Counted {
  readonly entry: Edge;
  readonly counter: Value;
  /** It ends when the counter passes this, or reaches it. */
  readonly test: Value;
  readonly next: Value;
  readonly body: readonly Value[];
}

/** A write of `size` bytes each round, of constant `bytes` or of those at `from`. */
interface Write {
  readonly to: Value;
  readonly size: number;
  readonly from?: Value;
  readonly bytes?: Uint8Array;
  /** What it writes, if that is more than `to` says. */
  readonly location?: Location;
}

function counted({ header, nodes }: Loop): Counted | undefined {
  const { params, body: head, end } = header.block;
  const [test] = end.args;
  const round = nodes[1]?.block;
  if (nodes.length !== 2 || params.length !== 1 || header.predecessors.length !== 2) return undefined;
  if (end.kind !== "branch" || end.edges[1].block !== round || round.end.kind !== "jump") return undefined;
  const [counter, [next]] = [params[0], round.end.edges[0].args];
  if (head.length !== 1 || head[0] !== test || (test.op !== "lt" && test.op !== "le")) return undefined;
  const step = next.op === "rem" || next.op === "wrap" ? next.args[0] : next;
  const countsUp =
    (next.op !== "rem" || next.args[1].op === "const") &&
    step.op === "add" &&
    step.args[0] === counter &&
    constantOf(step.args[1]) === 1n;
  const entry = header.predecessors[0].block.end.edges.find(({ block }) => block === header.block);
  const isBounded = test.args[1] === counter && test.args[0] !== counter;
  return entry && countsUp && isBounded ? { entry, counter, test, next, body: round.body } : undefined;
}

/** What each round writes; or nothing, if it does anything that cannot be done in bulk. */
function writesOf({ counter, next, body }: Counted, isUnread: IsUnread): Write[] | undefined {
  const isSteady = (value: Value): boolean => value !== counter && !body.includes(value);
  const follows = (value: Value, narrowing = true): boolean => {
    const { op, type, args } = value;
    const keepsPace = op === "add" ? args[1].op === "const" : op === "convert" || op === "unsigned";
    return value === counter || (keepsPace && (narrowing || type === "int") && follows(args[0], narrowing));
  };
  const advances = ({ op, args, location }: Value, size: number): boolean => {
    const stride = op === "add" ? 1 : location?.dimensions.at(-1)?.stride;
    return stride === size && follows(args[args.length - 1]) && args.slice(0, -1).every(isSteady);
  };
  const [writes, columns]: [Write[], ColumnWrite[]] = [[], []];
  for (const value of body) {
    const { op, args, format } = value;
    // A number that is loaded matters only if it is stored, and is looked at there.
    if (op === "load.num" || ARITHMETIC.has(op)) continue;
    if (op === "check" && follows(args[0], false) && args.slice(1).every(isSteady)) continue;
    if (op === "store.num" && format?.encoding === "cell" && args[0].args.length === 0 && args[1] === next) continue;
    const bytes = constantWrite(value);
    const size = bytes?.length ?? (op === "copy" ? Number(constantOf(args[2]) ?? 0) : (format?.size ?? 0));
    const from =
      op === "copy" ? args[1] : op === "store.num" && body.includes(args[1]) ? sourceOfNumber(value) : undefined;
    const stride = args[0]?.location?.dimensions.at(-1)?.stride ?? 0;
    if (bytes && size > 0 && size < stride && stride <= LONGEST_PATTERN && advances(args[0], stride)) {
      columns.push({ to: args[0], bytes });
      continue;
    }
    if (size === 0 || !advances(args[0], size) || !(bytes || (from && advances(from, size)))) return undefined;
    writes.push(bytes ? { to: args[0], size, bytes } : { to: args[0], size, from });
  }
  if (columns.length === 0) return writes;
  const entry = joinColumns(columns, isUnread);
  // Writing a few bytes of each entry is quicker than writing all of it.
  const isDense = entry && columns.reduce((sum, { bytes }) => sum + bytes.length, 0) * 2 >= entry.bytes.length;
  return isDense ? [...writes, { ...entry, size: entry.bytes.length }] : undefined;
}

/** Where a stored number was loaded from, if it is stored in the same bytes. */
function sourceOfNumber({ args: [, stored], format }: Value): Value | undefined {
  const isExact = format && (format.encoding === "cell" || isBinary(format));
  return stored.op === "load.num" && isExact && sameFormat(format, stored.format) ? stored.args[0] : undefined;
}

/** Several writes may change places only if they are constants, each to an area of its own. */
function areIndependent(writes: readonly Write[]): boolean {
  const areas = new Set(writes.map(({ to, bytes }) => bytes && originOf(to)?.location?.area));
  return writes.length === 1 || (writes.length > 1 && areas.size === writes.length && !areas.has(undefined));
}

/** Gives a function that emits what a value is in one round. */
function inRound(b: Builder, { counter, body }: Counted, round: Value): (value: Value) => Value {
  const at = (value: Value): Value => {
    if (!body.includes(value)) return value === counter ? round : value;
    return b.emit(value.op, value.type, value.args.map(at), { ...value, holds: undefined });
  };
  return at;
}

function fillWith(b: Builder, to: Value, length: Value, bytes: Uint8Array): void {
  if (bytes.every((byte) => byte === bytes[0])) b.fill(to, bytes[0], length);
  else {
    const wanted = Math.min(Math.max(Number(constantOf(length) ?? LONGEST_PATTERN / 4), 1), LONGEST_PATTERN);
    const size = Math.ceil(wanted / bytes.length) * bytes.length;
    b.routine(
      "fillPattern",
      to,
      length,
      b.data(Uint8Array.from({ length: size }, (_, at) => bytes[at % bytes.length])),
      size,
    );
  }
}

function doInBulk(b: Builder, loop: Counted, writes: readonly Write[]): void {
  const { entry, test, next, body } = loop;
  const [header, [first]] = [entry.block, entry.args];
  b.block = b.newBlock();
  [entry.block, entry.args] = [b.block, []];
  const plain = b.newBlock();
  plain.end = { kind: "jump", args: [], edges: [{ block: header, args: [first] }] };
  const last = test.op === "lt" ? test.args[0] : b.sub(test.args[0], 1);
  const rounds = b.sub(b.convert("int", last), b.convert("int", first));
  b.jumpIf(b.or(b.lt(rounds, FEWEST_ROUNDS), b.le(test.args[0], first)), plain);
  for (const round of [first, last]) {
    const at = inRound(b, loop, round);
    for (const { op, args } of body)
      if (op === "check") b.jumpIf(b.or(b.lt(at(args[0]), args[1]), b.gt(at(args[0]), args[2])), plain);
    if (next.op !== "add") b.jumpIf(b.ne(at(next), b.add(round, 1)), plain);
  }
  const at = inRound(b, loop, first);
  for (const { to, size, from, bytes, location } of writes) {
    const target = location ? b.emit("addr", "i32", to.args.map(at), { location }) : at(to);
    const length = b.convert("i32", b.mul(rounds, size));
    if (bytes) fillWith(b, target, length, bytes);
    if (!from) continue;
    const source = at(from);
    // Copying upwards over itself repeats the first entries, which one copy would not.
    const areas = [target, source].map((address) => originOf(address)?.location?.area);
    if (!areas[0] || !areas[1] || areas[0] === areas[1])
      b.jumpIf(b.and(b.ltu(source, target), b.ltu(target, b.add(source, length))), plain);
    b.copy(target, source, length);
  }
  b.jump(header, last);
}

export function doLoopsInBulk(module: Module): void {
  const frequency = frequencies(module);
  let unread: IsUnread | undefined;
  const isUnread: IsUnread = (location) => {
    unread ??= unreadIn(module);
    return unread(location);
  };
  for (const func of module.functions.values()) {
    if (func.blocks.length < 3) continue;
    const b = new Builder(module, func);
    for (const each of new Graph(func).loops) {
      const loop = counted(each);
      const writes = loop && writesOf(loop, isUnread);
      if (!loop || !writes || !areIndependent(writes)) continue;
      const isFrequent = (frequency.get(each.header.block) ?? 1) > LOOP_WEIGHT;
      // Once in a run, only a table of one byte is worth the code.
      if (!isFrequent && !writes.every(({ bytes }) => bytes?.every((byte) => byte === bytes[0]))) continue;
      b.site = loop.body[0].site;
      doInBulk(b, loop, writes);
    }
  }
}
