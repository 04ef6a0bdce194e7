/** Exponentiation: exact for a whole exponent, and otherwise rounded to `REAL_DIGITS` digits. */
import { High, Low, Slot } from "../abi";
import {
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
  shift,
  swap,
} from "./big";
import { BITS, exponential, logOfDecimal, logOfTen, negate, reduce } from "./reals";
import { asBig, powerOfTen, returnBig, returnSmall, setScale, shiftDecimal } from "./wide";

/** Enough for any item, and few enough that a result which ought to be exact rounds to that. */
export const REAL_DIGITS = 50;
/** An exact power may have this many bits. A longer one is approximated. */
const EXACT_BITS: i64 = 65536;
/** A power beyond 10 to this is a size error. */
const LARGEST_EXPONENT = 20000;
const QUOTIENT_PLACES = 38;

const BASE = memory.data(16, 16);
const EXPONENT = memory.data(16, 16);
const RESULT = memory.data(16, 16);
const WORK = memory.data(16, 16);
const REST = memory.data(16, 16);
/** A formula often has the same power twice, so the last one is kept. */
const LAST_BASE = memory.data(16, 16);
const LAST_POWER = memory.data(16, 16);
let lastExponent: u32 = 0;

let failed = false;

/** Whether the last power had no value: a size error. */
export function powerFailed(): bool {
  return failed;
}

/** Drops the zeros that end a decimal's fraction, and gives its new scale. */
export function dropZeros(units: Big, scale: i32): i32 {
  if (units.count === 0) return 0;
  for (; scale > 0 && divideSmall(assign(big(WORK), units), 10) === 0; scale--) swap(units, big(WORK));
  return scale;
}

/** Returns a fixed-point number times 10^tens, rounded to `REAL_DIGITS` places before that. */
export function returnReal(value: Big, tens: i32, slot: Slot): Low {
  shift(value, shiftDecimal(value, REAL_DIGITS), 1 - BITS);
  shift(value, multiplyAdd(value, 1, 1), -1);
  setScale(dropZeros(value, REAL_DIGITS - tens));
  return returnBig(value, slot);
}

/** Returns e to a fixed-point power, or its negation. Fails if that is too large. */
export function returnExponential(power: Big, negative: bool, slot: Slot): Low {
  const tiny = power.negative;
  const tens = bitCount(power) > BITS + 20 ? LARGEST_EXPONENT + 1 : reduce(power, logOfTen());
  if (abs(tens) > LARGEST_EXPONENT) return returnWhole(0, !tiny);
  exponential(power);
  return returnReal(negative ? negate(power) : power, tens, slot);
}

function returnWhole(value: i64, failure: bool): Low {
  failed = failure;
  setScale(0);
  return returnSmall(value);
}

function exactPower(base: Big, exponent: u32): Big {
  const result = big(RESULT);
  const last = big(LAST_BASE);
  if (exponent === lastExponent && base.negative === last.negative && compareMagnitudes(base, last) === 0) {
    return assign(result, big(LAST_POWER));
  }
  assign(result, base);
  for (let bit = 30 - <i32>clz(exponent); bit >= 0; bit--) {
    const square = multiply(big(WORK), result, result);
    if ((exponent >> bit) & 1) multiply(result, square, base);
    else swap(result, square);
  }
  lastExponent = exponent;
  assign(last, base);
  assign(big(LAST_POWER), result);
  return result;
}

/** Leaves the scale for `lastScale`, and the outcome for `powerFailed`. */
export function power(a: Low, aHigh: High, aScale: i32, b: Low, bHigh: High, bScale: i32, slot: Slot): Low {
  const base = assign(big(BASE), asBig(a, aHigh, BASE));
  const exponent = assign(big(EXPONENT), asBig(b, bHigh, EXPONENT));
  const scale = dropZeros(base, aScale);
  const places = max(dropZeros(shiftDecimal(exponent, max(-bScale, 0)), bScale), 0);
  if (base.count === 0) return returnWhole(0, exponent.count === 0 || exponent.negative);
  if (exponent.count === 0) return returnWhole(1, false);
  if (base.negative && places > 0) return returnWhole(0, true);
  failed = false;

  const times = <i64>limbOrZero(exponent, 0);
  if (places === 0 && exponent.count === 1 && times * max(bitCount(base), abs(scale)) <= EXACT_BITS) {
    const result = exactPower(base, <u32>times);
    const resultScale = scale * <i32>times;
    if (!exponent.negative) {
      setScale(resultScale);
      return returnBig(result, slot);
    }
    // The reciprocal keeps as many more places as it has leading zeros, so that no precision is lost.
    const kept = QUOTIENT_PLACES + max(((bitCount(result) * 1233) >> 12) - resultScale, 0);
    setScale(kept);
    return returnBig(divide(big(WORK), big(REST), powerOfTen(max(kept + resultScale, 0)), result, false), slot);
  }
  const negative = base.negative && (times & 1) === 1;
  base.negative = false;
  return returnExponential(
    shiftDecimal(multiply(big(RESULT), logOfDecimal(base, scale), exponent), -places),
    negative,
    slot,
  );
}
