/** Real files, through Node's file calls. A `Policy` decides where a module's paths lead. */
import type { BigIntStats, Stats } from "node:fs";
import { builtins } from "../builtins.ts";
import { ERRNO, Refusal } from "./errno.ts";
import { type Directory, FILE_TYPE, type Filestat, type OpenFile, type Opening } from "./files.ts";

export const nodeFiles = (): typeof import("node:fs") => builtins("the option directories").fs;

export interface Policy {
  /** Whether the system may follow a link at the end of a path that `locate` gives. */
  readonly trustsLinks: boolean;
  /** The path to give the system. */
  locate(path: Uint8Array, followsLink: boolean): string | Buffer;
  /** The same, for an entry that is to be made, moved or removed. */
  locateEntry(path: Uint8Array): string | Buffer;
}

/** A pipe is of no known type. */
function typeOf(stats: Stats): number {
  if (stats.isFile()) return FILE_TYPE.regular;
  if (stats.isDirectory()) return FILE_TYPE.directory;
  if (stats.isCharacterDevice()) return FILE_TYPE.character;
  if (stats.isBlockDevice()) return FILE_TYPE.block;
  if (stats.isSocket()) return FILE_TYPE.socket;
  return stats.isSymbolicLink() ? FILE_TYPE.link : FILE_TYPE.unknown;
}

const NANOSECONDS = 1e6;

/** `exact` is slower, and is asked only for a file whose number a `number` cannot hold. */
function filestatOf(stats: Stats, exact: () => BigIntStats): Filestat {
  const { dev, ino } = Number.isSafeInteger(stats.ino) && Number.isSafeInteger(stats.dev) ? stats : exact();
  const { nlink, size, atimeMs, mtimeMs, ctimeMs } = stats;
  return [dev, ino, typeOf(stats), nlink, size, atimeMs * NANOSECONDS, mtimeMs * NANOSECONDS, ctimeMs * NANOSECONDS];
}

const STANDARD_STREAMS = 3;

export class DiskFile implements OpenFile {
  constructor(
    readonly fd: number,
    private readonly fs = nodeFiles(),
  ) {}

  read(memory: Uint8Array, at: number, length: number, position: number | null): number {
    try {
      return this.fs.readSync(this.fd, memory.subarray(at, at + length), 0, length, position);
    } catch (error) {
      // Windows reports the end of a pipe as an error.
      if ((error as NodeJS.ErrnoException).code === "EOF") return 0;
      throw error;
    }
  }

  write(memory: Uint8Array, at: number, length: number, position: number | null): number {
    return this.fs.writeSync(this.fd, memory, at, length, position);
  }

  resize(size: number): void {
    this.fs.ftruncateSync(this.fd, size);
  }

  sync(): void {
    this.fs.fsyncSync(this.fd);
  }

  /** The standard streams stay open for the host. */
  close(): void {
    if (this.fd >= STANDARD_STREAMS) this.fs.closeSync(this.fd);
  }

  stat(): Filestat {
    return filestatOf(this.fs.fstatSync(this.fd), () => this.fs.fstatSync(this.fd, { bigint: true }));
  }

  seeks(): boolean {
    const stats = this.fs.fstatSync(this.fd);
    if (!stats.isCharacterDevice()) return stats.isFile() || stats.isBlockDevice();
    return stats.rdev === this.fs.statSync("/dev/null", { throwIfNoEntry: false })?.rdev;
  }
}

export class DiskDirectory implements Directory {
  private readonly fs = nodeFiles();

  constructor(
    readonly name: string,
    private readonly policy: Policy,
  ) {}

  /** Windows lacks some of these. */
  private flagsFor(opening: Opening): number {
    const { constants } = this.fs;
    const writing = opening.reads ? constants.O_RDWR : constants.O_WRONLY;
    return (
      (opening.writes ? writing : constants.O_RDONLY) |
      (opening.appends ? constants.O_APPEND : 0) |
      (opening.creates ? constants.O_CREAT : 0) |
      (opening.exclusive ? constants.O_EXCL : 0) |
      (opening.truncates ? constants.O_TRUNC : 0) |
      (opening.directoryOnly ? constants.O_DIRECTORY : 0) |
      (opening.followsLink && this.policy.trustsLinks ? 0 : constants.O_NOFOLLOW)
    );
  }

  protected openDescriptor(path: Uint8Array, opening: Opening): number {
    const located = this.policy.locate(path, opening.followsLink && !opening.exclusive);
    return this.fs.openSync(located, this.flagsFor(opening));
  }

  open(path: Uint8Array, opening: Opening): OpenFile {
    return new DiskFile(this.openDescriptor(path, opening), this.fs);
  }

  stat(path: Uint8Array, followsLink: boolean): Filestat {
    const stat = followsLink && this.policy.trustsLinks ? this.fs.statSync : this.fs.lstatSync;
    const located = this.policy.locate(path, followsLink);
    return filestatOf(stat(located), () => stat(located, { bigint: true }));
  }

  rename(path: Uint8Array, target: Directory, newPath: Uint8Array): void {
    if (!(target instanceof DiskDirectory)) throw new Refusal(ERRNO.EXDEV);
    this.fs.renameSync(this.policy.locateEntry(path), target.policy.locateEntry(newPath));
  }

  removeFile(path: Uint8Array): void {
    this.fs.unlinkSync(this.policy.locateEntry(path));
  }

  createDirectory(path: Uint8Array): void {
    this.fs.mkdirSync(this.policy.locateEntry(path));
  }

  removeDirectory(path: Uint8Array): void {
    this.fs.rmdirSync(this.policy.locateEntry(path));
  }
}
