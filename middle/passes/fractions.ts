/**
 * Takes the 38 extra places of an inner division out of `(N / B * M + K) / D`.
 *
 * With the exact quotient, the result is the fraction X / Y, where X = (N * M + K * B) / g and Y = B * D / g for the
 * constant factor g that they share. Truncating N / B moves it by less than |M / D|. A fraction that is not whole lies
 * at least 1 / |Y| from a whole number, so where |M * B| < g the truncation can matter only if X / Y is whole: then
 * it is one nearer to zero, provided that N / B was inexact and N / B * M pulls the same way as the result.
 */
import type { Builder } from "../ir/builder.ts";
import { rewriteFunction } from "../ir/edit.ts";
import { gcd, magnitude } from "../ir/fold.ts";
import { constantOf, type Func, type Module, type Value } from "../ir/ir.ts";
import { asRatio } from "./ratios.ts";
import { factored } from "./rules.ts";
import { bound, build, DEEPEST, LONG_SCALE, negated, type Term, termOf, times } from "./terms.ts";

/** `quotient * multiplier + the addends` */
interface Linear {
  readonly quotient: Value;
  readonly multiplier: Term;
  readonly addends: readonly Term[];
}

function linear(value: Value, depth = 0): Linear | undefined {
  const { op, args } = value;
  if (op === "div" && magnitude(factored(args[0])[1]) >= LONG_SCALE) {
    return { quotient: value, multiplier: { factor: 1n, values: [] }, addends: [] };
  }
  if (depth > DEEPEST || (op !== "add" && op !== "sub" && op !== "mul")) return undefined;
  const sides = args.map((arg) => linear(arg, depth + 1));
  const found = sides[0] ?? sides[1];
  if (!found || (sides[0] && sides[1])) return undefined;
  const { quotient, multiplier, addends } = found;
  const other = termOf(args[sides[0] ? 1 : 0]);
  if (op === "mul")
    return { quotient, multiplier: times(multiplier, other), addends: addends.map((addend) => times(addend, other)) };
  if (op === "sub" && sides[1])
    return { quotient, multiplier: negated(multiplier), addends: [...addends.map(negated), other] };
  return { quotient, multiplier, addends: [...addends, op === "sub" ? negated(other) : other] };
}

function asFraction(b: Builder, { args }: Value): Value | undefined {
  const form = linear(args[0]);
  if (!form) return undefined;
  const [dividend, divisor] = form.quotient.args.map(termOf);
  const [main, below] = [times(dividend, form.multiplier), times(divisor, termOf(args[1]))];
  const above = [main, ...form.addends.map((addend) => times(addend, divisor))];
  const common = [...above, below].reduce((factor, term) => gcd(factor, term.factor), 0n);
  const error = bound(times(form.multiplier, divisor));
  if (error === undefined || error >= common) return undefined;

  const parts = above.map((term) => build(b, term, common));
  const [numerator, denominator] = [parts.reduce(b.add), build(b, below, common)];
  const result = b.div(numerator, denominator);
  const [adjusted] = b.unless(b.eq(b.mul(result, denominator), numerator), [result], () => {
    // A constant divisor divides the long dividend exactly if what it does not share with the scale divides the rest.
    const fixed = constantOf(form.quotient.args[1]);
    const shared = fixed === undefined ? 1n : gcd(fixed, dividend.factor);
    const rest = fixed === undefined ? form.quotient.args[0] : build(b, dividend, dividend.factor);
    const inexact = b.ne(b.rem(rest, build(b, divisor, shared)), 0);
    const [pull] = parts;
    const sameWay = b.or(b.and(b.gt(pull, 0), b.gt(numerator, 0)), b.and(b.lt(pull, 0), b.lt(numerator, 0)));
    return [b.select(b.and(inexact, sameWay), b.add(result, b.select(b.lt(result, 0), b.int(1), -1)), result)];
  });
  return adjusted;
}

export function removeInnerDivisions(module: Module, func: Func): void {
  rewriteFunction(module, func, (value, b) =>
    value.op === "div" && value.type === "int" ? (asFraction(b, value) ?? asRatio(b, value)) : undefined,
  );
}
