/** The WASI that the host API gives a module: `@bjorn3/browser_wasi_shim`, over only what the options name. */
import { type Directory, type Fd, WASI } from "@bjorn3/browser_wasi_shim";
import type { HostOptions } from "../options.ts";
import { ERRNO, errnoOf, Refusal } from "./errno.ts";
import { filesOf, MemoryDirectory, treeOf } from "./memory-files.ts";
import { pollOnce } from "./polling.ts";
import type { Quota } from "./quota.ts";
import { RealDirectory } from "./real-files.ts";
import { bytesOf, Input } from "./streams.ts";

type Call = (...args: never[]) => unknown;

export interface Surroundings {
  readonly stdout: Fd;
  readonly stderr: Fd;
  readonly quota: Quota;
  sleep(milliseconds: number): void;
}

/** From this limit up, the runtime's own budgets fit. */
const AMPLE_MEMORY = 512 << 20;

/** Makes SORT spill, and indexed files evict pages, before they reach a limit. */
function budgets(limit = Infinity): Record<string, string> {
  const share = (parts: number): string => `${Math.ceil(limit / parts / 1024)}K`;
  return limit < AMPLE_MEMORY ? { COB_SORT_MEMORY: share(4), COB_INDEX_MEMORY: share(8) } : {};
}

export class Sandbox {
  readonly imports: Record<string, Call>;
  private readonly wasi: WASI;
  /** How many descriptors the module starts with. */
  private readonly given: number;
  private readonly tree: Directory | undefined;

  constructor(
    { args = [], env = {}, stdin, files, directories, memoryLimit }: HostOptions,
    private readonly surroundings: Surroundings,
  ) {
    if (files && directories) throw new TypeError("give files or directories, but not both");
    const { stdout, stderr, quota } = surroundings;
    const tree = directories ? undefined : treeOf(files ?? {});
    const preopens = tree
      ? [".", "/"].map((name) => new MemoryDirectory(name, tree, quota))
      : Object.entries(directories ?? {}).map(([name, path]) => new RealDirectory(name, path));
    const settings = Object.entries({ ...budgets(memoryLimit), ...env }).flatMap(([name, value]) =>
      value === undefined ? [] : `${name}=${value}`,
    );
    const fds = [new Input(stdin), stdout, stderr, ...preopens];
    this.tree = tree;
    this.given = fds.length;
    this.wasi = new WASI(["cobwasm", ...args.map(String)], settings, fds, { debug: false });
    const calls = Object.entries<Call>({ ...this.wasi.wasiImport, ...this.corrections() });
    this.imports = Object.fromEntries(calls.map(([name, call]) => [name, guarded(call)]));
  }

  attach(memory: WebAssembly.Memory): void {
    this.wasi.inst = { exports: { memory } };
  }

  get isReal(): boolean {
    return !this.tree;
  }

  get hasOpenFiles(): boolean {
    return this.wasi.fds.length > this.given;
  }

  /** Closes what the module has left open, and gives the in-memory files. */
  close(): Record<string, Uint8Array> {
    for (const fd of this.wasi.fds.splice(0)) guarded(() => fd?.fd_close())();
    return this.tree ? filesOf(this.tree) : {};
  }

  private get view(): DataView {
    return new DataView(this.wasi.inst.exports.memory.buffer);
  }

  private at(address: number, length: number): DataView {
    const { buffer } = this.wasi.inst.exports.memory;
    if (address + length > buffer.byteLength) throw new Refusal(ERRNO.EFAULT);
    return new DataView(buffer, address, length);
  }

  /** The calls in which the shim departs from WASI, or cannot serve real directories. */
  private corrections(): Record<string, Call> {
    const { wasi } = this;
    const text = (address: number, length: number): string => new TextDecoder().decode(this.at(address, length));
    const now = (clock: number): bigint | undefined =>
      [BigInt(Date.now()) * 1_000_000n, BigInt(Math.round(performance.now() * 1e6))].at(clock >>> 0);
    const transfers = ["fd_read", "fd_write", "fd_pread", "fd_pwrite"].map((name) => [
      name,
      (fd: number, vectors: number, count: number, ...rest: unknown[]) => {
        for (let at = vectors; at < vectors + count * 8; at += 8) {
          const vector = this.at(at, 8);
          this.at(vector.getUint32(0, true), vector.getUint32(4, true));
        }
        return wasi.wasiImport[name](fd, vectors, count, ...rest);
      },
    ]);
    return {
      ...Object.fromEntries(transfers),
      // The shim counts characters, and so overruns the buffer for any that are not ASCII.
      args_sizes_get: (count: number, size: number) => {
        this.at(count, 4).setUint32(0, wasi.args.length, true);
        this.at(size, 4).setUint32(0, bytesOf(`${wasi.args.join("\0")}\0`).length, true);
      },
      clock_time_get: (clock: number, _precision: bigint, address: number) => {
        const time = now(clock);
        return time === undefined ? ERRNO.EINVAL : this.at(address, 8).setBigUint64(0, time, true);
      },
      poll_oneoff: (...args: number[]) => pollOnce(this.view, { now, sleep: this.surroundings.sleep }, ...args),
      // The shim never uses a descriptor's number again.
      fd_close: (fd: number) => {
        const file = wasi.fds[fd];
        if (!file) return ERRNO.EBADF;
        delete wasi.fds[fd];
        while (wasi.fds.length > 0 && !wasi.fds.at(-1)) wasi.fds.pop();
        return file.fd_close();
      },
      path_rename: (from: number, path: number, length: number, to: number, newPath: number, newLength: number) => {
        const [source, target] = [wasi.fds[from], wasi.fds[to]];
        return source instanceof RealDirectory && target instanceof RealDirectory
          ? source.rename(text(path, length), target, text(newPath, newLength))
          : wasi.wasiImport.path_rename(from, path, length, to, newPath, newLength);
      },
    };
  }
}

/** WebAssembly passes its integers as signed, and addresses are not. */
const guarded =
  (call: Call) =>
  (...args: unknown[]): unknown => {
    try {
      return call(...(args.map((each) => (typeof each === "number" ? each >>> 0 : each)) as never[])) ?? 0;
    } catch (error) {
      return errnoOf(error);
    }
  };
