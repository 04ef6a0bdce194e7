/** Bundles the command and the compiler into `dist/`. */
import { createHash } from "node:crypto";
import { chmodSync, readFileSync } from "node:fs";
import { type BuildOptions, build, type Plugin } from "esbuild";

const common: BuildOptions = { bundle: true, target: "node20", logLevel: "warning", external: ["binaryen"] };

/** Leaves the imports that match to be loaded from another bundle, when they are wanted. */
const separate = (bundles: Record<string, string>): Plugin => ({
  name: "separate",
  setup(bundler) {
    bundler.onResolve({ filter: /\.ts$/ }, ({ path, kind }) => {
      const bundle = kind === "dynamic-import" ? bundles[path] : undefined;
      return bundle ? { path: bundle, external: true } : undefined;
    });
  },
});

export async function bundle(): Promise<void> {
  await build({
    ...common,
    entryPoints: { compiler: "driver/compile.ts" },
    format: "esm",
    outdir: "dist",
    plugins: [separate({ "../backend-wasm/index.ts": "./backend.js" })],
  });
  await build({ ...common, entryPoints: { backend: "backend-wasm/index.ts" }, format: "esm", outdir: "dist" });
  await build({
    ...common,
    entryPoints: { "file-tools": "driver/file-tools.ts" },
    platform: "node",
    format: "esm",
    outdir: "dist",
  });
  const id = createHash("sha256")
    .update(readFileSync("dist/compiler.js"))
    .update(readFileSync("dist/backend.js"))
    .digest("hex");
  // CommonJS starts sooner than an ES module.
  await build({
    ...common,
    entryPoints: ["driver/cli.ts"],
    platform: "node",
    format: "cjs",
    outfile: "dist/cobwasm.cjs",
    banner: { js: "#!/usr/bin/env node" },
    define: { BUILD_ID: JSON.stringify(id) },
    plugins: [separate({ "./compile.ts": "./compiler.js", "./file-tools.ts": "./file-tools.js" })],
  });
  chmodSync("dist/cobwasm.cjs", 0o755);
}
