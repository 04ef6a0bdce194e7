/**
 * Arithmetic on the IR's `int`. A value is `high * 2^64 + low`, both signed, so `high` is 0 for any that fits
 * 64 bits. Past 2^127 or so, `high` is `BIG` and `low` is the address of a `Big`.
 */
import { High, Low, Slot } from "../abi";
import { allocate } from "../system/heap";
import {
  addOrSubtract,
  assign,
  Big,
  big,
  compareMagnitudes,
  divide,
  limbOrZero,
  multiply,
  multiplyAdd,
  setMagnitude,
  setSmall,
  swap,
} from "./big";

export const BIG: i64 = i64.MIN_VALUE;

const LEFT = memory.data(16, 16);
const RIGHT = memory.data(16, 16);
const RESULT = memory.data(16, 16);
const REST = memory.data(16, 16);
const POWER = memory.data(16, 16);

let high: i64 = 0;
let scale: i32 = 0;

/** The high half of the integer that a routine has just returned. */
export function wideHigh(): i64 {
  return high;
}

/** The scale of the number that a routine has just returned. */
export function lastScale(): i32 {
  return scale;
}

export function setScale(value: i32): void {
  scale = value;
}

export function returnPair(low: i64, upper: i64): Low {
  high = upper;
  return low;
}

export function returnSmall(value: i64): Low {
  high = 0;
  return value;
}

/** Returns a magnitude below 2^127 - 2^64. */
export function returnMagnitude(low: u64, upper: u64, negative: bool): Low {
  if (negative) {
    upper = ~upper + <u64>(low === 0);
    low = 0 - low;
  }
  high = <i64>(upper + (low >> 63));
  return <i64>low;
}

/** Returns a `Big`, whose limbs the slot may take in exchange for its own. */
export function returnBig(value: Big, slot: Slot): Low {
  const upper = (limbOrZero(value, 3) << 32) | limbOrZero(value, 2);
  if (value.count <= 4 && upper < 0x7ffffffffffffffe) {
    return returnMagnitude((limbOrZero(value, 1) << 32) | limbOrZero(value, 0), upper, value.negative);
  }
  swap(value, big(slot));
  high = BIG;
  return <i64>slot;
}

export function isNegative(low: i64, upper: i64): bool {
  return upper === BIG ? big(<usize>low).negative : (upper === 0 ? low : upper) < 0;
}

/** The two words of the magnitude of a value that is not `BIG`. */
export function lowMagnitude(low: i64, upper: i64): u64 {
  return <u64>((upper === 0 ? low : upper) < 0 ? -low : low);
}

export function highMagnitude(low: i64, upper: i64): u64 {
  const word = upper + (low >> 63);
  return <u64>(word < 0 ? ~word + <i64>(low === 0) : word);
}

/** The value as a `Big`, which is `spare` unless it is one already. */
export function asBig(low: i64, upper: i64, spare: usize): Big {
  if (upper === BIG) return big(<usize>low);
  return setMagnitude(big(spare), lowMagnitude(low, upper), highMagnitude(low, upper), isNegative(low, upper));
}

export function multiplyHigh(a: u64, b: u64): u64 {
  const aLow = a & 0xffffffff;
  const bLow = b & 0xffffffff;
  const middle = (a >> 32) * bLow + ((aLow * bLow) >> 32);
  return (a >> 32) * (b >> 32) + (middle >> 32) + ((aLow * (b >> 32) + (middle & 0xffffffff)) >> 32);
}

/** One 32-bit digit of `(upper * 2^32 + digit) / divisor`, for a divisor with its top bit set. */
function quotientDigit(upper: u64, digit: u64, divisor: u64): u64 {
  const top = divisor >> 32;
  const guess = upper / top;
  const needed = guess * (divisor & 0xffffffff);
  const available = ((upper - guess * top) << 32) | digit;
  // The guess is at most two too large, and whether it is cannot be predicted.
  const isOver = <u64>(needed > available);
  return guess - isOver - (isOver & <u64>(needed - available > divisor));
}

/** `(upper * 2^64 + low) / divisor`, where `upper < divisor`. */
export function divideLong(upper: u64, low: u64, divisor: u64): u64 {
  if (divisor >> 32 === 0) {
    const leading = (upper << 32) | (low >> 32);
    const quotient = leading / divisor;
    return (quotient << 32) | ((((leading - quotient * divisor) << 32) | (low & 0xffffffff)) / divisor);
  }
  const spare = clz(divisor);
  divisor <<= spare;
  upper = (upper << spare) | ((low >> 1) >> (63 - spare));
  low <<= spare;
  const first = inline.always(quotientDigit(upper, low >> 32, divisor));
  const rest = ((upper << 32) | (low >> 32)) - first * divisor;
  return (first << 32) | inline.always(quotientDigit(rest, low & 0xffffffff, divisor));
}

