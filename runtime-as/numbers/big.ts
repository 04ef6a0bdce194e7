/** Integers of any size, as a sign and 32-bit limbs. A result may not be one of its own operands, unless it says so. */
import { allocate, release } from "../system/heap";

@unmanaged
export class Big {
  limbs: usize = 0;
  capacity: i32 = 0;
  /** The highest limb is not zero, so zero has none. */
  count: i32 = 0;
  negative: bool = false;
}

export function big(address: usize): Big {
  return changetype<Big>(address);
}

export function limb(value: Big, index: i32): u64 {
  return <u64>load<u32>(value.limbs + ((<usize>index) << 2));
}

function setLimb(value: Big, index: i32, bits: u64): void {
  store<u32>(value.limbs + ((<usize>index) << 2), <u32>bits);
}

export function limbOrZero(value: Big, index: i32): u64 {
  return index < value.count ? limb(value, index) : 0;
}

function grow(value: Big, count: i32): void {
  const capacity = count * 2 + 8;
  const limbs = allocate((<usize>capacity) << 2);
  memory.copy(limbs, value.limbs, (<usize>value.count) << 2);
  release(value.limbs);
  value.limbs = limbs;
  value.capacity = capacity;
}

function reserve(value: Big, count: i32): void {
  if (count > value.capacity) grow(value, count);
}

function trim(value: Big, count: i32): void {
  while (count > 0 && limb(value, count - 1) === 0) count--;
  value.count = count;
  if (count === 0) value.negative = false;
}

export function swap(a: Big, b: Big): void {
  const kept = v128.load(changetype<usize>(a));
  v128.store(changetype<usize>(a), v128.load(changetype<usize>(b)));
  v128.store(changetype<usize>(b), kept);
}

export function setMagnitude(to: Big, low: u64, high: u64, negative: bool): Big {
  reserve(to, 4);
  store<u64>(to.limbs, low);
  store<u64>(to.limbs, high, 8);
  to.negative = negative;
  trim(to, 4);
  return to;
}

export function setSmall(to: Big, value: i64): Big {
  return setMagnitude(to, <u64>abs(value), 0, value < 0);
}

export function assign(to: Big, from: Big): Big {
  if (to === from) return to;
  reserve(to, from.count);
  for (let i = 0; i < from.count; i++) setLimb(to, i, limb(from, i));
  to.count = from.count;
  to.negative = from.negative;
  return to;
}

export function bitCount(value: Big): i32 {
  return value.count === 0 ? 0 : value.count * 32 - <i32>clz(<u32>limb(value, value.count - 1));
}

export function compareMagnitudes(a: Big, b: Big): i32 {
  if (a.count !== b.count) return a.count - b.count;
  for (let i = a.count - 1; i >= 0; i--) {
    if (limb(a, i) !== limb(b, i)) return limb(a, i) < limb(b, i) ? -1 : 1;
  }
  return 0;
}

/** `a + b`, or `a - b`. `to` may be either operand. */
export function addOrSubtract(to: Big, a: Big, b: Big, subtract: bool): Big {
  const otherNegative = b.negative !== subtract;
  const differ = a.negative !== otherNegative;
  const turned = differ && compareMagnitudes(a, b) < 0;
  const negative = turned ? otherNegative : a.negative;
  const larger = turned ? b : a;
  const smaller = turned ? a : b;
  const count = max(a.count, b.count);
  reserve(to, count + 1);
  let carry: i64 = 0;
  for (let i = 0; i < count; i++) {
    const other = <i64>limbOrZero(smaller, i);
    carry += <i64>limbOrZero(larger, i) + (differ ? -other : other);
    setLimb(to, i, carry);
    carry >>= 32;
  }
  setLimb(to, count, carry);
  to.negative = negative;
  trim(to, count + 1);
  return to;
}

export function multiply(to: Big, a: Big, b: Big): Big {
  if (a.count > b.count) return multiply(to, b, a);
  const length = b.count;
  reserve(to, a.count + length);
  for (let j = 0; j < length; j++) setLimb(to, j, 0);
  const end = b.limbs + ((<usize>length) << 2);
  for (let i = 0; i < a.count; i++) {
    const factor = limb(a, i);
    let out = to.limbs + ((<usize>i) << 2);
    let carry: u64 = 0;
    if (factor === 0) out += (<usize>length) << 2;
    else {
      for (let at = b.limbs; at < end; at += 4, out += 4) {
        carry += factor * <u64>load<u32>(at) + <u64>load<u32>(out);
        store<u32>(out, <u32>carry);
        carry >>= 32;
      }
    }
    store<u32>(out, <u32>carry);
  }
  to.negative = a.negative !== b.negative;
  trim(to, a.count + length);
  return to;
}

