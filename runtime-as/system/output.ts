/**
 * Standard output and standard error. They share one buffer, so that their order is kept.
 * A line is sent as soon as it ends, unless lines flood a file or a pipe: each millisecond pays for one write.
 */
import { In } from "../abi";
import { copyBlocks } from "./bytes";
import { displayWriteErrno } from "./causes";
import { exitWithError } from "./process";
import { writeAll } from "./transfer";
import { clock_time_get, fd_fdstat_get } from "./wasi_snapshot_preview1";

const CAPACITY: usize = 65536;
const BUFFER = memory.data(65536 + 16, 16);
const SCRATCH = memory.data(64, 8);
const CHARACTER_DEVICE = 2;
const RIGHT_TO_SEEK = 4;
const MOST_CREDIT: u64 = 1000;
const HELD = -1;
/** In a flood, the clock is read once for so many bytes. */
const FLOOD_STEP: usize = 1024;

let used: usize = 0;
/** How much the fast path may buffer: nothing, except in a flood. */
let room: usize = 0;
/** How many more lines may be sent one by one, or `HELD`. */
let credit = 0;
/** The time, in milliseconds, up to which credit has been given. */
let paidUntil: u64 = 0;
let stream = 1;

function isTerminal(): bool {
  return (
    fd_fdstat_get(1, SCRATCH) === 0 &&
    load<u8>(SCRATCH) === CHARACTER_DEVICE &&
    (load<u8>(SCRATCH, 8) & RIGHT_TO_SEEK) === 0
  );
}

function send(bytes: usize, length: usize): void {
  const errno = stream === 0 ? 0 : writeAll(stream, bytes, length);
  if (errno === 0 || stream !== 1) return;
  stream = 2;
  displayAscii("error: cannot write to standard output: ");
  displayWriteErrno(errno);
  exitWithError();
}

export function flushOutput(): void {
  const length = used;
  used = 0;
  room = 0;
  send(BUFFER, length);
}

export function hasUnsent(): bool {
  return used !== 0;
}

/** Sends the end of a flood, before work that may take long. */
export function flushFlood(): void {
  if (room !== 0) flushOutput();
}

/** Keeps whole lines in the buffer from now on, even on a terminal. */
export function holdOutput(): void {
  credit = HELD;
}

/** Copies at most `most` of the buffered bytes, and gives their count. */
export function copyUnsent(to: usize, most: usize): usize {
  memory.copy(to, BUFFER, min(used, most));
  return min(used, most);
}

/** The same, and nothing is sent until `selectOutput`. */
export function takeUnsent(to: usize, most: usize): usize {
  stream = 0;
  return copyUnsent(to, most);
}

function endLine(): void {
  if (credit === 0) {
    clock_time_get(0, 1000000, SCRATCH);
    const now = load<u64>(SCRATCH) / 1000000;
    credit = <i32>min(now - paidUntil, MOST_CREDIT);
    paidUntil = now;
    if (credit === 0 && room === 0 && isTerminal()) credit = i32.MAX_VALUE;
  }
  if (credit > 0) {
    credit--;
    flushOutput();
  } else room = min(used + FLOOD_STEP, CAPACITY);
}

function displaySlowly(bytes: usize, length: usize): void {
  if (used + length > CAPACITY) flushOutput();
  if (length > CAPACITY) {
    send(bytes, length);
    return;
  }
  copyBlocks(BUFFER + used, bytes, length);
  used += length;
  if (load<u8>(BUFFER + used - 1) === 0x0a) endLine();
}

export function displayBytes(bytes: In, length: i32): void {
  const end = used + length;
  if (end > room) {
    displaySlowly(bytes, length);
    return;
  }
  copyBlocks(BUFFER + used, bytes, length);
  used = end;
}

export function displayByte(byte: i32): void {
  if (used < room) store<u8>(BUFFER + used++, byte);
  else {
    store<u8>(SCRATCH, byte, 32);
    displaySlowly(SCRATCH + 32, 1);
  }
}

/** Sends what is displayed next to standard output (1) or standard error (2). */
export function selectOutput(fd: i32): void {
  flushOutput();
  stream = fd;
}

export function displayAscii(text: string): void {
  for (let at = 0; at < text.length; at++) displayByte(load<u8>(changetype<usize>(text) + (at << 1)));
}

function displayDigits(value: u64): void {
  if (value > 9) displayDigits(value / 10);
  displayByte(0x30 + <i32>(value % 10));
}

export function displayInteger(value: i64): void {
  if (value < 0) displayByte(0x2d);
  displayDigits(<u64>(value < 0 ? -value : value));
}
