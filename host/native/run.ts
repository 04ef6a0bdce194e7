/** Runs a compiled program in this Node process, with its files, environment and standard streams. */

import { writeSync } from "node:fs";
import { setFlagsFromString } from "node:v8";
import { DEBUG_IMPORT, debuggerImports, supervised } from "../debugging.ts";
import { type HostedService, importOfService, usesService } from "../services.ts";
import { placeOfTrap } from "../source-lines.ts";
import { openSql, type SqlOptions } from "../sql.ts";
import { explainTrap } from "../traps.ts";
import { Exit, type System } from "../wasi/system.ts";
import { BadConfiguration } from "./runtime-config.ts";
import { nativeSystem } from "./surroundings.ts";
import { compileInTiers } from "./tiers.ts";

export function compileForRun(bytes: Uint8Array): WebAssembly.Module {
  const module = compileInTiers(bytes);
  if (usesService(module, "SQL")) expectEmbeddedDatabase();
  return module;
}

/** V8's flags hold for the whole process, and the embedded database is far too large to optimise before it starts. */
export function expectEmbeddedDatabase(): void {
  setFlagsFromString("--liftoff");
}

/** `database` is the command's flag. */
export const nativeSqlOptions = (database?: string): SqlOptions => ({
  database,
  schema: process.env.COBWASM_SCHEMA,
  warn: (message) => writeSync(2, `error: ${message}\n`),
});

function describe(error: unknown, module: WebAssembly.Module | undefined): string {
  if (error instanceof BadConfiguration) return `error: ${error.message}`;
  if (error instanceof WebAssembly.CompileError || error instanceof WebAssembly.LinkError)
    return `error: this is not a module that cobwasm can run: ${error.message}`;
  return `${placeOfTrap(error, module)}error: ${explainTrap(error)}`;
}

function requireProgram(module: WebAssembly.Module): void {
  const exports = WebAssembly.Module.exports(module).map(({ name }) => name);
  const wanted = WebAssembly.Module.imports(module).find(
    (each) =>
      each.module !== "wasi_snapshot_preview1" && each.name !== importOfService("SQL") && each.name !== DEBUG_IMPORT,
  );
  if (exports.includes("_initialize")) throw new WebAssembly.LinkError("it is a library, for a host to call");
  if (wanted) throw new WebAssembly.LinkError(`it needs a host that has the function ${wanted.name}`);
  if (!exports.includes("_start") || !exports.includes("memory"))
    throw new WebAssembly.LinkError("it does not export _start and memory");
}

function runToEnd(module: WebAssembly.Module, system: System, sql: HostedService | undefined): number {
  const host = { ...sql?.importsFor(module, system.memory), ...debuggerImports(module, system.memory) };
  const { exports } = new WebAssembly.Instance(module, { wasi_snapshot_preview1: system.importsFor(module), host });
  system.memory.attach(exports.memory as WebAssembly.Memory);
  try {
    supervised(exports._start as () => void);
    return 0;
  } catch (error) {
    if (error instanceof Exit) return error.status;
    throw error;
  }
}

/** Gives the exit status. `args` are the program's arguments, without its name. */
export async function runModule(bytes: Uint8Array, options: { args: string[]; database?: string }): Promise<number> {
  let system: System | undefined;
  let module: WebAssembly.Module | undefined;
  let sql: HostedService | undefined;
  try {
    system = nativeSystem({ args: ["cobwasm", ...options.args] });
    module = compileForRun(bytes);
    requireProgram(module);
    if (usesService(module, "SQL")) sql = await openSql(nativeSqlOptions(options.database));
    const status = runToEnd(module, system, sql);
    const failure = sql?.finish(status);
    if (failure)
      writeSync(
        2,
        `error: ${failure}
`,
      );
    return failure ? 1 : status;
  } catch (error) {
    writeSync(
      2,
      `${describe(error, module)}
`,
    );
    sql?.finish();
    return 1;
  } finally {
    system?.dispose();
  }
}
