/** Has the command build and run an example, and saves the bytecode that V8 made meanwhile, for `scripts.ts` to load. */
import { mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join, resolve } from "node:path";
import { pathToFileURL } from "node:url";
import { Scripts } from "../driver/command/scripts.ts";

const cache = mkdtempSync(join(tmpdir(), "cobwasm-bytecode-"));
const dist = pathToFileURL(resolve("dist/"));

const scripts = new Scripts(resolve("dist/scripts"), {
  // The bytecode serves only under the flags that it was saved with.
  require: (builtin) => (builtin === "node:v8" ? { setFlagsFromString: () => {} } : process.getBuiltinModule(builtin)),
  import: (specifier) => import(specifier.startsWith("#") ? specifier : `${dist}/${specifier}`),
});

process.env.COBWASM_CACHE = cache;
process.argv.splice(2, Infinity, "run", "examples/payroll/payroll.cob");
process.on("exit", () => {
  rmSync(cache, { recursive: true });
  for (const [name, script] of scripts.compiled) writeFileSync(scripts.bytecodePath(name), script.createCachedData());
});
scripts.run("command");
