// Drives the runtime's file routines directly, where a test must see or break each call to the host.
import { mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { FileRuntime } from "../../driver/file-tools/runtime.ts";
import { encodeShape } from "../../middle/lower/files/shape.ts";
import * as io from "../../runtime-as/files/constants.ts";

export const ENOSPC = 51;

/** Wraps a test so that it gets a folder of its own. */
export const inFolder = (body) => async () => {
  const folder = mkdtempSync(join(tmpdir(), "cobwasm-files-"));
  try {
    await body(folder);
  } finally {
    rmSync(folder, { recursive: true, force: true });
  }
};

/** A runtime that neither waits nor syncs, and whose messages gather in `messages`. */
export function quietRuntime(env = {}, intercept = (imports) => imports) {
  const runtime = new FileRuntime(env, (imports) => {
    const fd_write = (fd, vector, count, done) => {
      if (fd > 2) return imports.fd_write(fd, vector, count, done);
      const [address, length] = vectorOf(runtime, vector);
      runtime.messages += runtime.bytes(address, length).toString("latin1");
      runtime.bytes(done, 4).writeUInt32LE(length);
      return 0;
    };
    return intercept({ ...imports, fd_write, poll_oneoff: () => 0, fd_sync: () => 0 }, () => runtime);
  });
  runtime.messages = "";
  return runtime;
}

export const vectorOf = (runtime, vector) => [0, 4].map((at) => runtime.bytes(vector, 8).readUInt32LE(at));

/** Makes a write move only its first `length` bytes. */
export const fitVector = (runtime, vector, length) => runtime.bytes(vector, 8).writeUInt32LE(length, 4);

export const key = (offset, size, duplicates = false) => ({ duplicates, parts: [{ offset, size }] });

/** An indexed file with dynamic access, whose records are strings. */
export class Indexed {
  constructor(runtime, path, shape) {
    Object.assign(this, { runtime, path, shape });
    this.connector = runtime.newConnector();
    this.area = runtime.call("allocate", shape.maximum);
  }

  call(name, ...args) {
    return this.runtime.call(name, this.connector, ...args);
  }

  withRecord(name, record, ...args) {
    this.runtime.bytes(this.area, this.shape.maximum).write(record.padEnd(this.shape.maximum), "latin1");
    return this.call(name, this.area, ...args);
  }

  get record() {
    return this.runtime.bytes(this.area, this.call("recordLength")).toString("latin1");
  }

  open(mode, flags = 0) {
    const { runtime } = this;
    return this.call(
      "openIndexed",
      ...runtime.place(this.path),
      mode,
      flags,
      ...runtime.place(encodeShape(this.shape)),
    );
  }

  close = () => this.call("closeIndexed");
  commit = () => this.call("flushIndexed");
  rollBack = () => this.call("rollBackIndexed");
  write = (record) => this.withRecord("writeIndexed", record, record.length);
  rewrite = (record) => this.withRecord("rewriteIndexed", record, record.length);
  delete = (record) => this.withRecord("deleteIndexed", record);
  read = (record, index = 0) => this.withRecord("readIndexed", record, index);
  start = (record, relation, index, length) => this.withRecord("startIndexed", record, relation, index, length);
  step = (direction) => this.call("readIndexedInOrder", this.area, direction);

  /** Every record in the order of a key, and the status that ended them. */
  scan(index = 0) {
    const records = [];
    let status = this.start("", io.FIRST, index, 0);
    if (status === io.NO_SUCH_RECORD) return { records, status: io.AT_END };
    if (status === io.SUCCESS)
      for (status = this.step(1); status < io.AT_END; status = this.step(1)) records.push(this.record);
    return { records, status };
  }
}
