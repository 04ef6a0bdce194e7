/**
 * The part of WASI preview 1 that compiled programs use, on Node's own file calls.
 * Unlike `node:wasi` it is no sandbox: a program reaches the files that its user can, as a native one would.
 */

import * as fs from "node:fs";
import { identityOf, isRunning, PROCESS_DIRECTORY } from "./processes.ts";
import { KEYBOARD_DEVICE, Keyboard } from "./terminal.ts";

const ERRNO: Readonly<Record<string, number>> = {
  EACCES: 2,
  EAGAIN: 6,
  EBADF: 8,
  EBUSY: 10,
  EDQUOT: 19,
  EEXIST: 20,
  EFBIG: 22,
  EINTR: 27,
  EINVAL: 28,
  EIO: 29,
  EISDIR: 31,
  ELOOP: 32,
  EMFILE: 33,
  ENAMETOOLONG: 37,
  ENFILE: 41,
  ENOENT: 44,
  ENOSPC: 51,
  ENOSYS: 52,
  ENOTDIR: 54,
  ENOTEMPTY: 55,
  EPERM: 63,
  EPIPE: 64,
  EROFS: 69,
  ESPIPE: 70,
  ESRCH: 71,
  EXDEV: 75,
};

const [CURRENT_DIRECTORY, ROOT] = [3, 4];
const PREOPENS: Readonly<Record<number, string>> = { [CURRENT_DIRECTORY]: ".", [ROOT]: "/" };
const [RIGHT_TO_READ, RIGHT_TO_WRITE] = [1n << 1n, 1n << 6n];
const [CREATE, EXCLUSIVE, TRUNCATE, APPEND] = [1, 4, 8, 1];
const [CHARACTER_DEVICE, DIRECTORY, REGULAR_FILE] = [2, 3, 4];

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

function errnoOf(error: unknown): number {
  if (!(error instanceof Error && "syscall" in error)) throw error;
  const { code = "" } = error as NodeJS.ErrnoException;
  return ERRNO[code] ?? ERRNO.EIO;
}

function typeOf(stats: fs.Stats | fs.BigIntStats): number {
  if (stats.isFile()) return REGULAR_FILE;
  return stats.isDirectory() ? DIRECTORY : stats.isCharacterDevice() ? CHARACTER_DEVICE : 0;
}

