/** The input fields of one ACCEPT: their text, how it is drawn, and how one key changes it. */
import { In, Low, Slot } from "../abi";
import { gatherDigits } from "../numbers/spelling";
import { setScale } from "../numbers/wide";
import { lengthWithoutSpaces } from "../system/bytes";
import { allocate, release } from "../system/heap";
import { displayAscii, displayByte } from "../system/output";
import { setLength } from "../text/slots";
import { DECIMAL_COMMA, FULL, LOWER, NO_ECHO, NUMERIC, REQUIRED, SECURE, SIGNED, UPPER } from "./constants";
import { beginStyle, endStyle, moveCursor, sendSequence, showCharacter } from "./paint";

const SPACE = 0x20;
const MINUS = 0x2d;
/** Room for a sign, a point and a zero before it, which a number's PICTURE may not show. */
const NUMBER_MARGIN = 3;

@unmanaged
export class Field {
  next: Field | null;
  previous: Field | null;
  line: i32;
  column: i32;
  style: i32;
  foreground: i32;
  background: i32;
  /** The character that shows the empty positions. */
  prompt: i32;
  size: i32;
  /** The most columns that have been drawn. */
  width: i32;
  text: usize;
  length: i32;
  /** Of a number: its digits, how many of them are decimals, and whether it is shown with no point before those. */
  digits: i32;
  scale: i32;
  implied: bool;
  changed: bool;
}

export let firstField: Field | null = null;
export let lastField: Field | null = null;

function forgetFields(): void {
  while (firstField) {
    const field = changetype<Field>(firstField);
    firstField = field.next;
    release(field.text);
    release(changetype<usize>(field));
  }
  lastField = null;
}

/** Adds a field, with what it holds at first. Number 0 starts a new list. */
export function addScreenField(
  number: i32,
  line: i32,
  column: i32,
  style: i32,
  foreground: i32,
  background: i32,
  text: In,
  length: i32,
  size: i32,
  prompt: i32,
): void {
  if (number === 0) forgetFields();
  const field = changetype<Field>(allocate(offsetof<Field>()));
  field.line = line;
  field.column = column;
  field.style = style;
  field.foreground = foreground;
  field.background = background;
  field.prompt = prompt;
  field.size = size > 0 ? min(size, length) : length;
  field.width = field.size;
  field.text = allocate(field.size + NUMBER_MARGIN + 16);
  for (let at = 0; at < field.size; at++) store<u8>(field.text + at, max<u32>(load<u8>(text + at), SPACE));
  field.length = <i32>lengthWithoutSpaces(field.text, field.size);
  field.previous = lastField;
  if (lastField) changetype<Field>(lastField).next = field;
  else firstField = field;
  lastField = field;
}

/** Describes the number of the field that was last added. */
export function limitScreenField(digits: i32, scale: i32, implied: bool): void {
  const field = changetype<Field>(lastField);
  field.digits = digits;
  field.scale = scale;
  field.implied = implied;
}

function fieldAt(number: i32): Field {
  let field = changetype<Field>(firstField);
  while (number-- > 0) field = changetype<Field>(field.next);
  return field;
}

export function fieldChanged(number: i32): bool {
  return fieldAt(number).changed;
}

/** Leaves the length for `lastLength`. */
export function fieldText(number: i32): usize {
  setLength(fieldAt(number).length);
  return fieldAt(number).text;
}

function pointOf(field: Field): i32 {
  return field.style & DECIMAL_COMMA ? 0x2c : 0x2e;
}

function isDigit(byte: i32): bool {
  return <u32>(byte - 0x30) < 10;
}

/** Where the typed decimal point is, or else the length. */
function pointAt(field: Field): i32 {
  let at = 0;
  while (at < field.length && <i32>load<u8>(field.text + at) !== pointOf(field)) at++;
  return at;
}

/** With `significant`, leading zeros are left out. */
function countDigits(field: Field, from: i32, to: i32, significant: bool): i32 {
  let count = 0;
  for (let at = from; at < to; at++) {
    const byte = load<u8>(field.text + at);
    if (isDigit(byte) && (count > 0 || byte !== 0x30 || !significant)) count++;
  }
  return count;
}

/** Digits that fill a field with an implied point are read as the field shows them. */
function takesImpliedPoint(field: Field): bool {
  const full = countDigits(field, 0, field.length, false) === field.digits;
  return field.implied && full && pointAt(field) === field.length;
}

/** Leaves the scale for `lastScale`. */
export function fieldNumber(number: i32, slot: Slot): Low {
  const field = fieldAt(number);
  const units = gatherDigits(field.text, field.text + field.length, pointOf(field), false, slot);
  if (takesImpliedPoint(field)) setScale(field.scale);
  return units;
}

