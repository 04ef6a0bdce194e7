/** A real directory that no path leads out of. Its methods throw what `errnoOf` turns into error numbers. */
import type { BigIntStats } from "node:fs";
import { Fd, wasi } from "@bjorn3/browser_wasi_shim";
import { builtins } from "../builtins.ts";
import { ERRNO, Refusal } from "./errno.ts";
import { filestatWords, fileTypeOf, openFlags } from "./node-files.ts";

const MOST_LINKS = 40;

const node = (): ReturnType<typeof builtins> => builtins("the option directories");

/** The shim's own `write_bytes` puts the times at the wrong offsets, where the first overwrites part of the size. */
function filestatOf(stats: BigIntStats): ReturnType<Fd["fd_filestat_get"]> {
  const filestat = new wasi.Filestat(stats.ino, fileTypeOf(stats), stats.size);
  filestat.write_bytes = (view, address) => {
    for (const [index, word] of filestatWords(stats).entries()) view.setBigUint64(address + index * 8, word, true);
  };
  return { ret: 0, filestat };
}

class RealFile extends Fd {
  private readonly fs = node().fs;

  constructor(private readonly fd: number) {
    super();
  }

  override fd_close(): number {
    this.fs.closeSync(this.fd);
    return 0;
  }

  override fd_sync(): number {
    this.fs.fsyncSync(this.fd);
    return 0;
  }

  override fd_filestat_get(): ReturnType<Fd["fd_filestat_get"]> {
    return filestatOf(this.fs.fstatSync(this.fd, { bigint: true }));
  }

  override fd_filestat_set_size(size: bigint): number {
    this.fs.ftruncateSync(this.fd, Number(size));
    return 0;
  }

  override fd_pread(size: number, offset: bigint | null): ReturnType<Fd["fd_pread"]> {
    const data = new Uint8Array(size);
    return { ret: 0, data: data.subarray(0, this.fs.readSync(this.fd, data, 0, size, offset)) };
  }

  override fd_pwrite(data: Uint8Array, offset: bigint | null): ReturnType<Fd["fd_pwrite"]> {
    const position = offset === null ? null : Number(offset);
    return { ret: 0, nwritten: this.fs.writeSync(this.fd, data, 0, data.length, position) };
  }

  override fd_read(size: number): ReturnType<Fd["fd_read"]> {
    return this.fd_pread(size, null);
  }

  override fd_write(data: Uint8Array): ReturnType<Fd["fd_write"]> {
    return this.fd_pwrite(data, null);
  }
}

export class RealDirectory extends Fd {
  private readonly fs = node().fs;
  private readonly path = node().path;
  private readonly root: string;

  constructor(
    private readonly name: string,
    directory: string,
  ) {
    super();
    if (!this.fs.statSync(directory, { throwIfNoEntry: false })?.isDirectory())
      throw new TypeError(`directories: ${directory} is not a directory`);
    this.root = this.fs.realpathSync(directory);
  }

  /**
   * The real path, found one part at a time: links are followed here and never by the system, so that each step can
   * be kept inside the root. As in WASI, a link to an absolute path is refused wherever it points.
   */
  private resolve(relative: string, followLast: boolean): string {
    const { fs, path } = this;
    const partsOf = (text: string): string[] => {
      if (text.includes("\0")) throw new Refusal(ERRNO.EINVAL);
      if (path.isAbsolute(text) || (path.sep === "\\" && text.includes(":"))) throw new Refusal(ERRNO.ENOTCAPABLE);
      return text.split(path.sep === "/" ? "/" : /[\\/]/).filter((part) => part !== "" && part !== ".");
    };
    const [pending, reached] = [partsOf(relative), [] as string[]];
    let links = 0;
    for (let part = pending.shift(); part !== undefined; part = pending.shift()) {
      if (part === "..") {
        if (reached.pop() === undefined) throw new Refusal(ERRNO.ENOTCAPABLE);
        continue;
      }
      const [here, isLast] = [path.join(this.root, ...reached, part), pending.length === 0];
      const stats = fs.lstatSync(here, { throwIfNoEntry: false });
      if (stats?.isSymbolicLink() && (followLast || !isLast)) {
        if (++links > MOST_LINKS) throw new Refusal(ERRNO.ELOOP);
        pending.unshift(...partsOf(fs.readlinkSync(here)));
      } else if (isLast || stats?.isDirectory()) reached.push(part);
      else throw new Refusal(stats ? ERRNO.ENOTDIR : ERRNO.ENOENT);
    }
    return path.join(this.root, ...reached);
  }

  /** An entry that may be made, moved or removed, which the root itself may not. */
  private entry(relative: string): string {
    const path = this.resolve(relative, false);
    if (path === this.root) throw new Refusal(ERRNO.ENOTCAPABLE);
    return path;
  }

  override fd_prestat_get(): ReturnType<Fd["fd_prestat_get"]> {
    return { ret: 0, prestat: wasi.Prestat.dir(this.name) };
  }

  override fd_fdstat_get(): ReturnType<Fd["fd_fdstat_get"]> {
    return { ret: 0, fdstat: new wasi.Fdstat(wasi.FILETYPE_DIRECTORY, 0) };
  }

  override path_open(...args: Parameters<Fd["path_open"]>): ReturnType<Fd["path_open"]> {
    const [lookup, path, flags, rights, , fdFlags] = args;
    const follows = (lookup & 1) !== 0 && (flags & wasi.OFLAGS_EXCL) === 0;
    const mode = openFlags(this.fs.constants, { flags, rights, fdFlags, follows: false });
    return { ret: 0, fd_obj: new RealFile(this.fs.openSync(this.resolve(path, follows), mode)) };
  }

  override path_filestat_get(lookup: number, path: string): ReturnType<Fd["path_filestat_get"]> {
    return filestatOf(this.fs.lstatSync(this.resolve(path, (lookup & 1) !== 0), { bigint: true }));
  }

  override path_unlink_file(path: string): number {
    this.fs.unlinkSync(this.entry(path));
    return 0;
  }

  override path_create_directory(path: string): number {
    this.fs.mkdirSync(this.entry(path));
    return 0;
  }

  override path_remove_directory(path: string): number {
    this.fs.rmdirSync(this.entry(path));
    return 0;
  }

  rename(path: string, target: RealDirectory, newPath: string): number {
    this.fs.renameSync(this.entry(path), target.entry(newPath));
    return 0;
  }
}
