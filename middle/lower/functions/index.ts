/** Intrinsic functions. */
import type { FunctionCall } from "../../../frontend/model/index.ts";
import { sliced } from "../addresses.ts";
import type { Context } from "../context.ts";
import type { Decimal, Text } from "../values.ts";
import { DATE_NUMBERS, DATE_TEXTS } from "./dates.ts";
import { MATHEMATICS } from "./mathematics.ts";
import { STATISTICS } from "./statistics.ts";
import { TEXT_NUMBERS, TEXTS } from "./texts.ts";

export type NumberFunction = (cx: Context, call: FunctionCall) => Decimal;
export type TextFunction = (cx: Context, call: FunctionCall) => Text;

function pick<T>(name: string, ...tables: Readonly<Record<string, T>>[]): T {
  const found = tables.find((table) => name in table);
  if (!found) throw new Error(`FUNCTION ${name} has no implementation`);
  return found[name];
}

export const functionNumber: NumberFunction = (cx, call) =>
  pick(call.name, MATHEMATICS, STATISTICS, DATE_NUMBERS, TEXT_NUMBERS)(cx, call);

export const functionText: TextFunction = (cx, call) => {
  const text = pick(call.name, TEXTS, DATE_TEXTS)(cx, call);
  return call.slice ? sliced(cx, text, call.slice, `FUNCTION ${call.name}`, call.result === "national" ? 2 : 1) : text;
};
