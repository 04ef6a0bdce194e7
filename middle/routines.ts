/** The runtime's routines, as the build read them from its source. */
import { routines } from "../generated/routines.ts";

export type RoutineName = keyof typeof routines;

export interface Signature {
  /** `in` and `out` are addresses of program bytes that are only read, or may be written. */
  readonly params: readonly ("i32" | "i64" | "int" | "in" | "out" | "slot")[];
  readonly result: "i32" | "i64" | "int" | "void";
  readonly effect: "pure" | "effect" | "stops";
}

const signatures: Readonly<Record<string, Signature>> = routines;

export function signatureOf(name: string | undefined): Signature {
  const signature = signatures[name ?? ""];
  if (!signature) throw new Error(`the runtime has no routine named ${name}`);
  return signature;
}
