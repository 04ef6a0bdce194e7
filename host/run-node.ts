/** Runs a compiled program in this Node process, with its files, environment and standard streams. */
import { writeSync } from "node:fs";
import { setFlagsFromString } from "node:v8";
import { placeOfTrap } from "./source-lines.ts";
import { explainTrap } from "./traps.ts";
import { Exit, System } from "./wasi-node.ts";

/** Beyond this size, optimising a whole module before it starts takes longer than it is likely to save. */
const LARGEST_OPTIMISED = 512 * 1024;

function describe(error: unknown, module: WebAssembly.Module | undefined): string {
  if (error instanceof WebAssembly.CompileError || error instanceof WebAssembly.LinkError)
    return `error: this is not a module that cobwasm can run: ${error.message}`;
  return `${placeOfTrap(error, module)}error: ${explainTrap(error)}`;
}

function requireProgram(module: WebAssembly.Module): void {
  const exports = WebAssembly.Module.exports(module).map(({ name }) => name);
  const wanted = WebAssembly.Module.imports(module).find((each) => each.module !== "wasi_snapshot_preview1");
  if (exports.includes("_initialize")) throw new WebAssembly.LinkError("it is a library, for a host to call");
  if (wanted) throw new WebAssembly.LinkError(`it needs a host that has the function ${wanted.name}`);
  if (!exports.includes("_start") || !exports.includes("memory"))
    throw new WebAssembly.LinkError("it does not export _start and memory");
}

/** Gives the exit status. `args` are the program's arguments, without its name. */
export function runModule(bytes: Uint8Array, options: { args: string[] }): number {
  // V8 never moves a running loop to optimised code, and a batch job is one long loop.
  if (bytes.length <= LARGEST_OPTIMISED) setFlagsFromString("--no-liftoff");
  const system = new System({ args: ["cobwasm", ...options.args] });
  let module: WebAssembly.Module | undefined;
  try {
    module = new WebAssembly.Module(bytes as Uint8Array<ArrayBuffer>);
    requireProgram(module);
    const { exports } = new WebAssembly.Instance(module, { wasi_snapshot_preview1: system.importsFor(module) });
    system.memory = exports.memory as WebAssembly.Memory;
    (exports._start as () => void)();
    return 0;
  } catch (error) {
    if (error instanceof Exit) return error.status;
    writeSync(2, `${describe(error, module)}\n`);
    return 1;
  } finally {
    system.dispose();
  }
}
