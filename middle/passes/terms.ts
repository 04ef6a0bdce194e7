/** Products of a constant and some values, in which `fractions.ts` and `ratios.ts` see a quotient's long scale. */
import { isBounded, largest, rangeOf } from "../analysis/intervals.ts";
import type { Builder } from "../ir/builder.ts";
import { magnitude } from "../ir/fold.ts";
import type { Value } from "../ir/ir.ts";
import { factored } from "./rules.ts";

export const LONG_SCALE = 10n ** 22n;
export const DEEPEST = 12;

/** A constant times some values. */
export interface Term {
  readonly factor: bigint;
  readonly values: readonly Value[];
}

export function termOf(value: Value): Term {
  const [rest, factor] = factored(value);
  return { factor, values: rest ? [rest] : [] };
}

export const times = (a: Term, b: Term): Term => ({ factor: a.factor * b.factor, values: [...a.values, ...b.values] });
export const negated = (term: Term): Term => ({ ...term, factor: -term.factor });

export function bound({ factor, values }: Term): bigint | undefined {
  const ranges = values.map(rangeOf);
  return ranges.every(isBounded)
    ? ranges.reduce((product, range) => product * largest(range), magnitude(factor))
    : undefined;
}

export const build = (b: Builder, { factor, values }: Term, over = 1n): Value =>
  b.mul(values.reduce(b.mul, b.int(1)), factor / over);