function addWide(a: i64, aHigh: i64, b: i64, bHigh: i64, subtract: bool, slot: Slot): Low {
  const limit: i64 = 0x2000000000000000;
  if (<u64>((aHigh + limit) | (bHigh + limit)) >> 62 !== 0) {
    return returnBig(addOrSubtract(big(RESULT), asBig(a, aHigh, LEFT), asBig(b, bHigh, RIGHT), subtract), slot);
  }
  const low = subtract ? a - b : a + b;
  const overflowed = ((a ^ low) & (subtract ? a ^ b : b ^ low)) >> 63;
  return returnPair(low, (subtract ? aHigh - bHigh : aHigh + bHigh) + (overflowed & ((a >> 63) | 1)));
}

/** @pure */
export function wideAdd(a: Low, aHigh: High, b: Low, bHigh: High, slot: Slot): Low {
  return inline.always(addWide(a, aHigh, b, bHigh, false, slot));
}

/** @pure */
export function wideSub(a: Low, aHigh: High, b: Low, bHigh: High, slot: Slot): Low {
  return addWide(a, aHigh, b, bHigh, true, slot);
}

/** @pure */
export function wideAbs(a: Low, aHigh: High, slot: Slot): Low {
  return addWide(0, 0, a, aHigh, isNegative(a, aHigh), slot);
}

/** At least the number of bits in the magnitude of a value that is not `BIG`. */
function bitBound(low: i64, upper: i64): i64 {
  return upper === 0 ? 64 - clz(abs(low)) : 128 - clz(abs(upper));
}

/** @pure The product of two values, which must be below 2^126. */
export function pairMul(a: Low, aHigh: High, b: Low, bHigh: High): Low {
  const low = a * b;
  const upper = <i64>inline.always(multiplyHigh(a, b)) + a * (bHigh + (b >> 63)) + b * (aHigh + (a >> 63));
  return returnPair(low, upper - (low >> 63));
}

/** @pure */
export function wideMul(a: Low, aHigh: High, b: Low, bHigh: High, slot: Slot): Low {
  if (aHigh !== BIG && bHigh !== BIG && bitBound(a, aHigh) + bitBound(b, bHigh) <= 126)
    return inline.always(pairMul(a, aHigh, b, bHigh));
  return returnBig(multiply(big(RESULT), asBig(a, aHigh, LEFT), asBig(b, bHigh, RIGHT)), slot);
}

/** @pure The quotient of two values that are not `BIG`. */
export function pairDiv(a: Low, aHigh: High, b: Low, bHigh: High): Low {
  const negative = (aHigh === 0 ? a : aHigh) < 0 !== (bHigh === 0 ? b : bHigh) < 0;
  const low = inline.always(lowMagnitude(a, aHigh));
  const upper = inline.always(highMagnitude(a, aHigh));
  const divisor = inline.always(lowMagnitude(b, bHigh));
  const divisorHigh = inline.always(highMagnitude(b, bHigh));
  if (divisorHigh === 0) {
    if (upper === 0) return returnMagnitude(low / divisor, 0, negative);
    const top = upper < divisor ? 0 : upper / divisor;
    return returnMagnitude(divideLong(upper - top * divisor, low, divisor), top, negative);
  }
  if (upper < divisorHigh) return returnSmall(0);
  // An estimate from the divisor's top 64 bits is exact or one too large (Warren, Hacker's Delight, 9-5).
  const spare = clz(divisorHigh);
  const top = (divisorHigh << spare) | ((divisor >> 1) >> (63 - spare));
  let guess = divideLong(upper >> 1, (upper << 63) | (low >> 1), top) >> (63 - spare);
  if (guess !== 0) guess--;
  const used = guess * divisor;
  const restHigh = upper - multiplyHigh(guess, divisor) - guess * divisorHigh - <u64>(low < used);
  if (restHigh > divisorHigh || (restHigh === divisorHigh && low - used >= divisor)) guess++;
  return returnMagnitude(guess, 0, negative);
}

/** @pure The remainder of two values that are not `BIG`. */
export function pairRem(a: Low, aHigh: High, b: Low, bHigh: High): Low {
  const quotient = pairDiv(a, aHigh, b, bHigh);
  const used = pairMul(quotient, high, b, bHigh);
  const low = a - used;
  return returnPair(low, aHigh - high + ((((a ^ low) & (a ^ used)) >> 63) & ((a >> 63) | 1)));
}

/** @pure */
export function wideDiv(a: Low, aHigh: High, b: Low, bHigh: High, slot: Slot): Low {
  if (aHigh !== BIG && bHigh !== BIG) return pairDiv(a, aHigh, b, bHigh);
  return returnBig(divide(big(RESULT), big(REST), asBig(a, aHigh, LEFT), asBig(b, bHigh, RIGHT), false), slot);
}

