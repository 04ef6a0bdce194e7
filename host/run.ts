/** Runs a program from its start to its end. */
import { WASIProcExit } from "@bjorn3/browser_wasi_shim";
import { compileWithin, Instance, isTrap } from "./instance.ts";
import type { HostOptions, ModuleSource } from "./options.ts";
import { placeOfTrap } from "./source-lines.ts";
import { explainTrap } from "./traps.ts";
import { Quota } from "./wasi/quota.ts";
import { bytesOf, CollectedOutput, MESSAGE_ROOM, Output } from "./wasi/streams.ts";

export interface RunResult {
  /** The exit status: the program's RETURN-CODE, or 1 after a run-time error. */
  readonly status: number;
  /** What was written, as UTF-8; empty if the option of the same name took it. */
  readonly stdout: string;
  readonly stderr: string;
  /** The in-memory files as the run left them. */
  readonly files: Record<string, Uint8Array>;
}

/**
 * Runs a module on the calling thread. A run-time error is a result, as it is for a process. It throws a
 * `TimeoutError`, and whatever a function among the options throws.
 */
export async function run(source: ModuleSource, options: HostOptions = {}): Promise<RunResult> {
  const module = await compileWithin(source, options);
  if (!WebAssembly.Module.exports(module).some(({ name }) => name === "_start"))
    throw new TypeError("this module has no main program; if it is a library, use loadLibrary");
  const limit = options.memoryLimit ?? Infinity;
  const quota = new Quota(limit);
  const [output, errors] = [new CollectedOutput(quota), new CollectedOutput(new Quota(limit + MESSAGE_ROOM))];
  const stdout = options.stdout ? new Output(options.stdout) : output;
  const stderr = options.stderr ? new Output(options.stderr) : errors;
  const instance = new Instance(options, { stdout, stderr, quota });
  await instance.start(module);
  let [status, files] = [0, {}];
  try {
    instance.startClock();
    instance.exports._start();
  } catch (error) {
    if (instance.hostFailure) throw instance.hostFailure.cause;
    if (!(error instanceof WASIProcExit || isTrap(error))) throw error;
    status = error instanceof WASIProcExit ? error.code : 1;
    if (isTrap(error)) stderr.fd_write(bytesOf(`${placeOfTrap(error, module)}error: ${explainTrap(error)}\n`));
  } finally {
    files = instance.sandbox.close();
  }
  return { status, stdout: output.text(), stderr: errors.text(), files };
}
