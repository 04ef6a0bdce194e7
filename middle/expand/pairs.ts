/**
 * What loops write out of the arithmetic on two words (see `runtime-as/numbers/wide.ts`): the product of two single
 * words, and a quotient by a constant, which the engine then turns into multiplications.
 */
import type { Builder } from "../ir/builder.ts";
import type { Value } from "../ir/ir.ts";

export type Pair = readonly [low: Value, high: Value];

const HALF = 2n ** 32n;

/** Two's complement words, negated where `sign` is -1 and not 0. */
function negatedIf(b: Builder, [low, upper]: Pair, sign: Value): Pair {
  const carry = b.and(sign, b.unsigned("i64", b.eq(low, 0)));
  return [b.sub(b.xor(low, sign), sign), b.add(b.xor(upper, sign), carry)];
}

/** In a pair the low word is signed too, so it lends the high one its sign. */
const twosComplementOf = (b: Builder, [low, high]: Pair): Pair => [low, b.add(high, b.shr(low, 63))];
const pairFrom = (b: Builder, [low, upper]: Pair): Pair => [low, b.sub(upper, b.shr(low, 63))];

export function productOfWords(b: Builder, left: Value, right: Value): Pair {
  const [[leftLow, leftHigh], [rightLow, rightHigh]] = [left, right].map((word) => [
    b.and(word, HALF - 1n),
    b.shr(word, 32),
  ]);
  const middle = b.add(b.mul(leftHigh, rightLow), b.shru(b.mul(leftLow, rightLow), 32));
  const other = b.add(b.mul(leftLow, rightHigh), b.and(middle, HALF - 1n));
  const upper = b.add(b.add(b.mul(leftHigh, rightHigh), b.shr(middle, 32)), b.shr(other, 32));
  return pairFrom(b, [b.mul(left, right), upper]);
}

function splitTwos(divisor: bigint): [twos: number, odd: bigint] {
  let twos = 0;
  while (twos < 63 && ((divisor >> BigInt(twos)) & 1n) === 0n) twos++;
  return [twos, divisor >> BigInt(twos)];
}

/** Whether a divisor is half a word, after its factors of two. Powers of ten are, up to 10^13. */
export const isShortDivisor = (divisor: bigint): boolean => divisor > 0n && splitTwos(divisor)[1] < HALF;

/** Of a dividend that is not on the heap, by a divisor that `isShortDivisor`. */
export function quotientOfPair(b: Builder, dividend: Pair, divisor: bigint): Pair {
  const [twos, odd] = splitTwos(divisor);
  const words = twosComplementOf(b, dividend);
  const sign = b.shr(words[1], 63);
  let [low, upper] = negatedIf(b, words, sign);
  if (twos > 0) [low, upper] = [b.or(b.shru(low, twos), b.shl(upper, 64 - twos)), b.shru(upper, twos)];

  const bringDown = (above: Value, quotient: Value, half: Value): Value =>
    b.or(b.shl(b.sub(above, b.mul(quotient, odd)), 32), half);
  const first = b.binary("divu", upper, odd);
  const middle = bringDown(upper, first, b.shru(low, 32));
  const second = b.binary("divu", middle, odd);
  const third = b.binary("divu", bringDown(middle, second, b.and(low, HALF - 1n)), odd);
  return pairFrom(b, negatedIf(b, [b.or(b.shl(second, 32), third), first], sign));
}
