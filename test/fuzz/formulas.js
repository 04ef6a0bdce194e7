// Generates programs of powers, roots, logarithms, floating point and inner divisions. Their operands are often
// round numbers, so that many results lie exactly on a boundary.
import { program } from "../support/run.js";
import { chooser } from "./random.js";

const ITEMS = {
  A: "PIC S9",
  B: "PIC S99V9",
  C: "PIC 9(5)V99 COMP-3",
  D: "PIC SV9(6)",
  E: "PIC S9(12)V9(6) COMP",
  G: "PIC S9(20)V9(10)",
  H: "PIC 999",
  X: "COMP-2",
  Y: "COMP-2",
  Z: "COMP-1",
};
const RESULTS = {
  R1: "PIC S9(9)",
  R2: "PIC S9(9)V99",
  R3: "PIC S9(6)V9(12)",
  R4: "PIC 9(20)V9(18)",
  R5: "PIC S9(5)PP",
  R6: "PIC SV9(17)",
  F1: "COMP-1",
  F2: "COMP-2",
};
const LITERALS = ["0", "1", "2", "3", "7", "10", "12", "100", "365", ".5", ".1", "1.05", "-1", "-2.5", "FUNCTION PI"];
const ROUNDS = 150;

export function costlyProgram(seed) {
  const { below, pick: oneOf } = chooser(seed);
  const pick = (choices) => oneOf(...choices);
  const operand = () => pick(below(3) ? Object.keys(ITEMS) : LITERALS);
  const formula = (depth) => {
    if (depth === 0) return operand();
    const inner = () => formula(below(depth));
    return pick([
      () => `(${inner()} ${pick(["+", "-"])} ${inner()})`,
      () => `(${inner()} * ${inner()})`,
      () => `(${inner()} / ${inner()})`,
      () => `(${inner()} / ${operand()} ${pick(["+", "-", "*"])} ${inner()} / ${operand()})`,
      () => `(${inner()} ** ${pick(["A", "B", "D", "2", "12", "-3", ".5", "(1 / 3)", "(A / 2)"])})`,
      () => `((1 + D) ** ${pick(["H", "(- H)"])})`,
      () => `(- ${inner()})`,
      () => `FUNCTION ${pick(["SQRT", "SQRT", "LOG", "LOG10", "ABS"])} (${inner()})`,
      () => `FUNCTION EXP (${pick(["A", "B", "D", "A / 7"])})`,
      () => `FUNCTION ANNUITY (${pick(["D", "D / 12"])}, ${pick(["A", "H"])})`,
    ])();
  };
  const statement = () => {
    const result = pick(Object.keys(RESULTS));
    const shown = result.startsWith("F") ? `FUNCTION HEX-OF (${result})` : result;
    const rounded = pick(["", "ROUNDED"]);
    return pick([
      () => `COMPUTE ${result} ${rounded} = ${formula(3)} ON SIZE ERROR DISPLAY "size" END-COMPUTE DISPLAY ${shown}`,
      () => `COMPUTE ${result} ${rounded} = ${formula(2)} DISPLAY ${shown}`,
      () =>
        `COMPUTE ${result} ${rounded} = ${operand()} * (${pick(["", "1 +", "2 -"])} ${pick(LITERALS)} / ${pick(["3", "-7", "12", "365"])}) ${pick(["", `+ ${operand()}`, `* ${operand()}`, `/ ${operand()}`])} DISPLAY ${shown}`,
      () => `MOVE ${operand()} TO ${result} ADD ${operand()} TO ${result} ${rounded} DISPLAY ${shown}`,
      () => `IF ${formula(2)} ${pick(["<", "=", ">="])} ${formula(below(2))} DISPLAY "yes" END-IF`,
    ])();
  };
  const drawn = Object.keys(ITEMS).map(
    (name) => `PERFORM DRAW COMPUTE ${name} = DRAWN${name === "D" ? " / 1000" : name === "Y" ? " / 3" : ""}`,
  );
  const entries = Object.entries({ ...ITEMS, ...RESULTS, DRAWN: "PIC S9(12)V9(6)", SEED: `PIC 9(10) VALUE ${seed}` });
  return program(
    entries.map(([name, clauses]) => `01 ${name} ${clauses}.`).join("\n"),
    `MAIN-LINE. PERFORM ${ROUNDS} TIMES
${[...drawn, ...Array.from({ length: 40 }, statement)].join("\n")}
END-PERFORM
STOP RUN.
DRAW. COMPUTE SEED = FUNCTION MOD (SEED * 48271, 2147483647)
EVALUATE FUNCTION MOD (SEED, 5)
WHEN 0 COMPUTE DRAWN = FUNCTION MOD (SEED, 13) - 3
WHEN 1 COMPUTE DRAWN = FUNCTION MOD (SEED, 41) * .25
WHEN 2 COMPUTE DRAWN = FUNCTION MOD (SEED, 23) ** 2 * .01
WHEN 3 COMPUTE DRAWN = FUNCTION MOD (SEED, 99991) * .001 - 20
WHEN 4 COMPUTE DRAWN = SEED * .013
END-EVALUATE.`,
  );
}
