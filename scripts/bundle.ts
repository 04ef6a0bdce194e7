/** Bundles the command, the compiler and the host API into `dist/`. */

import { execFileSync } from "node:child_process";
import { createHash } from "node:crypto";
import { chmodSync, readFileSync, rmSync } from "node:fs";
import { type BuildOptions, build, type Plugin } from "esbuild";
import { WRAPPER } from "../driver/command/scripts.ts";
import { splitBinaryen } from "./binaryen-split.ts";

const common: BuildOptions = { bundle: true, target: "node20", logLevel: "warning", external: ["#binaryen"] };

/** Leaves the imports that match to be loaded from another bundle, when they are wanted. */
const separate = (bundles: Record<string, string>): Plugin => ({
  name: "separate",
  setup(bundler) {
    bundler.onResolve({ filter: /\.ts$/ }, ({ path, kind }) => {
      const bundle = kind === "entry-point" ? undefined : bundles[path];
      return bundle ? { path: bundle, external: true } : undefined;
    });
  },
});

/** Commander loads `child_process` for a feature that we do not use, which would slow every run. */
const lateChildProcess: Plugin = {
  name: "late-child-process",
  setup(bundler) {
    bundler.onResolve({ filter: /^node:child_process$/ }, ({ importer }) =>
      importer.includes("commander") ? { path: "child_process", namespace: "late" } : undefined,
    );
    bundler.onLoad({ filter: /./, namespace: "late" }, () => ({
      contents: 'exports.spawn = (...args) => require("node:child_process").spawn(...args);',
    }));
  },
};