/** @pure */
export function wideRem(a: Low, aHigh: High, b: Low, bHigh: High, slot: Slot): Low {
  if (aHigh !== BIG && bHigh !== BIG) return pairRem(a, aHigh, b, bHigh);
  divide(big(RESULT), big(REST), asBig(a, aHigh, LEFT), asBig(b, bHigh, RIGHT), true);
  return returnBig(big(REST), slot);
}

/** @pure Negative, zero or positive. */
export function wideCompare(a: Low, aHigh: High, b: Low, bHigh: High): i32 {
  if (aHigh === BIG && bHigh === BIG && isNegative(a, aHigh) === isNegative(b, bHigh)) {
    const order = compareMagnitudes(big(<usize>a), big(<usize>b));
    return isNegative(a, aHigh) ? -order : order;
  }
  if (aHigh === BIG) return isNegative(a, aHigh) ? -1 : 1;
  if (bHigh === BIG) return isNegative(b, bHigh) ? 1 : -1;
  if (aHigh !== bHigh) return aHigh < bHigh ? -1 : 1;
  return <i32>(a > b) - <i32>(a < b);
}

/** @pure The low 64 bits, in two's complement. */
export function wideLowWord(a: Low, aHigh: High): i64 {
  if (aHigh !== BIG) return a;
  const value = big(<usize>a);
  const word = <i64>((limbOrZero(value, 1) << 32) | limbOrZero(value, 0));
  return value.negative ? -word : word;
}

/** @pure A constant too large for two words. `limbs` stays where it is, and is never written. */
export function wideConstant(limbs: usize, count: i32, negative: bool, slot: Slot): Low {
  const value = big(slot);
  value.limbs = limbs;
  value.count = count;
  value.negative = negative;
  return returnPair(<i64>slot, BIG);
}

/** 10^exponent, for an exponent from 0 to 19. */
export function smallPowerOfTen(exponent: i32): u64 {
  let result: u64 = 1;
  for (let base: u64 = 10; exponent > 0; exponent >>= 1, base *= base) if (exponent & 1) result *= base;
  return result;
}

const KEPT_POWERS = 1024;
/** 10^(9 * i) for each `i` below `powersMade`. */
let powers: usize = 0;
let powersMade = 0;

/** 10^exponent, valid until the next call. */
export function powerOfTen(exponent: i32): Big {
  if (powers === 0) {
    powers = allocate(KEPT_POWERS * 16);
    setSmall(big(powers), 1);
    powersMade = 1;
  }
  const step = min(exponent / 9, KEPT_POWERS - 1);
  for (; powersMade <= step; powersMade++) {
    multiplyAdd(assign(big(powers + powersMade * 16), big(powers + powersMade * 16 - 16)), 1000000000, 0);
  }
  const result = assign(big(POWER), big(powers + step * 16));
  for (exponent -= step * 9; exponent > 0; exponent -= 9)
    multiplyAdd(result, <u32>smallPowerOfTen(min(exponent, 9)), 0);
  return result;
}

/** Multiplies by 10^places in place, truncating where that is negative. */
export function shiftDecimal(value: Big, places: i32): Big {
  if (places === 0 || value.count === 0) return value;
  // A limb is less than ten digits.
  if (-places > value.count * 10) return setSmall(value, 0);
  if (places > 0) multiply(big(RESULT), value, powerOfTen(places));
  else divide(big(RESULT), big(REST), value, powerOfTen(-places), false);
  swap(value, big(RESULT));
  return value;
}

const SMALL_POWERS = memory.data<u32>([1, 10, 100, 1000, 10000, 100000, 1000000, 10000000, 100000000, 1000000000]);

/** @pure Times 10^places; truncated where that is negative. */
export function wideShift(a: Low, aHigh: High, places: i32, slot: Slot): Low {
  if (places === 0 && aHigh !== BIG) return returnPair(a, aHigh);
  if (aHigh === 0 && <u32>(places + 9) <= 18 && (places < 0 || <u64>(a + (1 << 32)) >> 33 === 0)) {
    const factor = <i64>load<u32>(SMALL_POWERS + ((<usize>abs(places)) << 2));
    return returnSmall(places > 0 ? a * factor : a / factor);
  }
  if (abs(places) > 18) return returnBig(shiftDecimal(assign(big(LEFT), asBig(a, aHigh, LEFT)), places), slot);
  const factor = <i64>smallPowerOfTen(abs(places));
  return places > 0 ? wideMul(a, aHigh, factor, 0, slot) : wideDiv(a, aHigh, factor, 0, slot);
}
