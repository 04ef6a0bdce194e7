// A loop takes fields from a file's buffer only while that holds what the record does.
import { test } from "uvu";
import * as assert from "uvu/assert";
import { build, output } from "../support/run.js";

const COUNT = 30_000;
const digits = (number, width) => String(number).padStart(width, "0");
const recordOf = (number, letter) => `${letter.repeat(12)}${digits(number, 8)}${letter}`;
const records = (letter) => Array.from({ length: COUNT }, (_, at) => recordOf(at + 1, letter));
const FILES = {
  a: records("A").join(""),
  b: records("B").join(""),
  lines: records("L")
    .map((record, at) => `${at % 3 === 0 ? record.slice(0, 20) : record}${at % 5 === 0 ? "\r\n" : "\n"}`)
    .join(""),
};
const SUM = (COUNT * (COUNT + 1)) / 2;

const fields = (name) => `05 ${name}-HEAD PIC X(12). 05 ${name}-NUMBER PIC 9(8). 05 ${name}-TAIL PIC X.`;
const source = (body, control = "") => `IDENTIFICATION DIVISION. PROGRAM-ID. MAIN.
  ENVIRONMENT DIVISION. INPUT-OUTPUT SECTION. FILE-CONTROL.
  SELECT FA ASSIGN "a". SELECT FB ASSIGN "b". SELECT FL ASSIGN "lines" LINE SEQUENTIAL. ${control}
  DATA DIVISION. FILE SECTION. FD FA. 01 A. ${fields("A")} FD FB. 01 B. ${fields("B")} FD FL. 01 L. ${fields("L")}
  WORKING-STORAGE SECTION. 01 W. ${fields("W")} 01 P POINTER. 01 V BASED. ${fields("V")}
  01 TOTAL PIC 9(12). 01 OTHERS PIC 9(12). 01 N PIC 9(8).
  PROCEDURE DIVISION. MAIN. OPEN INPUT FA FB FL. ${body} DISPLAY TOTAL DISPLAY OTHERS STOP RUN.
  RAISE-NUMBER. IF A-HEAD NOT = SPACES ADD 1 TO A-NUMBER END-IF.\n`;

function totals(name, body, expected, control) {
  test(name, async () => {
    assert.equal((await output(source(body, control), { files: FILES })).map(Number), expected);
  });
}

const eachRecord = (read, body) => `PERFORM FOREVER READ ${read} END EXIT PERFORM END-READ ${body} END-PERFORM`;

test("a field that is read in a loop goes through a view, unless the record's address escapes", async () => {
  const loop = eachRecord("FA INTO W", "ADD W-NUMBER A-NUMBER TO TOTAL");
  const viewed = async (body) =>
    (await build(source(body), { emit: "ir", after: "views" })).match(/@[\w-]+(?=\+\S*\[1x1\])/g);
  assert.equal([...new Set(await viewed(loop))].sort(), ["@FA", "@W"]);
  assert.is(await viewed(`SET P TO ADDRESS OF A SET ADDRESS OF V TO P DISPLAY P ${loop}`), null);
});

totals(
  "a change to a record is seen, wherever it is made",
  eachRecord(
    "FA",
    `ADD A-NUMBER TO TOTAL PERFORM RAISE-NUMBER ADD A-NUMBER TO OTHERS
     INSPECT A REPLACING ALL "A" BY "Z" IF A-TAIL = "A" OR A-HEAD = ALL "A" MOVE 0 TO TOTAL END-IF`,
  ),
  [SUM, SUM + COUNT],
);

totals(
  "a change through a pointer is seen",
  `SET ADDRESS OF V TO ADDRESS OF W ${eachRecord("FA INTO W", "ADD 2 TO V-NUMBER ADD W-NUMBER TO TOTAL")}`,
  [SUM + 2 * COUNT, 0],
);

totals(
  "a record and its copy change apart",
  eachRecord(
    "FA INTO W",
    `IF FUNCTION MOD (A-NUMBER 2) = 0 MOVE 1 TO A-NUMBER ELSE MOVE 1 TO W-NUMBER END-IF
     ADD A-NUMBER TO TOTAL ADD W-NUMBER TO OTHERS`,
  ),
  [(COUNT / 2) ** 2 + COUNT / 2, SUM - (COUNT / 2) ** 2 + COUNT / 2],
);

totals(
  "a copy outlasts later READs, the buffer's refilling, and another file's use of its memory",
  `PERFORM 5 TIMES READ FA INTO W END-PERFORM ${eachRecord("FA", "ADD W-NUMBER TO TOTAL")}
   PERFORM 3 TIMES CLOSE FA FB OPEN INPUT FA READ FA READ FA INTO W CLOSE FA OPEN INPUT FB FA READ FB
     IF W-HEAD = ALL "A" AND A-TAIL = "A" ADD W-NUMBER TO OTHERS END-IF END-PERFORM`,
  [5 * (COUNT - 5), 6],
);

totals(
  "an item that two files are read into has the later record",
  eachRecord(
    "FA INTO W",
    `IF W-TAIL = "A" ADD W-NUMBER TO TOTAL END-IF READ FB INTO W IF W-TAIL = "B" ADD W-NUMBER TO OTHERS END-IF`,
  ),
  [SUM, SUM],
);

totals(
  "files with one record area share its view",
  eachRecord(
    "FA",
    `IF B-TAIL = "A" ADD B-NUMBER TO TOTAL END-IF READ FB IF A-TAIL = "B" ADD A-NUMBER TO OTHERS END-IF`,
  ),
  [SUM, SUM],
  "I-O-CONTROL. SAME RECORD AREA FOR FA FB.",
);

totals(
  "a short line has its spaces, and not the bytes after it",
  eachRecord("FL", `ADD L-NUMBER TO TOTAL IF L-TAIL = SPACE ADD 1 TO OTHERS END-IF`),
  [SUM, COUNT / 3],
);

totals(
  "a field is found by a subscript or a position that varies",
  eachRecord(
    "FA",
    `PERFORM VARYING N FROM 13 BY 1 UNTIL N > 21 IF A (N:1) = "A" ADD N TO OTHERS END-IF END-PERFORM
     MOVE A (N - 9:8) TO W-HEAD MOVE W-HEAD (1:8) TO N ADD N TO TOTAL`,
  ),
  [SUM, 21 * COUNT],
);

test.run();
