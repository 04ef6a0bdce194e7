/**
 * Logarithms, exponentials and the circular functions, by their series, on binary fixed-point numbers with
 * `BITS` bits after the point. Each function works in place, and has its own working numbers.
 */
import {
  addOrSubtract,
  assign,
  Big,
  big,
  bitCount,
  compareMagnitudes,
  divide,
  divideSmall,
  limbOrZero,
  multiply,
  multiplyAdd,
  setSmall,
  shift,
  swap,
} from "./big";
import { shiftDecimal } from "./wide";

export const BITS = 256;

const NUMBERS = memory.data(16 * 20, 16);

function number(index: i32): Big {
  return big(NUMBERS + index * 16);
}

export function setInteger(to: Big, value: i64): Big {
  return shift(to, setSmall(to, value), BITS);
}

/** Turns the units of a decimal into a fixed-point number. */
export function fromDecimal(value: Big, scale: i32): Big {
  return shiftDecimal(shift(value, value, BITS), -scale);
}

export function times(value: Big, factor: Big): Big {
  return shift(value, multiply(number(0), value, factor), -BITS);
}

export function over(value: Big, divisor: Big): Big {
  swap(value, divide(number(0), number(1), shift(number(2), value, BITS), divisor, false));
  return value;
}

function plus(value: Big, addend: Big): Big {
  return addOrSubtract(value, value, addend, false);
}

export function negate(value: Big): Big {
  value.negative = value.count > 0 && !value.negative;
  return value;
}

/** The integer square root, by Newton's method from above. */
export function integerRoot(value: Big): Big {
  if (value.count === 0) return value;
  // The root of the first 62 bits, rounded up past any error, starts it with 30 bits right.
  const dropped = max(bitCount(value) - 61, 0) >> 1;
  const guess = shift(number(3), value, -2 * dropped);
  const first = ((<u64>limbOrZero(guess, 1)) << 32) | limbOrZero(guess, 0);
  shift(guess, setSmall(guess, <i64>sqrt(<f64>first) + 2), dropped);
  while (true) {
    const next = plus(divide(number(0), number(1), value, guess, false), guess);
    if (compareMagnitudes(shift(next, next, -1), guess) >= 0) return assign(value, guess);
    assign(guess, next);
  }
}

export function squareRoot(value: Big): Big {
  return integerRoot(shift(value, value, BITS));
}

/** x + x^3/3 + x^5/5 + ..., the inverse hyperbolic tangent; or with alternating signs, the inverse tangent. */
function oddSeries(value: Big, alternating: bool): Big {
  const square = times(assign(number(4), value), value);
  if (alternating) negate(square);
  const power = assign(number(5), value);
  for (let n: u32 = 3; power.count > 0; n += 2) {
    divideSmall(assign(number(6), times(power, square)), n);
    plus(value, number(6));
  }
  return value;
}

function oddSeriesOfReciprocal(to: Big, n: u32, alternating: bool): Big {
  divideSmall(setInteger(to, 1), n);
  return oddSeries(to, alternating);
}

export function logOfTwo(): Big {
  const kept = number(7);
  return kept.count > 0 ? kept : multiplyAdd(oddSeriesOfReciprocal(kept, 3, false), 2, 0);
}

/** By Machin's formula. */
export function halfPi(): Big {
  const kept = number(8);
  if (kept.count > 0) return kept;
  multiplyAdd(oddSeriesOfReciprocal(kept, 5, true), 8, 0);
  return addOrSubtract(kept, kept, multiplyAdd(oddSeriesOfReciprocal(number(9), 239, true), 2, 0), true);
}

/** The natural logarithm of a positive integer, which is given as it is and not in fixed point. */
export function logOfInteger(value: Big): Big {
  const twos = bitCount(value);
  const unit = setInteger(number(10), 1);
  shift(value, value, BITS - twos);
  const sum = addOrSubtract(number(11), value, unit, false);
  multiplyAdd(oddSeries(over(addOrSubtract(value, value, unit, true), sum), false), 2, 0);
  return plus(value, multiplyAdd(assign(number(10), logOfTwo()), twos, 0));
}

export function logOfTen(): Big {
  const kept = number(12);
  return kept.count > 0 ? kept : logOfInteger(setSmall(kept, 10));
}

/** The natural logarithm of a positive decimal. */
export function logOfDecimal(units: Big, scale: i32): Big {
  const tens = multiplyAdd(assign(number(13), logOfTen()), abs(scale), 0);
  return addOrSubtract(units, logOfInteger(units), tens, scale > 0);
}

/** Takes whole multiples of `period` out of a value, and gives the low bits of how many. */
export function reduce(value: Big, period: Big): i32 {
  const count = divide(number(14), number(15), value, period, true);
  swap(value, number(15));
  return count.negative ? -(<i32>limbOrZero(count, 0)) : <i32>limbOrZero(count, 0);
}

/** e^x, for a small x. */
export function exponential(value: Big): Big {
  const x = assign(number(16), value);
  const term = setInteger(number(17), 1);
  assign(value, term);
  for (let n: u32 = 1; term.count > 0; n++) {
    divideSmall(times(term, x), n);
    plus(value, term);
  }
  return value;
}

/** The sine of the value plus some quarter turns. */
export function sine(value: Big, quarters: i32): Big {
  quarters += reduce(value, halfPi());
  const square = negate(times(assign(number(16), value), value));
  const term = quarters & 1 ? setInteger(number(17), 1) : assign(number(17), value);
  assign(value, term);
  for (let n: u32 = quarters & 1 ? 1 : 2; term.count > 0; n += 2) {
    divideSmall(times(term, square), n * (n + 1));
    plus(value, term);
  }
  return quarters & 2 ? negate(value) : value;
}

/** Halves the angle three times, so that the series is short. */
export function arcTangent(value: Big): Big {
  const unit = setInteger(number(18), 1);
  for (let i = 0; i < 3; i++) over(value, plus(squareRoot(plus(times(assign(number(19), value), value), unit)), unit));
  return multiplyAdd(oddSeries(value, true), 8, 0);
}
