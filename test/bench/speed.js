// npm run bench [NAME ...]: times each workload under Node, under wasmtime and as GnuCOBOL compiles it, where those
// are installed, and checks that all print the same. Each figure is the best of three whole processes.
import { existsSync, readdirSync, readFileSync, rmSync } from "node:fs";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { cli, inFolder } from "../support/run.js";
import { isInstalled, row, timed } from "./timing.js";

const RUNS = 3;
const folder = fileURLToPath(new URL("workloads", import.meta.url));
const wanted = process.argv.slice(2);
const runners = {
  cobc: isInstalled("cobc") && ["./main"],
  node: [process.execPath, cli, "run", "main.wasm"],
  wasmtime: isInstalled("wasmtime") && ["wasmtime", "run", "--dir", ".", "main.wasm"],
};

function measure(cwd, source) {
  timed(cwd, process.execPath, cli, "build", source, "-o", "main.wasm");
  if (runners.cobc) timed(cwd, "cobc", "-x", "-O2", "-free", "-o", "main", source);
  const best = {};
  let reference;
  for (let round = 0; round < RUNS; round++) {
    for (const [name, command] of Object.entries(runners).filter(([, command]) => command)) {
      const { stdout, seconds } = timed(cwd, ...command);
      const listing = join(cwd, "listing.out");
      const result = stdout + (existsSync(listing) ? readFileSync(listing, "latin1") : "");
      for (const file of readdirSync(cwd)) if (/\.(tmp|out)/.test(file)) rmSync(join(cwd, file));
      reference ??= result;
      if (result !== reference) throw new Error(`${name} printed something else: ${stdout}`);
      best[name] = Math.min(best[name] ?? Infinity, seconds);
    }
  }
  return best;
}

row("workload", "cobc s", "Node s", "speed-up", "wasmtime s", "speed-up");
for (const name of readdirSync(folder).map((file) => file.replace(".cob", ""))) {
  if (wanted.length > 0 && !wanted.includes(name)) continue;
  const { cobc, node, wasmtime } = inFolder({}, (cwd) => measure(cwd, join(folder, `${name}.cob`)));
  row(
    name,
    cobc?.toFixed(2),
    ...[node, wasmtime].flatMap((seconds) => [
      seconds?.toFixed(3),
      cobc && seconds ? (cobc / seconds).toFixed(1) : undefined,
    ]),
  );
}
