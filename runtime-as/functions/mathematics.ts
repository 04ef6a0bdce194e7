/** The mathematical intrinsic functions. Each leaves a scale for `lastScale`, and gives 0 outside its domain. */
import { High, Low, Slot } from "../abi";
import { addOrSubtract, assign, Big, big, compareMagnitudes, multiplyAdd, setSmall } from "../numbers/big";
import { dropZeros, REAL_DIGITS, returnExponential, returnReal } from "../numbers/powers";
import {
  arcTangent,
  fromDecimal,
  halfPi,
  integerRoot,
  logOfDecimal,
  logOfTen,
  over,
  setInteger,
  sine,
  squareRoot,
  times,
} from "../numbers/reals";
import {
  asBig,
  BIG,
  returnBig,
  returnPair,
  returnSmall,
  setScale,
  shiftDecimal,
  wideAdd,
  wideCompare,
} from "../numbers/wide";
import { allocate, release } from "../system/heap";

const VALUE = memory.data(16, 16);
const OTHER = memory.data(16, 16);
const ONE = memory.data(16, 16);
const LARGEST_FACTORIAL = 1000;

function argument(units: i64, upper: i64): Big {
  return assign(big(VALUE), asBig(units, upper, VALUE));
}

function zero(): Low {
  setScale(0);
  return returnSmall(0);
}

/** Truncated, and so exact wherever the root is. */
export function squareRootOf(units: Low, upper: High, scale: i32, slot: Slot): Low {
  const value = argument(units, upper);
  if (value.negative) return zero();
  const places = max(REAL_DIGITS, (scale + 1) >> 1);
  setScale(dropZeros(integerRoot(shiftDecimal(value, places * 2 - scale)), places));
  return returnBig(value, slot);
}

export function logarithm(units: Low, upper: High, scale: i32, common: bool, slot: Slot): Low {
  const value = argument(units, upper);
  if (value.negative || value.count === 0) return zero();
  logOfDecimal(value, scale);
  return returnReal(common ? over(value, logOfTen()) : value, 0, slot);
}

export function exponentialOf(units: Low, upper: High, scale: i32, slot: Slot): Low {
  return returnExponential(fromDecimal(argument(units, upper), scale), false, slot);
}

/** The sine (0), cosine (1) or tangent (2). */
export function circular(units: Low, upper: High, scale: i32, which: i32, slot: Slot): Low {
  const value = fromDecimal(argument(units, upper), scale);
  if (which < 2) return returnReal(sine(value, which), 0, slot);
  const cosine = sine(assign(big(OTHER), value), 1);
  return cosine.count === 0 ? zero() : returnReal(over(sine(value, 0), cosine), 0, slot);
}

export function arcTangentOf(units: Low, upper: High, scale: i32, slot: Slot): Low {
  return returnReal(arcTangent(fromDecimal(argument(units, upper), scale)), 0, slot);
}

/** asin x = 2 atan(x / (1 + sqrt(1 - x^2))). Says whether x was in range. */
function takeArcSine(value: Big): bool {
  const one = setInteger(big(ONE), 1);
  if (compareMagnitudes(value, one) > 0) return false;
  const root = big(OTHER);
  squareRoot(addOrSubtract(root, one, times(assign(root, value), value), true));
  multiplyAdd(arcTangent(over(value, addOrSubtract(root, root, one, false))), 2, 0);
  return true;
}

export function arcSine(units: Low, upper: High, scale: i32, slot: Slot): Low {
  const value = fromDecimal(argument(units, upper), scale);
  return takeArcSine(value) ? returnReal(value, 0, slot) : zero();
}

export function arcCosine(units: Low, upper: High, scale: i32, slot: Slot): Low {
  const value = fromDecimal(argument(units, upper), scale);
  return takeArcSine(value) ? returnReal(addOrSubtract(value, halfPi(), value, true), 0, slot) : zero();
}

/** @pure An integer, with no scale. */
export function factorial(n: i32, slot: Slot): Low {
  if (n < 0 || n > LARGEST_FACTORIAL) return returnSmall(0);
  const value = setSmall(big(VALUE), 1);
  for (; n > 1; n--) multiplyAdd(value, n, 0);
  return returnBig(value, slot);
}

const LAGS = 31;
const HISTORY = memory.data(LAGS * 4, 4);
let position = -1;

/** Starts the additive generator x[n] = x[n-3] + x[n-31] as the GNU C library does, which gives GnuCOBOL's sequence. */
export function seedRandom(seed: i32): void {
  let word = <i64>max(seed, 1);
  for (let i = 0; i < LAGS; i++, word = (word * 16807) % 2147483647) store<i32>(HISTORY + i * 4, <i32>word);
  position = 0;
  for (let i = 0; i < LAGS * 10; i++) nextRandom();
}

/** From 0 to 2^31 - 2. */
export function nextRandom(): i32 {
  if (position < 0) seedRandom(1);
  const ahead = HISTORY + ((position + 3) % LAGS) * 4;
  store<u32>(ahead, load<u32>(ahead) + load<u32>(HISTORY + position * 4));
  position = (position + 1) % LAGS;
  return min<u32>(load<u32>(ahead) >> 1, 0x7ffffffe);
}

/** The arguments of MEDIAN: two words each. One that is `BIG` owns a copy. */
let list: usize = 0;
let listed = 0;

function entry(index: i32): usize {
  return list + ((<usize>index) << 4);
}

export function beginList(count: i32): void {
  for (let i = 0; i < listed; i++) {
    if (load<i64>(entry(i), 8) !== BIG) continue;
    release(big(load<usize>(entry(i))).limbs);
    release(load<usize>(entry(i)));
  }
  release(list);
  list = allocate((<usize>count) << 4);
  listed = 0;
}

export function addToList(units: Low, upper: High): void {
  if (upper === BIG) units = changetype<usize>(assign(big(allocate(16)), big(<usize>units)));
  store<i64>(entry(listed), units);
  store<i64>(entry(listed++), upper, 8);
}

function order(a: i32, b: i32): i32 {
  return wideCompare(load<i64>(entry(a)), load<i64>(entry(a), 8), load<i64>(entry(b)), load<i64>(entry(b), 8));
}

function exchange(a: i32, b: i32): void {
  const kept = v128.load(entry(a));
  v128.store(entry(a), v128.load(entry(b)));
  v128.store(entry(b), kept);
}

function siftDown(parent: i32, count: i32): void {
  for (let child = parent * 2 + 1; child < count; parent = child, child = child * 2 + 1) {
    if (child + 1 < count && order(child + 1, child) > 0) child++;
    if (order(parent, child) >= 0) return;
    exchange(parent, child);
  }
}

/** The sum of the two middle values, or twice the one. The upper half is heap-sorted to find them. */
export function middleOfList(slot: Slot): Low {
  if (listed === 0) return returnPair(0, 0);
  for (let i = listed / 2 - 1; i >= 0; i--) siftDown(i, listed);
  for (let end = listed - 1; end >= (listed - 1) / 2; end--) {
    exchange(0, end);
    siftDown(0, end);
  }
  const low = entry((listed - 1) / 2);
  const high = entry(listed / 2);
  return wideAdd(load<i64>(low), load<i64>(low, 8), load<i64>(high), load<i64>(high, 8), slot);
}
