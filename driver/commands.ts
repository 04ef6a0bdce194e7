/** What `build`, `check` and `run` do. Each gives the exit status. */
import { statSync } from "node:fs";
import { basename, extname } from "node:path";
import { runModule } from "../host/run-node.ts";
import type * as Compiler from "./compile.ts";
import { Finder, readWhole, UsageError, writeWhole } from "./disk.ts";
import { compileOptions, type Flags } from "./flags.ts";

export interface BuildFlags extends Flags {
  readonly output?: string;
  readonly emit?: Compiler.CompileOptions["emit"];
  readonly after?: string;
  readonly run?: boolean;
}

/** Running a module, or a cached source, never loads the compiler. */
const loadCompiler = (): Promise<typeof Compiler> => import("./compile.ts");

function prepare(paths: readonly string[], flags: Flags): { sources: Compiler.SourceFile[]; finder: Finder } {
  return {
    sources: paths.map((name) => ({ name, content: readWhole(name) })),
    finder: new Finder({ main: paths[0], copybooks: flags.include ?? [], programs: flags.libraryPath ?? [] }),
  };
}

const searching = (
  flags: Flags,
  { copybook, program }: Pick<Finder, "copybook" | "program">,
): Compiler.CompileOptions => ({
  ...compileOptions(flags),
  findCopybook: copybook,
  findProgram: program,
});

/** Prints diagnostics, and gives what it printed. */
function report(compiler: typeof Compiler, all: readonly Compiler.Diagnostic[], flags: Flags): string {
  const diagnostics = all.filter(({ severity }) => flags.warnings !== false || severity === "error");
  const rendered = (diagnostic: Compiler.Diagnostic): string =>
    `${compiler.renderDiagnostic(diagnostic).trimEnd()}\n\n`;
  const text = flags.diagnostics === "json" ? `${JSON.stringify(diagnostics)}\n` : diagnostics.map(rendered).join("");
  if (text !== "") process.stderr.write(text);
  return text;
}

function isSameFile(first: string, second: string): boolean {
  const [a, b] = [first, second].map((path) => statSync(path, { throwIfNoEntry: false }));
  return a !== undefined && a.ino === b?.ino && a.dev === b.dev;
}

export async function build(paths: readonly string[], flags: BuildFlags): Promise<number> {
  const { sources, finder } = prepare(paths, flags);
  const { emit = "wasm", after } = flags;
  const output = flags.output ?? (emit === "wasm" ? `${basename(paths[0], extname(paths[0]))}.wasm` : undefined);
  if (output && paths.some((path) => isSameFile(path, output)))
    throw new UsageError(`the output would replace the source file ${output}`);
  const compiler = await loadCompiler();
  const { diagnostics, wasm, text } = await compiler.compile(sources, { ...searching(flags, finder), emit, after });
  report(compiler, diagnostics, flags);
  const product = wasm ?? text;
  if (product === undefined) return 1;
  if (output) writeWhole(output, product);
  else process.stdout.write(product);
  return flags.run && wasm ? runModule(wasm, { args: [] }) : 0;
}

export async function check(paths: readonly string[], flags: Flags): Promise<number> {
  const { sources, finder } = prepare(paths, flags);
  const compiler = await loadCompiler();
  const { compilation, diagnostics } = compiler.check(sources, searching(flags, finder));
  report(compiler, diagnostics, flags);
  return compilation ? 0 : 1;
}

const isModule = (content: Uint8Array | string): content is Uint8Array =>
  typeof content !== "string" && [0x00, 0x61, 0x73, 0x6d].every((byte, at) => content[at] === byte);

export async function run(paths: readonly string[], args: string[], flags: Flags): Promise<number> {
  const { sources, finder } = prepare(paths, flags);
  const [{ content }] = sources;
  if (isModule(content)) {
    if (paths.length > 1) throw new UsageError("a module runs alone; put the program's arguments after --");
    return runModule(content, { args });
  }
  const { CacheEntry } = await import("./cache.ts");
  const entry = new CacheEntry(sources, [flags, compileOptions(flags)], finder);
  const cached = entry.read();
  if (cached?.warnings) process.stderr.write(cached.warnings);
  if (cached) return runModule(cached.wasm, { args });

  const compiler = await loadCompiler();
  const { diagnostics, wasm } = await compiler.compile(sources, searching(flags, entry));
  const warnings = report(compiler, diagnostics, flags);
  if (!wasm) return 1;
  entry.write({ wasm, warnings });
  return runModule(wasm, { args });
}
