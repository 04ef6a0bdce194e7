/**
 * Estimates of what exact arithmetic would give, at a small part of its cost.
 *
 * An estimate is the sum of two doubles, with a bound on how far the exact result lies from that. The bound is zero
 * if nothing was rounded, and NaN if nothing is known. A result is taken only if every value within twice the bound
 * would give the same one; otherwise the program works it out exactly.
 *
 * Routines work on numbered registers. One with two operands takes the second from the next register.
 */
import { High, In, Low, Out } from "../abi";
import { limb } from "./big";
import { compareDoubles } from "./floats";
import { asBig } from "./wide";

@unmanaged
export class Estimate {
  high: f64 = 0;
  low: f64 = 0;
  error: f64 = 0;
}

/** `middle/lower/estimates.ts` keeps within this many registers, less the few that functions work in. */
const REGISTERS = memory.data(32 * 32, 16);
const WIDE = memory.data(16, 16);

/** Between these, no product or bound can overflow or vanish. */
const LARGEST = 1e120;
const SMALLEST = 1e-120;
const LEAST_ERROR = 1e-150;
/** Bounds the relative error of one product or quotient of two pairs. */
export const ROUNDING = 1e-30;
/** An exact quotient is cut after at least 38 places. */
export const CUT = 1e-38;
const TWO_TO_20 = 1048576.0;
const TWO_TO_32 = 4294967296.0;
const TWO_TO_62 = 4611686018427387904.0;
/** What `estimatedUnits` and `estimatedOrder` give where the estimate cannot tell. */
const UNSURE_UNITS = i64.MIN_VALUE;
const UNSURE_ORDER = 2;

export function register(at: i32): Estimate {
  return changetype<Estimate>(REGISTERS + ((<usize>at) << 5));
}

export function put(to: Estimate, high: f64, low: f64, error: f64): void {
  const size = abs(high);
  if (!(size <= LARGEST && (size >= SMALLEST || high === 0))) error = NaN;
  to.high = high;
  to.low = low;
  to.error = error !== 0 && error < LEAST_ERROR ? LEAST_ERROR : error;
}

/** What rounding took from `sum`, which is `a + b` (Knuth). */
function lostInSum(a: f64, b: f64, sum: f64): f64 {
  const part = sum - a;
  return a - (sum - part) + (b - part);
}

function upperHalf(value: f64): f64 {
  const spread = value * 134217729;
  return spread - (spread - value);
}

/** What rounding took from `product`, which is `a * b` (Dekker). */
export function lostInProduct(a: f64, b: f64, product: f64): f64 {
  const x = inline.always(upperHalf(a));
  const y = inline.always(upperHalf(b));
  return x * y - product + x * (b - y) + (a - x) * y + (a - x) * (b - y);
}

/** For a `rest` much smaller than `most`. */
export function putSum(to: Estimate, most: f64, rest: f64, error: f64): void {
  const high = most + rest;
  inline.always(put(to, high, rest - (high - most), error));
}

export function add(to: Estimate, high: f64, low: f64, error: f64): void {
  const highs = to.high + high;
  const lost = lostInSum(to.high, high, highs);
  const lows = to.low + low;
  const rest = lost + lows;
  error += to.error + abs(lostInSum(to.low, low, lows)) + abs(lostInSum(lost, lows, rest));
  const sum = highs + rest;
  inline.always(put(to, sum, lostInSum(highs, rest, sum), error));
}

export function multiply(to: Estimate, high: f64, low: f64, error: f64): void {
  const own = to.high;
  const product = own * high;
  const rest = inline.always(lostInProduct(own, high, product)) + (own * low + to.low * high);
  const rounding = to.low === 0 && low === 0 ? 0 : abs(product) * ROUNDING;
  const bound = abs(own) * error + (abs(high) + error) * to.error + rounding;
  inline.always(putSum(to, product, rest, bound));
}

export function divide(to: Estimate, high: f64, low: f64, error: f64): void {
  const quotient = to.high / high;
  const reciprocal = 1 / high;
  const product = quotient * high;
  const left = to.high - product - inline.always(lostInProduct(quotient, high, product));
  const rounding = left === 0 && to.low === 0 && low === 0 ? 0 : abs(quotient) * ROUNDING;
  const bound = error * 1e6 < abs(high) ? (to.error + abs(quotient) * error) * abs(reciprocal) + rounding : NaN;
  const rest = (left + to.low - quotient * low) * reciprocal;
  inline.always(putSum(to, quotient, rest, bound));
}

const TENS = memory.data<f64>([1, 1e1, 1e2, 1e3, 1e4, 1e5, 1e6, 1e7, 1e8, 1e9, 1e10, 1e11, 1e12, 1e13, 1e14, 1e15]);

/**
 * Division as the language does it, for a quotient that counts units of a `scale` up to 15.
 * One with at most 20 binary places has no more decimal ones, and so is not cut.
 */
