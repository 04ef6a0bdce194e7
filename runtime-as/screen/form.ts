/** ACCEPT on the screen: key by key where the host has a keyboard, and otherwise a line for each field. */
import { acceptedLength, acceptLine, nothingAccepted } from "../files/console";
import { leadingSpaces, trimmedLength } from "../functions/texts";
import { findSetting, isAffirmative, sizeSetting } from "../system/environment";
import { displayAscii, flushOutput, selectOutput } from "../system/output";
import { exitWithError } from "../system/process";
import { AUTO, NUMERIC } from "./constants";
import {
  capacityOf,
  columnsBefore,
  deleteAt,
  drawField,
  Field,
  firstField,
  inCase,
  isComplete,
  isFilled,
  lastField,
  placeCursor,
  stepBack,
  stepOn,
  typeAt,
} from "./fields";
import {
  BACK_TAB,
  BEFORE_F1,
  closeKeyboard,
  DELETE,
  DOWN,
  END,
  ESCAPE,
  FOR_EVER,
  HOME,
  INSERT,
  LEFT,
  NO_INPUT,
  nextKey,
  openKeyboard,
  PAGE_DOWN,
  PAGE_UP,
  RIGHT,
  TIMED_OUT,
  UP,
} from "./keyboard";
import { moveCursor, ringBell } from "./paint";

const TAB = 9;
const FINISHED = 0;
const GOING_ON = -1;
/** A menu that asks again for ever would never end once its input has. */
const MOST_READS_PAST_END = 20;

/** The address of the field that has the cursor. */
let focus: usize = 0;
let at = 0;
let inserting = false;
let readsPastEnd = 0;

function after(field: Field | null): Field | null {
  return changetype<Field>(field).next;
}

function current(): Field {
  return changetype<Field>(focus);
}

function enter(field: Field | null): void {
  focus = changetype<usize>(field);
  at = 0;
}

/** Goes round from the last field to the first, and back. */
function leave(forwards: bool): void {
  if (!isComplete(current())) ringBell();
  else if (forwards) enter(current().next ? current().next : firstField);
  else enter(current().previous ? current().previous : lastField);
}

function finish(): i32 {
  for (let field = firstField; field; field = after(field)) {
    if (isComplete(field)) continue;
    if (field !== current()) enter(field);
    ringBell();
    return GOING_ON;
  }
  return FINISHED;
}

function typeKey(lead: i32): i32 {
  const count = lead < 0xc2 ? 1 : lead < 0xe0 ? 2 : lead < 0xf0 ? 3 : 4;
  let bytes = <u32>lead;
  for (let byte = 1; byte < count; byte++) bytes |= (nextKey(0) & 0xff) << (8 * byte);
  const typed = typeAt(current(), at, bytes, count, inserting);
  if (typed < 0) ringBell();
  else at = typed;
  if (typed < 0 || !(current().style & AUTO) || !isFilled(current(), at)) return GOING_ON;
  if (!current().next) return finish();
  drawField(current(), true);
  leave(true);
  return GOING_ON;
}

/** As in GnuCOBOL, two settings say whether Escape and the page keys end an ACCEPT. */
function endsAccept(key: i32): bool {
  if (key === PAGE_UP || key === PAGE_DOWN || key === ESCAPE) {
    return (
      isAffirmative(findSetting("COB_SCREEN_EXCEPTIONS")) &&
      (key !== ESCAPE || isAffirmative(findSetting("COB_SCREEN_ESC")))
    );
  }
  return (key > BEFORE_F1 && key < PAGE_UP) || key >= TIMED_OUT;
}

function edit(key: i32): void {
  const number = (current().style & NUMERIC) !== 0;
  if (key === 0x7f || key === 8) {
    if (number && !current().changed) at = current().length;
    if (at === 0) return;
    at = stepBack(current(), at);
    deleteAt(current(), at);
  } else if (key === 0x15 || (number && key === DELETE)) {
    current().length = 0;
    current().changed = true;
    at = 0;
  } else if (key === INSERT) inserting = !inserting;
  else if (number) return;
  else if (key === DELETE) deleteAt(current(), at);
  else if (key === LEFT) at = stepBack(current(), at);
  else if (key === RIGHT) at = min(stepOn(current(), at), current().size);
  else if (key === HOME) at = 0;
  else if (key === END) at = current().length;
}

/** Gives the status that the key ends the ACCEPT with, or `GOING_ON`. */
function obey(key: i32): i32 {
  if (key === 0x0d || key === 0x0a) return finish();
  if (endsAccept(key) || ((key === UP || key === DOWN) && firstField === lastField)) return key;
  if (key === TAB || key === DOWN || key === BACK_TAB || key === UP) leave(key === TAB || key === DOWN);
  else if (key >= 0x20 && key < 0x100 && key !== 0x7f) return typeKey(key);
  else edit(key);
  return GOING_ON;
}

function startAt(line: i32, column: i32): void {
  enter(firstField);
  for (let field = firstField; field; field = after(field)) {
    if (field.line <= 0 || field.line !== line || <u32>(column - field.column) >= <u32>field.size) continue;
    enter(field);
    if (!(field.style & NUMERIC)) at = column - field.column;
  }
}

function readKeys(wait: i32): i32 {
  let status = GOING_ON;
  while (status === GOING_ON) {
    const field = current();
    placeCursor(field, min(columnsBefore(field, at), max(field.width - 1, 0)));
    status = obey(nextKey(wait));
    drawField(field, true);
  }
  closeKeyboard();
  return status;
}

/** An empty line leaves its field as it is. */
function readLines(): i32 {
  for (let field = firstField; field; field = after(field)) {
    placeCursor(field, 0);
    flushOutput();
    const line = acceptLine(capacityOf(field) + 64);
    if (nothingAccepted()) return NO_INPUT;
    const end = trimmedLength(line, acceptedLength());
    if (end === 0) continue;
    const start = field.style & NUMERIC ? leadingSpaces(line, end) : 0;
    field.length = min(end - start, capacityOf(field));
    for (let byte = 0; byte < field.length; byte++)
      store<u8>(field.text + byte, inCase(field, load<u8>(line + start + byte)));
    field.changed = true;
  }
  return FINISHED;
}

/** Gives CRT STATUS. `timeout` is in thousandths of its unit, or negative for none. The cursor is to start as given. */
export function acceptScreen(timeout: i32, line: i32, column: i32): i32 {
  moveCursor(0, 0);
  displayAscii("\x1b7");
  for (let field = firstField; field; field = after(field)) drawField(field, true);
  startAt(line, column);
  let wait = timeout < 0 ? FOR_EVER : timeout;
  for (let scale = min<u64>(sizeSetting("COB_TIMEOUT_SCALE", 0), 3); scale > 0 && wait > 0; scale--) wait /= 10;
  const status = openKeyboard() ? readKeys(wait) : readLines();
  for (let field = firstField; field; field = after(field)) drawField(field, false);
  flushOutput();
  if (status === NO_INPUT && ++readsPastEnd > MOST_READS_PAST_END) {
    selectOutput(2);
    displayAscii("\nerror: the input has ended, but the program keeps asking for it with ACCEPT");
    exitWithError();
  }
  return status;
}

/** Where the last ACCEPT ended: the line times 1000, plus the column. */
export function finalCursor(): i32 {
  return current().line * 1000 + current().column + min(columnsBefore(current(), at), max(current().size - 1, 0));
}
