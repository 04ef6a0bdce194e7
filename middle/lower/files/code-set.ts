/** CODE-SET: characters change code on their way to and from the file, and packed and binary fields do not. */
import type { File, Layout } from "../../../frontend/model/index.ts";
import { CHARACTER, SIGNED_DIGIT, UNTOUCHED } from "../../../runtime-as/files/constants.ts";
import type { Value } from "../../ir/ir.ts";
import type { Context } from "../context.ts";
import { layoutsOf } from "./layouts.ts";

/** The offsets of the digits that carry a sign. An item that redefines another adds none. */
function signOffsets({ type, offset, size, occurs, children }: Layout): number[] {
  let once = children.filter((child) => !child.redefines).flatMap(signOffsets);
  if (type.kind === "numeric" && type.signed && type.encoding === "zoned") once = [offset + size - 1];
  if (type.kind === "numeric" && type.signed && type.encoding === "zoned-leading") once = [offset];
  return Array.from({ length: occurs?.count ?? 1 }, (_, index) => once.map((at) => at + index * size)).flat();
}

function rolesOf(cx: Context, file: File): Uint8Array {
  const { area, codeSet } = file;
  const roles = new Uint8Array(area.size).fill(CHARACTER);
  const signs = layoutsOf(cx, file).map(signOffsets);
  // Where records disagree, a byte is signed only if every record that has signs says so.
  const [first = [], ...others] = signs.filter((offsets) => offsets.length > 0).map((offsets) => new Set(offsets));
  for (const offset of first) if (others.every((other) => other.has(offset))) roles[offset] = SIGNED_DIGIT;
  for (const [offset, size] of codeSet?.untouched ?? []) roles.fill(UNTOUCHED, offset, offset + size);
  return roles;
}

export function decode(cx: Context, file: File, area: Value, length: Value): void {
  const toNative = new Uint8Array(256);
  for (const [native, stored] of file.codeSet?.toStored.entries() ?? []) toNative[stored] = native;
  cx.routine("decodeRecord", area, length, cx.data(rolesOf(cx, file)), cx.data(toNative));
}

/** The address of the record as the file stores it. */
export function encoded(cx: Context, file: File, area: Value, length: Value, isLine: boolean): Value {
  if (!file.codeSet) return area;
  const copy = cx.temporary(file.area.size);
  const size = cx.min(length, file.area.size);
  cx.routine("encodeRecord", copy, area, size, cx.data(rolesOf(cx, file)), cx.data(file.codeSet.toStored), isLine);
  return copy;
}
