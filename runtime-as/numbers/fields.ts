/** Numbers to and from the bytes of any format. `middle/formats.ts` makes the format codes and defines their meaning. */
import { High, In, Low, Out } from "../abi";
import { isDigits } from "../text/basic";
import {
  divideLong,
  highMagnitude,
  isNegative,
  lowMagnitude,
  multiplyHigh,
  returnMagnitude,
  returnPair,
  returnSmall,
} from "./wide";

const ZONED_LEADING = 1;
const ZONED_SEPARATE = 2;
const ZONED_LEADING_SEPARATE = 3;
const PACKED = 4;
const BINARY = 6;
const SIGNED = 16;
const NEGATIVE: u32 = 0x80;
const TEN_TO_18: u64 = 1000000000000000000;

function digitsOf(format: i32): i32 {
  return (format >> 8) & 0xff;
}

function overpunch(byte: u32): u32 {
  if (byte === 0x7b) return 0;
  if (byte === 0x7d) return NEGATIVE;
  if (byte - 0x4a < 9) return NEGATIVE | (byte - 0x49);
  return (byte - 0x70 < 10 ? NEGATIVE : 0) | (byte & 15);
}

function signPlace(at: usize, format: i32): usize {
  return format & 1 ? at : at + (format >> 16) - 1;
}

function loadBinary(at: In, format: i32): Low {
  const size = format >> 16;
  let value: i64 = 0;
  for (let i = 0; i < size; i++) value = (value << 8) | load<u8>(at + ((format & 15) === BINARY ? i : size - 1 - i));
  if (!(format & SIGNED)) return returnPair(value, value >>> 63);
  const unused = <i64>(64 - size * 8);
  return returnSmall((value << unused) >> unused);
}

/** @pure */
export function loadNumber(at: In, format: i32): Low {
  const encoding = format & 15;
  if (encoding >= BINARY) return loadBinary(at, format);
  const digits = digitsOf(format);
  const size = format >> 16;
  let negative = false;
  let first =
    encoding >= PACKED ? size * 2 - digits - <i32>(encoding === PACKED) : <i32>(encoding === ZONED_LEADING_SEPARATE);
  let punched: usize = 0;
  if (format & SIGNED) {
    const sign = <u32>load<u8>(signPlace(at, format));
    if (encoding === PACKED) negative = (sign & 15) === 0xd || (sign & 15) === 0xb;
    else if (encoding >= ZONED_SEPARATE) negative = sign === 0x2d;
    else {
      punched = signPlace(at, format);
      negative = overpunch(sign) >= NEGATIVE;
    }
  }
  let low: u64 = 0;
  let upper: u64 = 0;
  for (let i = 0; i < digits; i++, first++) {
    let figure: u32;
    if (encoding >= PACKED) figure = <u32>load<u8>(at + (first >> 1)) >> (first & 1 ? 0 : 4);
    else figure = at + first === punched ? overpunch(load<u8>(punched)) : load<u8>(at + first);
    if (i >= 18) upper = upper * 10 + multiplyHigh(low, 10);
    low = low * 10 + (figure & 15);
    upper += <u64>(low < <u64>(figure & 15));
  }
  return returnMagnitude(low, upper, negative);
}

/** Writes the last `count` digits of a magnitude as characters. */
export function writeDigits(to: usize, count: i32, low: u64, upper: u64): void {
  while (upper !== 0 && count >= 18) {
    const top = upper / TEN_TO_18;
    const quotient = divideLong(upper - top * TEN_TO_18, low, TEN_TO_18);
    count -= 18;
    writeDigits(to + count, 18, low - quotient * TEN_TO_18, 0);
    low = quotient;
    upper = top;
  }
  while (count > 0) {
    const rest = low / 10;
    count--;
    store<u8>(to + count, 0x30 + <u32>(low - rest * 10));
    low = rest;
  }
}

const DIGITS = memory.data(48);

