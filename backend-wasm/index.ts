/** Links the IR with the precompiled runtime into one WASI module. */
import binaryen from "binaryen";
import { binary } from "../generated/runtime.ts";
import type { Module } from "../middle/ir/ir.ts";
import { emitFunction, type Linkage } from "./functions.ts";
import { fromBase64, mapMemory } from "./memory-map.ts";

export interface EmitOptions {
  /** Keeps the names of functions, for profilers. */
  readonly names?: boolean;
  readonly validate?: boolean;
}

const PAGE = 65536;
const MOST_PAGES = 65536;

function features(): number {
  const { MutableGlobals, NontrappingFPToInt, SIMD128, BulkMemory, BulkMemoryOpt, SignExt } = binaryen.Features;
  return MutableGlobals | NontrappingFPToInt | SIMD128 | BulkMemory | BulkMemoryOpt | SignExt;
}

/** Removes the runtime's exports, and gives the function behind each. */
function takeRoutines(wasm: binaryen.Module): Map<string, string> {
  const exports = Array.from({ length: wasm.getNumExports() }, (_, index) =>
    binaryen.getExportInfo(wasm.getExportByIndex(index)),
  );
  for (const { name } of exports) wasm.removeExport(name);
  return new Map(exports.map(({ name, value }) => [name, value]));
}

/** Removes what the runtime imports from the program, and gives the name by which it calls each. */
function takeHooks(wasm: binaryen.Module): Map<string, string> {
  const hooks = new Map<string, string>();
  for (let index = 0; ; index++) {
    const { module, base, name } = binaryen.getFunctionInfo(wasm.getFunctionByIndex(index));
    if (!module || !base) break;
    if (module === "program") hooks.set(base, name);
  }
  for (const name of hooks.values()) wasm.removeFunction(name);
  return hooks;
}

function link(module: Module, options: EmitOptions): binaryen.Module {
  const wasm = binaryen.readBinary(fromBase64(binary));
  wasm.setFeatures(features());
  const [routines, hooks] = [takeRoutines(wasm), takeHooks(wasm)];
  const functions = [...module.functions.values()];
  const called = new Set(["start"]);
  for (const { blocks } of functions)
    for (const { body } of blocks) for (const { op, name } of body) if (op === "routine" && name) called.add(name);
  const memory = mapMemory(module, called);

  // A routine that only reads a global is not worth a call.
  const getters = new Map<string, binaryen.ExpressionRef>();
  for (const name of called) {
    const body = binaryen.getFunctionInfo(wasm.getFunction(routines.get(name) ?? name)).body;
    if (binaryen.getExpressionId(body) === binaryen.GlobalGetId) getters.set(name, body);
  }
  const linkage: Linkage = {
    addressOf: (area) => memory.addresses.get(area) ?? 0,
    functionName: (name) => hooks.get(name) ?? name,
    callRoutine: (name, operands, type) => {
      const getter = operands.length === 0 ? getters.get(name) : undefined;
      return getter ? wasm.copyExpression(getter) : wasm.call(routines.get(name) ?? name, operands, type);
    },
  };
  for (const func of functions) {
    const begins = func.name === "_start" || func.name === "_initialize";
    emitFunction(
      wasm,
      func,
      linkage,
      begins ? [linkage.callRoutine("start", [wasm.i32.const(memory.heapBase)], binaryen.none)] : [],
    );
    if (func.role === "export" && !hooks.has(func.name)) wasm.addFunctionExport(func.name, func.name);
  }
  const segments = memory.segments.map(({ offset, bytes }) => ({ offset: wasm.i32.const(offset), data: bytes }));
  wasm.setMemory(Math.ceil(memory.heapBase / PAGE), MOST_PAGES, "memory", segments);

  binaryen.setDebugInfo(Boolean(options.names));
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

export const emitBinary = (module: Module, options: EmitOptions = {}): Uint8Array =>
  linked(module, options, (wasm) => wasm.emitBinary());

export const emitText = (module: Module, options: EmitOptions = {}): string =>
  linked(module, options, (wasm) => wasm.emitText());
