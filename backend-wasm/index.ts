/** Links the IR with the precompiled runtime into one WASI module. */

import binaryen from "#binaryen";
import type { Module } from "../middle/ir/ir.ts";
import { within } from "../middle/ir/places.ts";
import { PARAMETERS_IN_REGISTERS } from "./convention.ts";
import { emitFunction, type Linkage } from "./functions.ts";
import { widened } from "./instructions.ts";
import { mapMemory } from "./memory-map.ts";
import { routineIndex, runtimeFor } from "./runtime.ts";
import { SourceLines } from "./source-lines.ts";

export interface EmitOptions {
  /** Keeps the names of functions and the lines of instructions, for debuggers and profilers. */
  readonly debug?: boolean;
  /** Keeps the names of the runtime's functions. */
  readonly named?: boolean;
  readonly validate?: boolean;
}

const PAGE = 65536;
const MOST_PAGES = 65536;

function features(): number {
  const { MutableGlobals, NontrappingFPToInt, SIMD128, BulkMemory, BulkMemoryOpt, SignExt } = binaryen.Features;
  return MutableGlobals | NontrappingFPToInt | SIMD128 | BulkMemory | BulkMemoryOpt | SignExt;
}

/**
 * Removes what the runtime imports from the program, and gives the name by which it calls each.
 * A program that has an `endRun` supplies that in place of WASI's `proc_exit`.
 */
function takeHooks(wasm: binaryen.Module, { functions }: Module): Map<string, string> {
  const hooks = new Map<string, string>();
  for (let index = 0; ; index++) {
    const { module, base, name } = binaryen.getFunctionInfo(wasm.getFunctionByIndex(index));
    if (!module || !base) break;
    if (module === "program") hooks.set(base, name);
    if (base === "proc_exit" && functions.has("endRun")) hooks.set("endRun", name);
  }
  for (const name of hooks.values()) wasm.removeFunction(name);
  return hooks;
}

/** Imports the host's functions, and defines the function `name`, which calls the one that it is given the index of. */
function linkImports(wasm: binaryen.Module, name: string, imports: readonly string[]): void {
  const { i32, createType } = binaryen;
  const get = (index: number): binaryen.ExpressionRef => wasm.local.get(index, i32);
  const cases = imports.map((base, index) => {
    wasm.addFunctionImport(`import.${index}`, "host", base, createType([i32, i32]), i32);
    const call = wasm.call(`import.${index}`, [get(1), get(2)], i32);
    return wasm.if(wasm.i32.eq(get(0), wasm.i32.const(index)), wasm.return(call));
  });
  wasm.addFunction(name, createType([i32, i32, i32]), i32, [], wasm.block(null, [...cases, wasm.unreachable()], i32));
}

function link(module: Module, options: EmitOptions): binaryen.Module {
  const functions = [...module.functions.values()];
  const called = new Set(["start"]);
  for (const { blocks } of functions)
    for (const { body } of blocks) for (const { op, name } of body) if (op === "routine" && name) called.add(name);
  const memory = mapMemory(module, called);
  const wasm = binaryen.readBinary(runtimeFor(called, Boolean(options.debug || options.named)));
  wasm.setFeatures(features());
  const routines = new Map(
    [...called].map((name) => [name, binaryen.getFunctionInfo(wasm.getFunctionByIndex(routineIndex(name)))]),
  );
  const hooks = takeHooks(wasm, module);

  // A routine that only reads a global is not worth a call.
  const getters = new Map<string, binaryen.ExpressionRef>();
  for (const [name, { body }] of routines) {
    if (binaryen.getExpressionId(body) === binaryen.GlobalGetId) getters.set(name, body);
  }
  linkImports(wasm, hooks.get("dispatchHost") ?? "", module.imports ?? []);
  const linkage: Linkage = {
    lines: options.debug ? new SourceLines(wasm, module) : undefined,
    addressOf: (area) => memory.addresses.get(area) ?? 0,
    functionName: (name) => hooks.get(name) ?? name,
    callRoutine: (name, operands, type) => {
      const getter = operands.length === 0 ? getters.get(name) : undefined;
      if (getter) return wasm.copyExpression(getter);
      const passed = operands.map((operand, at) => (at < PARAMETERS_IN_REGISTERS ? operand : widened(wasm, operand)));
      return wasm.call(routines.get(name)?.name ?? name, passed, type);
    },
  };
  for (const func of functions) {
    const begins = func.name === "_start" || func.name === "_initialize";
    const prologue = begins ? [linkage.callRoutine("start", [wasm.i32.const(memory.heapBase)], binaryen.none)] : [];
    within(func, () => emitFunction(wasm, func, linkage, prologue));
    if (func.role === "export" && !hooks.has(func.name))
      wasm.addFunctionExport(func.name, func.exportName ?? func.name);
  }
  const segments = memory.segments.map(({ offset, bytes }) => ({ offset: wasm.i32.const(offset), data: bytes }));
  wasm.setMemory(Math.ceil(memory.heapBase / PAGE), MOST_PAGES, "memory", segments);

  // Tells `cobwasm run` that it need not optimise the module before it starts. The byte is a version.
  if (module.hasSplitLoops) wasm.addCustomSection("cobwasm.tiers", Uint8Array.of(1));
  binaryen.setDebugInfo(Boolean(options.debug));
  wasm.runPasses(["remove-unused-module-elements"]);
  if (options.validate && !wasm.validate()) throw new Error("the module is not valid WebAssembly");
  return wasm;
}

function linked<T>(module: Module, options: EmitOptions, take: (wasm: binaryen.Module) => T): T {
  const wasm = link(module, options);
  try {
    return take(wasm);
  } finally {
    wasm.dispose();
  }
}

/** With `debug` there is a source map, and a section that names it `map`. */
export const emitBinary = (module: Module, options: EmitOptions = {}): ReturnType<binaryen.Module["emitBinary"]> =>
  linked(module, options, (wasm) =>
    options.debug ? wasm.emitBinary("map") : { binary: wasm.emitBinary(), sourceMap: null },
  );

export const emitText = (module: Module, options: EmitOptions = {}): string =>
  linked(module, { ...options, named: true }, (wasm) => wasm.emitText());
