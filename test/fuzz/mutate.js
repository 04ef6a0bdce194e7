// A long run of damaged programs: npm run fuzz:mutate -- FIRST LAST [FOLDER ...]
// Each that crashes the compiler, or keeps it for more than five seconds, is written to fuzz-SEED.cob.
import { writeFileSync } from "node:fs";
import { answerTo, corpus, mutated } from "./mutations.js";

const [first, last] = process.argv.slice(2, 4).map(Number);
const programs = corpus(process.argv.slice(4));
let [built, failed] = [0, 0];
for (let seed = first; seed <= last; seed++) {
  const source = mutated(programs, seed);
  const started = performance.now();
  try {
    if (await answerTo(source, seed % 4 === 0 ? 0 : 2)) built++;
    if (performance.now() - started > 5000) throw new Error("too slow");
  } catch (error) {
    failed++;
    console.log(`seed ${seed}: ${error.stage ?? ""} ${error.place ?? ""} ${error.message}`);
    writeFileSync(`fuzz-${seed}.cob`, source, "latin1");
  }
}
console.log(`${built} gave a module\n${last - first + 1 - failed} passed, ${failed} failed`);
process.exitCode = failed === 0 ? 0 : 1;
