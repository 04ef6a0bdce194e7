/** Compiles `runtime-as/` and writes what the compiler must know of it to `generated/`. */

import { mkdirSync, readdirSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import asc from "assemblyscript/asc";
import binaryen from "binaryen";
import { outlineOf } from "./runtime-outline.ts";
import { readSignatures } from "./runtime-signatures.ts";
import { tuneRuntime } from "./runtime-tuning.ts";

const SOURCE = "runtime-as";
/** Above the small integers that code is full of, so that few of them look like addresses. */
const MEMORY_BASE = 0x5a00;

async function compile(optimise: boolean): Promise<Uint8Array> {
  let binary: Uint8Array | undefined;
  const flags = [
    "--runtime",
    "stub",
    "--use",
    "abort=",
    "--enable",
    "simd",
    "--noAssert",
    "--uncheckedBehavior",
    "always",
  ];
  const { error, stderr } = await asc.main(
    [`${SOURCE}/index.ts`, ...flags, "--memoryBase", String(MEMORY_BASE), "--noColors", "-o", "runtime.wasm"].concat(
      optimise ? ["-O3", "--debug"] : [],
    ),
    {
      writeFile: (_name, contents) => {
        if (typeof contents !== "string") binary = contents;
      },
    },
  );
  if (error || !binary) throw new Error(`the runtime does not compile\n${stderr.toString()}`);
  return binary;
}

interface Segment {
  readonly offset: number;
  readonly bytes: Uint8Array;
}

/** Two methods that Binaryen's type declarations leave out. */
interface SegmentReader {
  getNumDataSegments(): number;
  getDataSegmentInfo(segment: binaryen.DataSegmentRef): { offset: number | null; data: ArrayBuffer };
}

function readSegments(wasm: binaryen.Module): Segment[] {
  const module = wasm as binaryen.Module & SegmentReader;
  return Array.from({ length: module.getNumDataSegments() }, (_, index) => {
    const { offset, data } = module.getDataSegmentInfo(module.getDataSegmentByIndex(index));
    return { offset: offset ?? 0, bytes: new Uint8Array(data).slice() };
  });
}

/**
 * The data segments that each export can reach, so that a module carries only the text and tables it uses.
 * It reads the unoptimised build, where every address is still a constant that points into its own segment.
 */
function segmentsByExport(module: binaryen.Module, segments: readonly Segment[]): Map<string, number[]> {
  const holding = (address: number): string[] =>
    segments.flatMap(({ offset, bytes }, index) =>
      address >= offset && address < offset + bytes.length ? `#${index}` : [],
    );
  const edges = new Map<string, string[]>();
  const text = module.emitText();
  for (const [, name, body] of text.matchAll(/^ \((?:func|global) (\$\S+)(.*(?:\n {2}.*)*)/gm)) {
    const names = Array.from(body.matchAll(/\((?:call|global\.get) (\$[^\s)]+)/g), (match) => match[1]);
    const numbers = new Set(Array.from(body.matchAll(/(?:const |offset=)(\d{5,})/g), (match) => Number(match[1])));
    edges.set(name, [...names, ...[...numbers].flatMap(holding)]);
  }
  segments.forEach(({ bytes }, index) => {
    const view = new DataView(bytes.buffer);
    edges.set(
      `#${index}`,
      Array.from({ length: bytes.length >> 2 }, (_, at) => view.getUint32(at * 4, true)).flatMap(holding),
    );
  });
  const result = new Map<string, number[]>();
  for (const [, name, target] of text.matchAll(/^ \(export "(\w+)" \(func (\$[^\s)]+)/gm)) {
    const reached = new Set([target]);
    for (const node of reached) for (const next of edges.get(node) ?? []) reached.add(next);
    result.set(
      name,
      [...reached].flatMap((node) => (node.startsWith("#") ? Number(node.slice(1)) : [])),
    );
  }
  return result;
}

export async function buildRuntime(): Promise<void> {
  const plain = binaryen.readBinary(await compile(false));
  const binary = tuneRuntime(await compile(true));
  if (/^ \((start|elem) .*\$/m.test(plain.emitText().replace(/^ \(elem \$\d+ \(i32.const 1\)\)$/m, ""))) {
    throw new Error("the runtime has a global initialiser or a function pointer, which would pin code in every module");
  }
  const segments = readSegments(plain);
  const end = Math.max(MEMORY_BASE, ...segments.map(({ offset, bytes }) => offset + bytes.length));
  const needed = (index: number): boolean => segments[index].bytes.some((byte) => byte !== 0);
  const uses = Object.fromEntries(
    [...segmentsByExport(plain, segments)].map(([name, all]) => [name, all.filter(needed)]),
  );
  const base64 = (bytes: Uint8Array): string => Buffer.from(bytes).toString("base64");
  const data = segments.map(({ offset, bytes }, index) => ({ offset, bytes: needed(index) ? base64(bytes) : "" }));

  const files = readdirSync(SOURCE, { recursive: true, encoding: "utf8" }).filter((name) => name.endsWith(".ts"));
  const sources = files.map((name) => readFileSync(join(SOURCE, name), "utf8"));
  const signatures = readSignatures(sources, new Set(Object.keys(uses)));

  mkdirSync("generated", { recursive: true });
  writeFileSync("generated/runtime.wasm", binary);
  writeFileSync("generated/routines.ts", `export const routines = ${JSON.stringify(signatures, null, 1)} as const;\n`);
  writeFileSync(
    "generated/runtime.ts",
    [
      `export const binary: string = "${base64(binary)}";`,
      "/** `scripts/runtime-outline.ts` says what these are. */",
      "type Span = [number, number];",
      "interface Outline { declarations: Span; names: Span; importCount: number; bodies: number[]; callees: number[][]; routines: Record<string, number> }",
      `export const outline: Outline = ${JSON.stringify(outlineOf(binary))};`,
      `export const dataEnd: number = ${end};`,
      `export const segments: { offset: number; bytes: string }[] = ${JSON.stringify(data)};`,
      `export const segmentsOf: Record<string, number[]> = ${JSON.stringify(uses)};\n`,
    ].join("\n"),
  );
}
