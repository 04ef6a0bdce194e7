/** Floating-point items, which take part in arithmetic as the exact decimals that they are. */
import { High, In, Low, Out, Slot } from "../abi";
import { assign, Big, big, bitCount, limbOrZero, multiplyAdd, setMagnitude, shift } from "./big";
import { asBig, returnBig, setScale, shiftDecimal } from "./wide";

const WORK = memory.data(16, 16);
/** Floating-point values that differ by less than this part of their size compare as equal. */
const TOLERANCE = 0.0000001;

/** An infinity or a NaN reads as zero. */
export function loadFloat(at: In, size: i32, slot: Slot): Low {
  const bits = reinterpret<u64>(size === 4 ? <f64>load<f32>(at) : load<f64>(at));
  const field = <i32>(bits >> 52) & 0x7ff;
  let mantissa = field === 0x7ff ? 0 : (bits & 0xfffffffffffff) | ((<u64>(field !== 0)) << 52);
  const zeros = <i32>ctz(mantissa);
  const exponent = mantissa === 0 ? 0 : max(field, 1) - 1075 + zeros;
  mantissa >>= zeros;
  const value = setMagnitude(big(WORK), mantissa, 0, bits >> 63 !== 0);
  if (exponent > 0) shift(value, value, exponent);
  // m / 2^n is m * 5^n / 10^n.
  let fives = -exponent;
  for (; fives >= 13; fives -= 13) multiplyAdd(value, 1220703125, 0);
  for (; fives > 0; fives--) multiplyAdd(value, 5, 0);
  setScale(max(-exponent, 0));
  return returnBig(value, slot);
}

function timesPowerOfTwo(value: f64, exponent: i32): f64 {
  for (; exponent > 1000; exponent -= 1000) value *= reinterpret<f64>((<u64>2023) << 52);
  for (; exponent < -1000; exponent += 1000) value *= reinterpret<f64>((<u64>23) << 52);
  return value * reinterpret<f64>((<u64>(exponent + 1023)) << 52);
}

/** The double next to a number on the side of zero, as GnuCOBOL takes it. */
export function toDouble(number: Big, scale: i32): f64 {
  const value = assign(big(WORK), number);
  const negative = value.negative;
  const extra = max(64 + scale * 4 - bitCount(value), 0);
  shiftDecimal(shift(value, value, extra), -scale);
  const dropped = bitCount(value) - 53;
  shift(value, value, -dropped);
  const result = timesPowerOfTwo(<f64>((limbOrZero(value, 1) << 32) | limbOrZero(value, 0)), dropped - extra);
  return negative ? -result : result;
}

/** Says whether the value was stored: one too large for the item is not. */
export function storeFloat(at: Out, size: i32, units: Low, upper: High, scale: i32): bool {
  const value = toDouble(asBig(units, upper, WORK), scale);
  if (!F64.isFinite(size === 4 ? <f64>(<f32>value) : value)) return false;
  if (size === 4) store<f32>(at, <f32>value);
  else store<f64>(at, value);
  return true;
}

export function compareDoubles(left: f64, right: f64): i32 {
  if (left === right || abs(left - right) < abs(left) * TOLERANCE) return 0;
  return left < right ? -1 : 1;
}

/** @pure */
export function compareFloats(a: Low, aHigh: High, aScale: i32, b: Low, bHigh: High, bScale: i32): i32 {
  return compareDoubles(toDouble(asBig(a, aHigh, WORK), aScale), toDouble(asBig(b, bHigh, WORK), bScale));
}
