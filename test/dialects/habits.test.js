// Command lines, folders and files as people have them.
import { mkdirSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { suite } from "uvu";
import * as assert from "uvu/assert";
import { analyseText } from "../frontend/support.js";
import { cobwasm, inFolder, output, program } from "../support/run.js";

const test = suite("habits");

test("a cobc command line, with a copybook and a dynamically called program nearby", () => {
  const main = program(
    'copy items. 01 next-step pic x(8) value "STEP".',
    "move 123 to n display n trim(' a') call next-step.",
  );
  inFolder({ "main.cob": main, "STEP.cob": 'program-id. STEP. procedure division. display "called".' }, (folder) => {
    mkdirSync(join(folder, "CPY"));
    writeFileSync(join(folder, "CPY", "ITEMS.cpy"), "01 n pic 99 comp.");
    const flags = "-xjd -free -Wall -Wunreachable -fnotrunc -fintrinsics=all -t main.lst -ext cpy -o main".split(" ");
    assert.equal(cobwasm(folder, [...flags, "main.cob"]), { status: 0, stdout: "123a\ncalled\n", stderr: "" });
  });
});

test("a damaged or ambiguous file is told why it was not read", () => {
  const messages = (content, options) =>
    analyseText(content, options)
      .diagnostics.map(({ message, help }) => `${message}; ${help}`)
      .join("\n");
  assert.match(messages("      * nothing\n"), "holds no program");
  assert.match(messages(program("", '\x1b[1mdisplay "a".')), "colour codes");
  assert.match(messages(Buffer.from(program("", 'display "\x93\xfa\x96\x7b".'), "latin1")), "--source-encoding");
  assert.is(messages(Buffer.from(program("", 'display "caf\xe9".'), "latin1")), "");
});

test("a card's label stays a label after wide characters", () => {
  const card = (code, wide = 0) => `000100 ${code.padEnd(65 - wide)}PROG0010\n`;
  const source =
    card("PROGRAM-ID. T.") + card("PROCEDURE DIVISION.") + card('DISPLAY "日本語".', 3) + card('DISPLAY "é".', 1);
  assert.equal(analyseText(source).diagnostics, []);
});

test("DISPLAY shows MAX and MIN as it would show the argument that they choose", async () => {
  const source = program(
    "01 A PIC 9(3) VALUE 5. 01 B PIC S9(3)V99 VALUE -7.25. 01 C PIC 9(5) COMP-3 VALUE 12.",
    'DISPLAY FUNCTION MAX (A C) " " FUNCTION MIN (A B) " " FUNCTION MAX (3 14 A) " " FUNCTION MAX (A 5).',
  );
  assert.equal(await output(source), ["00012 -007.25 14 005"]);
});

test.run();
