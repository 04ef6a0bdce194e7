/** Estimates of powers, roots and logarithms. Each bound also covers what the exact routine rounds away. */
import {
  add,
  CUT,
  divide,
  divideAndCut,
  Estimate,
  lostInProduct,
  multiply,
  put,
  putSum,
  ROUNDING,
  register,
} from "./estimates";

const LN2_HIGH = Math.LN2;
const LN2_LOW = 2.3190468138462996e-17;
const LN10_HIGH = Math.LN10;
const LN10_LOW = -2.1707562233822494e-16;
const CONSTANT_ERROR = 1e-31;
/** The exact routines keep 50 digits. */
const LAST_DIGIT = 1e-45;
const LARGEST_WHOLE_POWER = 1e6;
/** A higher power may be too long for the exact routine to work out in full. */
const SURELY_EXACT_POWER: u32 = 64;

const WORK = 30;
const OTHER_WORK = 31;

function isPositive(value: Estimate): bool {
  return value.high > value.error * 1e6;
}

function isZero(value: Estimate): bool {
  return value.high === 0 && value.error === 0;
}

export function estimateRoot(at: i32): void {
  const value = register(at);
  if (isZero(value)) return;
  const root = sqrt(value.high);
  const square = root * root;
  const rest = value.high - square - inline.always(lostInProduct(root, root, square));
  const exact = rest === 0 && value.low === 0 && value.error === 0;
  const error = exact ? 0 : value.error / root + root * ROUNDING + LAST_DIGIT;
  putSum(value, root, (rest + value.low) / (2 * root), isPositive(value) ? error : NaN);
}

/** Raises to a power of at least 1, by squaring. */
function raise(value: Estimate, times: u32): void {
  if (isZero(value)) return;
  const baseHigh = value.high;
  const baseLow = value.low;
  const spread = (value.error / abs(baseHigh) + ROUNDING) * <f64>times;
  let high = baseHigh;
  let low = baseLow;
  let exact = value.error === 0 && times <= SURELY_EXACT_POWER;
  for (let bit = 30 - <i32>clz(times); bit >= 0; bit--) {
    exact = exact && low === 0;
    let most = high * high;
    let rest = inline.always(lostInProduct(high, high, most)) + 2 * high * low;
    if ((times >> bit) & 1) {
      exact = exact && rest === 0;
      const square = most;
      most *= baseHigh;
      rest = inline.always(lostInProduct(square, baseHigh, most)) + (square * baseLow + rest * baseHigh);
    }
    high = most + rest;
    low = rest - (high - most);
  }
  put(value, high, low, high === 0 || !(spread < 1e-6) ? NaN : exact ? 0 : abs(high) * spread * 2);
}

/** e^x is 2^k * (e^r)^256, for an r so small that the series needs only plain doubles after its third term. */
function exponential(value: Estimate): void {
  const twos = nearest(value.high / LN2_HIGH);
  if (!(abs(twos) < 390 && value.error < 1e-9)) {
    value.error = NaN;
    return;
  }
  const work = register(WORK);
  put(work, LN2_HIGH, LN2_LOW, CONSTANT_ERROR);
  multiply(work, -twos, 0, 0);
  add(work, value.high, value.low, value.error);
  const r = work.high / 256;
  const low = work.low / 256;
  const error = work.error / 128;
  const square = r * r;
  const tail = square * r * (1.0 / 6 + r * (1.0 / 24 + r * (1.0 / 120 + r * (1.0 / 720 + r / 5040))));
  putSum(value, 1, r, 0);
  add(value, square / 2, 0, 0);
  add(value, tail + (low + r * low + inline.always(lostInProduct(r, r, square)) / 2), 0, error + 1e-24);
  raise(value, 256);
  const factor = reinterpret<f64>((<i64>twos + 1023) << 52);
  put(value, value.high * factor, value.low * factor, value.error * factor);
}

/** A guess g from plain doubles is corrected by d = x / e^g - 1, which is log(1 + d) to within its square. */
function logarithm(value: Estimate): void {
  if (!isPositive(value)) {
    value.error = NaN;
    return;
  }
  const twos = (reinterpret<i64>(value.high * Math.SQRT2) >> 52) - 1023;
  const near = reinterpret<f64>(reinterpret<i64>(value.high) - (twos << 52));
  const z = (near - 1) / (near + 1);
  const y = z * z;
  const series = 1.0 / 9 + y * (1.0 / 11 + y * (1.0 / 13 + y * (1.0 / 15 + y / 17)));
  const guess = <f64>twos * LN2_HIGH + 2 * z * (1 + y * (1.0 / 3 + y * (0.2 + y * (1.0 / 7 + y * series))));
  const inverse = register(OTHER_WORK);
  put(inverse, -guess, 0, 0);
  exponential(inverse);
  multiply(value, inverse.high, inverse.low, inverse.error);
  add(value, -1, 0, 0);
  const most = abs(value.high) + value.error;
  add(value, guess, 0, most < 0.25 ? most * most + LAST_DIGIT : NaN);
}

export function estimateExponential(at: i32): void {
  exponential(register(at));
}

export function estimateLogarithm(at: i32, common: bool): void {
  logarithm(register(at));
  if (common) divide(register(at), LN10_HIGH, LN10_LOW, CONSTANT_ERROR);
}

/** For an exponent that the compiler knows to be whole. */
export function estimateWholePower(at: i32): void {
  const value = register(at);
  const exponent = register(at + 1);
  const times = exponent.high;
  if (exponent.error !== 0 || !(abs(times) <= LARGEST_WHOLE_POWER)) value.error = NaN;
  else if (times === 0) put(value, 1, 0, abs(value.high) > value.error * 2 ? 0 : NaN);
  else {
    raise(value, <u32>abs(times));
    if (times > 0) return;
    const high = value.high;
    const low = value.low;
    const error = value.error;
    put(value, 1, 0, 0);
    divideAndCut(value, high, low, error, 0);
  }
}

export function estimatePower(at: i32): void {
  const value = register(at);
  const exponent = register(at + 1);
  if (exponent.error === 0 && exponent.low === 0 && exponent.high === trunc(exponent.high)) estimateWholePower(at);
  else {
    logarithm(value);
    multiply(value, exponent.high, exponent.low, exponent.error);
    exponential(value);
    value.error += CUT;
  }
}
