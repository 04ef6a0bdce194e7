/** Reads and writes that outlast short transfers, interruptions and descriptors that would block. */
import { EAGAIN, EINTR, EIO } from "./errno";
import { fd_pread, fd_pwrite, fd_read, fd_write, poll_oneoff } from "./wasi_snapshot_preview1";

const VECTOR = memory.data(8, 8);
const DONE = memory.data(8, 8);
const SUBSCRIPTION = memory.data(48, 8);
const EVENT = memory.data(32, 8);
const MONOTONIC_CLOCK = 1;

export function pause(milliseconds: i32): void {
  store<i32>(SUBSCRIPTION, MONOTONIC_CLOCK, 16);
  store<i64>(SUBSCRIPTION, <i64>milliseconds * 1000000, 24);
  poll_oneoff(SUBSCRIPTION, EVENT, 1, DONE);
}

function vector(bytes: usize, length: usize): usize {
  store<usize>(VECTOR, bytes);
  store<usize>(VECTOR, length, 4);
  return VECTOR;
}

function shouldRetry(errno: i32): bool {
  if (errno === EAGAIN) pause(1);
  return errno === EAGAIN || errno === EINTR;
}

/** Returns 0, or the error number. */
export function writeAll(fd: i32, bytes: usize, length: usize): i32 {
  while (length > 0) {
    const errno = fd_write(fd, vector(bytes, length), 1, DONE);
    if (shouldRetry(errno)) continue;
    if (errno !== 0) return errno;
    const done = load<usize>(DONE);
    if (done === 0) return EIO;
    bytes += done;
    length -= done;
  }
  return 0;
}

/** Returns 0, or the error number. */
export function writeAllAt(fd: i32, bytes: usize, length: usize, offset: i64): i32 {
  while (length > 0) {
    const errno = fd_pwrite(fd, vector(bytes, length), 1, offset, DONE);
    if (shouldRetry(errno)) continue;
    if (errno !== 0) return errno;
    const done = load<usize>(DONE);
    if (done === 0) return EIO;
    bytes += done;
    offset += done;
    length -= done;
  }
  return 0;
}

/** Returns how many bytes came (0 only at the end of the input), or the error number negated. */
export function readSome(fd: i32, bytes: usize, length: usize): i32 {
  let errno = 0;
  do errno = fd_read(fd, vector(bytes, length), 1, DONE);
  while (shouldRetry(errno));
  return errno !== 0 ? -errno : load<i32>(DONE);
}

/** Returns how many bytes came (fewer than `length` only at the end of the file), or the error number negated. */
export function readAllAt(fd: i32, bytes: usize, length: usize, offset: i64): i32 {
  let total: usize = 0;
  while (total < length) {
    const errno = fd_pread(fd, vector(bytes + total, length - total), 1, offset + total, DONE);
    if (shouldRetry(errno)) continue;
    if (errno !== 0) return -errno;
    if (load<usize>(DONE) === 0) break;
    total += load<usize>(DONE);
  }
  return <i32>total;
}
