/** Writes the type declarations of the package's entry points, and of what they name, to `dist/types/`. */
import { mkdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { dirname, join } from "node:path";
import ts from "typescript";

const FOLDER = "dist/types";
const RELATIVE_IMPORT = /from "(\.[^"]*)\.ts"/g;

export function writeDeclarations(entries: readonly string[]): void {
  rmSync(FOLDER, { recursive: true, force: true });
  const paths = new Set(entries);
  for (const path of paths) {
    const { outputText, diagnostics = [] } = ts.transpileDeclaration(readFileSync(path, "utf8"), {
      fileName: path,
      compilerOptions: { stripInternal: true },
      reportDiagnostics: true,
    });
    for (const { messageText } of diagnostics)
      throw new Error(`${path}: ${ts.flattenDiagnosticMessageText(messageText, "\n")}`);
    for (const [, name] of outputText.matchAll(RELATIVE_IMPORT)) paths.add(join(dirname(path), `${name}.ts`));
    const target = join(FOLDER, path.replace(/\.ts$/, ".d.ts"));
    mkdirSync(dirname(target), { recursive: true });
    writeFileSync(target, outputText.replace(RELATIVE_IMPORT, 'from "$1.js"'));
  }
}
