/** Runs a compiled program in this Node process, with its files, environment and standard streams. */
import { writeSync } from "node:fs";
import { setFlagsFromString } from "node:v8";
import { Exit, System } from "./wasi-node.ts";

function describe(error: unknown): string {
  if (error instanceof WebAssembly.CompileError || error instanceof WebAssembly.LinkError) {
    return `this is not a module that cobwasm can run: ${error.message}`;
  }
  if (error instanceof RangeError && /call stack/.test(error.message)) {
    return "the program ran out of stack: its PERFORMs or CALLs nest too deeply";
  }
  const message = error instanceof Error ? error.message : String(error);
  return /out of bounds/.test(message)
    ? "the program reached outside its memory: check its pointers, LINKAGE items and unchecked subscripts"
    : `the program stopped: ${message}`;
}

/** Gives the exit status. `args` are the program's arguments, without its name. */
export function runModule(bytes: Uint8Array, options: { args: string[] }): number {
  // V8 never moves a running loop to optimised code, and a batch job is one long loop.
  setFlagsFromString("--no-liftoff");
  const system = new System({ args: ["cobwasm", ...options.args] });
  try {
    const module = new WebAssembly.Module(bytes as Uint8Array<ArrayBuffer>);
    const { exports } = new WebAssembly.Instance(module, { wasi_snapshot_preview1: system.importsFor(module) });
    if (!(exports.memory instanceof WebAssembly.Memory) || typeof exports._start !== "function") {
      throw new WebAssembly.LinkError("it does not export _start and memory");
    }
    system.memory = exports.memory;
    exports._start();
    return 0;
  } catch (error) {
    if (error instanceof Exit) return error.status;
    writeSync(2, `error: ${describe(error)}\n`);
    return 1;
  } finally {
    system.dispose();
  }
}
