// Features that the frontend writes out as plainer statements, checked by running them.
import { suite } from "uvu";
import * as assert from "uvu/assert";
import { output, program, run } from "../support/run.js";

const test = suite("written out");

test("Report Writer breaks controls and pages, and rolls sums forward", async () => {
  const { files } = await run(`program-id. sales.
environment division. input-output section. file-control. select listing assign "report" line sequential.
data division. file section. fd listing report is sales.
working-storage section. 01 shop pic 9. 01 amount pic 99.
report section.
rd sales controls final shop page 8 first detail 2 last detail 5 footing 6.
01 type ph line 1. 05 column 1 value "PAGE". 05 column 6 pic 9 source page-counter.
01 sale type detail line plus 1.
   05 column 1 pic 9 source shop group indicate. 05 column 3 pic z9 source amount.
01 type cf shop line plus 1 next group plus 1.
   05 column 1 pic 9 source shop. 05 subtotal column 5 pic z9 sum amount.
   05 column 8 pic z9 sum amount reset on final.
01 type cf final line plus 1. 05 column 5 pic z9 sum subtotal.
01 type pf line 8. 05 column 1 value "--".
procedure division.
declaratives. hide section. use before reporting sale.
  if amount = 2 suppress printing.
end declaratives.
main section.
  open output listing initiate sales
  perform varying amount from 1 by 1 until amount > 5 compute shop = 1 + amount / 4 generate sale end-perform
  terminate sales close listing goback.`);
  const pages = [
    ["PAGE 1", "1  1", "   3", "1    6  6", "", "", "", "--"],
    ["PAGE 2", "2  4", "   5", "2    9 15", "    15", "", "", "--"],
  ];
  assert.is(files.report, `${pages.flat().join("\n")}\n`);
});

test("debugging sections run only when COB_SET_DEBUG is set", async () => {
  const source = program(
    "01 t. 05 n pic 9 occurs 2.",
    `declaratives. watch section. use for debugging on step-up n.
  display debug-name (1:7) "|" debug-item (39:5) "|" debug-contents (1:12) "|".
end declaratives.
main section. perform step-up.
step-up. add 1 to n (2).`,
    "environment division. configuration section. source-computer. any with debugging mode.",
  );
  assert.equal(await output(source, { env: { COB_SET_DEBUG: "Y" } }), [
    "STEP-UP|     |PERFORM LOOP|",
    "N      |+0002|1           |",
    "STEP-UP|     |FALL THROUGH|",
    "N      |+0002|2           |",
  ]);
  assert.equal(await output(source), []);
});

test("only an independent segment forgets ALTER", async () => {
  const segment = (name, number) => `${name} section ${number}.
gate-${name}. go to one-${name}.
one-${name}. display "${name} 1" alter gate-${name} to two-${name} exit section.
two-${name}. display "${name} 2".`;
  const main = "main section. perform 2 times perform a perform b end-perform stop run.";
  assert.equal(await output(program("", [main, segment("a", 10), segment("b", 60)].join("\n"))), [
    "a 1",
    "b 1",
    "a 2",
    "b 1",
  ]);
});

test("ON, EXHIBIT CHANGED, EXAMINE and READY TRACE", async () => {
  const source = program(
    '01 i pic 9. 01 half pic 9. 01 text-1 pic x(5) value "  1 2".',
    `perform step varying i from 1 by 1 until i > 3.
  examine text-1 tallying leading space replacing by "0".
  display tally " " text-1. ready trace. go to finish.
step. compute half = i / 2. on 2 exhibit changed named half else exhibit i.
finish. stop run.`,
  );
  assert.equal(await output(source), ["i = 1", "half = 1", "i = 3", "00002 001 2", "finish"]);
});

test.run();
