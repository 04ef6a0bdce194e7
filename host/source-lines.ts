/** Finds the COBOL line of a trap, in a module that was built with `-g`. */
import { Reader } from "./binary/sections.ts";
import { nodeProcess } from "./builtins.ts";

/** `file:line: `, or nothing if the module has no source map or the engine is not Node's. */
export function placeOfTrap(error: unknown, module: WebAssembly.Module | undefined): string {
  const [section] = module ? WebAssembly.Module.customSections(module, "sourceMappingURL") : [];
  const node = nodeProcess();
  if (!section || !node) return "";
  try {
    const url = new TextDecoder().decode(new Reader(new Uint8Array(section)).sized());
    const { SourceMap } = node.getBuiltinModule("node:module");
    const map = new SourceMap(JSON.parse(Buffer.from(url.slice(url.indexOf(",") + 1), "base64").toString()));
    // The runtime's own functions have no lines, so the first frame that has one is the statement that called them.
    for (const [, offset] of String(Object(error).stack).matchAll(/wasm-function\[\d+\]:(0x[\da-f]+)/g)) {
      const entry = map.findEntry(0, Number(offset));
      if ("originalSource" in entry && entry.originalSource)
        return `${entry.originalSource}:${entry.originalLine + 1}: `;
    }
  } catch {}
  return "";
}