/** Multiplies the magnitude in place, then adds to it. */
export function multiplyAdd(value: Big, factor: u32, addend: u32): Big {
  reserve(value, value.count + 1);
  let carry = <u64>addend;
  for (let i = 0; i < value.count; i++) {
    carry += limb(value, i) * factor;
    setLimb(value, i, carry);
    carry >>= 32;
  }
  setLimb(value, value.count, carry);
  trim(value, value.count + 1);
  return value;
}

/** Divides in place, and gives the magnitude of the remainder. */
export function divideSmall(value: Big, divisor: u32): u32 {
  let rest: u64 = 0;
  for (let i = value.count - 1; i >= 0; i--) {
    const part = (rest << 32) | limb(value, i);
    const quotient = part / divisor;
    rest = part - quotient * divisor;
    setLimb(value, i, quotient);
  }
  trim(value, value.count);
  return <u32>rest;
}

/** Multiplies by 2^bits, truncating where that is negative. `to` may be `from`. */
export function shift(to: Big, from: Big, bits: i32): Big {
  const whole = bits >> 5;
  const down = <u64>(32 - (bits & 31));
  const known = from.count;
  const count = max(known + whole + 1, 0);
  reserve(to, count);
  for (let step = 0; step < count; step++) {
    const i = bits >= 0 ? count - 1 - step : step;
    const source = i - whole;
    const upper = <u32>source < <u32>known ? limb(from, source) : 0;
    const lower = <u32>(source - 1) < <u32>known ? limb(from, source - 1) : 0;
    setLimb(to, i, ((upper << 32) | lower) >> down);
  }
  to.negative = from.negative;
  trim(to, count);
  return to;
}

const DIVISOR = memory.data(16, 16);

/** Truncating division, by algorithm D of Knuth's section 4.3.1. `rest` is left times 2^(the result). */
function divideScaled(quotient: Big, rest: Big, a: Big, b: Big): i32 {
  const length = b.count;
  const steps = a.count - length;
  const spare = <i32>clz(<u32>limb(b, length - 1));
  const divisor = shift(big(DIVISOR), b, spare);
  shift(rest, a, spare);
  reserve(quotient, steps + 1);
  const top = limb(divisor, length - 1);
  const second = limb(divisor, length - 2);
  for (let j = steps; j >= 0; j--) {
    const head = (limb(rest, j + length) << 32) | limb(rest, j + length - 1);
    let guess = min<u64>(head / top, 0xffffffff);
    let over = head - guess * top;
    while (over >> 32 === 0 && guess * second > ((over << 32) | limb(rest, j + length - 2))) {
      guess--;
      over += top;
    }
    let borrow: u64 = 0;
    for (let i = 0; i < length; i++) {
      const product = guess * limb(divisor, i) + borrow;
      const difference = limb(rest, i + j) - (product & 0xffffffff);
      setLimb(rest, i + j, difference);
      borrow = (product >> 32) + (difference >> 63);
    }
    if (limb(rest, j + length) < borrow) {
      guess--;
      let carry: u64 = 0;
      for (let i = 0; i < length; i++) {
        carry += limb(rest, i + j) + limb(divisor, i);
        setLimb(rest, i + j, carry);
        carry >>= 32;
      }
    }
    setLimb(quotient, j, guess);
  }
  trim(quotient, steps + 1);
  trim(rest, length);
  return spare;
}

/** Truncating division by a divisor that is not zero. `rest` holds the remainder only if `wantRest`. */
export function divide(quotient: Big, rest: Big, a: Big, b: Big, wantRest: bool): Big {
  if (a.count < b.count) {
    assign(rest, a);
    return setSmall(quotient, 0);
  }
  if (b.count === 1) setMagnitude(rest, divideSmall(assign(quotient, a), <u32>limb(b, 0)), 0, a.negative);
  else {
    const spare = divideScaled(quotient, rest, a, b);
    if (wantRest) shift(rest, rest, -spare);
  }
  quotient.negative = quotient.count > 0 && a.negative !== b.negative;
  return quotient;
}
