// Runs every *.test.js under test/, or those whose path holds an argument, and ends with the totals.
import { readdirSync } from "node:fs";
import { fileURLToPath } from "node:url";
import { run } from "uvu/run";

const filters = process.argv.slice(2);
const suites = readdirSync(new URL(".", import.meta.url), { recursive: true })
  .filter((name) => name.endsWith(".test.js") && (filters.length === 0 || filters.some((part) => name.includes(part))))
  .sort()
  .map((name) => ({ name, file: fileURLToPath(new URL(name, import.meta.url)) }));

// uvu tells its totals only by printing them.
const totals = { Total: 0, Passed: 0 };
const write = process.stdout.write.bind(process.stdout);
process.stdout.write = (text, ...rest) => {
  const [, label, count] = String(text).match(/^\S*\n {2}(Total|Passed): +(\d+)/) ?? [];
  if (label) totals[label] = Number(count);
  return write(text, ...rest);
};
process.on("exit", (code) => {
  const failed = Math.max(totals.Total - totals.Passed, code === 0 && totals.Total > 0 ? 0 : 1);
  console.log(`${totals.Passed} passed, ${failed} failed`);
  if (failed > 0) process.exitCode = 1;
});
await run(suites, { bail: false });
