/** Builds the runtime into `generated/`, unless that is up to date, then bundles the package into `dist/`. */
import { createHash } from "node:crypto";
import { existsSync, readdirSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { bundle } from "./bundle.ts";
import { writeDeclarations } from "./declarations.ts";

const STAMP = "generated/stamp";

const inputs = ["runtime-as", "scripts"].flatMap((folder) =>
  readdirSync(folder, { recursive: true, encoding: "utf8" })
    .filter((name) => name.endsWith(".ts"))
    .sort()
    .map((name) => join(folder, name)),
);
const stamp = [...inputs, "backend-wasm/convention.ts", "package-lock.json"]
  .filter(existsSync)
  .reduce((hash, path) => hash.update(readFileSync(path)), createHash("sha256"))
  .digest("hex");
if (!existsSync(STAMP) || readFileSync(STAMP, "utf8") !== stamp) {
  const { buildRuntime } = await import("./runtime-build.ts");
  await buildRuntime();
  writeFileSync(STAMP, stamp);
}
await bundle();
writeDeclarations(["driver/index.ts", "host/index.ts"]);
