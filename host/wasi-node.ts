/**
 * The part of WASI preview 1 that compiled programs use, on Node's own file calls.
 * Unlike `node:wasi` it is no sandbox: a program reaches the files that its user can, as a native one would.
 */

import * as fs from "node:fs";
import { identityOf, isRunning, PROCESS_DIRECTORY } from "./processes.ts";
import { KEYBOARD_DEVICE, Keyboard } from "./terminal.ts";
import { ERRNO, errnoOf, Refusal } from "./wasi/errno.ts";
import {
  filestatWords,
  fileTypeOf,
  type Opening,
  openFlags,
  RIGHT_TO_READ,
  RIGHT_TO_WRITE,
} from "./wasi/node-files.ts";
import { pollOnce, sleep } from "./wasi/polling.ts";

const ALL_RIGHTS = (1n << 30n) - 1n;
/** fd_seek and fd_tell. A character device without them is a terminal. */
const RIGHTS_TO_SEEK = (1n << 2n) | (1n << 5n);
const FOLLOW_LINKS = 1;
/** The most that one call of `getRandomValues` fills. */
const RANDOM_BLOCK = 65536;

/** What stands behind one of the module's descriptors: one of Node's, or a preopened directory. */
interface Descriptor {
  readonly own?: number;
  readonly preopen?: "." | "/";
  readonly rights: bigint;
  readonly fdFlags?: number;
}

const STANDARD_STREAMS = 3;

/** Thrown through the module when it ends its run. */
export class Exit {
  constructor(readonly status: number) {}
}

export interface SystemOptions {
  /** The program's name, then its arguments. */
  readonly args: readonly string[];
  /** The whole environment. By default it is the process's, with its time zone and its identity. */
  readonly env?: Readonly<Record<string, string | undefined>>;
}

/** Takes 32-bit integers and 64-bit `bigint`s, and returns an error number, or nothing for success. */
type Call = (...args: never[]) => unknown;

function processEnvironment(): Record<string, string | undefined> {
  const minutes = -new Date().getTimezoneOffset();
  const clock = String(Math.trunc(Math.abs(minutes) / 60) * 100 + (Math.abs(minutes) % 60)).padStart(4, "0");
  return { COB_UTC_OFFSET: `${minutes < 0 ? "-" : "+"}${clock}`, ...process.env, COB_PROCESS: identityOf(process.pid) };
}

/** In nanoseconds: the real time, the monotonic time, and the process's and the thread's processor time. */
function timeOn(clock: number): bigint | undefined {
  if (clock === 0) return BigInt(Date.now()) * 1_000_000n;
  if (clock === 1) return process.hrtime.bigint();
  const { user, system } = process.cpuUsage();
  return clock === 2 || clock === 3 ? BigInt(user + system) * 1000n : undefined;
}

/** Node takes a negative position for the present one. */
function sizeFrom(size: bigint): number {
  if (size < 0n || size > Number.MAX_SAFE_INTEGER) throw new Refusal(ERRNO.EINVAL);
  return Number(size);
}

export class System {
  /** The module's, once it is instantiated. */
  memory = new WebAssembly.Memory({ initial: 0, maximum: 0 });
  private cached = Buffer.alloc(0);
  private readonly descriptors: (Descriptor | undefined)[] = [
    { own: 0, rights: ALL_RIGHTS & ~RIGHT_TO_WRITE },
    { own: 1, rights: ALL_RIGHTS & ~RIGHT_TO_READ },
    { own: 2, rights: ALL_RIGHTS & ~RIGHT_TO_READ },
    { preopen: ".", rights: ALL_RIGHTS },
    { preopen: "/", rights: ALL_RIGHTS },
  ];
  private environment: string[] | undefined;
  private readonly keyboard = new Keyboard();

  constructor(private readonly options: SystemOptions) {}

  /** Growing the memory empties every view of it. */
  private get bytes(): Buffer {
    if (this.cached.length === 0) this.cached = Buffer.from(this.memory.buffer);
    return this.cached;
  }

  /** The `wasi_snapshot_preview1` imports of a module. */
  importsFor(module: WebAssembly.Module): Record<string, (...args: never[]) => number> {
    const calls: Record<string, Call> = { ...this.processCalls(), ...this.descriptorCalls(), ...this.pathCalls() };
    const guarded =
      (call: Call = () => ERRNO.ENOSYS) =>
      (...args: never[]): number => {
        try {
          return Number(call(...args) ?? 0);
        } catch (error) {
          return errnoOf(error);
        }
      };
    return Object.fromEntries(WebAssembly.Module.imports(module).map(({ name }) => [name, guarded(calls[name])]));
  }

  /** Closes the files that the module has left open. */
  dispose(): void {
    for (const descriptor of this.descriptors.splice(0)) this.release(descriptor);
  }

