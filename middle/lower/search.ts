/** SEARCH and SEARCH ALL. */
import type { Condition, Expr, Ref, Relation, StatementOf } from "../../frontend/model/index.ts";
import type { Value } from "../ir/ir.ts";
import { locate } from "./addresses.ts";
import { compareOperands, comparesNumbers, paddedTo } from "./conditions.ts";
import type { Context } from "./context.ts";
import { lowerBranches } from "./control.ts";
import { moveInteger } from "./move.ts";
import { formatOf, integerOf, isNumeric, kindOf, numberOf, smallIntegerOf, textOf } from "./operands.ts";
import { fixedLength, unitsAt } from "./values.ts";

const sameItem = (expr: Expr, item: Ref): boolean =>
  expr.kind === "ref" && expr.storage === item.storage && expr.offset === item.offset;

/** An operand that stays the same while the search runs, and cannot fail. */
function isSteady(expr: Expr, changing: readonly (Ref | undefined)[]): boolean {
  if (expr.kind === "number" || expr.kind === "string") return true;
  if (expr.kind !== "ref" || expr.subscripts.length > 0 || expr.slice || expr.shorterBy?.length) return false;
  return expr.storage.lifetime !== "based" && changing.every((item) => item?.storage !== expr.storage);
}

const SCAN_RELATIONS: Record<Relation, [string, string]> = {
  "=": ["eq", "eq"],
  "<>": ["ne", "ne"],
  "<": ["lt", "gt"],
  "<=": ["le", "ge"],
  ">": ["gt", "lt"],
  ">=": ["ge", "le"],
};
const OPPOSITES: Record<string, string> = { eq: "ne", ne: "eq", lt: "ge", ge: "lt", gt: "le", le: "gt" };

/** A test that every entry which satisfies the search must pass: one of its keys against a steady value. */
function firstTest(
  search: StatementOf<"search">,
  condition: Condition,
  negated = false,
): [Ref, string, Expr] | undefined {
  if (condition.kind === "not") return firstTest(search, condition.operand, !negated);
  if (condition.kind === "and" && !negated) return firstTest(search, condition.operands[0]);
  if (condition.kind !== "compare") return undefined;
  const changing = [search.index, search.varying];
  const sides = [condition.left, condition.right];
  const side = sides.findIndex((key) => {
    if (key.kind !== "ref" || key.slice || key.shorterBy?.length || key.earlierBy?.length) return false;
    const indexes = key.subscripts.map(({ index }) => index);
    const last = indexes.pop();
    return last && sameItem(last, search.index) && indexes.every((index) => isSteady(index, changing));
  });
  const [key, value] = [sides[side], sides[1 - side]];
  if (key?.kind !== "ref" || !isSteady(value, changing)) return undefined;
  const relation = SCAN_RELATIONS[condition.relation][side];
  return [key, negated ? OPPOSITES[relation] : relation, value];
}

/** Counts the entries, from the index on, that fail the search's first test. `left` is how many there are. */
function countFailures(cx: Context, search: StatementOf<"search">, left: Value): Value | undefined {
  const test =
    search.branches.length === 1 && !cx.unit.options.unchecked && firstTest(search, search.branches[0].condition);
  if (!test) return undefined;
  const [key, name, value] = test;
  const size = key.subscripts[key.subscripts.length - 1].stride;
  if (key.type.kind === "numeric" && comparesNumbers(key, value) && kindOf(value) === "numeric") {
    const number = numberOf(cx, value);
    if (typeof number.scale !== "number" || number.scale > key.type.scale) return undefined;
    const args = [locate(cx, key).address, left, unitsAt(cx, number, key.type.scale)];
    return cx.emit("scan", "i32", args, { name, size, format: formatOf(key.type, key.size) });
  }
  const isText = (expr: Expr): boolean => !isNumeric(expr) && kindOf(expr) !== "national";
  if (name !== "eq" || cx.program.collating || !isText(key) || !isText(value)) return undefined;
  const text = paddedTo(cx, textOf(cx, value), key.size);
  if (fixedLength(text) !== key.size) return undefined;
  return cx.emit("scan", "i32", [locate(cx, key).address, left, text.address], { name, size, value: BigInt(key.size) });
}

/** The table's present number of entries, which must be one that it can have. */
function entryCount(cx: Context, count: Expr, key: Ref | undefined): Value {
  const table = key?.subscripts.at(-1);
  if (table && count.kind === "ref" && !cx.unit.options.unchecked) {
    const message = `${count.name} is \x01, but ${table.table} has at most ${table.count} occurrences`;
    cx.check(integerOf(cx, count), -(2n ** 63n), table.count, cx.message(message));
  }
  return cx.max(smallIntegerOf(cx, count), 0);
}

