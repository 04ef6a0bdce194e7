/** Gives each area its address, and gathers the module's data segments. */
import { dataEnd, segments, segmentsOf } from "../generated/runtime.ts";
import type { Area, Module } from "../middle/ir/ir.ts";
import { usedAreas } from "../middle/ir/print.ts";

export interface Segment {
  readonly offset: number;
  readonly bytes: Uint8Array;
}

export interface MemoryMap {
  readonly addresses: ReadonlyMap<Area, number>;
  readonly segments: readonly Segment[];
  readonly heapBase: number;
}

/** Vector loads may run this far past the last area. */
const READ_MARGIN = 64;
/** A run of zeros this long costs more than starting a new segment. */
const GAP = 8;

export const fromBase64 = (text: string): Uint8Array => {
  const characters = atob(text);
  const bytes = new Uint8Array(characters.length);
  for (let at = 0; at < bytes.length; at++) bytes[at] = characters.charCodeAt(at);
  return bytes;
};

/** Joins pieces that lie close together, and leaves out their long runs of zeros. */
function packed(pieces: Segment[]): Segment[] {
  const result: { offset: number; bytes: number[] }[] = [];
  for (const { offset, bytes } of pieces.sort((a, b) => a.offset - b.offset)) {
    bytes.forEach((byte, at) => {
      if (byte === 0) return;
      const last = result.at(-1);
      const position = last ? offset + at - last.offset : Infinity;
      if (last && position < last.bytes.length + GAP) last.bytes[position] = byte;
      else result.push({ offset: offset + at, bytes: [byte] });
    });
  }
  return result.map(({ offset, bytes }) => ({ offset, bytes: Uint8Array.from(bytes) }));
}

/** The runtime's data comes first, then constants, then storage from the smallest area up, so that addresses are short. */
export function mapMemory(module: Module, routines: Iterable<string>): MemoryMap {
  const pieces: Segment[] = [...new Set([...routines].flatMap((name) => segmentsOf[name]))].map((index) => ({
    offset: segments[index].offset,
    bytes: fromBase64(segments[index].bytes),
  }));
  const addresses = new Map<Area, number>();
  const rank = ({ constant, size }: Area): number => (constant ? 0 : size > 4096 ? size : 1);
  let next = dataEnd;
  for (const area of usedAreas(module).sort((a, b) => rank(a) - rank(b))) {
    const alignment = area.constant && area.size % 16 !== 0 ? 1 : area.size >= 16 ? 16 : 8;
    const address = Math.ceil(next / alignment) * alignment;
    addresses.set(area, address);
    for (const { offset, bytes } of area.image ?? []) pieces.push({ offset: address + offset, bytes });
    next = address + area.size;
  }
  return { addresses, segments: packed(pieces), heapBase: next + READ_MARGIN };
}
