/** Finds what lets a build take from the runtime only the functions that it needs. */

import binaryen from "binaryen";
import { NARROW_PREFIX } from "../backend-wasm/convention.ts";
import { customName, leb, Reader, readSections, SECTION, type Section } from "../host/binary/sections.ts";

/** Where things lie in the runtime's binary, as `npm run build` found them. A span is two offsets. */
export interface RuntimeOutline {
  /** The header, and the sections that declare types, imports, functions, memory and globals. */
  readonly declarations: [number, number];
  /** The section of names. */
  readonly names: [number, number];
  readonly importCount: number;
  /** Where each function's body starts, with its size; and then where the last ends. */
  readonly bodies: readonly number[];
  /** By function index, imports included. */
  readonly callees: readonly (readonly number[])[];
  readonly routines: Readonly<Record<string, number>>;
}

export function outlineOf(binary: Uint8Array): RuntimeOutline {
  const startOf = (content: Uint8Array): number => content.byteOffset - binary.byteOffset - leb(content.length).length;
  const endOf = (content: Uint8Array): number => content.byteOffset - binary.byteOffset + content.length;
  const find = (wanted: (section: Section) => boolean): Uint8Array => {
    const section = readSections(binary).find(wanted);
    if (!section) throw new Error("the runtime lacks a section");
    return section.content;
  };
  const code = new Reader(find(({ id }) => id === SECTION.code));
  const bodies = Array.from({ length: code.number() }, () => code.sized());
  const names = find((section) => customName(section) === "name");

  const module = binaryen.readBinary(binary);
  const functions = Array.from({ length: module.getNumFunctions() }, (_, index) =>
    binaryen.getFunctionInfo(module.getFunctionByIndex(index)),
  );
  const indexOf = (name: string): number => {
    const index = functions.findIndex((func) => func.name === name);
    if (index < 0) throw new Error(`the runtime calls ${name}, which it does not have`);
    return index;
  };
  const calleesIn = (text: string): number[] => [
    ...new Set(
      Array.from(text.matchAll(/\(call \$(?:"([^"]+)"|([^\s)]+))/g), ([, quoted, plain]) => indexOf(quoted ?? plain)),
    ),
  ];
  const exports = Array.from({ length: module.getNumExports() }, (_, index) =>
    binaryen.getExportInfo(module.getExportByIndex(index)),
  ).filter(({ kind }) => kind === binaryen.ExternalFunction);
  return {
    declarations: [0, endOf(find(({ id }) => id === SECTION.global))],
    names: [startOf(names) - 1, endOf(names)],
    importCount: functions.length - bodies.length,
    bodies: [...bodies.map(startOf), endOf(bodies[bodies.length - 1])],
    callees: functions.map(({ body }) => (body ? calleesIn(binaryen.emitText(body)) : [])),
    routines: Object.fromEntries(exports.map(({ name, value }) => [name, indexOf(value.replace(NARROW_PREFIX, ""))])),
  };
}
