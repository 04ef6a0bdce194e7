// Loops that are done in bulk, and calls whose parameters are followed, with the answers that they must still give.
import { test } from "uvu";
import * as assert from "uvu/assert";
import { build, program } from "../support/run.js";
import { shows } from "../support/shows.js";

const TABLES = `01 I PIC 99 COMP. 01 N PIC 99. 01 K PIC 99.
  01 T VALUE "abcdefghijklmnopqrst". 05 E PIC X OCCURS 20.
  01 U VALUE SPACES. 05 F PIC X OCCURS 20.
  01 W. 05 A PIC S9(9) COMP-5 OCCURS 20. 05 B PIC S9(9) COMP-5 OCCURS 20.`;
const counting = (body) => `PERFORM VARYING I FROM 1 BY 1 UNTIL I > N ${body} END-PERFORM`;
/** Runs a loop to 5 and to 15, as only a loop that is run again gets done in bulk. */
const twice = (body, shown) =>
  `PERFORM VARYING N FROM 5 BY 10 UNTIL N > 15 ${counting(body)} DISPLAY ${shown} I END-PERFORM`;

shows(
  test,
  "a loop that copies or fills entries leaves them, and its counter, as each round would",
  program(
    TABLES,
    `${twice("MOVE E (I) TO F (I + 2)", "U")}
     ${twice('MOVE "*" TO U (I:1)', "U")}
     ${twice("MOVE E (I + 1) TO E (I)", "T")}
     ${twice("MOVE E (I) TO E (I + 2)", "T")}
     ${twice("MOVE -7 TO A (I)", "A (5) A (15) A (16)")}
     ${twice("MOVE A (I) TO B (I + 1)", "B (1) B (16) B (17)")}.`,
  ),
  [
    "  abcde             06|  abcdefghijklmno   16",
    "*****defghijklmno   06|***************no   16",
    "bcdeffghijklmnopqrst06|cdeffghijklmnoppqrst16",
    "cdcdcdcijklmnoppqrst06|cdcdcdcdcdcdcdcdcrst16",
    "-0000000007+0000000000+000000000006|-0000000007-0000000007+000000000016",
    "+0000000000+0000000000+000000000006|+0000000000-0000000007+000000000016",
  ].join("|"),
);

const COLUMNS = `01 I PIC 99 COMP. 01 N PIC 99.
  01 T. 05 E OCCURS 20. 10 LEAD PIC X VALUE "<". 10 NAME PIC X(4) VALUE "name". 10 AMOUNT PIC S9(5) COMP-3 VALUE 7.
    10 MIDDLE PIC X VALUE "-". 10 NOTE-TEXT PIC X(6) VALUE "note".`;
const CLEARING = 'MOVE SPACES TO NAME (I) MOVE 0 TO AMOUNT (I) MOVE "ab" TO NOTE-TEXT (I)';
const entries = (...more) =>
  [4, 14, 16].flatMap((at) => ["NAME", "AMOUNT", "NOTE-TEXT", ...more].map((name) => `${name} (${at})`)).join(" ");

for (const [kept, more] of [
  ["", []],
  ["-", ["MIDDLE"]],
  ["<", ["LEAD"]],
]) {
  const [cleared, old] = [`    +00000ab    ${kept}`, `name+00007note  ${kept}`];
  shows(
    test,
    `a loop that sets some columns of a table leaves the others, as ${more[0] ?? "none"} shows`,
    program(COLUMNS, `${twice(CLEARING, entries(...more))}.`),
    `${cleared}${old}${old}06|${cleared}${cleared}${old}16`,
  );
}

test("columns are set in one step only where nothing reads what lies between them", async () => {
  const irOf = (...more) =>
    build(program(COLUMNS, `${twice(CLEARING, entries(...more))}.`), { emit: "ir", after: "bulk-loops" });
  assert.match(await irOf(), "fillPattern");
  assert.not.match(await irOf("MIDDLE"), "fillPattern");
});

