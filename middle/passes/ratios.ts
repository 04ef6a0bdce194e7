/**
 * Takes the 38 extra places of a constant quotient, as in `BALANCE * (1 + 3.25 / 1200)`, out of `(x * C + K) / D`.
 *
 * C / D lies a tiny e from a ratio p / q of small numbers. So the result is (X + q * x * e) / q, for the integer
 * X = x * p + K * q / D. Where |q * x * e| < 1, only the sign s of x * e matters, and it is (2X + s) / 2q.
 */
import type { Builder } from "../ir/builder.ts";
import { gcd, magnitude } from "../ir/fold.ts";
import type { Value } from "../ir/ir.ts";
import { bound, build, DEEPEST, LONG_SCALE, negated, type Term, termOf, times } from "./terms.ts";

const LARGEST_DENOMINATOR = 10n ** 15n;

/** A value as a sum of terms. A product is opened up if one side is a single term. */
function termsOf(value: Value, depth = 0): Term[] {
  const { op, args } = value;
  if (depth > DEEPEST / 2 || (op !== "add" && op !== "sub" && op !== "mul")) return [termOf(value)];
  const [left, right] = args.map((arg) => termsOf(arg, depth + 1));
  if (op !== "mul") return [...left, ...(op === "sub" ? right.map(negated) : right)];
  return left.length > 1 && right.length > 1 ? [termOf(value)] : left.flatMap((a) => right.map((b) => times(a, b)));
}

/** The last convergent of the continued fraction of `above / below`, both positive, whose denominator is small. */
function nearestRatio(above: bigint, below: bigint): [bigint, bigint] {
  let [p, q, earlierP, earlierQ] = [above / below, 1n, 1n, 0n];
  for (let [a, b] = [below, above % below]; b !== 0n; [a, b] = [b, a % b]) {
    if ((a / b) * q + earlierQ > LARGEST_DENOMINATOR) break;
    [p, q, earlierP, earlierQ] = [(a / b) * p + earlierP, (a / b) * q + earlierQ, p, q];
  }
  return [p, q];
}

export function asRatio(b: Builder, { args }: Value): Value | undefined {
  const divisor = termOf(args[1]);
  const scale = divisor.factor;
  if (scale < LONG_SCALE) return undefined;
  const terms = termsOf(args[0]).map((term) => {
    const [size, q] = nearestRatio(magnitude(term.factor), scale);
    const p = term.factor < 0n ? -size : size;
    return { term, p, q, gap: term.factor * q - p * scale };
  });
  const [inexact, ...others] = terms.filter(({ gap }) => gap !== 0n);
  if (!inexact || others.length > 0) return undefined;
  const common = terms.reduce((multiple, { q }) => (multiple * q) / gcd(multiple, q), 1n);
  const error = bound({ factor: (inexact.gap * common) / inexact.q, values: inexact.term.values });
  if (error === undefined || error >= scale) return undefined;

  const x = build(b, { factor: 1n, values: inexact.term.values });
  const pull = b.select(b.gt(x, 0), b.int(1), b.select(b.lt(x, 0), b.int(-1), 0));
  const doubled = terms.map(({ term, p, q }) => build(b, { factor: (2n * p * common) / q, values: term.values }));
  const numerator = doubled.reduce(b.add, inexact.gap > 0n ? pull : b.neg(pull));
  return b.div(numerator, build(b, { factor: 2n * common, values: divisor.values }));
}
