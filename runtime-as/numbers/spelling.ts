/** Numbers to and from free-form text. */
import { High, In, Low, Slot } from "../abi";
import { claim, setLength } from "../text/slots";
import { assign, big, divideSmall, multiplyAdd, setMagnitude } from "./big";
import { asBig, returnBig, returnSmall, setScale } from "./wide";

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

/** Text as MOVE reads it: a sign, then digits with one point, among spaces and separators. Anything else is zero. */
export function parseNumber(at: In, length: i32, decimalComma: bool, slot: Slot): Low {
  const end = at + length;
  let place = at;
  while (place < end && load<u8>(place) === 0x20) place++;
  if (place < end && (load<u8>(place) === 0x2b || load<u8>(place) === 0x2d)) place++;
  const point: u32 = decimalComma ? 0x2c : 0x2e;
  for (let points = 0; place < end; place++) {
    const byte = <u32>load<u8>(place);
    if (byte - 0x30 < 10) continue;
    points += <i32>(byte === point);
    if (points > 1 || (byte !== 0x20 && byte !== 0x2c && byte !== 0x2e))
      return gatherDigits(at, at, point, false, slot);
  }
  return gatherDigits(at, end, point, false, slot);
}

/** A number with no needless zeros, and a sign only if it is negative. */
export function spellNumber(units: Low, upper: High, scale: i32, decimalComma: bool, slot: Slot): usize {
  const value = assign(big(WORK), asBig(units, upper, WORK));
  const negative = value.negative;
  const room = value.count * 10 + abs(scale) + 4;
  const end = claim(slot, room) + room;
  let at = end;
  if (value.count > 0) for (; scale < 0; scale++) store<u8>(--at, 0x30);
  for (let place = -max(scale, 0); place <= 0 || value.count > 0; place++) {
    if (place === 0 && at < end && scale > 0) store<u8>(--at, decimalComma ? 0x2c : 0x2e);
    const digit = divideSmall(value, 10);
    if (digit !== 0 || place >= 0 || at < end) store<u8>(--at, 0x30 + digit);
  }
  if (negative) store<u8>(--at, 0x2d);
  setLength(<i32>(end - at));
  return at;
}
