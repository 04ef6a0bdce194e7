// A program of any size, shaped like a large batch job: twenty lines and four data items for each paragraph.
import { chooser } from "../fuzz/random.js";

export function largeProgram(lines) {
  const r = chooser(lines);
  const count = Math.floor(lines / 20);
  const data = Array.from({ length: count }, (_, n) => [
    `01 RECORD-${n}. 05 AMOUNT-${n} PIC S9(9)V99 COMP-3 VALUE ${n}.`,
    `   05 COUNT-${n} PIC 9(5) VALUE 0.`,
    `   05 CODE-${n} PIC X(8) VALUE "C${n}".`,
    `   05 SHOWN-${n} PIC ZZZ,ZZ9.99-.`,
  ]);
  const paragraphs = Array.from({ length: count }, (_, n) => {
    const [a, b] = [r.below(count), r.below(count)];
    const child = (offset) => (n * 2 + offset < count ? `PERFORM STEP-${n * 2 + offset}` : "CONTINUE");
    return [
      `STEP-${n}.`,
      `    ADD 1 TO COUNT-${n}`,
      `    COMPUTE AMOUNT-${n} ROUNDED = AMOUNT-${a} * 0.${r.between(100, 999)} + COUNT-${b}`,
      `    IF AMOUNT-${n} > AMOUNT-${b} AND CODE-${a} NOT = SPACES`,
      `        SUBTRACT ${r.between(1, 99)}.25 FROM AMOUNT-${n}`,
      `        MOVE CODE-${a} TO CODE-${n}`,
      "    ELSE",
      `        MOVE "B${n}" TO CODE-${n}`,
      "    END-IF",
      `    MOVE AMOUNT-${n} TO SHOWN-${n}`,
      `    IF COUNT-${n} = 3`,
      `        DISPLAY CODE-${n} SHOWN-${n}`,
      "    END-IF",
      `    ${child(1)}`,
      `    ${child(2)}`,
      "    .",
    ];
  });
  const head = ["IDENTIFICATION DIVISION. PROGRAM-ID. LARGE.", "DATA DIVISION. WORKING-STORAGE SECTION."];
  return `${[head, data, "PROCEDURE DIVISION.", "MAIN-LINE. PERFORM STEP-0 3 TIMES. STOP RUN.", paragraphs].flat(2).join("\n")}\n`;
}
