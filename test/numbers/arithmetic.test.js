// Arithmetic, editing and functions, with results worked out from the standard's rules.
import { test } from "uvu";
import * as assert from "uvu/assert";
import { output, program } from "../support/run.js";

/** Each row is a statement, and what `shown` then holds. */
async function expect(data, shown, rows) {
  const procedure = rows.map(([statement], at) => `${statement}. DISPLAY ${shown(at)}.`).join("\n");
  assert.equal(
    await output(program(data, procedure)),
    rows.map(([, result]) => result),
  );
}

test("every rounding mode, on both sides of zero", async () => {
  const VALUES = ["2.5", "3.5", "-2.5", "2.51", "-2.49"];
  const MODES = {
    TRUNCATION: "+2+3-2+2-2",
    "NEAREST-AWAY-FROM-ZERO": "+3+4-3+3-2",
    "NEAREST-EVEN": "+2+4-2+3-2",
    "NEAREST-TOWARD-ZERO": "+2+3-2+3-2",
    "AWAY-FROM-ZERO": "+3+4-3+3-3",
    "TOWARD-GREATER": "+3+4-2+3-2",
    "TOWARD-LESSER": "+2+3-3+2-3",
  };
  const rows = Object.entries(MODES).map(([mode, results]) => [
    VALUES.map((value, at) => `COMPUTE R (${at + 1}) ROUNDED MODE ${mode} = ${value}`).join("\n"),
    results,
  ]);
  await expect("01 T. 05 R PIC +9 OCCURS 5.", () => "T", rows);
});

test("size errors, remainders and 38 digits", () =>
  expect(
    `01 S PIC 99 VALUE 98. 01 Q PIC S9V9. 01 R PIC S9V99. 01 W PIC S9(38) COMP-3. 01 P PIC 99PP. 01 FLAG PIC X.`,
    (at) => ["S FLAG", "S", "S", "Q R", "W", "W FLAG", "W", "S", "P"][at],
    [
      ['ADD 2 TO S ON SIZE ERROR MOVE "!" TO FLAG', "98!"],
      ["ADD 3 TO S", "01"],
      ["COMPUTE S = 5 / (S - 1)", "01"],
      ["DIVIDE -7.1 BY 1.5 GIVING Q ROUNDED REMAINDER R", "-4.7-0.05"],
      [`COMPUTE W = ${"9".repeat(19)} * -${"9".repeat(19)}`, `-${(10n ** 19n - 1n) ** 2n}`],
      ['MULTIPLY 2 BY W ON SIZE ERROR MOVE "?" TO FLAG', `-${(10n ** 19n - 1n) ** 2n}?`],
      ["COMPUTE W = 2 ** 126 / 3", `+${2n ** 126n / 3n}`],
      ["COMPUTE S = 1 / 3 * 3 * 10", "09"],
      ["COMPUTE P ROUNDED = 1250", "1300"],
    ],
  ));

test("numeric editing, and back", async () => {
  const rows = [
    ["ZZ,ZZ9.99", "1234.5", " 1,234.50"],
    ["$$,$$9.99CR", "-5", "    $5.00CR"],
    ["$$,$$9.99DB", "5", "    $5.00  "],
    ["**,***.**", "0", "******.**"],
    ["ZZZ.ZZ", "0", "      "],
    ["ZZZ.ZZ", ".05", "   .05"],
    ["++++9", "-42", "  -42"],
    ["---,--9", "-123", "   -123"],
    ["99/99/99", "311299", "31/12/99"],
    ["9B900", "12", "1 200"],
    ["ZZ9 BLANK WHEN ZERO", "0", "   "],
    ["$$$,$$9", "100005", "     $5"],
  ];
  await expect(
    `${rows.map(([picture], at) => `01 E${at} PIC ${picture}.`).join("\n")} 01 N PIC S9(6)V99.`,
    (at) => (at < rows.length ? `E${at}` : "N"),
    [
      ...rows.map(([, value, text], at) => [`MOVE ${value} TO E${at}`, text]),
      ["MOVE E0 TO N", "+001234.50"],
      ["MOVE E1 TO N", "-000005.00"],
      ["MOVE E6 TO N", "-000042.00"],
    ],
  );
});

