import fc from "fast-check";
import { test } from "uvu";
import * as assert from "uvu/assert";
import { prepareProgram, runProgram } from "./programs.js";

const FILES = `SELECT SOURCE-FILE ASSIGN "in" LINE SEQUENTIAL. SELECT RESULT ASSIGN "out" LINE SEQUENTIAL.
               SELECT WORK ASSIGN "work".`;
const asLines = (rows) => `${rows.join("\n")}\n`;

test("a sort is stable in memory, spilled, and merged in several passes, and leaves no work file", async () => {
  const unit = fc.constantFrom("A", "B");
  const tails = fc.sample(fc.string({ unit, minLength: 9, maxLength: 9 }), { seed: 85, numRuns: 3001 });
  // The keys agree on more bytes than a tag holds.
  const rows = Array.from({ length: 60_000 }, (_, at) => `${at % 3}${"-".repeat(20)}${tails[at % 3001]}${at}`);
  const order = (a, b) => Number(a > b) - Number(a < b);
  const expected = asLines(rows.toSorted((a, b) => order(b[0], a[0]) || order(a.slice(1, 30), b.slice(1, 30))));
  for (const COB_SORT_MEMORY of ["64M", "2M", "1"]) {
    const { outputs } = await runProgram({
      control: FILES,
      files: `FD SOURCE-FILE. 01 A PIC X(40). FD RESULT. 01 B PIC X(40).
              SD WORK. 01 W. 05 K1 PIC 9. 05 K2 PIC X(29). 05 PIC X(10).`,
      body: "SORT WORK DESCENDING K1 ASCENDING K2 USING SOURCE-FILE GIVING RESULT.",
      inputs: { in: asLines(rows) },
      env: { COB_SORT_MEMORY },
    });
    assert.equal(Object.keys(outputs).sort(), ["in", "out"]);
    assert.ok(outputs.out === expected, COB_SORT_MEMORY);
  }
});

test("a large sort is right wherever its keys first differ, even in its last record alone, or nowhere", async () => {
  const run = await prepareProgram({
    control: FILES,
    files: "FD SOURCE-FILE. 01 A PIC X(30). FD RESULT. 01 B PIC X(30). SD WORK. 01 W. 05 K PIC X(20). 05 PIC X(10).",
    body: "SORT WORK ASCENDING K USING SOURCE-FILE GIVING RESULT.",
  });
  for (const shared of [0, 5, 15, 16, 18, 20]) {
    const keyOf = (at) => `${"m".repeat(shared)}${(at * 7919) % 97}`.padEnd(20, ".").slice(0, 20);
    for (const last of [[], [`mma${"z".repeat(17)}last`]]) {
      const rows = [...Array.from({ length: 9000 }, (_, at) => `${keyOf(at)}${9000 - at}`), ...last];
      const order = (a, b) => Number(a.slice(0, 20) > b.slice(0, 20)) - Number(a.slice(0, 20) < b.slice(0, 20));
      assert.ok(run({ inputs: { in: asLines(rows) } }).outputs.out === asLines(rows.toSorted(order)), `${shared}`);
    }
  }
});

test("long records of any length keep their padding and their length through a sort", async () => {
  const rows = Array.from({ length: 9000 }, (_, at) => {
    const row = `${String((at * 7919) % 9000).padStart(4, "0")}${" ".repeat(at % 50)}x${"0".repeat(at % 37)}`;
    return row
      .padEnd(200, at % 3 ? "." : "ab")
      .slice(0, 4 + (at % 197))
      .replace(/ $/, "|");
  });
  for (const COB_SORT_MEMORY of ["64M", "1"]) {
    const { outputs } = await runProgram({
      control: FILES,
      files: `FD SOURCE-FILE RECORD VARYING 4 TO 200. 01 A PIC X(200). FD RESULT RECORD VARYING 4 TO 200. 01 B PIC X(200).
              SD WORK RECORD VARYING 4 TO 200. 01 W. 05 K PIC X(4). 05 PIC X(196).`,
      body: "SORT WORK ASCENDING K USING SOURCE-FILE GIVING RESULT.",
      inputs: { in: asLines(rows) },
      env: { COB_SORT_MEMORY },
    });
    assert.ok(outputs.out === asLines(rows.toSorted()), COB_SORT_MEMORY);
  }
});

test("numeric keys of every usage sort by value, in a file and in a table", async () => {
  const values = [5, -300, 0, 299, -1, 256, -256, 1, -299, 40];
  const expected = asLines(values.toSorted((a, b) => b - a).map((value) => String(value).padStart(4)));
  const signs = ["", "LEADING", "LEADING SEPARATE", "TRAILING SEPARATE", "COMP", "COMP-3", "COMP-5"];
  for (const usage of [...signs.map((sign) => `PIC S9(4) ${sign}`), "PIC S9(30) COMP-3", "COMP-1", "COMP-2"]) {
    const { stdout } = await runProgram({
      control: `SELECT WORK ASSIGN "work".`,
      files: `SD WORK. 01 W. 05 K ${usage}.`,
      data: `01 T. 05 E OCCURS 10 INDEXED I. 10 V ${usage}. 01 SHOWN PIC ---9.`,
      body: `MAIN. ${values.map((value, at) => `MOVE ${value} TO V (${at + 1})`).join("\n")}
             SORT WORK DESCENDING K INPUT PROCEDURE GIVE OUTPUT PROCEDURE TAKE
             SORT E DESCENDING V
             PERFORM VARYING I FROM 1 BY 1 UNTIL I > 10 MOVE V (I) TO SHOWN DISPLAY SHOWN END-PERFORM STOP RUN.
             GIVE. PERFORM VARYING I FROM 1 BY 1 UNTIL I > 10 RELEASE W FROM E (I) END-PERFORM.
             TAKE. PERFORM 11 TIMES RETURN WORK END CONTINUE NOT END MOVE K TO SHOWN DISPLAY SHOWN END-RETURN END-PERFORM.`,
    });
    assert.is(stdout, expected + expected, usage);
  }
});

test("an inner table is sorted in one row alone", async () => {
  const { stdout } = await runProgram({
    data: `01 T VALUE "cbafed". 05 LINE-OF OCCURS 2. 10 E PIC X OCCURS 3.`,
    body: "SORT E (2) ASCENDING E DISPLAY T.",
  });
  assert.is(stdout, "cbadef\n");
});

test("a missing USING file, a full work disk and a stray RELEASE each stop the run with their cause", async () => {
  const program = {
    control: FILES,
    files: "FD SOURCE-FILE. 01 A PIC X(99). FD RESULT. 01 B PIC X(99). SD WORK. 01 W PIC X(99).",
    body: "SORT WORK ASCENDING W USING SOURCE-FILE GIVING RESULT.",
  };
  for (const [changes, cause] of [
    [{}, 'SORT USING SOURCE-FILE: "in": file status 35'],
    [{ inputs: { in: "x\n".repeat(9000) }, env: { COB_SORT_MEMORY: "1" }, broken: "full" }, "work file: disk full"],
    [{ body: "RELEASE W." }, "RELEASE outside the input procedure"],
  ]) {
    const { status, stderr } = await runProgram({ ...program, ...changes });
    assert.is(status, 1);
    assert.match(stderr, cause);
  }
});

test.run();