/** Whether the cursor may leave: no digit would be lost, and REQUIRED and FULL are met. */
export function isComplete(field: Field): bool {
  const empty = field.style & NUMERIC ? countDigits(field, 0, field.length, true) === 0 : field.length === 0;
  if (empty) return (field.style & REQUIRED) === 0;
  if (field.style & FULL && field.length < field.size) return false;
  if (!(field.style & NUMERIC) || !field.changed || takesImpliedPoint(field)) return true;
  const point = pointAt(field);
  const whole = countDigits(field, 0, point, true);
  return (
    whole <= max(field.digits - field.scale, 0) && countDigits(field, point, field.length, false) <= max(field.scale, 0)
  );
}

/** Whether AUTO moves on, with the cursor at `at`. */
export function isFilled(field: Field, at: i32): bool {
  if (!(field.style & NUMERIC)) return at >= field.size;
  const point = pointAt(field);
  if (point < field.length) return countDigits(field, point, field.length, false) >= field.scale;
  return countDigits(field, 0, field.length, false) >= field.digits;
}

/** Whether this byte of the text goes on a UTF-8 character. */
function continues(field: Field, at: i32): bool {
  return at < field.length && (load<u8>(field.text + at) & 0xc0) === 0x80;
}

export function stepBack(field: Field, at: i32): i32 {
  do at--;
  while (at > 0 && continues(field, at));
  return max(at, 0);
}

export function stepOn(field: Field, at: i32): i32 {
  do at++;
  while (continues(field, at));
  return at;
}

/** The columns before byte `at`. */
export function columnsBefore(field: Field, at: i32): i32 {
  let columns = 0;
  for (let byte = 0; byte < at; byte++) if (!continues(field, byte)) columns++;
  return columns;
}

/** A field with no position of its own starts where the cursor was saved. */
export function placeCursor(field: Field, columns: i32): void {
  if (field.line <= 0) displayAscii("\x1b8");
  moveCursor(field.line, field.column);
  if (columns > 0) sendSequence(columns, "C");
}

/** `active` shows the prompt character in the empty positions. */
export function drawField(field: Field, active: bool): void {
  placeCursor(field, 0);
  beginStyle(field.style, field.foreground, field.background);
  for (let at = 0; at < field.length; at++) {
    if (!(field.style & (SECURE | NO_ECHO))) showCharacter(load<u8>(field.text + at));
    else if (!continues(field, at)) displayByte(field.style & NO_ECHO ? SPACE : 0x2a);
  }
  const used = columnsBefore(field, field.length);
  field.width = max(field.width, used);
  for (let at = used; at < field.width; at++) showCharacter(active && at < field.size ? field.prompt : SPACE);
  endStyle();
}

export function deleteAt(field: Field, at: i32): void {
  if (at >= field.length) return;
  const end = stepOn(field, at);
  memory.copy(field.text + at, field.text + end, field.length - end);
  field.length -= end - at;
  field.changed = true;
}

export function inCase(field: Field, byte: i32): i32 {
  const first = field.style & UPPER ? 0x61 : 0x41;
  return field.style & (UPPER | LOWER) && <u32>(byte - first) < 26 ? byte ^ 0x20 : byte;
}

export function capacityOf(field: Field): i32 {
  return field.size + (field.style & NUMERIC ? NUMBER_MARGIN : 0);
}

/** A number is typed afresh, from left to right. */
function typeDigit(field: Field, byte: i32): bool {
  const point = byte === pointOf(field) && field.scale > 0;
  const sign = (byte === MINUS && (field.style & SIGNED) !== 0) || byte === 0x2b;
  if (!isDigit(byte) && !point && !sign) return false;
  if (!field.changed) field.length = 0;
  if (field.length >= capacityOf(field) || (point && pointAt(field) < field.length)) return false;
  if (isDigit(byte) && isFilled(field, 0)) return false;
  store<u8>(field.text + field.length++, byte);
  return true;
}

/** Types a character of `count` bytes, the first in the lowest bits. Gives where the cursor is then, or -1 to refuse. */
export function typeAt(field: Field, at: i32, bytes: u32, count: i32, inserting: bool): i32 {
  if (field.style & NUMERIC) {
    if (!typeDigit(field, bytes)) return -1;
    field.changed = true;
    return field.length;
  }
  const replaced = inserting || at >= field.length ? 0 : stepOn(field, at) - at;
  if (max(field.length, at) - replaced + count > field.size) return -1;
  if (replaced > 0) deleteAt(field, at);
  while (field.length < at) store<u8>(field.text + field.length++, SPACE);
  memory.copy(field.text + at + count, field.text + at, field.length - at);
  for (let byte = 0; byte < count; byte++)
    store<u8>(field.text + at + byte, inCase(field, (bytes >> (8 * byte)) & 0xff));
  field.length += count;
  field.changed = true;
  return at + count;
}
