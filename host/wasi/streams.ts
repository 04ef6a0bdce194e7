/** Standard input, output and error. */
import { Fd, wasi } from "@bjorn3/browser_wasi_shim";
import { concatenate } from "../binary/sections.ts";
import type { HostOptions } from "../options.ts";
import type { Quota } from "./quota.ts";

export const bytesOf = (content: string | Uint8Array): Uint8Array =>
  typeof content === "string" ? new TextEncoder().encode(content) : content;

abstract class Stream extends Fd {
  constructor(
    private readonly type: number,
    private readonly right: number,
  ) {
    super();
  }

  override fd_fdstat_get(): ReturnType<Fd["fd_fdstat_get"]> {
    const fdstat = new wasi.Fdstat(this.type, 0);
    fdstat.fs_rights_base = BigInt(this.right);
    return { ret: 0, fdstat };
  }

  override fd_filestat_get(): ReturnType<Fd["fd_filestat_get"]> {
    return { ret: 0, filestat: new wasi.Filestat(0n, this.type, 0n) };
  }
}

export class Input extends Stream {
  private unread: Uint8Array;
  private more: (() => string | Uint8Array | undefined) | undefined;

  constructor(source: HostOptions["stdin"] = "") {
    super(wasi.FILETYPE_UNKNOWN, wasi.RIGHTS_FD_READ);
    this.unread = bytesOf(typeof source === "function" ? "" : source);
    this.more = typeof source === "function" ? source : undefined;
  }

  override fd_read(size: number): ReturnType<Fd["fd_read"]> {
    if (this.unread.length === 0) this.unread = bytesOf(this.more?.() ?? "");
    const data = this.unread.subarray(0, size);
    this.unread = this.unread.subarray(data.length);
    return { ret: 0, data };
  }
}

/** It passes for a terminal, so that a program sends each line as it displays it. */
export class Output extends Stream {
  constructor(private readonly send: (bytes: Uint8Array) => void) {
    super(wasi.FILETYPE_CHARACTER_DEVICE, wasi.RIGHTS_FD_WRITE);
  }

  override fd_write(data: Uint8Array): ReturnType<Fd["fd_write"]> {
    const nwritten = data.length;
    this.send(data);
    return { ret: 0, nwritten };
  }
}

/** What is left of a quota for saying why a run ended. */
export const MESSAGE_ROOM = 65536;

export class CollectedOutput extends Stream {
  private readonly parts: Uint8Array[] = [];

  constructor(private readonly quota: Quota) {
    super(wasi.FILETYPE_UNKNOWN, wasi.RIGHTS_FD_WRITE);
  }

  override fd_write(data: Uint8Array): ReturnType<Fd["fd_write"]> {
    this.quota.spend(data.length);
    this.parts.push(data);
    return { ret: 0, nwritten: data.length };
  }

  text(): string {
    return new TextDecoder().decode(concatenate(this.parts));
  }
}

/** Writes to the process's own stream, or to the console a line at a time. */
export function inherited(name: "stdout" | "stderr"): (bytes: Uint8Array) => void {
  const stream = globalThis.process?.[name];
  if (stream) return (bytes) => void stream.write(bytes);
  const decoder = new TextDecoder();
  let unfinished = "";
  return (bytes) => {
    const lines = (unfinished + decoder.decode(bytes, { stream: true })).split("\n");
    unfinished = lines.pop() ?? "";
    for (const line of lines) console[name === "stdout" ? "log" : "error"]("%s", line);
  };
}
