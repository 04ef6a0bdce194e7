/** Decimal floating point in IEEE 754's binary encoding, floating-point PICTUREs, and national digits. */
import { High, In, InOut, Low, Out, Slot } from "../abi";
import { assign, Big, big, divideSmall, limbOrZero, multiplyAdd, setMagnitude } from "./big";
import { gatherDigits } from "./spelling";
import { asBig, returnBig, setScale, shiftDecimal } from "./wide";

const WORK = memory.data(16, 16);
const SPARE = memory.data(16, 16);
const BIAS_16 = 398;
const BIAS_34 = 6176;
const NINE = 0x39;
const MINUS = 0x2d;

function digitCount(value: Big): i32 {
  let count = 0;
  for (const rest = assign(big(SPARE), value); rest.count > 0; count++) divideSmall(rest, 10);
  return count;
}

/** An infinity or a NaN reads as zero. */
export function loadDecimalFloat(at: In, size: i32, slot: Slot): Low {
  const top = load<u64>(at + size - 8);
  const large = ((top >> 61) & 3) === 3;
  let low: u64 = 0;
  let high: u64 = 0;
  let scale = 0;
  if (size === 16 && !large) {
    low = load<u64>(at);
    high = top & 0x1ffffffffffff;
    scale = BIAS_34 - (<i32>(top >> 49) & 0x3fff);
  } else if (size === 8 && ((top >> 59) & 15) !== 15) {
    low = large ? (top & 0x7ffffffffffff) | 0x20000000000000 : top & 0x1fffffffffffff;
    scale = BIAS_16 - (<i32>(top >> (large ? 51 : 53)) & 0x3ff);
  }
  setScale((low | high) === 0 ? 0 : scale);
  return returnBig(setMagnitude(big(WORK), low, high, top >> 63 !== 0), slot);
}

/** Drops the digits that do not fit. Says whether the value was stored: one too large for the item is not. */
export function storeDecimalFloat(at: Out, size: i32, units: Low, upper: High, scale: i32): bool {
  const value = assign(big(WORK), asBig(units, upper, WORK));
  const bias = size === 8 ? BIAS_16 : BIAS_34;
  const dropped = max(max(digitCount(value) - (size === 8 ? 16 : 34), scale - bias), 0);
  shiftDecimal(value, -dropped);
  const exponent: u64 = value.count === 0 ? bias : bias + dropped - scale;
  if (exponent > <u64>(size === 8 ? 767 : 12287)) return false;
  const sign = (<u64>(value.negative && value.count > 0)) << 63;
  const low = (limbOrZero(value, 1) << 32) | limbOrZero(value, 0);
  if (size === 16) {
    store<u64>(at, low);
    store<u64>(at, sign | (exponent << 49) | (limbOrZero(value, 3) << 32) | limbOrZero(value, 2), 8);
  } else if (low >> 53 === 0) store<u64>(at, sign | (exponent << 53) | low);
  else store<u64>(at, sign | 0x6000000000000000 | (exponent << 51) | (low & 0x7ffffffffffff));
  return true;
}

/** The item ends with E, a sign and `places` digits. `scale` counts the mantissa's decimals. */
export function loadExternalFloat(at: In, size: i32, places: i32, scale: i32, slot: Slot): Low {
  const mark = at + size - places - 2;
  let exponent = 0;
  for (let digit = 0; digit < places; digit++) exponent = exponent * 10 + ((load<u8>(mark + 2 + digit) & 15) % 10);
  const units = gatherDigits(at, mark, 0, false, slot);
  setScale(scale + (load<u8>(mark + 1) === MINUS ? exponent : -exponent));
  return units;
}

function signFor(symbol: i32, negative: bool): i32 {
  return negative ? MINUS : symbol === MINUS ? 0x20 : symbol;
}

/** `pattern` is the item's own text, with nines for digits. Rounds, and says whether the value was stored. */
export function storeExternalFloat(
  at: Out,
  pattern: In,
  size: i32,
  places: i32,
  scale: i32,
  units: Low,
  upper: High,
  given: i32,
): bool {
  const value = assign(big(WORK), asBig(units, upper, WORK));
  const mark = size - places - 2;
  let digits = 0;
  for (let place = 0; place < mark; place++) digits += <i32>(load<u8>(pattern + place) === NINE);
  let excess = digitCount(value) - digits;
  divideSmall(multiplyAdd(shiftDecimal(value, 1 - excess), 1, 5), 10);
  if (digitCount(value) > digits) excess += 1 + divideSmall(value, 10);
  let exponent = value.count === 0 ? 0 : excess - given + scale;
  let limit = 1;
  for (let place = 0; place < places; place++) limit *= 10;
  if (exponent >= limit) return false;
  if (exponent <= -limit) {
    setMagnitude(value, 0, 0, false);
    exponent = 0;
  }
  const negative = value.negative && value.count > 0;
  store<u8>(at + mark + 1, signFor(load<u8>(pattern + mark + 1), exponent < 0));
  exponent = abs(exponent);
  for (let place = size - 1; place > mark + 1; place--, exponent /= 10) store<u8>(at + place, 0x30 + (exponent % 10));
  for (let place = mark; place >= 0; place--) {
    const symbol = <i32>load<u8>(pattern + place);
    store<u8>(
      at + place,
      symbol === NINE ? 0x30 + <i32>divideSmall(value, 10) : signFor(symbol, negative && place === 0),
    );
  }
  return true;
}

export function narrowCharacters(to: Out, from: In, count: i32): void {
  for (let at = 0; at < count; at++) store<u8>(to + at, load<u8>(from + 2 * at + 1));
}

export function widenCharacters(to: Out, from: In, count: i32): void {
  for (let at = 0; at < count; at++) store<u16>(to + 2 * at, (<u16>load<u8>(from + at)) << 8);
}

/** Puts a currency sign of several bytes where an edited item has the byte 1, and over the blanks before that. */
export function spellCurrency(item: InOut, size: i32, sign: In, length: i32): void {
  for (let at = length - 1; at < size; at++)
    if (load<u8>(item + at) === 1) memory.copy(item + at + 1 - length, sign, length);
}