export function lowerSearch(cx: Context, search: StatementOf<"search">): void {
  const { index, varying, branches, atEnd } = search;
  const done = cx.newBlock();
  const count = entryCount(cx, search.count, firstTest(search, branches[0].condition)?.[0]);
  const advance = (by: Value): void => {
    for (const item of varying ? [index, varying] : [index])
      moveInteger(cx, cx.add(integerOf(cx, item), cx.convert("int", by)), item);
  };
  cx.loop((ended) => {
    const position = smallIntegerOf(cx, index);
    cx.jumpIf(cx.gt(position, count), ended);
    const left = cx.add(cx.sub(count, position), 1);
    const failures = countFailures(cx, search, left);
    if (failures) {
      advance(failures);
      cx.jumpIf(cx.eq(failures, left), ended);
    }
    lowerBranches(cx, branches, done);
    advance(cx.i32(1));
  });
  cx.statements(atEnd);
  cx.enter(done);
}

type SearchAll = StatementOf<"searchAll">;

/** With fewer entries, a second loop is not worth its code. */
const FEWEST_TO_LOOK_AHEAD = 24;

/** Whether entries may be compared that the search would not have reached: nothing can come of it but the answer. */
function canLookAhead(cx: Context, { index, keys }: SearchAll): boolean {
  const steady = (expr: Expr): boolean => isSteady(expr, [index]);
  const isRepeatable = (expr: Expr): boolean =>
    expr.kind === "ref" && !expr.slice
      ? expr.storage !== index.storage && expr.subscripts.every((subscript) => steady(subscript.index))
      : steady(expr);
  return (
    cx.unit.options.level !== 0 &&
    !cx.program.collating &&
    keys.length <= 2 &&
    (keys[0].key.subscripts.at(-1)?.count ?? 0) >= FEWEST_TO_LOOK_AHEAD &&
    keys.every(({ key, value }) => key.size <= 32 && isRepeatable(value))
  );
}

/** Sets the index to an entry, and says whether that is the one sought, and whether it comes before it. */
function probe(cx: Context, { index, keys }: SearchAll, entry: Value): [equal: Value, before: Value] {
  moveInteger(cx, entry, index);
  return keys
    .map(({ key, value, descending }): [Value, Value] => {
      const compare = compareOperands(cx, key, value);
      const before = compare(descending ? ">" : "<");
      return [compare("="), before];
    })
    .reduce(([equal, before], next) => [cx.and(equal, next[0]), cx.or(before, cx.and(equal, next[1]))]);
}

/**
 * Probes the same entries as GnuCOBOL, so that equal keys, or a table that is not in order, give the same answer.
 * Which way a probe leads cannot be predicted, so that is chosen without a branch.
 */
export function lowerSearchAll(cx: Context, search: SearchAll): void {
  const { index, count, keys, found, atEnd } = search;
  const [hit, done] = [cx.newBlock(), cx.newBlock()];
  const entries = entryCount(cx, count, keys[0].key);
  const [low, high] = [cx.variable("i32", 0), cx.variable("i32", cx.add(entries, 1))];
  const most = cx.unit.options.unchecked ? undefined : keys[0].key.subscripts.at(-1)?.count;
  const holds = most === undefined ? undefined : { min: 1n, max: BigInt(most) };
  const between = (below: Value, above: Value): Value =>
    cx.emit("shru", "i32", [cx.add(below, above), cx.i32(1)], { holds });

  // Each probe has to wait for the last. So both that may come next are made beside it, which halves the waiting.
  if (canLookAhead(cx, search)) {
    cx.loop((narrow) => {
      const [below, above] = [cx.get(low), cx.get(high)];
      cx.jumpIf(cx.lt(cx.sub(above, below), 4), narrow);
      const middle = between(below, above);
      const [left, right] = [between(below, middle), between(middle, above)];
      const [[isLeft, pastLeft], [isRight, pastRight], [isMiddle, pastMiddle]] = [left, right, middle].map((entry) =>
        probe(cx, search, entry),
      );
      cx.jumpIf(isMiddle, hit);
      moveInteger(cx, cx.select(pastMiddle, right, left), index);
      cx.jumpIf(cx.select(pastMiddle, isRight, isLeft), hit);
      cx.set(low, cx.select(pastMiddle, cx.select(pastRight, right, middle), cx.select(pastLeft, left, below)));
      cx.set(high, cx.select(pastMiddle, cx.select(pastRight, above, right), cx.select(pastLeft, middle, left)));
    });
  }
  cx.loop((missed) => {
    const [below, above] = [cx.get(low), cx.get(high)];
    cx.jumpIf(cx.le(cx.sub(above, below), 1), missed);
    const middle = between(below, above);
    const [equal, before] = probe(cx, search, middle);
    cx.jumpIf(equal, hit);
    cx.set(low, cx.select(before, middle, below));
    cx.set(high, cx.select(before, above, middle));
  });
  cx.statements(atEnd);
  cx.jump(done);
  cx.block = hit;
  cx.statements(found);
  cx.enter(done);
}
