/**
 * Turns a chain of tests of one value against constants, as EVALUATE makes, into a jump table. Where the constants lie
 * far apart, as codes of text do, the table goes by their hash.
 *
 * Only the first block of a chain does anything but test, so no effect is skipped; and of two tests for one constant,
 * the earlier wins.
 */

import { Builder } from "../ir/builder.ts";
import { useCounts } from "../ir/edit.ts";
import { Graph } from "../ir/graph.ts";
import { type Block, constant, constantOf, type Edge, type Func, type Module, type Value } from "../ir/ir.ts";

const FEWEST_CASES = 5;
const FEWEST_HASHED = 16;
const WIDEST_TABLE = 512;
const SPREAD = 0x9e3779b97f4a7c15n;

function caseOf({ end }: Block): { subject: Value; key: bigint; hit: Edge; miss: Edge } | undefined {
  const [test] = end.args;
  if (end.kind !== "branch" || (test.op !== "eq" && test.op !== "ne")) return undefined;
  const key = constantOf(test.args[1]);
  const [hit, miss] = test.op === "eq" ? end.edges : end.edges.toReversed();
  return key === undefined ? undefined : { subject: test.args[0], key, hit, miss };
}

interface Chain {
  readonly subject: Value;
  readonly cases: ReadonlyMap<bigint, Edge>;
  readonly otherwise: Edge;
}

const copyOf = ({ block, args }: Edge): Edge => ({ block, args: [...args] });

function spanOf(cases: Chain["cases"]): [least: bigint, width: bigint] {
  const keys = [...cases.keys()].sort((a, b) => Number(a - b));
  return [keys[0], keys[keys.length - 1] - keys[0] + 1n];
}

function isDense(cases: Chain["cases"]): boolean {
  const [, width] = spanOf(cases);
  return cases.size >= FEWEST_CASES && width <= WIDEST_TABLE && width <= cases.size * 8;
}

function jumpByValue(b: Builder, { subject, cases, otherwise }: Chain): void {
  const [least, width] = spanOf(cases);
  const offset = b.sub(subject, least);
  const index = offset.type === "i32" ? offset : b.convert("i32", b.select(b.ltu(offset, width), offset, width));
  const edges = Array.from({ length: Number(width) + 1 }, (_, at) => cases.get(least + BigInt(at)) ?? otherwise);
  b.block.end = { kind: "switch", args: [index], edges: edges.map(copyOf) };
}

/** Each entry of the table leads to the tests for the few constants that have its hash. */
function jumpByHash(b: Builder, { subject, cases, otherwise }: Chain): void {
  const bits = Math.floor(Math.log2(Math.min(cases.size, WIDEST_TABLE)));
  const hashOf = (key: Value): Value => b.convert("i32", b.shru(b.mul(b.unsigned("i64", key), SPREAD), 64 - bits));
  const [start, index] = [b.block, hashOf(subject)];
  const edges: Edge[] = Array(2 ** bits).fill(otherwise);
  // The first test of a chain is made last, so the earlier cases still come first.
  for (const [key, hit] of [...cases].toReversed()) {
    const wanted = constant(subject.type, key);
    const hash = Number(constantOf(hashOf(wanted)));
    b.block = b.newBlock();
    b.block.end = { kind: "branch", args: [b.eq(subject, wanted)], edges: [hit, edges[hash]].map(copyOf) };
    edges[hash] = { block: b.block, args: [] };
  }
  start.end = { kind: "switch", args: [index], edges: edges.map(copyOf) };
}

export function makeSwitches(module: Module, func: Func): boolean {
  if (func.blocks.filter(caseOf).length < FEWEST_CASES) return false;
  const [graph, uses] = [new Graph(func), useCounts(func)];
  const absorbed = new Set<Block>();
  for (const { block } of graph.nodes) {
    const first = absorbed.has(block) ? undefined : caseOf(block);
    if (!first) continue;
    const cases = new Map([[first.key, first.hit]]);
    let otherwise = first.miss;
    for (let next = caseOf(otherwise.block); next?.subject === first.subject; next = caseOf(otherwise.block)) {
      const { body, params, end } = otherwise.block;
      const isBare = params.length === 0 && body.length === 1 && body[0] === end.args[0] && uses[body[0].id] === 1;
      if (!isBare || graph.of(otherwise.block).predecessors.length > 1) break;
      absorbed.add(otherwise.block);
      if (!cases.has(next.key)) cases.set(next.key, next.hit);
      otherwise = next.miss;
    }
    const b = new Builder(module, func);
    b.block = block;
    const chain = { subject: first.subject, cases, otherwise };
    if (isDense(cases)) jumpByValue(b, chain);
    else if (cases.size >= FEWEST_HASHED) jumpByHash(b, chain);
  }
  return absorbed.size > 0;
}
