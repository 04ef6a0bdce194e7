/** Numbers to and from free-form text. */
import { High, In, Low, Slot } from "../abi";
import { isDigits } from "../text/basic";
import { claim, setLength } from "../text/slots";
import { assign, Big, big, bitCount, divideSmall, multiplyAdd, setMagnitude, setSmall } from "./big";
import { NOT_PLAIN, readPlain } from "./plain";
import { dropZeros } from "./powers";
import { asBig, pairMul, returnBig, returnPair, returnSmall, setScale, shiftDecimal, wideHigh } from "./wide";

const WORK = memory.data(16, 16);

/**
 * Reads the digits of a text, with the decimal point `point`, and skips all else. A `-` anywhere makes it negative.
 * Leaves the scale for `lastScale`.
 */
export function gatherDigits(at: usize, end: usize, point: u32, negative: bool, slot: Slot): Low {
  let small: u64 = 0;
  let wide = false;
  let places = 0;
  let pointed = false;
  for (; at < end; at++) {
    const byte = <u32>load<u8>(at);
    if (byte - 0x30 >= 10) {
      if (byte === point) pointed = true;
      else if (byte === 0x2d) negative = true;
      continue;
    }
    places += <i32>pointed;
    if (!wide && small >= 100000000000000000) {
      wide = true;
      setMagnitude(big(WORK), small, 0, false);
    }
    if (wide) multiplyAdd(big(WORK), 10, byte - 0x30);
    else small = small * 10 + (byte - 0x30);
  }
  setScale(places);
  if (!wide) return returnSmall(negative ? -(<i64>small) : <i64>small);
  big(WORK).negative = negative;
  return returnBig(big(WORK), slot);
}

/** From 17 to 32 digits, and nothing else. */
function readLongDigits(at: usize, length: i32, point: u32): Low {
  const last = readPlain(at + length - 16, 16, point);
  const product = pairMul(readPlain(at, length - 16, point), 0, 10000000000000000, 0);
  return returnPair(product + last, wideHigh() + <i64>(product + last < product));
}

/** Text as MOVE reads it: a sign, then digits with one point, among spaces and separators. Anything else is zero. */
export function parseNumber(at: In, length: i32, decimalComma: bool, slot: Slot): Low {
  const point: u32 = decimalComma ? 0x2c : 0x2e;
  const plain = readPlain(at, length, point);
  if (plain !== NOT_PLAIN) return returnSmall(plain);
  if (length > 16 && length <= 32 && isDigits(at, length)) return readLongDigits(at, length, point);
  const end = at + length;
  let place = at;
  while (place < end && load<u8>(place) === 0x20) place++;
  if (place < end && (load<u8>(place) === 0x2b || load<u8>(place) === 0x2d)) place++;
  for (let points = 0; place < end; place++) {
    const byte = <u32>load<u8>(place);
    if (byte - 0x30 < 10) continue;
    points += <i32>(byte === point);
    if (points > 1 || (byte !== 0x20 && byte !== 0x2c && byte !== 0x2e))
      return gatherDigits(at, at, point, false, slot);
  }
  return gatherDigits(at, end, point, false, slot);
}

/** Writes a number backwards from `end`, in at least `least` digits, and gives where it starts. */
function spellBackwards(value: Big, scale: i32, least: i32, decimalComma: bool, end: usize): usize {
  const negative = value.negative;
  let at = end;
  for (let place = 0; place < max(least, scale) || value.count > 0; place++) {
    store<u8>(--at, 0x30 + divideSmall(value, 10));
    if (place === scale - 1) store<u8>(--at, decimalComma ? 0x2c : 0x2e);
  }
  if (negative) store<u8>(--at, 0x2d);
  return at;
}

/**
 * A computed number, with a sign only if it is negative and no zeros after its last decimal place. It has as many
 * digits as GnuCOBOL shows of a function's result: 9 or 20 if it fits 32 or 64 bits.
 */
export function spellNumber(units: Low, upper: High, scale: i32, decimalComma: bool, slot: Slot): usize {
  const value = shiftDecimal(assign(big(WORK), asBig(units, upper, WORK)), max(-scale, 0));
  scale = dropZeros(value, max(scale, 0));
  const bits = bitCount(value) + <i32>value.negative;
  const least = bits <= 32 && scale < 10 ? 9 : bits <= 64 && scale < 19 ? 20 : 0;
  const room = value.count * 10 + scale + 24;
  const end = claim(slot, room) + room;
  const start = spellBackwards(value, scale, least, decimalComma, end);
  setLength(<i32>(end - start));
  return start;
}

const SPARE = memory.data(16, 16);

function countDigits(value: Big): i32 {
  let count = 0;
  for (const rest = assign(big(SPARE), value); rest.count > 0; count++) divideSmall(rest, 10);
  return count;
}

/** A floating-point value rounded to `precision` digits, with an exponent if it is very large or small. */
export function spellFloat(units: Low, upper: High, scale: i32, precision: i32, decimalComma: bool, slot: Slot): usize {
  const value = assign(big(WORK), asBig(units, upper, WORK));
  const excess = countDigits(value) - precision;
  divideSmall(multiplyAdd(shiftDecimal(value, 1 - excess), 1, 5), 10);
  const digits = countDigits(value);
  const exponent = digits === 0 ? 0 : digits - 1 - scale + excess;
  const plain = exponent >= -4 && exponent < precision;
  const end = claim(slot, 64) + 64;
  let at = end;
  if (!plain) {
    at = spellBackwards(setSmall(big(SPARE), exponent), 0, 1, false, end);
    if (exponent > 0) store<u8>(--at, 0x2b);
    store<u8>(--at, 0x45);
  }
  scale = dropZeros(value, plain ? scale - excess : digits - 1);
  at = spellBackwards(value, scale, scale + 1, decimalComma, at);
  setLength(<i32>(end - at));
  return at;
}
