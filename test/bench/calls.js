// How many typed calls a second Node makes of examples/rates, with every argument converted both ways.
import { readFileSync } from "node:fs";
import { loadLibrary } from "../../dist/host.js";
import { compile } from "../../dist/index.js";

const CALLS = 2_000_000;
const ROUNDS = 5;

const file = (name) => ({ name, content: readFileSync(new URL(`../../examples/rates/${name}`, import.meta.url)) });
const { wasm } = await compile([file("rates.cob")], { library: true, findCopybook: () => file("loan.cpy") });
const loans = Array.from({ length: 4096 }, (_, at) => ({
  principal: `${1000 + at * 7919}.${String(at % 100).padStart(2, "0")}`,
  months: String(12 + (at % 349)),
  creditGrade: "ABC"[at % 3],
}));

function report(title, call) {
  const rates = Array.from({ length: ROUNDS }, () => {
    const start = performance.now();
    for (let at = 0; at < CALLS; at++) call(loans[at % loans.length]);
    return CALLS / (performance.now() - start) / 1000;
  }).sort((a, b) => a - b);
  const [slowest, median, fastest] = [rates[0], rates[ROUNDS >> 1], rates.at(-1)].map((rate) => rate.toFixed(2));
  console.log(`${title}: ${median} million calls a second (${slowest} to ${fastest})`);
}

for (const options of [{}, { timeout: 1000 }]) {
  const { rates } = await loadLibrary(wasm, options);
  report(options.timeout ? "with a timeout" : "typed calls", (loan) => {
    if (rates({ loan }).offer.monthlyPayment === "0.00") throw new Error("the loan was refused");
  });
}
