/** What the parts of the record codec share. */
import { FieldError } from "../errors.ts";
import type { Item } from "../layout.ts";

/** Converts one item. `base` is what to add to the item's offset. */
export interface Field {
  read(bytes: Uint8Array, base: number): unknown;
  write(bytes: Uint8Array, base: number, value: unknown): void;
}

/** A `FieldError` on its way out, which gains its path as it goes. */
export class Misfit {
  path = "";

  constructor(
    readonly item: Item,
    readonly reason: string,
  ) {}
}

export function within(step: string, error: unknown): unknown {
  if (error instanceof Misfit) error.path = step + error.path;
  return error;
}

export function asFieldError(error: unknown): unknown {
  if (!(error instanceof Misfit)) return error;
  const { item, reason } = error;
  const field = error.path.replace(/^\./, "");
  const declared = `${item.name || "FILLER"}${item.picture ? ` PIC ${item.picture}` : ""}`;
  return new FieldError(field, `${field ? `${field} (${declared})` : declared}: ${reason}`);
}

export function shown(value: unknown): string {
  if (typeof value === "string") return JSON.stringify(value.length > 60 ? `${value.slice(0, 60)}...` : value);
  if (typeof value === "object" && value !== null) return Array.isArray(value) ? "an array" : "an object";
  return typeof value === "function" ? "a function" : String(value);
}

export function requireBytes(item: Item, bytes: Uint8Array, at: number): void {
  if (at + item.size > bytes.length) throw new Misfit(item, "the record ends before this field does");
}
