// What the benchmarks share: timing whole processes, and a table of results.
import { spawnSync } from "node:child_process";

export const isInstalled = (command) => spawnSync(command, ["--version"]).status === 0;

/** Runs a command to its end, and gives its output and its wall time in seconds. */
export function timed(cwd, command, ...args) {
  const started = performance.now();
  const { status, stdout, stderr } = spawnSync(command, args, { cwd, encoding: "latin1", maxBuffer: 1 << 30 });
  if (status !== 0) throw new Error(`${command} ${args.join(" ")} failed: ${stderr}`);
  return { stdout, stderr, seconds: (performance.now() - started) / 1000 };
}

export const row = (name, ...cells) =>
  console.log(name.padEnd(14) + cells.map((cell) => (cell ?? "-").padStart(12)).join(""));