  /** The standard streams stay open for the host. */
  private release({ own = 0 }: Partial<Descriptor> = {}): void {
    if (own >= STANDARD_STREAMS) this.keyboard.close(own);
  }

  /** The address as an offset in `bytes`, if so many bytes are there. */
  private checked(address: number, length: number): number {
    if ((address >>> 0) + (length >>> 0) > this.bytes.length) throw new Refusal(ERRNO.EFAULT);
    return address >>> 0;
  }

  private get32(address: number): number {
    return this.bytes.readUInt32LE(this.checked(address, 4));
  }

  private put32(address: number, value: number): void {
    this.bytes.writeUInt32LE(value, this.checked(address, 4));
  }

  private put64(address: number, value: bigint): void {
    this.bytes.writeBigUInt64LE(BigInt.asUintN(64, value), this.checked(address, 8));
  }

  private view(address: number, length: number): Buffer {
    return this.bytes.subarray(this.checked(address, length), (address >>> 0) + (length >>> 0));
  }

  private listCalls(list: () => readonly string[]): [sizes: Call, get: Call] {
    return [
      (count: number, size: number) => {
        this.put32(count, list().length);
        this.put32(size, Buffer.byteLength(list().join("")) + list().length);
      },
      (pointers: number, text: number) => {
        let at = text >>> 0;
        for (const [index, entry] of list().entries()) {
          this.put32(pointers + index * 4, at);
          at += this.view(at, Buffer.byteLength(entry) + 1).write(`${entry}\0`);
        }
      },
    ];
  }

  private processCalls(): Record<string, Call> {
    const [args_sizes_get, args_get] = this.listCalls(() => this.options.args);
    const [environ_sizes_get, environ_get] = this.listCalls(() => {
      this.environment ??= Object.entries(this.options.env ?? processEnvironment()).flatMap(([name, value]) =>
        value === undefined ? [] : `${name}=${value}`,
      );
      return this.environment;
    });
    return {
      args_sizes_get,
      args_get,
      environ_sizes_get,
      environ_get,
      clock_time_get: (clock: number, _precision: bigint, address: number) => {
        const time = timeOn(clock);
        return time === undefined ? ERRNO.EINVAL : this.put64(address, time);
      },
      random_get: (address: number, length: number) => {
        const bytes = this.view(address, length);
        for (let at = 0; at < bytes.length; at += RANDOM_BLOCK)
          crypto.getRandomValues(bytes.subarray(at, at + RANDOM_BLOCK));
      },
      poll_oneoff: (...args: number[]) => pollOnce(new DataView(this.memory.buffer), { now: timeOn, sleep }, ...args),
      proc_exit: (status: number) => {
        throw new Exit(status);
      },
    };
  }

  private descriptor(fd: number): Descriptor {
    const descriptor = this.descriptors[fd];
    if (!descriptor) throw new Refusal(ERRNO.EBADF);
    return descriptor;
  }

  /** Node's descriptor for a file that was opened with a right. */
  private file(fd: number, right = 0n): number {
    const { own, rights } = this.descriptor(fd);
    if (own === undefined || (rights & right) !== right) throw new Refusal(ERRNO.EBADF);
    return own;
  }

  /** Moves the first vector that is not empty, which WASI allows as a short transfer. */
  private transfer(writes: boolean, fd: number, vectors: [number, number], offset: bigint | null, done: number): void {
    const own = this.file(fd, writes ? RIGHT_TO_WRITE : RIGHT_TO_READ);
    let [vector, left] = vectors;
    for (; left !== 0 && this.get32(vector + 4) === 0; left--) vector += 8;
    this.put32(done, 0);
    if (left === 0) return;
    const bytes = this.view(this.get32(vector), this.get32(vector + 4));
    const length = Math.min(bytes.length, 2 ** 30);
    const position = offset === null ? null : sizeFrom(offset);
    try {
      this.put32(
        done,
        writes ? fs.writeSync(own, bytes, 0, length, position) : fs.readSync(own, bytes, 0, length, position),
      );
    } catch (error) {
      // Windows reports the end of a pipe as an error.
      if ((error as NodeJS.ErrnoException).code !== "EOF") throw error;
    }
  }

  private putStats(address: number, stats: fs.BigIntStats): void {
    for (const [index, field] of filestatWords(stats).entries()) this.put64(address + index * 8, field);
  }

  private statsOf(fd: number): fs.BigIntStats {
    const { own, preopen = "." } = this.descriptor(fd);
    return own === undefined ? fs.statSync(preopen, { bigint: true }) : fs.fstatSync(own, { bigint: true });
  }

