/** Records whose length varies. Fields are converted at the offsets that they have when every table is full. */
import type { Item } from "../layout.ts";
import { endOf } from "./names.ts";
import type { Structure } from "./structure.ts";

export const hasSliding = (item: Item): boolean =>
  item.slides === true || (item.kind === "group" && item.children.some(hasSliding));

function varyingTables(item: Item): Item[] {
  if (item.occurs) return item.occurs.dependingOn ? [item] : [];
  return item.kind === "group" ? item.children.filter(({ redefines }) => !redefines).flatMap(varyingTables) : [];
}

export class Varying {
  /** Those whose unused occurrences take no room. */
  private readonly tables: readonly Item[];

  constructor(
    private readonly record: Item,
    private readonly structure: Structure,
  ) {
    const slides = hasSliding(record);
    this.tables = varyingTables(record).filter((table) => slides || endOf(table) === endOf(record));
  }

  private usedEnd(table: Item, bytes: Uint8Array, base: number): number {
    return table.offset + table.size * this.structure.countOf(table, bytes, base);
  }

  /** Moves what follows each table up to its last occurrence in use. Gives the bytes that this saves. */
  close(bytes: Uint8Array, base: number): number {
    const gaps = this.tables.map((table) => [this.usedEnd(table, bytes, base), endOf(table)]);
    for (const [start, end] of gaps.toReversed()) bytes.copyWithin(base + start, base + end, base + endOf(this.record));
    return gaps.reduce((saved, [start, end]) => saved + end - start, 0);
  }

  /** Undoes `close`, and gives the same count. */
  open(bytes: Uint8Array, base: number): number {
    let added = 0;
    for (const table of this.tables) {
      const [start, end] = [this.usedEnd(table, bytes, base), endOf(table)];
      bytes.copyWithin(base + end, base + start, base + endOf(this.record) - (end - start));
      added += end - start;
    }
    return added;
  }
}