shows(
  test,
  "a loop that runs off its table fails at the entry where it does",
  program(TABLES, `${twice("MOVE E (I) TO F (I + 6)", "U")}.`),
  "      abcde         06|main.cob:11: error: subscript 21 of F is outside 1 to 20",
);

shows(
  test,
  "INITIALIZE in a loop writes every entry, and no FILLER",
  program(
    `01 G. 05 H PIC X. 05 E OCCURS 12. 10 T PIC XX. 10 D PIC 9. 05 Z OCCURS 9. 10 Y PIC 9. 10 FILLER PIC X.`,
    'PERFORM 2 TIMES MOVE ALL "#" TO G INITIALIZE G END-PERFORM DISPLAY G.',
  ),
  ` ${"  0".repeat(12)}${"0#".repeat(9)}`,
);

test("bulk-loops makes one copy of a loop that only copies", async () => {
  const ir = (body) => build(program(TABLES, `${twice(body, "U")}.`), { emit: "ir", after: "bulk-loops" });
  assert.match(await ir("MOVE E (I) TO F (I)"), /copy v\d+, v\d+, v\d+/);
  assert.not.match(await ir("MOVE E (I) TO F (I) DISPLAY I"), /copy v\d+, v\d+, v\d+/);
});

const adder = (
  calls,
) => `${program("01 A PIC S9(7) COMP-3. 01 B PIC S9(7) COMP-3. 01 P PIC X(8) VALUE 'ADDER'.", `PERFORM 9 TIMES ${calls} END-PERFORM DISPLAY A B GOBACK.`)}
END PROGRAM MAIN.
IDENTIFICATION DIVISION. PROGRAM-ID. ADDER. DATA DIVISION. LINKAGE SECTION. 01 L PIC S9(7) COMP-3.
PROCEDURE DIVISION USING L. PERFORM STEP 2 TIMES PERFORM STEP GOBACK.
STEP. ${"IF L < 0 DISPLAY L END-IF ".repeat(30)} ADD 1 TO L.
END PROGRAM ADDER.`;

test("bind-parameters lets an item that is always the argument be promoted", async () => {
  const [one, two] = await Promise.all(
    ["CALL P USING A CALL 'ADDER' USING A", "CALL P USING A CALL 'ADDER' USING B"].map((calls) =>
      build(adder(calls), { emit: "ir" }),
    ),
  );
  assert.not.match(one, /format=packed/);
  assert.match(two, /format=packed/);
  assert.not.match(two, /has no address/);
  assert.not.match(two, /nested more than/);
});

shows(
  test,
  "a parameter stands for each of its arguments",
  adder("CALL P USING A CALL 'ADDER' USING B CALL P USING B"),
  "+0000027+0000054",
);

shows(
  test,
  "each activation has its own LOCAL-STORAGE, whether or not its address is passed on",
  `${program("01 N PIC 9 VALUE 3.", "CALL 'DOWN' USING N DISPLAY N GOBACK.")}
END PROGRAM MAIN.
IDENTIFICATION DIVISION. PROGRAM-ID. DOWN RECURSIVE. DATA DIVISION.
LOCAL-STORAGE SECTION. 01 KEPT PIC S9(3) COMP-3 VALUE 10. 01 PASSED PIC 9. 01 WORD PIC X(3) VALUE "new".
LINKAGE SECTION. 01 L PIC 9.
PROCEDURE DIVISION USING L.
  ADD L TO KEPT MOVE L TO WORD (2:1) COMPUTE PASSED = L - 1
  IF PASSED > 0 CALL 'DOWN' USING PASSED END-IF
  DISPLAY KEPT WORD PASSED ADD 5 TO L GOBACK.
END PROGRAM DOWN.`,
  "+011n1w0|+012n2w6|+013n3w7|8",
);

test.run();
