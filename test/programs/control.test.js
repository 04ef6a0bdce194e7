// PERFORM, GO TO and CALL; and how a run stops on an error.
import { readFileSync } from "node:fs";
import { fileURLToPath } from "node:url";
import { test } from "uvu";
import * as assert from "uvu/assert";
import { cobwasm, inFolder, output, program, run } from "../support/run.js";

const shown = async (data, procedure) => (await output(program(data, procedure))).join(" ");

test("the payroll example prints its register", () => {
  const root = fileURLToPath(new URL("../..", import.meta.url));
  const result = inFolder({}, (cache) =>
    cobwasm(root, ["run", "examples/payroll/payroll.cob"], { env: { COBWASM_CACHE: cache } }),
  );
  assert.equal(result, {
    status: 0,
    stdout: readFileSync(`${root}/examples/payroll/register.txt`, "latin1"),
    stderr: "",
  });
});

test("ranges that overlap each end at their own exit", async () => {
  const procedure = `M. PERFORM A THRU B PERFORM B THRU C PERFORM B. A. DISPLAY "A". B. DISPLAY "B". C. DISPLAY "C".`;
  assert.is(await shown("", procedure), "A B B C B A B C");
});

test("a GO TO out of a PERFORM, once for each of a million records, grows no stack", async () => {
  const procedure = `TOP-OF-LOOP. PERFORM ONE. DISPLAY N. STOP RUN. ONE. ADD 1 TO N. IF N < 1000000 GO TO TOP-OF-LOOP.`;
  assert.is(await shown("01 N PIC 9(7) VALUE 0.", procedure), "1000000");
});

test("ALTER and GO TO DEPENDING", async () => {
  const procedure = `M. ADD 1 TO N. GO TO GATE GATE DEPENDING ON N. STOP RUN.
    GATE. GO TO ONCE. ONCE. DISPLAY "first". ALTER GATE TO PROCEED TO AGAIN. GO TO M. AGAIN. DISPLAY "again". GO TO M.`;
  assert.is(await shown("01 N PIC 9 VALUE 0.", procedure), "first again");
});

test("PERFORM WITH TEST AFTER, VARYING two items", async () => {
  const procedure = `PERFORM WITH TEST AFTER VARYING I FROM 1 BY 1 UNTIL I = 2 AFTER J FROM I BY 1 UNTIL J = 3
    DISPLAY I J END-PERFORM.`;
  assert.is(await shown("01 I PIC 9. 01 J PIC 9.", procedure), "11 12 13 22 23");
});

test("CALL shares an item by reference, copies one by content, and CANCEL starts afresh", async () => {
  const caller = `CALL "SUB" USING A BY CONTENT B CALL NAMED USING A BY CONTENT B CANCEL "SUB" CALL "SUB" USING A B
    DISPLAY A B CALL "NOWHERE" ON EXCEPTION DISPLAY "missing" END-CALL STOP RUN. END PROGRAM MAIN.
    PROGRAM-ID. SUB. DATA DIVISION. WORKING-STORAGE SECTION. 01 CALLS PIC 9 VALUE 0. LINKAGE SECTION. 01 X PIC 9. 01 Y PIC 9.
    PROCEDURE DIVISION USING X Y. ADD 1 TO CALLS X Y DISPLAY CALLS.`;
  assert.is(
    await shown('01 A PIC 9 VALUE 0. 01 B PIC 9 VALUE 0. 01 NAMED PIC X(8) VALUE "SUB".', caller),
    "1 2 1 31 missing",
  );
});

test("a bad subscript stops the run, with its line and item, after what was written is on disk", async () => {
  const source = `PROGRAM-ID. MAIN. ENVIRONMENT DIVISION. INPUT-OUTPUT SECTION. FILE-CONTROL.
    SELECT LOG ASSIGN "log.txt" LINE SEQUENTIAL. DATA DIVISION. FILE SECTION. FD LOG. 01 LINE-OUT PIC X.
    WORKING-STORAGE SECTION. 01 T VALUE "AB". 05 E PIC X OCCURS 2. 01 I PIC 9.
    PROCEDURE DIVISION. OPEN OUTPUT LOG. PERFORM VARYING I FROM 1 BY 1 UNTIL I > 3
    WRITE LINE-OUT FROM E (I) END-PERFORM.`;
  const { status, stderr, files } = await run(source);
  assert.match(stderr, "main.cob:5: error: subscript 3 of E is outside 1 to 2");
  assert.equal([status, files], [1, { "log.txt": "A\nB\n" }]);
});

test("recursion has room for thousands of levels, and a runaway one gets a message", async () => {
  const source = (depth) =>
    program("01 N PIC 9(9) VALUE 0.", `M. PERFORM A. DISPLAY N. STOP RUN. A. ADD 1 TO N. IF N < ${depth} PERFORM A.`);
  assert.equal(await output(source(1900)), ["000001900"]);
  const { status, stderr } = await run(source(999999999));
  assert.is(status, 1);
  assert.match(stderr, /main\.cob:\d+: error: PERFORM and CALL are nested more than 4000 deep/);
});

test.run();
