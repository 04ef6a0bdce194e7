/**
 * One writer at a time, without the locks that WASI lacks. The writer keeps a file beside the data, with its random
 * token, a pulse that it advances as it works, and its identity if the host gives one.
 * Another process takes the lock over if the host says that the owner has ended, or else once the pulse has been still
 * for a whole lease. The owner checks its token before it writes, so one that was only idle gets an error.
 */
import { joinPath, SLASH, withSuffix } from "../files/names";
import { CREATE, EXCLUSIVE, openPath, READABLE, removePath, WRITABLE } from "../files/paths";
import { putAscii, terminatedLength } from "../system/bytes";
import { findSetting } from "../system/environment";
import { EBUSY, EEXIST, ENOENT, ESRCH } from "../system/errno";
import { release } from "../system/heap";
import { pause, readAllAt, writeAllAt } from "../system/transfer";
import { clock_time_get, fd_close, random_get } from "../system/wasi_snapshot_preview1";

const PULSE: usize = 8;
const IDENTITY: usize = 16;
const LONGEST_IDENTITY = 110;
const POLL_MILLISECONDS = 50;
const POLLS_IN_LEASE = 60;
const PULSE_NANOSECONDS: i64 = 200_000_000;
const MOST_CALLS_BETWEEN_LOOKS = 64;
const BRISK_NANOSECONDS: i64 = 5_000_000;
const MONOTONIC_CLOCK = 1;

const TOKEN = memory.data(8, 8);
const CONTENTS = memory.data(128, 8);
const PROCESSES = memory.data(32);
const TIME = memory.data(8, 8);

@unmanaged
export class Lock {
  lastPulse: i64;
  lastLook: i64;
  /** 0 unless the lock is held. */
  path: usize;
  fd: i32;
  /** Reading the clock is a call to the host, so a busy program does it only every `stride` operations. */
  stride: i32;
  countdown: i32;
}

function now(): i64 {
  clock_time_get(MONOTONIC_CLOCK, 1000, TIME);
  return load<i64>(TIME);
}

/** Reads the lock file into `CONTENTS`. Returns 0, or the error number. */
function look(path: usize): i32 {
  memory.fill(CONTENTS, 0, 128);
  const fd = openPath(path, READABLE);
  if (fd < 0) return -fd;
  const count = readAllAt(fd, CONTENTS, IDENTITY + LONGEST_IDENTITY, 0);
  fd_close(fd);
  return max(-count, 0);
}

function isMine(): bool {
  return load<u64>(CONTENTS) === load<u64>(TOKEN);
}

/** Asks the host about the owner: `EBUSY` if it runs, `ESRCH` if it has ended, anything else if the host cannot say. */
function askAboutOwner(): i32 {
  const length = terminatedLength(CONTENTS + IDENTITY);
  if (length === 0 || findSetting("COB_PROCESS") === 0) return ENOENT;
  putAscii(PROCESSES, "/dev/cobwasm/process");
  const path = joinPath(PROCESSES, SLASH, CONTENTS + IDENTITY, length);
  const result = openPath(path, READABLE);
  release(path);
  if (result >= 0) fd_close(result);
  return -result;
}

/** Returns 0 if the lock is abandoned, `EBUSY` if it is in use, or `ENOENT` if it has gone. */
function watch(path: usize): i32 {
  let errno = look(path);
  if (errno !== 0) return errno;
  const answer = isMine() ? EBUSY : askAboutOwner();
  if (answer === EBUSY || answer === ESRCH) return answer === EBUSY ? EBUSY : 0;
  const seen = v128.load(CONTENTS);
  for (let poll = 0; poll < POLLS_IN_LEASE; poll++) {
    pause(POLL_MILLISECONDS);
    errno = look(path);
    if (errno !== 0) return errno;
    if (v128.any_true(v128.xor(seen, v128.load(CONTENTS)))) return EBUSY;
  }
  return 0;
}

function sign(fd: i32): i32 {
  memory.fill(CONTENTS, 0, 128);
  store<u64>(CONTENTS, load<u64>(TOKEN));
  const identity = findSetting("COB_PROCESS");
  if (identity !== 0) memory.copy(CONTENTS + IDENTITY, identity, min(terminatedLength(identity), LONGEST_IDENTITY));
  return writeAllAt(fd, CONTENTS, IDENTITY + LONGEST_IDENTITY, 0);
}

function tryToLock(lock: Lock, path: usize): i32 {
  lock.fd = openPath(path, CREATE | EXCLUSIVE | READABLE | WRITABLE);
  const contested = lock.fd === -EEXIST;
  if (contested) {
    const errno = watch(path);
    if (errno !== 0) return errno === ENOENT ? EEXIST : errno;
    lock.fd = openPath(path, READABLE | WRITABLE);
    if (lock.fd === -ENOENT) return EEXIST;
  }
  if (lock.fd < 0) return -lock.fd;
  let errno = sign(lock.fd);
  if (errno === 0 && contested) {
    // Of two that take over at once, the later to sign wins.
    pause(POLL_MILLISECONDS);
    if (look(path) !== 0 || !isMine()) errno = EBUSY;
  }
  if (errno !== 0) fd_close(lock.fd);
  if (errno !== 0 && !contested) removePath(path);
  return errno;
}

/** Returns 0, `EBUSY` if another has the lock, or another error number. */
export function acquireLock(lock: Lock, dataPath: usize): i32 {
  if (load<u64>(TOKEN) === 0) random_get(TOKEN, 8);
  const path = withSuffix(dataPath, ".lock");
  let errno = EEXIST;
  for (let attempt = 0; attempt < 4 && errno === EEXIST; attempt++) errno = tryToLock(lock, path);
  if (errno === 0) {
    lock.path = path;
    lock.lastPulse = now();
  } else release(path);
  return errno === EEXIST ? EBUSY : errno;
}

/** Whether the lock is still this process's. If it is, the pulse advances. */
export function confirmLock(lock: Lock): bool {
  lock.lastPulse = now();
  if (look(lock.path) !== 0 || !isMine()) return false;
  store<i64>(TIME, load<i64>(CONTENTS, PULSE) + 1);
  // A pulse that cannot be written only lets the lease run out.
  writeAllAt(lock.fd, TIME, 8, PULSE);
  return true;
}

/** Like `confirmLock`, but trusts a recent confirmation. */
export function holdsLock(lock: Lock): bool {
  return now() - lock.lastPulse < PULSE_NANOSECONDS || confirmLock(lock);
}

/** Called for every operation. False if the lock has been lost. */
export function keepLock(lock: Lock): bool {
  if (lock.path === 0 || --lock.countdown > 0) return true;
  const time = now();
  lock.stride = time - lock.lastLook < BRISK_NANOSECONDS ? min(lock.stride * 2 + 1, MOST_CALLS_BETWEEN_LOOKS) : 1;
  lock.countdown = lock.stride;
  lock.lastLook = time;
  return time - lock.lastPulse < PULSE_NANOSECONDS || confirmLock(lock);
}

export function releaseLock(lock: Lock): void {
  if (lock.path === 0) return;
  fd_close(lock.fd);
  if (look(lock.path) === 0 && isMine()) removePath(lock.path);
  release(lock.path);
  lock.path = 0;
}
