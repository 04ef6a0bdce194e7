/**
 * Chooses which of a module's functions V8 optimises before they first run. It never moves a running loop to optimised
 * code, and a batch job is one long loop. The runtime can wait: most of it runs once, and the rest is called again and
 * again, so V8 optimises that on another thread.
 */

import { setFlagsFromString } from "node:v8";
import {
  concatenate,
  customName,
  customSection,
  leb,
  Reader,
  readSections,
  SECTION,
  type Section,
  writeSections,
} from "../binary/sections.ts";

/** Beyond this size, optimising a whole program before it starts takes longer than it is likely to save. */
const LARGEST_OPTIMISED = 512 * 1024;
/** The time that V8 takes to optimise one function grows faster than its size. */
const LARGEST_FUNCTION = 128 * 1024;
const FUNCTION = 0;
/** That of Node 24. Later ones read hints of another form, so there the runtime is optimised at once too. */
const LAST_V8_WITH_HINTS = 13.6;
const FIRST_V8_WITH_INLINING = 13.6;
const V8 = Number.parseFloat(process.versions.v8);
/** A function's hint has its last tier, its first, and when to compile it, in two bits each. */
const [AS_USUAL, OPTIMISED_AT_ONCE] = [0, 0b10_10_00];

const readerOf = (sections: readonly Section[], wanted: number): Reader =>
  new Reader(sections.find(({ id }) => id === wanted)?.content ?? Uint8Array.of(0));

const hasCustomSection = (sections: readonly Section[], name: string): boolean =>
  sections.some((each) => customName(each) === name);

function isWorthOptimising(size: number, sections: readonly Section[], functionSizes: readonly number[]): boolean {
  if (size <= LARGEST_FUNCTION) return true;
  // The loops of such a module move to optimised code by themselves.
  if (size > LARGEST_OPTIMISED || hasCustomSection(sections, "cobwasm.tiers")) return false;
  return functionSizes.every((each) => each <= LARGEST_FUNCTION);
}

/** The program's functions follow the runtime's, and the first is its entry. A module imports only functions. */
function countRuntimeFunctions(sections: readonly Section[]): number {
  const exports = readerOf(sections, SECTION.export);
  for (let left = exports.number(); left > 0; left--) {
    const [name, kind, index] = [new TextDecoder().decode(exports.sized()), exports.byte(), exports.number()];
    if (name === "_start" && kind === FUNCTION) return index - readerOf(sections, SECTION.import).number();
  }
  return 0;
}

function compileWithHints(sections: readonly Section[], count: number): WebAssembly.Module {
  const hints = new Uint8Array(count).fill(OPTIMISED_AT_ONCE).fill(AS_USUAL, 0, countRuntimeFunctions(sections));
  const section = customSection("compilationHints", concatenate([leb(count), hints]));
  const hinted = sections.flatMap((each) => (each.id === SECTION.code ? [section, each] : [each]));
  setFlagsFromString("--experimental-wasm-compilation-hints");
  return new WebAssembly.Module(writeSections(hinted));
}

function optimiseEverything(): void {
  setFlagsFromString("--no-liftoff");
  // Inlining wants the counts that only unoptimised code gathers, and Node 26 ends the process if it lacks them.
  // A flag that is set this late implies no other, so both are needed.
  if (V8 >= FIRST_V8_WITH_INLINING) setFlagsFromString("--no-wasm-inlining --no-wasm-inlining-call-indirect");
}

/** Hints stand before the code, and so would move it from where a source map says that it is. */
const mayTakeHints = (sections: readonly Section[]): boolean =>
  V8 <= LAST_V8_WITH_HINTS && !hasCustomSection(sections, "sourceMappingURL");

export function compileInTiers(bytes: Uint8Array): WebAssembly.Module {
  const sections = readSections(bytes);
  const code = readerOf(sections, SECTION.code);
  const sizes: number[] = [];
  for (let left = code.number(); left > 0; left--) sizes.push(code.sized().length);
  if (isWorthOptimising(bytes.length, sections, sizes)) {
    if (mayTakeHints(sections)) return compileWithHints(sections, sizes.length);
    optimiseEverything();
  }
  return new WebAssembly.Module(bytes as Uint8Array<ArrayBuffer>);
}
