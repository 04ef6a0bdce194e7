import { suite } from "uvu";
import * as assert from "uvu/assert";
import { nativeToEbcdic } from "../../frontend/source/ebcdic.ts";
import { compile, statementsOf } from "./support.js";

const test = suite("source");
const LINES = [
  "IDENTIFICATION DIVISION.",
  "PROGRAM-ID. T.",
  "AUTHOR. O'NEIL. COPY THIS.",
  "PROCEDURE DIVISION.",
  '    DISPLAY "HI".',
];
const indented = (lines) => lines.map((line) => `       ${line}`);
const fixed = (...body) => [...indented(["PROGRAM-ID. T.", "PROCEDURE DIVISION."]), ...body].join("\n");
const cards = indented(LINES).map(
  (line, at) => `${String(at).padStart(6, "0")}${line.slice(6).padEnd(66)}DECK000${at}`,
);

const FILES = {
  fixed: indented(LINES).join("\n"),
  free: LINES.join("\n"),
  "lower case": LINES.join("\n").replace(/DISPLAY|DIVISION|AUTHOR/g, (word) => word.toLowerCase()),
  "card images with CRLF and Ctrl-Z": `${cards.join("\r\n")}\r\n\x1a`,
  "CR line ends": cards.join("\r"),
  tabs: LINES.map((line) => `\t${line}`).join("\n"),
  "non-breaking spaces": indented(LINES).join("\n").replaceAll(" ", "\xa0"),
  "a byte-order mark": Buffer.from(`\ufeff${cards.join("\n")}`),
  "UTF-16": Buffer.from(`\ufeff${cards.join("\n")}`, "utf16le"),
  "EBCDIC records": Buffer.from(cards.join("")).map((byte) => nativeToEbcdic()[byte]),
  "code past column 72": fixed(`${" ".repeat(66)}DISPLAY "HI".`),
  "a CBL card and listing controls": ["       CBL LIST", fixed("           EJECT", '           DISPLAY "HI".')].join(
    "\n",
  ),
  "a comment out of its column": fixed("         * it's here", '           DISPLAY "HI". *> and "here'),
  "a continued word": fixed("           DISP", "      * between", '      -    LAY "HI".'),
  "a change of format": fixed("       >>SOURCE FORMAT IS FREE", 'DISPLAY "HI".'),
  "conditional compilation": fixed(
    "       >>DEFINE N AS 2",
    "       >>IF N > 2",
    "       ???",
    "       >>ELSE",
    '           DISPLAY "HI".',
    "       >>END-IF",
  ),
  "a division header in area B": indented(LINES).join("\n").replace("PROCEDURE", "    PROCEDURE"),
  "a prefixed literal after an operator": fixed('           DISPLAY "H"&X"49".'),
  "joined literals": fixed('           DISPLAY "H" & X"49".'),
};

for (const [name, content] of Object.entries(FILES)) {
  test(name, () => assert.is(statementsOf(compile(content)), 'display "HI"'));
}

test("a continued literal runs to column 72", () => {
  const program = compile(fixed('           DISPLAY "A', '      -    "B""C".'));
  assert.is(statementsOf(program), `display "${"A".padEnd(52)}B"C"`);
});

test("in free format, an asterisk in column 7 can multiply", () => {
  const source =
    "program-id. t. procedure division.\n  compute tally = 2\n      * 3\n      * this is a comment\n  goback.";
  assert.is(statementsOf(compile(source)), "TALLY = (2 * 3); goback");
});

test("debugging lines are comments unless they are asked for", () => {
  const source = fixed("      D    DISPLAY 1", "           DISPLAY 2.");
  assert.is(statementsOf(compile(source)), "display 2");
  assert.is(statementsOf(compile(source, { debuggingLines: true })), "display 1; display 2");
});

test("bytes that are not UTF-8 pass through", () => {
  const [display] = compile(Buffer.from(fixed('           DISPLAY "\xe9".'), "latin1")).paragraphs[0].body;
  assert.equal([...display.operands[0].bytes], [0xe9]);
});

test("COPY REPLACING changes tags, word parts and pictures", () => {
  const files = { BOOK: "01 :P:-A PIC X(N).\n01 OLD-B PIC 9.\n" };
  const source = `program-id. t. data division. working-storage section.
copy BOOK replacing ==:P:== by ==MY== N by 3 leading ==OLD== by ==NEW==.`;
  const found = compile(source, { files }).records.map(({ layout }) => [layout.name, layout.size]);
  assert.equal(found, [
    ["MY-A", 3],
    ["NEW-B", 1],
  ]);
});

test("REPLACE lasts until the next REPLACE", () => {
  const source =
    "program-id. t. procedure division.\nreplace ==1, 2== by ==3==. display 1 2. replace off. display 1 2.";
  assert.is(statementsOf(compile(source)), "display 3; display 1 2");
});

test("DECIMAL-POINT IS COMMA changes numbers and pictures", () => {
  const program =
    compile(`program-id. t. environment division. configuration section. special-names. decimal-point is comma.
data division. working-storage section. 01 a pic 9.999,9. procedure division. move 1,5 to a.`);
  assert.is(statementsOf(program), "A := 15e-1");
  assert.is(program.records[0].layout.type.pattern, "9,999.9");
});

test.run();
