// Estimated expressions must give exactly what -O0 works out in full, also where a result lies on a digit's boundary.
import { test } from "uvu";
import * as assert from "uvu/assert";
import { disagreement } from "../fuzz/differ.js";
import { costlyProgram } from "../fuzz/formulas.js";
import { build, output, program } from "../support/run.js";

for (let seed = 1; seed <= 4; seed++) {
  test(`generated formulas agree at every level, seed ${seed}`, async () => {
    assert.is(await disagreement(costlyProgram(seed)), undefined);
  });
}

const DATA = `01 RATE PIC V9(6) VALUE .005. 01 N PIC 999 VALUE 360. 01 THREE PIC 9 VALUE 3. 01 ZIP PIC 9 VALUE 0.
01 R PIC -(9)9.99. 01 F COMP-2 VALUE 10.`;

test("results on a boundary, and size errors, are the exact ones", async () => {
  const statements = [
    ["R ROUNDED = 200000 * RATE / (1 - (1 + RATE) ** -N)", "1199.10"],
    ["R ROUNDED = 200000 * FUNCTION ANNUITY (RATE N)", "1199.10"],
    ["R = 1 / THREE + 2 / THREE", "0.99"],
    ["R = -1 / THREE - 2 / THREE", "-0.99"],
    ["R = FUNCTION SQRT (THREE * .03)", "0.30"],
    ["R ROUNDED = FUNCTION SQRT (THREE * .000075)", "0.02"],
    ["R = (THREE * 9) ** (THREE - 1) * .01", "7.29"],
    ["R = FUNCTION LOG10 (N / 3.6)", "2.00"],
    ["R = F * .1", "1.00"],
    ["R = 1 / THREE + 2 / ZIP", "error"],
    ["R = ZIP ** ZIP", "error"],
    ["R = (ZIP - 2) ** .5", "error"],
    ["R = THREE ** N", "error"],
  ];
  const procedure = statements.map(
    ([formula]) => `COMPUTE ${formula} ON SIZE ERROR DISPLAY "error" NOT ON SIZE ERROR DISPLAY R END-COMPUTE`,
  );
  assert.equal(
    (await output(program(DATA, `${procedure.join("\n")}.`))).map((line) => line.trim()),
    statements.map(([, result]) => result),
  );
});

test("only what is costly is estimated, and nothing at -O0", async () => {
  const isEstimated = async (formula, level = 2) =>
    /estimatedUnits/.test(await build(program(DATA, `COMPUTE R = ${formula}.`), { emit: "ir", after: "lower", level }));
  assert.ok(await isEstimated("(1 + RATE) ** N"));
  assert.ok(await isEstimated("RATE / N + N / THREE"));
  assert.not(await isEstimated("(1 + RATE) ** N", 0));
  assert.not(await isEstimated("(1 + RATE) ** 2"));
  assert.not(await isEstimated("RATE / N * THREE / 100"));
});

test.run();