export class System {
  /** The module's, once it is instantiated. */
  memory = new WebAssembly.Memory({ initial: 0, maximum: 0 });
  private cached = Buffer.alloc(0);
  /** Node's descriptor for each of the module's. */
  private readonly descriptors: (number | undefined)[] = [0, 1, 2, -1, -1];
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
    for (const fd of this.descriptors.splice(ROOT + 1)) if (fd !== undefined) fs.closeSync(fd);
  }

  private put32(address: number, value: number): void {
    this.bytes.writeUInt32LE(value, address >>> 0);
  }

  private put64(address: number, value: bigint): void {
    this.bytes.writeBigUInt64LE(BigInt.asUintN(64, value), address >>> 0);
  }

  private view(address: number, length: number): Buffer {
    return this.bytes.subarray(address >>> 0, (address >>> 0) + length);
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
          at += this.bytes.write(`${entry}\0`, at);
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
      clock_time_get: (clock: number, _precision: bigint, time: number) =>
        this.put64(time, clock === 0 ? BigInt(Date.now()) * 1_000_000n : process.hrtime.bigint()),
      random_get: (address: number, length: number) => void crypto.getRandomValues(this.view(address, length)),
      // Programs wait only on one relative clock.
      poll_oneoff: (subscription: number, event: number, _count: number, done: number) => {
        const milliseconds = Number(this.view(subscription, 48).readBigUInt64LE(24)) / 1e6;
        Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, milliseconds);
        this.view(event, 32).fill(0).set(this.view(subscription, 8));
        this.put32(done, 1);
      },
      proc_exit: (status: number) => {
        throw new Exit(status);
      },
    };
  }

  /** Gives a call Node's descriptor in place of the module's. */
  private withDescriptor<Rest extends unknown[]>(call: (fd: number, ...rest: Rest) => unknown): Call {
    return (fd: number, ...rest: unknown[]) => {
      const own = this.descriptors[fd] ?? -1;
      return own < 0 ? ERRNO.EBADF : call(own, ...(rest as Rest));
    };
  }

  /** Moves the first vector alone, which WASI allows as a short transfer. */
  private transfer(writes: boolean, fd: number, vector: number, offset: bigint | null, done: number): void {
    const { bytes } = this;
    const [address, length] = [bytes.readUInt32LE(vector >>> 0), bytes.readUInt32LE((vector >>> 0) + 4)];
    const position = offset === null ? null : Number(offset);
    try {
      const count = writes
        ? fs.writeSync(fd, bytes, address, length, position)
        : fs.readSync(fd, bytes, address, length, position);
      this.put32(done, count);
    } catch (error) {
      // Windows reports the end of a pipe as an error.
      if ((error as NodeJS.ErrnoException).code !== "EOF") throw error;
      this.put32(done, 0);
    }
  }

  private putStats(address: number, stats: fs.BigIntStats): void {
    const { dev, ino, nlink, size, atimeNs, mtimeNs, ctimeNs } = stats;
    const fields = [dev, ino, BigInt(typeOf(stats)), nlink, size, atimeNs, mtimeNs, ctimeNs];
    for (const [index, field] of fields.entries()) this.put64(address + index * 8, field);
  }

  private descriptorCalls(): Record<string, Call> {
    const streaming = (writes: boolean): Call =>
      this.withDescriptor((fd, vector: number, _count: number, done: number) =>
        this.transfer(writes, fd, vector, null, done),
      );
    const positioned = (writes: boolean): Call =>
      this.withDescriptor((fd, vector: number, _count: number, offset: bigint, done: number) =>
        this.transfer(writes, fd, vector, offset, done),
      );
    return {
      fd_read: streaming(false),
      fd_write: streaming(true),
      fd_pread: positioned(false),
      fd_pwrite: positioned(true),
      fd_sync: this.withDescriptor((fd) => fs.fsyncSync(fd)),
      fd_filestat_set_size: this.withDescriptor((fd, size: bigint) => fs.ftruncateSync(fd, Number(size))),
      fd_filestat_get: this.withDescriptor((fd, at: number) => this.putStats(at, fs.fstatSync(fd, { bigint: true }))),
      // A character device with no right to seek is a terminal.
      fd_fdstat_get: this.withDescriptor((fd, address: number) => {
        const stats = fs.fstatSync(fd);
        const isNull =
          stats.isCharacterDevice() && stats.rdev === fs.statSync("/dev/null", { throwIfNoEntry: false })?.rdev;
        this.put64(address, BigInt(typeOf(stats)));
        this.put64(address + 8, stats.isFile() || isNull ? -1n : RIGHT_TO_READ | RIGHT_TO_WRITE);
        this.put64(address + 16, 0n);
      }),
      fd_close: (fd: number) => {
        const own = this.descriptors[fd];
        if (fd <= ROOT || own === undefined) return ERRNO.EBADF;
        this.descriptors[fd] = undefined;
        return this.keyboard.close(own);
      },
      fd_prestat_get: (fd: number, at: number) => (fd in PREOPENS ? this.put64(at, 1n << 32n) : ERRNO.EBADF),
      fd_prestat_dir_name: (fd: number, at: number) =>
        fd in PREOPENS ? void this.view(at, 1).write(PREOPENS[fd]) : ERRNO.EBADF,
    };
  }

  /** As bytes, since a name need not be UTF-8. */
  private path(directory: number, address: number, length: number): Buffer {
    return Buffer.concat([Buffer.from(directory === ROOT ? "/" : ""), this.view(address, length)]);
  }

  private open(path: Buffer, flags: number, rights: bigint, fdFlags: number, result: number): number {
    const name = path.toString();
    if (name.startsWith(PROCESS_DIRECTORY)) {
      const running = isRunning(name.slice(PROCESS_DIRECTORY.length));
      return running === undefined ? ERRNO.ENOENT : running ? ERRNO.EBUSY : ERRNO.ESRCH;
    }
    const { O_RDONLY, O_WRONLY, O_RDWR, O_CREAT, O_EXCL, O_TRUNC, O_APPEND } = fs.constants;
    const access = rights & RIGHT_TO_WRITE ? (rights & RIGHT_TO_READ ? O_RDWR : O_WRONLY) : O_RDONLY;
    const creation =
      (flags & CREATE ? O_CREAT : 0) | (flags & EXCLUSIVE ? O_EXCL : 0) | (flags & TRUNCATE ? O_TRUNC : 0);
    const mode = access | creation | (fdFlags & APPEND ? O_APPEND : 0);
    const own = name === KEYBOARD_DEVICE ? this.keyboard.open() : fs.openSync(path, mode);
    if (own === undefined) return ERRNO.ENOENT;
    const free = this.descriptors.indexOf(undefined);
    const fd = free < 0 ? this.descriptors.length : free;
    this.descriptors[fd] = own;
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
        _lookup: number,
        address: number,
        length: number,
        flags: number,
        rights: bigint,
        _inherited: bigint,
        fdFlags: number,
        result: number,
      ) => this.open(this.path(directory, address, length), flags, rights, fdFlags, result),
      path_filestat_get: (directory: number, _lookup: number, address: number, length: number, at: number) =>
        this.putStats(at, fs.statSync(this.path(directory, address, length), { bigint: true })),
      path_rename: (from: number, address: number, length: number, to: number, newAddress: number, newLength: number) =>
        fs.renameSync(this.path(from, address, length), this.path(to, newAddress, newLength)),
      path_unlink_file: onPath(fs.unlinkSync),
      path_create_directory: onPath(fs.mkdirSync),
      path_remove_directory: onPath(fs.rmdirSync),
    };
  }
}
