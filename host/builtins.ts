/** Node's own modules, reached without an import so that one file serves browsers too. */

export const nodeProcess = (): NodeJS.Process | undefined =>
  typeof globalThis.process?.getBuiltinModule === "function" ? globalThis.process : undefined;

export function builtins(wantedFor: string): { fs: typeof import("node:fs"); path: typeof import("node:path") } {
  const node = nodeProcess();
  if (!node) throw new TypeError(`${wantedFor} needs Node 20.16 or later`);
  return { fs: node.getBuiltinModule("node:fs"), path: node.getBuiltinModule("node:path") };
}