/** For a plain import the bundler would copy each of Binaryen's thousands of properties. */
const wholeBinaryen: Plugin = {
  name: "whole-binaryen",
  setup(bundler) {
    bundler.onResolve({ filter: /^#binaryen$/ }, ({ path, kind }) =>
      kind === "import-statement" ? { path, namespace: "whole" } : undefined,
    );
    bundler.onLoad({ filter: /./, namespace: "whole" }, () => ({ contents: 'export default require("#binaryen");' }));
  },
};

/** The licence of a package that is bundled. */
const noticeOf = (name: string, file: string): string =>
  `/*! This file includes ${name}.\n\n${readFileSync(`node_modules/${name}/${file}`, "utf8")}*/`;

const REQUIRE = 'const require = process.getBuiltinModule("node:module").createRequire(import.meta.url);';

export async function bundle(): Promise<void> {
  await build({
    ...common,
    entryPoints: { compiler: "driver/command/compiler-bundle.ts" },
    format: "esm",
    outdir: "dist",
    banner: { js: noticeOf("chardet", "LICENSE") },
    plugins: [separate({ "../../backend-wasm/index.ts": "./backend.js" })],
  });
  await build({ ...common, entryPoints: { backend: "backend-wasm/index.ts" }, format: "esm", outdir: "dist" });
  await build({
    ...common,
    entryPoints: { "file-tools": "driver/file-tools/index.ts" },
    banner: { js: noticeOf("papaparse", "LICENSE") },
    platform: "node",
    format: "esm",
    outdir: "dist",
  });
  await build({
    ...common,
    entryPoints: { mainframe: "mainframe/index.ts", sql: "mainframe/sql/index.ts" },
    banner: { js: noticeOf("pg-protocol", "LICENSE") },
    platform: "node",
    format: "esm",
    outdir: "dist",
  });
  await build({
    ...common,
    entryPoints: { cics: "mainframe/cics/index.ts", "cics-thread": "mainframe/cics/task/thread.ts" },
    // ws is CommonJS, and requires Node's own modules.
    banner: { js: `${noticeOf("ws", "LICENSE")}\n${noticeOf("pg-protocol", "LICENSE")}\n${REQUIRE}` },
    platform: "node",
    format: "esm",
    outdir: "dist",
  });
  await build({
    ...common,
    entryPoints: ["mainframe/terminal/page/terminal.ts", "mainframe/terminal/page/terminal.css"],
    target: "es2022",
    format: "esm",
    outdir: "dist",
  });
  await build({
    ...common,
    entryPoints: { "sql-engine": "mainframe/sql/connection/engine.ts" },
    external: ["pg", "@electric-sql/pglite"],
    platform: "node",
    format: "esm",
    outdir: "dist",
  });
  await build({
    ...common,
    entryPoints: { index: "driver/index.ts" },
    format: "esm",
    outdir: "dist",
    plugins: [separate({ "./library/compile.ts": "./compiler.js" })],
  });
  await build({
    ...common,
    entryPoints: { host: "host/index.ts" },
    format: "esm",
    outdir: "dist",
    banner: { js: noticeOf("@bjorn3/browser_wasi_shim", "LICENSE-MIT") },
  });
  // Node can load only CommonJS into a thread before its own code.
  await build({
    ...common,
    entryPoints: { debug: "editor/debug/index.ts", "debug-agent": "editor/debug/agent/index.ts" },
    banner: { js: `${noticeOf("@vscode/debugadapter", "License.txt")}\n${noticeOf("chardet", "LICENSE")}` },
    platform: "node",
    format: "cjs",
    outdir: "dist",
    outExtension: { ".js": ".cjs" },
  });
  await build({
    ...common,
    entryPoints: { lsp: "editor/server/index.ts" },
    banner: {
      js: `${noticeOf("vscode-languageserver", "License.txt")}\n${noticeOf("chardet", "LICENSE")}\n${REQUIRE}`,
    },
    platform: "node",
    format: "esm",
    outdir: "dist",
    plugins: [separate({ "../../mainframe/index.ts": "./mainframe.js" })],
  });
  splitBinaryen();
  await bundleCommand();
}

function script(name: string, entry: string, notice: string): BuildOptions {
  return {
    ...common,
    entryPoints: { [name]: entry },
    platform: "node",
    format: "cjs",
    outdir: "dist/scripts",
    supported: { "dynamic-import": false },
    banner: { js: `${notice}\n${WRAPPER[0]}` },
    footer: { js: WRAPPER[1] },
  };
}

/** `driver/command/scripts.ts` says why the command has the compiler in a form of its own. */
async function bundleCommand(): Promise<void> {
  rmSync("dist/scripts", { recursive: true, force: true });
  await build({
    ...script("compiler", "driver/command/compiler-bundle.ts", noticeOf("chardet", "LICENSE")),
    platform: "browser",
    plugins: [separate({ "../../backend-wasm/index.ts": "./backend.js" })],
  });
  await build({ ...script("backend", "backend-wasm/index.ts", ""), plugins: [wholeBinaryen] });
  const id = createHash("sha256")
    .update(readFileSync("dist/compiler.js"))
    .update(readFileSync("dist/backend.js"))
    .digest("hex");
  await build({
    ...script("command", "driver/command/cli.ts", noticeOf("commander", "LICENSE")),
    define: { BUILD_ID: JSON.stringify(id) },
    plugins: [
      lateChildProcess,
      separate({
        "./compiler-bundle.ts": "./compiler.js",
        "./index.ts": "./file-tools.js",
        "../../mainframe/index.ts": "./mainframe.js",
        "../../editor/debug/index.ts": "./debug.cjs",
        "../../mainframe/cics/index.ts": "./cics.js",
        "../../editor/server/index.ts": "./lsp.js",
      }),
    ],
  });
  execFileSync(process.execPath, ["--import", "./scripts/typescript.js", "scripts/bytecode.ts"], { input: "" });
  // CommonJS starts sooner than an ES module.
  await build({
    ...common,
    entryPoints: ["driver/command/start.ts"],
    platform: "node",
    format: "cjs",
    outfile: "dist/cobwasm.cjs",
    banner: { js: "#!/usr/bin/env node" },
  });
  chmodSync("dist/cobwasm.cjs", 0o755);
}
