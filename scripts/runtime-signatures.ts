/** Reads the signatures of the runtime's routines from its source. `runtime-as/abi.ts` explains the types. */

export interface Signature {
  readonly params: string[];
  readonly result: string;
  readonly effect: "pure" | "effect" | "stops";
}

const PARAMETERS: Record<string, string> = {
  In: "in",
  Out: "out",
  InOut: "out",
  Low: "int",
  Slot: "slot",
  i64: "i64",
  u64: "i64",
};

export function readSignatures(sources: readonly string[], exported: ReadonlySet<string>): Record<string, Signature> {
  const signatures: Record<string, Signature> = {};
  const declaration = /(\/\*\*(?:(?!\*\/)[\s\S])*\*\/\s*)?export function (\w+)\(([^)]*)\): (\w+)/g;
  for (const [, comment = "", name, list, result] of sources.flatMap((source) => [...source.matchAll(declaration)])) {
    if (!exported.has(name)) continue;
    if (name in signatures) throw new Error(`the runtime has two exported functions named ${name}`);
    const types = Array.from(list.matchAll(/: (\w+)/g), (match) => match[1]);
    signatures[name] = {
      params: types.filter((type) => type !== "High").map((type) => PARAMETERS[type] ?? "i32"),
      result: result === "void" ? "void" : ({ Low: "int", i64: "i64", u64: "i64" }[result] ?? "i32"),
      effect: comment.includes("@pure") ? "pure" : comment.includes("@stops") ? "stops" : "effect",
    };
  }
  return signatures;
}