export function divideAndCut(to: Estimate, high: f64, low: f64, error: f64, scale: i32): void {
  divide(to, high, low, error);
  const shifted = to.high * TWO_TO_20;
  if (to.error !== 0 || shifted !== trunc(shifted)) to.error += CUT * load<f64>(TENS + ((<usize>max(scale, 0)) << 3));
}

function timesTenTo(to: Estimate, places: i32): void {
  if (abs(places) > 150) to.error = NaN;
  else {
    for (let left = abs(places); left > 0; left -= 15) {
      const factor = load<f64>(TENS + ((<usize>min(left, 15)) << 3));
      if (places > 0) multiply(to, factor, 0, 0);
      else divide(to, factor, 0, 0);
    }
  }
}

export function estimateInteger(at: i32, units: Low, upper: High): void {
  const to = register(at);
  if (upper === 0 && <u64>(units + (1 << 53)) >> 54 === 0) inline.always(put(to, <f64>units, 0, 0));
  else {
    const value = asBig(units, upper, WIDE);
    put(to, 0, 0, 0);
    for (let i = value.count - 1; i >= 0; i--) {
      multiply(to, TWO_TO_32, 0, 0);
      add(to, <f64>limb(value, i), 0, 0);
    }
    if (value.negative) estimateNegation(at);
  }
}

export function estimateShift(at: i32, places: i32): void {
  timesTenTo(register(at), places);
}

export function estimateFloat(at: i32, from: In, size: i32): void {
  inline.always(put(register(at), size === 4 ? <f64>load<f32>(from) : load<f64>(from), 0, 0));
}

export function estimateCopy(at: i32, from: i32): void {
  const source = register(from);
  put(register(at), source.high, source.low, source.error);
}

export function estimateNegation(at: i32): void {
  const to = register(at);
  to.high = -to.high;
  to.low = -to.low;
}

export function estimateMagnitude(at: i32): void {
  if (register(at).high < 0) estimateNegation(at);
}

export function estimateSum(at: i32): void {
  const other = register(at + 1);
  add(register(at), other.high, other.low, other.error);
}

export function estimateDifference(at: i32): void {
  const other = register(at + 1);
  add(register(at), -other.high, -other.low, other.error);
}

export function estimateProduct(at: i32): void {
  const other = register(at + 1);
  multiply(register(at), other.high, other.low, other.error);
}

export function estimateQuotient(at: i32, scale: i32): void {
  const other = register(at + 1);
  divideAndCut(register(at), other.high, other.low, other.error, scale);
}

/** The first register's integer part, or its nearest integer with halves rounded away from zero. */
export function estimatedUnits(rounded: bool): i64 {
  const value = register(0);
  const negative = value.high < 0;
  if (negative) estimateNegation(0);
  if (!(value.high < TWO_TO_62 && value.error < 0.125)) return UNSURE_UNITS;
  const most = nearest(value.high);
  // Taking a half away is exact wherever it matters, and adding one would not be.
  const fraction = value.high - most - (rounded ? 0.5 : 0);
  const carried = nearest(fraction + value.low);
  const beyond = fraction - carried + value.low;
  const whole = <i64>most + <i64>carried;
  if (whole === 0 && !rounded) return 0;
  if (value.error !== 0 && abs(beyond) <= value.error * 2) return UNSURE_UNITS;
  const units = whole + <i64>rounded - <i64>(beyond < 0);
  return negative ? -units : units;
}

/** The double next to the exact value on the side of zero; NaN if the estimate cannot tell. */
function truncated(value: Estimate): f64 {
  if (value.error !== 0 && !(abs(value.low) > value.error * 2)) return NaN;
  if (value.high === 0) return 0;
  const inward = value.low !== 0 && value.low < 0 !== value.high < 0;
  return reinterpret<f64>(reinterpret<i64>(value.high) - <i64>inward);
}

/** Stores the first register in a floating-point item, and says whether it could. */
export function storeEstimate(to: Out, size: i32): bool {
  const value = inline.always(truncated(register(0)));
  if (!(abs(value) < (size === 4 ? 3e38 : Infinity))) return false;
  if (size === 4) store<f32>(to, <f32>value);
  else store<f64>(to, value);
  return true;
}

/** How the first register compares with the second: exactly, or as floating-point items do. */
export function estimatedOrder(floating: bool): i32 {
  if (floating) {
    const left = truncated(register(0));
    const right = truncated(register(1));
    return abs(left - right) < Infinity ? compareDoubles(left, right) : UNSURE_ORDER;
  }
  estimateDifference(0);
  const gap = register(0);
  if (gap.error !== 0 && !(abs(gap.high) > gap.error * 2)) return UNSURE_ORDER;
  return <i32>(gap.high > 0) - <i32>(gap.high < 0);
}
