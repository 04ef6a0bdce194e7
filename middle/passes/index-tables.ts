/**
 * Has searches for an equal key consult a hash index of the table (`runtime-as/tables/key-index.ts`).
 *
 * The index must be dropped whenever a key changes. So the table's address may not escape: then every write to it is in
 * sight, and gets a store beside it that marks the index as stale. A search that runs only once gets no index.
 */

import { ABSENT, ASCENDING, DESCENDING, KEY_INDEX_SIZE, SERIAL, UNKNOWN } from "../../runtime-as/tables/constants.ts";
import { frequencies } from "../analysis/calls.ts";
import type { HeatOptions } from "../analysis/heat.ts";
import { span, within } from "../analysis/intervals.ts";
import { escapedAreas, forEachAreaAccess, overlap } from "../analysis/memory.ts";
import { formatCode, formatRange } from "../formats.ts";
import type { Builder } from "../ir/builder.ts";
import { rewriteFunction } from "../ir/edit.ts";
import type { Area, Block, Func, Location, Module } from "../ir/ir.ts";
import { addArea, isHint, type Value } from "../ir/ir.ts";
import { clean } from "./clean.ts";
import { locationKey } from "./simplify.ts";

const ORDERS: Readonly<Record<string, number>> = { eq: SERIAL, ascending: ASCENDING, descending: DESCENDING };
/** Shorter tables are searched as fast as they are looked up; and promoted numbers are scanned many at a time. */
const [FEWEST_ENTRIES, FEWEST_CELLS] = [24, 96];

/** A column of keys, and the area that holds the state of its index. */
interface Index {
  readonly column: Location;
  readonly state: Area;
}

/** The column that a scan reads, if it can be indexed. */
function columnOf({ name = "", args: [first], format }: Value, escaped: ReadonlySet<Area>): Location | undefined {
  const column = first.op === "addr" ? first.location : undefined;
  if (!(name in ORDERS) || !column?.area || escaped.has(column.area) || column.dimensions.length !== 1)
    return undefined;
  if (format && (format.ebcdic || !within(formatRange(format), span(1n - 2n ** 63n, 2n ** 63n - 2n)))) return undefined;
  const fewest = name === "eq" && format?.encoding === "cell" ? FEWEST_CELLS : FEWEST_ENTRIES;
  return column.dimensions[0].count >= fewest ? column : undefined;
}

/** The entry among the first `count`, from 1, or `ABSENT` or `UNKNOWN`. */
function lookUp(b: Builder, { name = "", args, format, value }: Value, { column, state }: Index, count: Value): Value {
  const first = b.emit("addr", "i32", [b.i32(0)], { location: column });
  const table = [b.address(state), first, column.dimensions[0].stride, count, ORDERS[name]];
  if (!format) return b.routine("lookUpText", ...table, args[2], Number(value));
  // What is too large for any key stays so.
  const { min, max } = formatRange(format);
  const sought = b.convert("i64", b.max(b.min(args[2], max + 1n), min - 1n));
  const stored = format.encoding === "cell" ? { ...format, encoding: "native" as const } : format;
  return Object.assign(b.routine("lookUpNumber", ...table, sought, formatCode(stored)), { format });
}

/** A serial search may start anywhere, so the first entry with the key answers it only from there on. */
function serialSearch(b: Builder, scan: Value, index: Index): Value {
  const [first, count] = scan.args;
  const [skipped] = first.args;
  const entry = lookUp(b, scan, index, b.add(skipped, count));
  const done = b.newBlock("i32");
  done.params[0].holds = { min: 0n, max: BigInt(index.column.dimensions[0].count) };
  b.jumpIf(b.gt(entry, skipped), done, b.sub(b.sub(entry, skipped), 1));
  b.jumpIf(b.eq(entry, ABSENT), done, count);
  b.enter(done, b.emit("scan", "i32", [...scan.args], scan));
  return done.params[0];
}

function hintFor(b: Builder, scan: Value, index: Index, mayBeAbsent: boolean): Value {
  const entry = lookUp(b, scan, index, scan.args[1]);
  entry.holds = { min: BigInt(UNKNOWN), max: BigInt(index.column.dimensions[0].count) };
  return mayBeAbsent ? entry : b.select(entry, entry, UNKNOWN);
}

/** The index for each scan that is to have one. Scans of one column in one way share theirs. */
function chooseIndexes(
  module: Module,
  scans: readonly [Value, Block][],
  { everythingHot }: HeatOptions,
): Map<Value, Index> {
  const [escaped, frequency] = [escapedAreas(module), frequencies(module)];
  const [shared, chosen] = [new Map<string, Index>(), new Map<Value, Index>()];
  for (const [scan, block] of scans) {
    const column = columnOf(scan, escaped);
    if (!column || !(everythingHot || (frequency.get(block) ?? 1) > 1)) continue;
    const key = `${locationKey(column)} ${scan.name} ${scan.value} ${scan.format && formatCode(scan.format)}`;
    const index = shared.get(key) ?? { column, state: addArea(module, "index", KEY_INDEX_SIZE) };
    shared.set(key, index);
    chosen.set(scan, index);
  }
  return chosen;
}

export function indexTables(module: Module, options: HeatOptions): void {
  const scans: [Value, Block][] = [];
  const [wanted, changed] = [new Set<Value>(), new Set<Func>()];
  for (const func of module.functions.values()) {
    for (const block of func.blocks) {
      for (const value of block.body) {
        if (value.op === "unwanted") wanted.add(value.args[0]);
        if (value.op === "scan") scans.push([value, block]);
        if (value.op === "scan" || value.op === "unwanted") changed.add(func);
      }
    }
  }
  if (changed.size === 0) return;
  const chosen = chooseIndexes(module, scans, options);
  const byArea = new Map<Area | undefined, Set<Index>>();
  for (const index of chosen.values()) byArea.set(index.column.area, new Set(byArea.get(index.column.area)).add(index));
  const staled = new Map<Value, Index[]>();
  forEachAreaAccess(module, (area, { writes, location }, value, func) => {
    for (const index of writes ? (byArea.get(area) ?? []) : []) {
      if (!location || !overlap(location, index.column)) continue;
      staled.set(value, [...(staled.get(value) ?? []), index]);
      changed.add(func);
    }
  });

  for (const func of changed) {
    rewriteFunction(module, func, (value, b) => {
      for (const { state } of staled.get(value) ?? []) b.store(b.address(state, 0, 4), 4, 0);
      const index = chosen.get(value);
      if (value.op === "unwanted") return b.int(1);
      if (isHint(value)) return index ? hintFor(b, value, index, !wanted.has(value)) : b.i32(UNKNOWN);
      return index && serialSearch(b, value, index);
    });
    clean(func);
  }
}
