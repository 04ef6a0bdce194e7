/** An in-memory directory: the shim's, with files that grow cheaply and within a quota. */
import { Directory, type Fd, File, OpenFile, PreopenDirectory, wasi } from "@bjorn3/browser_wasi_shim";
import { ERRNO, Refusal } from "./errno.ts";
import type { Quota } from "./quota.ts";
import { bytesOf } from "./streams.ts";

/** The shim copies a whole file at each write that lengthens it. Here its data is a view of a larger, zeroed buffer. */
class GrowingFile extends OpenFile {
  onClose: (() => void) | undefined;

  constructor(
    file: File,
    private readonly quota: Quota,
    private readonly rights: bigint,
    private readonly appends: boolean,
  ) {
    super(file);
  }

  private require(right: number): void {
    if ((this.rights & BigInt(right)) === 0n) throw new Refusal(ERRNO.EBADF);
  }

  override fd_read(size: number): ReturnType<Fd["fd_read"]> {
    this.require(wasi.RIGHTS_FD_READ);
    return super.fd_read(size);
  }

  override fd_pread(size: number, offset: bigint): ReturnType<Fd["fd_pread"]> {
    this.require(wasi.RIGHTS_FD_READ);
    return super.fd_pread(size, offset);
  }

  private resize(size: number): void {
    const { data } = this.file;
    this.quota.spend(size - data.length);
    if (size <= data.buffer.byteLength) {
      data.fill(0, size);
      this.file.data = new Uint8Array(data.buffer, 0, size);
      return;
    }
    try {
      this.file.data = new Uint8Array(new ArrayBuffer(Math.max(size, data.length * 2)), 0, size);
    } catch {
      this.quota.spend(data.length - size);
      throw new Refusal(ERRNO.ENOSPC);
    }
    this.file.data.set(data);
  }

  override fd_filestat_set_size(size: bigint): number {
    this.require(wasi.RIGHTS_FD_WRITE);
    this.resize(Number(size));
    return 0;
  }

  override fd_pwrite(data: Uint8Array, offset: bigint): ReturnType<Fd["fd_pwrite"]> {
    this.require(wasi.RIGHTS_FD_WRITE);
    const end = Number(offset) + data.length;
    if (end > this.file.data.length) this.resize(end);
    return super.fd_pwrite(data, offset);
  }

  override fd_write(data: Uint8Array): ReturnType<Fd["fd_write"]> {
    if (this.appends) this.file_pos = this.file.size;
    const result = this.fd_pwrite(data, this.file_pos);
    this.file_pos += BigInt(result.nwritten);
    return result;
  }

  override fd_close(): number {
    this.onClose?.();
    return 0;
  }
}

/** What an empty file or directory is charged, so that a quota bounds their number too. */
const ENTRY_COST = 256;

export class MemoryDirectory extends PreopenDirectory {
  private readonly opened = new Set<GrowingFile>();

  constructor(
    name: string,
    root: Directory,
    private readonly quota: Quota,
  ) {
    super(name, root.contents);
  }

  override path_open(...args: Parameters<Fd["path_open"]>): ReturnType<Fd["path_open"]> {
    const [, path, flags, rights, , fdFlags] = args;
    const before = this.path_lookup(path, 0).inode_obj;
    const size = before instanceof File ? before.data.length : 0;
    if (!before && flags & wasi.OFLAGS_CREAT) this.quota.spend(ENTRY_COST);
    const result = super.path_open(...args);
    if (!(result.fd_obj instanceof OpenFile)) return result;
    const { file } = result.fd_obj;
    this.quota.spend(file.data.length - size);
    const opened = new GrowingFile(file, this.quota, rights, (fdFlags & wasi.FDFLAGS_APPEND) !== 0);
    this.opened.add(opened);
    opened.onClose = () => this.opened.delete(opened);
    return { ret: 0, fd_obj: opened };
  }

  override path_create_directory(path: string): number {
    return this.path_lookup(path, 0).inode_obj ? ERRNO.EEXIST : super.path_create_directory(path);
  }

  /** A file that is removed while it is open, as SORT's work files are, is charged until it is closed. */
  override path_unlink_file(path: string): number {
    const file = this.path_lookup(path, 0).inode_obj;
    const errno = super.path_unlink_file(path);
    if (errno !== 0 || !(file instanceof File)) return errno;
    const refund = (): void => this.quota.spend(-file.data.length - ENTRY_COST);
    const holder = [...this.opened].findLast((each) => each.file === file);
    if (holder) {
      this.opened.delete(holder);
      holder.onClose = refund;
    } else refund();
    return 0;
  }
}

export function treeOf(files: Readonly<Record<string, string | Uint8Array>>): Directory {
  const root = new Directory([]);
  for (const [path, content] of Object.entries(files)) {
    const parts = path.split("/").filter((part) => part !== "" && part !== ".");
    const name = parts.pop();
    let directory = root;
    for (const part of parts) {
      const inner = directory.contents.get(part) ?? new Directory([]);
      if (!(inner instanceof Directory)) throw new TypeError(`files: ${part} is both a file and a directory`);
      directory.contents.set(part, inner);
      directory = inner;
    }
    if (name === undefined || [...parts, name].includes("..") || directory.contents.has(name))
      throw new TypeError(`files: ${JSON.stringify(path)} does not name a file of its own`);
    const bytes = bytesOf(content);
    if (!ArrayBuffer.isView(bytes)) throw new TypeError(`files: ${path} must be a string or a Uint8Array`);
    directory.contents.set(name, new File(bytes));
  }
  return root;
}

function entriesOf(directory: Directory, prefix: string): [string, Uint8Array][] {
  return [...directory.contents].flatMap(([name, entry]): [string, Uint8Array][] => {
    if (entry instanceof Directory) return entriesOf(entry, `${prefix}${name}/`);
    return entry instanceof File ? [[prefix + name, entry.data.slice()]] : [];
  });
}

export const filesOf = (root: Directory): Record<string, Uint8Array> => Object.fromEntries(entriesOf(root, ""));