  private describe(fd: number, address: number): void {
    const [{ rights, preopen, fdFlags = 0 }, stats] = [this.descriptor(fd), this.statsOf(fd)];
    const isNull = (): boolean => Number(stats.rdev) === fs.statSync("/dev/null", { throwIfNoEntry: false })?.rdev;
    const seeks = stats.isFile() || stats.isBlockDevice() || (stats.isCharacterDevice() && isNull());
    this.put64(address, BigInt(fileTypeOf(stats) | (fdFlags << 16)));
    this.put64(address + 8, seeks ? rights : rights & ~RIGHTS_TO_SEEK);
    this.put64(address + 16, preopen ? ALL_RIGHTS : 0n);
  }

  private preopenName(fd: number): string {
    const { preopen } = this.descriptor(fd);
    if (!preopen) throw new Refusal(ERRNO.EBADF);
    return preopen;
  }

  private descriptorCalls(): Record<string, Call> {
    const streaming =
      (writes: boolean): Call =>
      (fd: number, vector: number, count: number, done: number) =>
        this.transfer(writes, fd, [vector, count], null, done);
    const positioned =
      (writes: boolean): Call =>
      (fd: number, vector: number, count: number, offset: bigint, done: number) =>
        this.transfer(writes, fd, [vector, count], offset, done);
    return {
      fd_read: streaming(false),
      fd_write: streaming(true),
      fd_pread: positioned(false),
      fd_pwrite: positioned(true),
      fd_sync: (fd: number) => fs.fsyncSync(this.file(fd)),
      fd_filestat_set_size: (fd: number, size: bigint) =>
        fs.ftruncateSync(this.file(fd, RIGHT_TO_WRITE), sizeFrom(size)),
      fd_filestat_get: (fd: number, address: number) => this.putStats(address, this.statsOf(fd)),
      fd_fdstat_get: (fd: number, address: number) => this.describe(fd, address),
      fd_close: (fd: number) => {
        const descriptor = this.descriptor(fd);
        this.descriptors[fd] = undefined;
        this.release(descriptor);
      },
      fd_prestat_get: (fd: number, address: number) => this.put64(address, BigInt(this.preopenName(fd).length) << 32n),
      fd_prestat_dir_name: (fd: number, address: number, length: number) => {
        const name = this.preopenName(fd);
        return length < name.length ? ERRNO.ENAMETOOLONG : void this.view(address, length).write(name);
      },
    };
  }

  /** As bytes, since a name need not be UTF-8. */
  private path(directory: number, address: number, length: number): Buffer {
    const [{ preopen }, name] = [this.descriptor(directory), this.view(address, length)];
    if (!preopen) throw new Refusal(this.statsOf(directory).isDirectory() ? ERRNO.ENOTCAPABLE : ERRNO.ENOTDIR);
    if (name.includes(0)) throw new Refusal(ERRNO.EINVAL);
    return Buffer.concat([Buffer.from(preopen === "/" ? "/" : ""), name]);
  }

  private open(path: Buffer, opening: Opening, result: number): number {
    const name = path.toString();
    if (name.startsWith(PROCESS_DIRECTORY)) {
      const running = isRunning(name.slice(PROCESS_DIRECTORY.length));
      return running === undefined ? ERRNO.ENOENT : running ? ERRNO.EBUSY : ERRNO.ESRCH;
    }
    const free = this.descriptors.indexOf(undefined);
    const fd = free < 0 ? this.descriptors.length : free;
    this.checked(result, 4);
    const own = name === KEYBOARD_DEVICE ? this.keyboard.open() : fs.openSync(path, openFlags(fs.constants, opening));
    if (own === undefined) return ERRNO.ENOENT;
    this.descriptors[fd] = { own, rights: opening.rights, fdFlags: opening.fdFlags };
    this.put32(result, fd);
    return 0;
  }

  private pathCalls(): Record<string, Call> {
    const onPath =
      (call: (path: Buffer) => void): Call =>
      (directory: number, address: number, length: number) =>
        void call(this.path(directory, address, length));
    return {
      path_open: (
        directory: number,
        lookup: number,
        address: number,
        length: number,
        flags: number,
        rights: bigint,
        _inherited: bigint,
        fdFlags: number,
        result: number,
      ) => {
        const opening = { flags, rights, fdFlags, follows: (lookup & FOLLOW_LINKS) !== 0 };
        return this.open(this.path(directory, address, length), opening, result);
      },
      path_filestat_get: (directory: number, lookup: number, address: number, length: number, at: number) => {
        const path = this.path(directory, address, length);
        this.putStats(at, (lookup & FOLLOW_LINKS ? fs.statSync : fs.lstatSync)(path, { bigint: true }));
      },
      path_rename: (from: number, address: number, length: number, to: number, newAddress: number, newLength: number) =>
        fs.renameSync(this.path(from, address, length), this.path(to, newAddress, newLength)),
      path_unlink_file: onPath(fs.unlinkSync),
      path_create_directory: onPath(fs.mkdirSync),
      path_remove_directory: onPath(fs.rmdirSync),
    };
  }
}