test("signs are read in every common form, and spaces as zeros", () =>
  expect("01 Z. 05 ZONED PIC S999. 01 P. 05 PACKED PIC S999 COMP-3. 01 R PIC +999.", () => "R", [
    ...Object.entries({ "12{": "+120", "12C": "+123", "12}": "-120", "12L": "-123", "12s": "-123", "  7": "+007" }).map(
      ([bytes, value]) => [`MOVE "${bytes}" TO Z MOVE ZONED TO R`, value],
    ),
    ...[..."ABCDEF"].map((sign) => [`MOVE X"123${sign}" TO P MOVE PACKED TO R`, "BD".includes(sign) ? "-123" : "+123"]),
  ]));

test("functions with exact results lose no digit", async () => {
  const rows = {
    "MOD (-7, 3)": "2.000000",
    "REM (-7, 3)": "-1.000000",
    "MOD (123456789012345678901234567890, 97)": `${123456789012345678901234567890n % 97n}.000000`,
    "INTEGER (-1.5)": "-2.000000",
    "INTEGER-PART (-1.5)": "-1.000000",
    'NUMVAL ("123456789012345678.01-")': "-123456789012345678.010000",
    'NUMVAL-C (" $1,234.56CR")': "-1234.560000",
    "SUM (E (ALL))": "16.000000",
    "MEDIAN (E (ALL))": "3.000000",
    "MEAN (E (ALL))": "4.000000",
    "ORD-MAX (E (ALL))": "2.000000",
    "FACTORIAL (20)": "2432902008176640000.000000",
    "INTEGER-OF-DATE (20000229)": "145791.000000",
    "DATE-OF-INTEGER (145792)": "20000301.000000",
    "SQRT (2)": "1.414213",
    "SIN (1)": "0.841470",
    "LOG (10)": "2.302585",
    "ATAN (1)": "0.785398",
    "PRESENT-VALUE (.25, 125, 250)": "260.000000",
  };
  await expect(
    '01 T VALUE "1942". 05 E PIC 9 OCCURS 4. 01 R PIC -(20)9.9(6).',
    () => "FUNCTION TRIM (R)",
    Object.entries(rows).map(([call, result]) => [`COMPUTE R = FUNCTION ${call}`, result]),
  );
});

test("a literal and a computed value give the same floating-point bytes", () =>
  expect(
    "01 N PIC S9V9(3). 01 A. 05 A1 COMP-1. 05 A2 COMP-2. 01 B. 05 B1 COMP-1. 05 B2 COMP-2.",
    () => "FUNCTION HEX-OF (A) ' ' FUNCTION HEX-OF (B)",
    Object.entries({ 0.1: "CDCCCC3D999999999999B93F", "-2.5": "000020C000000000000004C0", 0: "0".repeat(24) }).map(
      ([value, bytes]) => [`MOVE ${value} TO A1 A2 N MOVE N TO B1 B2`, `${bytes} ${bytes}`],
    ),
  ));

test("a square root is right on each side of a perfect square, at every size", async () => {
  const roots = Array.from({ length: 62 }, (_, bits) => [2n << BigInt(bits), (2n << BigInt(bits)) - 1n]).flat();
  const squares = roots.flatMap((root) => [root * root - 1n, root * root, root * root + 1n]);
  const source = program(
    "01 N PIC 9(38). 01 R PIC 9(19).",
    `PERFORM ${squares.length} TIMES ACCEPT N COMPUTE R = FUNCTION SQRT (N) DISPLAY R END-PERFORM.`,
  );
  const lines = await output(source, { input: squares.join("\n") });
  assert.equal(
    lines.map(BigInt),
    roots.flatMap((root) => [root - 1n, root, root]),
  );
});

test.run();
