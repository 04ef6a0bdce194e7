/** The compiler as a function from text to a module. It touches no disk, so it runs in a browser too. */
import { type Analysis, analyse, type Diagnostic, type FrontendOptions, type SourceFile } from "../frontend/index.ts";
import type { Compilation } from "../frontend/model/index.ts";
import { InternalError } from "../middle/internal-error.ts";
import type { Module } from "../middle/ir/ir.ts";
import { printModule } from "../middle/ir/print.ts";
import { lower } from "../middle/lower/index.ts";
import { systemRoutine } from "../middle/lower/system/index.ts";
import { runPipeline } from "../middle/pipeline.ts";

export { type Diagnostic, renderDiagnostic, type SourceFile } from "../frontend/index.ts";
export { InternalError } from "../middle/internal-error.ts";

export interface CompileOptions extends Omit<FrontendOptions, "isSystemRoutine"> {
  /** 2 unless given. Every level gives the same results. */
  readonly level?: 0 | 1 | 2;
  /** Leaves out the checks of subscripts and reference modification. */
  readonly unchecked?: boolean;
  /** What to produce; `wasm` unless given. */
  readonly emit?: "wasm" | "wat" | "ir";
  /** For `ir`: the pass after whose last run it is shown, or `lower`. By default it is shown before it is expanded. */
  readonly after?: string;
  /** Keeps the names of functions in the module. */
  readonly debug?: boolean;
  /** Checks the IR after each pass, and the module at the end. */
  readonly verify?: boolean;
  /** Uses the code meant for loops everywhere. It is for testing that code. */
  readonly everythingHot?: boolean;
}

export interface CompileResult {
  readonly diagnostics: readonly Diagnostic[];
  /** Neither is present if there is an error. */
  readonly wasm?: Uint8Array;
  readonly text?: string;
}

function during<T>(stage: string, work: () => T): T {
  try {
    return work();
  } catch (error) {
    throw error instanceof InternalError ? error : new InternalError(stage, undefined, error);
  }
}

/** Finds a program's errors and warnings, without generating code. */
export function check(sources: readonly SourceFile[], options: CompileOptions = {}): Analysis {
  return during("analysis", () =>
    analyse(sources, { ...options, isSystemRoutine: (name) => systemRoutine(name) !== undefined }),
  );
}

function optimised(compilation: Compilation, options: CompileOptions): Module {
  const module = during("lowering", () => lower(compilation, options));
  const last = options.emit === "ir" ? (options.after ?? "fold-initial") : undefined;
  if (last !== "lower") runPipeline(module, { ...options, level: options.level ?? 2, last });
  return module;
}

/** Compiles sources into one module, whose main program is the first. Throws only an `InternalError`. */
export async function compile(sources: readonly SourceFile[], options: CompileOptions = {}): Promise<CompileResult> {
  const { compilation, diagnostics } = check(sources, options);
  if (!compilation) return { diagnostics };
  const module = optimised(compilation, options);
  if (options.emit === "ir") return { diagnostics, text: printModule(module) };
  // Binaryen takes most of a second to load.
  const { emitBinary, emitText } = await import("../backend-wasm/index.ts");
  const settings = { debug: options.debug, validate: options.verify };
  return during("emission", () =>
    options.emit === "wat"
      ? { diagnostics, text: emitText(module, settings) }
      : { diagnostics, wasm: emitBinary(module, settings).binary },
  );
}
