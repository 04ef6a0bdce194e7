import { test } from "uvu";
import * as assert from "uvu/assert";
import { output, program } from "../support/run.js";

/** The entry that a plain binary search ends on, from 1; or 0. */
function binarySearch(keys, wanted) {
  for (let [low, high] = [0, keys.length + 1]; high - low > 1; ) {
    const middle = (low + high) >> 1;
    if (keys[middle - 1] === wanted) return middle;
    if (keys[middle - 1] < wanted) low = middle;
    else high = middle;
  }
  return 0;
}

const TABLES = {
  "in order": ["I * 2", (at) => at * 2],
  "with equal keys": ["I / 3", (at) => Math.floor(at / 3)],
  "out of order": ["FUNCTION MOD (I * 37, 101)", (at) => (at * 37) % 101],
};

for (const [picture, key] of [
  ["PIC S9(5) COMP-3", "W"],
  ["PIC X(3)", "W-TEXT"],
  ["PIC X(12)", "W-TEXT"],
]) {
  for (const [name, [formula, keyAt]] of Object.entries(TABLES)) {
    test(`SEARCH ALL on ${picture}, ${name}, at every length`, async () => {
      const lines = await output(
        program(
          `01 T. 05 E OCCURS 0 TO 40 DEPENDING ON N ASCENDING K INDEXED BY X. 10 K ${picture}.
           01 N PIC 99. 01 I PIC 99. 01 W PIC 999. 01 W-TEXT REDEFINES W PIC XXX.`,
          `MOVE 40 TO N PERFORM VARYING I FROM 1 BY 1 UNTIL I > 40 COMPUTE W = ${formula} MOVE W TO K (I) END-PERFORM
           PERFORM VARYING N FROM 0 BY 1 UNTIL N > 40 AFTER W FROM 0 BY 1 UNTIL W > 101
             SEARCH ALL E AT END MOVE 0 TO I WHEN K (X) = ${key} SET I TO X END-SEARCH DISPLAY I
           END-PERFORM.`,
        ),
      );
      const expected = Array.from({ length: 41 }, (_, length) => {
        const keys = Array.from({ length }, (_, at) => keyAt(at + 1));
        return Array.from({ length: 102 }, (_, wanted) => binarySearch(keys, wanted));
      });
      assert.equal(lines.map(Number), expected.flat());
    });
  }
}

test("SEARCH starts at the index, and VARYING counts the steps", async () => {
  const data = `01 T VALUE "ABCABCAB". 05 E PIC X OCCURS 8 INDEXED BY X. 01 STEPS PIC 99 VALUE 10. 01 AT-END PIC 9.`;
  const procedure = `SET X TO 4 SEARCH E VARYING STEPS WHEN E (X) = "C" SET AT-END TO X END-SEARCH DISPLAY AT-END " " STEPS
    SET X TO 7 SEARCH E AT END DISPLAY "none" WHEN E (X) = "C" DISPLAY "found" END-SEARCH.`;
  assert.equal(await output(program(data, procedure)), ["6 12", "none"]);
});

test.run();