/** Stores a value that fits the format. */
export function storeNumber(at: Out, format: i32, value: Low, upper: High): void {
  const encoding = format & 15;
  const size = format >> 16;
  const negative = isNegative(value, upper);
  if (encoding >= BINARY) {
    for (let i = 0; i < size; i++, value >>= 8) store<u8>(at + (encoding === BINARY ? size - 1 - i : i), <u8>value);
  } else if (encoding >= PACKED) {
    const count = size * 2 - <i32>(encoding === PACKED);
    writeDigits(DIGITS, count, lowMagnitude(value, upper), highMagnitude(value, upper));
    store<u8>(DIGITS + count, format & SIGNED ? (negative ? 0xd : 0xc) : 0xf);
    for (let i = 0; i < size; i++)
      store<u8>(at + i, (load<u8>(DIGITS + i * 2) << 4) | (load<u8>(DIGITS + i * 2, 1) & 15));
  } else {
    const first = at + <usize>(encoding === ZONED_LEADING_SEPARATE);
    writeDigits(first, digitsOf(format), lowMagnitude(value, upper), highMagnitude(value, upper));
    const sign = signPlace(at, format);
    if (encoding > ZONED_LEADING) store<u8>(sign, negative ? 0x2d : 0x2b);
    else if (negative) store<u8>(sign, load<u8>(sign) | 0x40);
  }
}

function hasDigitsOnly(at: usize, length: i32): bool {
  for (let i = 0; i < length; i += 16) {
    const bytes = v128.load(at + i);
    const lows = i8x16.gt_u(v128.and(bytes, i8x16.splat(15)), i8x16.splat(9));
    const others = i8x16.bitmask(v128.or(lows, i8x16.ge_u(bytes, i8x16.splat(<i8>0xa0))));
    if (others !== 0) return i + ctz(others) >= length;
  }
  return true;
}

/** @pure The NUMERIC class test of a packed item, or of a signed zoned one. */
export function isValidNumber(at: In, format: i32): bool {
  const encoding = format & 15;
  const size = format >> 16;
  if (encoding > PACKED) return hasDigitsOnly(at, size);
  const sign = <u32>load<u8>(signPlace(at, format));
  if (encoding === PACKED)
    return sign < 0xa0 && (sign & 15) >= <u32>(format & SIGNED ? 10 : 15) && hasDigitsOnly(at, size - 1);
  const valid =
    encoding >= ZONED_SEPARATE
      ? sign === 0x2b || sign === 0x2d
      : (sign & ~0x40) - 0x30 < 10 || sign - 0x41 < 18 || sign === 0x7b || sign === 0x7d;
  return valid && isDigits(at + (format & 1), size - 1);
}

/**
 * Edits a value of `digits` digits. `table` is as `middle/editing.ts` lays it out: which digit each byte shows,
 * then a row for each count of significant digits, then those rows again for a negative value.
 */
export function editNumber(to: Out, size: i32, table: In, digits: i32, value: Low, upper: High): void {
  writeDigits(DIGITS, digits, lowMagnitude(value, upper), highMagnitude(value, upper));
  let zeros = 0;
  while (zeros < digits && load<u8>(DIGITS + zeros) === 0x30) zeros++;
  const row = table + size * (1 + zeros + (isNegative(value, upper) ? digits + 1 : 0));
  for (let i = 0; i < size; i++) {
    const fixed = load<u8>(row + i);
    store<u8>(to + i, fixed !== 0 ? fixed : load<u8>(DIGITS + load<u8>(table + i)));
  }
}

/** @pure The value that a numeric-edited item shows. `places` marks the bytes that can hold a digit. */
export function deEdit(at: In, size: i32, places: In): Low {
  let count = 0;
  let negative = false;
  let small: i64 = 0;
  for (let i = 0; i < size; i++) {
    const byte = <u32>load<u8>(at + i);
    const isDigit = byte - 0x30 < 10;
    if (byte === 0x2d) negative = true;
    else if (byte > 0x42 && i + 1 < size)
      negative = negative || load<u16>(at + i) === 0x5243 || load<u16>(at + i) === 0x4244;
    if (!load<u8>(places + i)) continue;
    small = small * 10 + (isDigit ? byte - 0x30 : 0);
    store<u8>(DIGITS + 1 + count++, isDigit ? byte : 0x30);
  }
  if (count <= 18) return returnSmall(negative ? -small : small);
  store<u8>(DIGITS, negative ? 0x2d : 0x2b);
  return loadNumber(DIGITS, ZONED_LEADING_SEPARATE | SIGNED | (count << 8) | ((count + 1) << 16));
}
