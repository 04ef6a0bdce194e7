/** Keys as they are pressed, where the host gives them. A key is a byte, or one of the codes from 1000 on. */
import { openPath, READABLE } from "../files/paths";
import { refill, standardInput } from "../files/stream";
import { putAscii } from "../system/bytes";
import { sizeSetting } from "../system/environment";
import { EAGAIN, EINTR } from "../system/errno";
import { displayAscii, flushOutput } from "../system/output";
import { stop } from "../system/process";
import { pause } from "../system/transfer";
import { fd_close, fd_read } from "../system/wasi_snapshot_preview1";
import { KEYBOARD_DEVICE } from "./constants";

/** These are also the values of CRT STATUS. */
export const BEFORE_F1 = 1000;
export const PAGE_UP = 2001;
export const PAGE_DOWN = 2002;
export const UP = 2003;
export const DOWN = 2004;
export const ESCAPE = 2005;
export const TIMED_OUT = 8001;
export const NO_INPUT = 9001;

export const LEFT = 3001;
export const RIGHT = 3002;
export const HOME = 3003;
export const END = 3004;
export const INSERT = 3005;
export const DELETE = 3006;
export const BACK_TAB = 3007;
const POSITION_REPORT = 3008;
const UNKNOWN = 3009;

export const FOR_EVER = -1;
const ESC = 0x1b;
const CONTROL_C = 3;
const INTERRUPTED = 130;
/** In milliseconds: between looks at the keyboard, for the rest of a sequence, and for the terminal's answer. */
const POLL = 10;
const SEQUENCE_WAIT = 50;
const REPORT_WAIT = 500;

const SCRATCH = memory.data(64, 8);
/** Keys that were typed while the terminal was being asked something. */
const AHEAD = memory.data(256, 4);
const AHEAD_CAPACITY = 64;

let keyboard = -1;
let aheadCount = 0;
/** The numbers of the last sequence. */
let first = 0;
let second = 0;

export function openKeyboard(): bool {
  store<u8>(putAscii(SCRATCH, KEYBOARD_DEVICE), 0);
  keyboard = openPath(SCRATCH, READABLE);
  return keyboard >= 0;
}

export function closeKeyboard(): void {
  fd_close(keyboard);
}

function nextByte(wait: i32): i32 {
  flushOutput();
  store<usize>(SCRATCH, SCRATCH + 16);
  store<i32>(SCRATCH, 1, 4);
  while (true) {
    const errno = fd_read(keyboard, SCRATCH, 1, SCRATCH + 8);
    if (errno === 0 && load<i32>(SCRATCH, 8) > 0) return load<u8>(SCRATCH, 16);
    if (errno !== EAGAIN && errno !== EINTR) return NO_INPUT;
    if (wait === 0) return TIMED_OUT;
    pause(POLL);
    if (wait > 0) wait = max(wait - POLL, 0);
  }
}

/** The keys that send a number and a tilde. F1 to F20 are from 11 to 34, with gaps. */
function numberedKey(number: i32): i32 {
  if (number === 1 || number === 7) return HOME;
  if (number === 4 || number === 8) return END;
  if (number < 7) return number === 2 ? INSERT : number === 3 ? DELETE : number === 5 ? PAGE_UP : PAGE_DOWN;
  const gaps = <i32>(number > 16) + <i32>(number > 22) + <i32>(number > 27) + <i32>(number > 30);
  return number > 10 && number < 35 ? BEFORE_F1 + number - 10 - gaps : UNKNOWN;
}

function letteredKey(letter: i32): i32 {
  if (letter >= 0x50 && letter <= 0x53) return BEFORE_F1 + letter - 0x4f;
  if (letter === 0x41 || letter === 0x42) return letter === 0x41 ? UP : DOWN;
  if (letter === 0x43 || letter === 0x44) return letter === 0x43 ? RIGHT : LEFT;
  return letter === 0x48 ? HOME : letter === 0x46 ? END : letter === 0x5a ? BACK_TAB : UNKNOWN;
}

function readSequence(asked: bool): i32 {
  const opener = nextByte(SEQUENCE_WAIT);
  if (opener !== 0x5b && opener !== 0x4f) {
    if (opener < BEFORE_F1) keepKey(opener === ESC ? ESCAPE : opener);
    return ESCAPE;
  }
  first = 0;
  second = 0;
  let byte = nextByte(SEQUENCE_WAIT);
  for (; <u32>(byte - 0x30) < 10; byte = nextByte(SEQUENCE_WAIT)) first = first * 10 + byte - 0x30;
  if (byte === 0x3b) byte = nextByte(SEQUENCE_WAIT);
  for (; <u32>(byte - 0x30) < 10; byte = nextByte(SEQUENCE_WAIT)) second = second * 10 + byte - 0x30;
  if (asked && byte === 0x52) return POSITION_REPORT;
  // The Linux console sends F1 to F5 as a second bracket and a letter.
  if (byte === 0x5b) return BEFORE_F1 + (nextByte(SEQUENCE_WAIT) & 7);
  const key = byte === 0x7e ? numberedKey(first) : letteredKey(byte);
  const shifted = second === 2 && key > BEFORE_F1 && key <= BEFORE_F1 + 12;
  return shifted ? key + 12 : key;
}

function keepKey(key: i32): void {
  if (aheadCount < AHEAD_CAPACITY) store<i32>(AHEAD + 4 * aheadCount++, key);
}

function readKey(wait: i32, asked: bool): i32 {
  const byte = nextByte(wait);
  if (byte === CONTROL_C) {
    closeKeyboard();
    stop(INTERRUPTED);
  }
  return byte === ESC ? readSequence(asked) : byte;
}

/** `wait` is in milliseconds. The keyboard must be open. */
export function nextKey(wait: i32): i32 {
  if (aheadCount === 0) return readKey(wait, false);
  const key = load<i32>(AHEAD);
  memory.copy(AHEAD, AHEAD + 4, 4 * --aheadCount);
  return key;
}

/** One character, with no wait for Enter where the host allows that. 0 for a special key, or at the end of the input. */
export function readKeyByte(): i32 {
  if (!openKeyboard()) {
    const input = standardInput(1);
    return input.cursor < input.filled || refill(input) ? load<u8>(input.cursor++) : 0;
  }
  const key = nextKey(FOR_EVER);
  closeKeyboard();
  return key === ESCAPE ? ESC : key < BEFORE_F1 ? key : 0;
}

/** Has the terminal say where its cursor is after `question`: the line times 1000, plus the column. */
function ask(question: string, otherwise: i32): i32 {
  if (!openKeyboard()) return otherwise;
  displayAscii(question);
  let key = readKey(REPORT_WAIT, true);
  for (; key !== POSITION_REPORT && key < TIMED_OUT; key = readKey(REPORT_WAIT, true)) keepKey(key);
  closeKeyboard();
  return key === POSITION_REPORT ? first * 1000 + second : otherwise;
}

export function cursorPosition(): i32 {
  return ask("\x1b[6n", 1001);
}

/** The position of the last column of the last line. */
export function screenSize(): i32 {
  const declared = min<u64>(sizeSetting("LINES", 24), 999) * 1000 + min<u64>(sizeSetting("COLUMNS", 80), 999);
  return ask("\x1b7\x1b[999;999H\x1b[6n\x1b8", <i32>declared);
}
