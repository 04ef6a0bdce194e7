// The routines that loops write out, at each size where their code changes shape, against what JavaScript makes.
import { test } from "uvu";
import * as assert from "uvu/assert";
import { FileRuntime } from "../../driver/file-tools/runtime.ts";
import { prepareProgram, runProgram } from "../files/programs.js";
import { chooser } from "../fuzz/random.js";
import { build, output, program } from "../support/run.js";

const SIZES = [1, 3, 8, 14, 15, 16, 17, 47, 62, 63, 64, 65, 80, 127, 128, 129, 160, 161];
const each = (write, sizes = SIZES) => sizes.map(write).join("\n");
const textOf = (r, length, ...letters) => Array.from({ length }, () => r.pick(...letters)).join("");
const trimmed = (text) => text.replace(/ +$/, "");

/** More than a buffer of lines: empty, short, full, too long, and with either line end. */
function linesFor(size) {
  const r = chooser(size);
  const lengths = () => r.pick(0, size - 1, size, size, size + 1, size + 2, r.below(size), r.below(size + 40));
  const kinds = Array.from({ length: 300 }, () => textOf(r, lengths(), "a", "b", " ", r.pick("\xe9", "\xe9", "\t")));
  const lines = Array.from({ length: Math.ceil(350_000 / (size + 2)) }, () => r.pick(...kinds));
  return { lines, file: `\n${lines.map((line) => line + r.pick("\n", "\n", "\r\n")).join("")}` };
}

test("lines and records of each size pass through READ and WRITE whole, with their statuses", async () => {
  const made = new Map(SIZES.map((size) => [size, linesFor(size)]));
  const { status, stdout, outputs } = await runProgram({
    control: each(
      (n) => `SELECT I${n} ASSIGN "in${n}" LINE SEQUENTIAL STATUS S. SELECT F${n} ASSIGN "fixed${n}".
              SELECT O${n} ASSIGN "out${n}" LINE SEQUENTIAL.`,
    ),
    files: each((n) => `FD I${n}. 01 PIC X(${n}). FD F${n}. 01 R${n} PIC X(${n}). FD O${n}. 01 L${n} PIC X(${n}).`),
    data: "01 S PIC XX. 01 CUT PIC 9(6).",
    body: each(
      (n) => `MOVE 0 TO CUT OPEN INPUT I${n} OUTPUT F${n}
        PERFORM FOREVER READ I${n} INTO R${n} END EXIT PERFORM END-READ
          IF S = "04" ADD 1 TO CUT END-IF WRITE R${n} END-PERFORM
        CLOSE I${n} F${n} OPEN INPUT F${n} OUTPUT O${n}
        PERFORM FOREVER READ F${n} END EXIT PERFORM END-READ WRITE L${n} FROM R${n} END-PERFORM
        CLOSE F${n} O${n} DISPLAY CUT.`,
    ),
    inputs: Object.fromEntries(SIZES.map((size) => [`in${size}`, made.get(size).file])),
  });
  assert.is(status, 0);
  const cut = (size) => made.get(size).lines.filter((line) => trimmed(line).length > size).length;
  assert.equal(stdout.trim().split("\n").map(Number), SIZES.map(cut));
  for (const [size, { lines }] of made) {
    const records = ["", ...lines].map((line) => line.slice(0, size).padEnd(size));
    assert.ok(outputs[`fixed${size}`] === records.join(""), `records of ${size}`);
    assert.ok(outputs[`out${size}`] === records.map((record) => `${trimmed(record)}\n`).join(""), `lines of ${size}`);
  }
});

test("in a loop, a file that is not open for it, and a line that would not read back, get their statuses", async () => {
  const { stdout, outputs } = await runProgram({
    control: `SELECT F ASSIGN "f" STATUS S. SELECT L ASSIGN "l" LINE SEQUENTIAL STATUS S.`,
    files: "FD F. 01 R PIC X(4). FD L. 01 T PIC X(20).",
    data: "01 S PIC XX.",
    body: `MAIN. PERFORM TRY OPEN OUTPUT F L PERFORM TRY
             PERFORM 2 TIMES WRITE T FROM X"410A42" DISPLAY S WRITE T FROM X"410D" DISPLAY S END-PERFORM
             CLOSE F L OPEN INPUT F L PERFORM TRY CLOSE F L STOP RUN.
           TRY. PERFORM 2 TIMES READ F DISPLAY S READ L DISPLAY S
             WRITE R FROM "r" DISPLAY S WRITE T FROM "t" DISPLAY S END-PERFORM.`,
    options: { everythingHot: true },
  });
  const rounds = ["47 47 48 48", "47 47 00 00", "71 71", "00 00 48 48"];
  assert.is(stdout.trim().replaceAll("\n", " "), rounds.flatMap((round) => [round, round]).join(" "));
  assert.equal([outputs.f, outputs.l], ["r   r   ", "t\nt\n"]);
});

test("NUMERIC, CONVERTING, a delimiter of two bytes and a literal that is cut short, at each size", async () => {
  const r = chooser(7);
  const sizes = [2, 15, 16, 17, 33, 34, 35, 64, 70];
  const rows = Array.from({ length: 200 }, () => {
    const place = r.below(72);
    return `${textOf(r, place, "0", "9")}${r.pick("/", ":", "a", "z{", "--", "-a--", "-")}`.padEnd(80, "1");
  });
  const source = program(
    `01 W PIC X(80). 01 P PIC 999.\n${each((n) => `01 G${n}. 05 A${n} PIC X(${n}). 05 PIC X(4) VALUE "-a-a". 01 B${n} PIC X(${n}).`, sizes)}`,
    `PERFORM ${rows.length} TIMES ACCEPT W\n${each(
      (n) => `MOVE W TO A${n} IF A${n} NUMERIC DISPLAY "Y" ELSE DISPLAY "N" END-IF
        MOVE 1 TO P MOVE ALL "." TO B${n}
        STRING A${n} DELIMITED "--" "<=>" DELIMITED SIZE INTO B${n} POINTER P DISPLAY B${n} P
        INSPECT A${n} CONVERTING "abcdefghijklmnopqrstuvwxyz" TO "ABCDEFGHIJKLMNOPQRSTUVWXYZ" DISPLAY G${n}`,
      sizes,
    )} END-PERFORM.`,
  );
  const expected = rows.flatMap((row) =>
    sizes.flatMap((size) => {
      const text = row.slice(0, size);
      const joined = `${text.split("--")[0]}<=>`.slice(0, size);
      const pointer = String(joined.length + 1).padStart(3, "0");
      return [/^\d+$/.test(text) ? "Y" : "N", joined.padEnd(size, ".") + pointer, `${text.toUpperCase()}-a-a`];
    }),
  );
  assert.equal(await output(source, { input: `${rows.join("\n")}\n` }), expected);
});

test("a look-up finds each key of an indexed table and no other, for keys of each size", async () => {
  const sizes = [4, 7, 8, 9, 16, 17, 32, 33];
  const source = program(
    `01 N PIC 9(4). 01 FOUND PIC 9(9).\n${each(
      (n) => `01 K${n}. 05 PIC X(${n - 3}). 05 D${n} PIC 999.
              01 T${n}. 05 E${n} OCCURS 300 ASCENDING C${n} INDEXED X${n}. 10 C${n} PIC X(${n}). 10 V${n} PIC 999.`,
      sizes,
    )}`,
    each(
      (n) => `PERFORM VARYING N FROM 1 BY 1 UNTIL N > 300
          COMPUTE D${n} V${n} (N) = N * 3 MOVE K${n} TO C${n} (N) END-PERFORM
        MOVE 0 TO FOUND
        PERFORM 2 TIMES PERFORM VARYING N FROM 0 BY 1 UNTIL N > 999 MOVE N TO D${n}
          SEARCH ALL E${n} WHEN C${n} (X${n}) = K${n} ADD V${n} (X${n}) TO FOUND END-SEARCH
          SET X${n} TO 1 SEARCH E${n} WHEN V${n} (X${n}) = N ADD N TO FOUND END-SEARCH
        END-PERFORM END-PERFORM DISPLAY FOUND.`,
      sizes,
    ),
  );
  const sum = (3 * 300 * 301) / 2;
  assert.equal((await output(source)).map(Number), Array(sizes.length).fill(4 * sum));
});

test("a look-up finds a packed key in a table on either side of 65,535 entries", async () => {
  const source = program(
    `01 N PIC S9(9). 01 USED PIC 9(6). 01 FOUND PIC S9(12).
     01 T. 05 E OCCURS 1 TO 70000 DEPENDING USED ASCENDING K INDEXED X. 10 K PIC S9(7) COMP-3. 10 V PIC 9(6).`,
    `PERFORM VARYING USED FROM 65535 BY 1 UNTIL USED > 65537
       PERFORM VARYING N FROM 1 BY 1 UNTIL N > USED COMPUTE K (N) = N * 2 - 70000 MOVE N TO V (N) END-PERFORM
       MOVE 0 TO FOUND
       PERFORM VARYING N FROM -70000 BY 1 UNTIL N > 70000 SEARCH ALL E WHEN K (X) = N ADD V (X) TO FOUND END-SEARCH END-PERFORM
       DISPLAY FOUND " " FUNCTION ORD (T (USED * 10:1)) END-PERFORM.`,
  );
  const sums = (await output(source)).map((line) => Number.parseInt(line, 10));
  assert.equal(
    sums,
    [65535, 65536, 65537].map((count) => (count * (count + 1)) / 2),
  );
});

test("a look-up among keys with invalid digits and signs finds what a plain search does", async () => {
  const r = chooser(8);
  const bytes = ["\x12", "\x1c", "\x0d", "\x0f", "\xab", "\xff", " ", "0", "7", "p", "{", "J"];
  const keys = Array.from({ length: 400 }, () => textOf(r, 3, ...bytes));
  for (const usage of ["S9(5) COMP-3", "9(4) COMP-3", "S999", "S99 SIGN LEADING SEPARATE"]) {
    const source = program(
      `01 N PIC 999. 01 W. 05 SOUGHT PIC ${usage}. 01 T. 05 E OCCURS 200 INDEXED X. 10 K PIC ${usage}.`,
      `PERFORM VARYING N FROM 1 BY 1 UNTIL N > 200 ACCEPT E (N) END-PERFORM
       PERFORM ${keys.length} TIMES ACCEPT W SET X TO 1
         SEARCH E END DISPLAY 0 WHEN K (X) = SOUGHT SET N TO X DISPLAY N END-SEARCH END-PERFORM.`,
    );
    assert.match(await build(source, { emit: "ir", after: "index-tables" }), "lookUpNumber");
    const input = `${[...keys.slice(0, 200), ...keys].join("\n")}\n`;
    const found = (await output(source, { input })).map(Number).slice(0, 200);
    assert.ok(
      found.every((entry, at) => entry >= 1 && entry <= at + 1),
      usage,
    );
  }
});

test("STRING appends a part of each length, and nothing past it", async () => {
  const text = "abcdefghijklmnopqrstuvwxyz0123456789";
  const source = program(
    `01 N PIC 99. 01 PART PIC X(40). 01 T PIC X(40).`,
    `PERFORM VARYING N FROM 0 BY 1 UNTIL N > 35 MOVE "${text}" TO PART MOVE "|" TO PART (N + 1:1) MOVE ALL "." TO T
       STRING "<" DELIMITED SIZE PART DELIMITED "|" INTO T DISPLAY T END-PERFORM.`,
  );
  assert.equal(
    await output(source),
    Array.from({ length: 36 }, (_, length) => `<${text.slice(0, length)}`.padEnd(40, ".")),
  );
});

test("a product of two words, and its quotient by each kind of constant, are exact", async () => {
  const r = chooser(4);
  const edges = [0n, 1n, 2n ** 31n, 2n ** 32n - 1n, 2n ** 32n, 2n ** 59n, 10n ** 18n - 1n];
  const factor = () => r.pick(1n, -1n) * r.pick(...edges, BigInt(r.below(1e9)) * BigInt(r.below(1e9)));
  const pairs = Array.from({ length: 600 }, () => [factor(), factor()]);
  const divisors = [3n, 1024n, 10n ** 8n, 10n ** 13n, 10n ** 14n, 2n ** 32n - 1n, 2n ** 32n + 1n, 7n << 40n];
  const source = program(
    "01 A PIC S9(18). 01 B PIC S9(18). 01 Q PIC -(37)9.",
    `PERFORM ${pairs.length} TIMES ACCEPT A ACCEPT B COMPUTE Q = A * B DISPLAY Q
       ${each((divisor) => `COMPUTE Q = A * B / ${divisor} DISPLAY Q`, divisors)} END-PERFORM.`,
  );
  const shown = await output(source, { input: `${pairs.flat().join("\n")}\n` });
  assert.equal(
    shown.map((line) => line.trim()),
    pairs.flatMap(([a, b]) => [1n, ...divisors].map((divisor) => `${(a * b) / divisor}`)),
  );
});

test("a signed number is rounded away from zero on each side of a half, up to the largest", async () => {
  const near = [0n, 1n, 49n, 50n, 51n, 149n, 150n, 10n ** 18n - 51n, 10n ** 18n - 50n, 10n ** 18n - 1n];
  const values = near.flatMap((value) => [value, -value]);
  const source = program(
    "01 T PIC S9(18). 01 A REDEFINES T PIC S9(16)V99. 01 Q PIC -(18)9.",
    `PERFORM ${values.length} TIMES ACCEPT T COMPUTE Q ROUNDED = A DISPLAY Q COMPUTE Q ROUNDED = T / 14 DISPLAY Q END-PERFORM.`,
  );
  const rounded = (value, by) => `${(value + (value < 0n ? -by : by) / 2n) / by}`;
  assert.equal(
    (await output(source, { input: `${values.join("\n")}\n` })).map((line) => line.trim()),
    values.flatMap((value) => [rounded(value, 100n), rounded(value, 14n)]),
  );
});

test("WRITE FROM a shorter item pads its record, which keeps the bytes, whatever the settings", async () => {
  const run = await prepareProgram({
    control: `SELECT F ASSIGN "f". SELECT L ASSIGN "l" LINE SEQUENTIAL.`,
    files: "FD F. 01 R PIC X(24). FD L. 01 T PIC X(24).",
    data: `01 N PIC 9. 01 SHORT. 05 PIC X(17) VALUE "line". 05 D PIC 9. 01 FULL PIC X(24) VALUE ALL "ab".`,
    body: `OPEN OUTPUT F L PERFORM VARYING N FROM 1 BY 1 UNTIL N > 2 MOVE N TO D
             WRITE T FROM SHORT DISPLAY T "|" WRITE T FROM FULL WRITE R FROM SHORT WRITE R FROM FULL DISPLAY R
           END-PERFORM CLOSE F L.`,
  });
  const [full, shorts] = ["ab".repeat(12), [1, 2].map((n) => `${"line".padEnd(17)}${n}`)];
  const all = (write) => shorts.map(write).join("");
  for (const [env, width] of [
    [{}, 0],
    [{ COB_LS_FIXED: "true" }, 24],
  ]) {
    const { stdout, outputs } = run({ env });
    assert.equal(
      [stdout, outputs.f, outputs.l],
      [
        all((short) => `${short.padEnd(24)}|\n${full}\n`),
        all((short) => short.padEnd(24) + full),
        all((short) => `${short.padEnd(width)}\n${full}\n`),
      ],
    );
  }
});

test("an EVALUATE of scattered codes takes the first WHEN that holds, for codes of each size", async () => {
  for (const size of [2, 3, 4, 8]) {
    const r = chooser(size);
    const code = () => textOf(r, size, "A", "B", "0", "7", " ", "\xf1", "\xff", "\x80");
    const whens = Array.from({ length: 70 }, code);
    const asked = [...whens, ...Array.from({ length: 100 }, code)];
    const hex = (text) => `X"${Buffer.from(text, "latin1").toString("hex")}"`;
    const source = program(
      `01 C PIC X(${size}). 01 N PIC 99.`,
      `PERFORM ${asked.length} TIMES ACCEPT C EVALUATE C
         ${each((text, at) => `WHEN ${hex(text)} MOVE ${at + 1} TO N`, whens)}
         WHEN OTHER MOVE 0 TO N END-EVALUATE DISPLAY N END-PERFORM.`,
    );
    assert.match(await build(source, { emit: "ir", after: "switches" }), /\n {2}switch /);
    assert.equal(
      (await output(source, { input: `${asked.join("\n")}\n` })).map(Number),
      asked.map((text) => whens.indexOf(text) + 1),
    );
  }
});

test("a long text of digits moves to a number whole", async () => {
  const r = chooser(7);
  const texts = [16, 17, 18, 19, 20, 21, 31, 32, 33].flatMap((length) => [
    "9".repeat(length),
    "9223372036854775808".padStart(length, "0").slice(0, length),
    "18446744073709551616".padStart(length, "0").slice(0, length),
    ...Array.from({ length: 30 }, () => textOf(r, length, ..."00123456789")),
  ]);
  const source = program(
    "01 T PIC X(40). 01 N PIC 9(38).",
    `PERFORM ${texts.length} TIMES ACCEPT T MOVE T (1:FUNCTION STORED-CHAR-LENGTH (T)) TO N DISPLAY N END-PERFORM.`,
  );
  assert.equal((await output(source, { input: `${texts.join("\n")}\n` })).map(BigInt), texts.map(BigInt));
});

test("texts of varying lengths compare as if padded, even empty ones", async () => {
  const texts = ["", "A", "AB", "B", "\x01", "A\x01", "\xff"];
  const pairs = texts.flatMap((left) => texts.map((right) => [left, right]));
  const [left, right] = ["L", "R"].map((name) => `FUNCTION TRIM (${name})`);
  const source = program(
    "01 L PIC XX. 01 R PIC XX.",
    `PERFORM ${pairs.length} TIMES ACCEPT L ACCEPT R EVALUATE TRUE
       WHEN ${left} < ${right} DISPLAY "<" WHEN ${left} = ${right} DISPLAY "=" WHEN OTHER DISPLAY ">" END-EVALUATE END-PERFORM.`,
  );
  assert.equal(
    await output(source, { input: `${pairs.flat().join("\n")}\n` }),
    pairs.map(([a, b]) => (a === b ? "=" : a.padEnd(2) < b.padEnd(2) ? "<" : ">")),
  );
});

test("bits are combined as if a byte at a time, however the two texts overlap", () => {
  const runtime = new FileRuntime();
  const start = Uint8Array.from({ length: 64 }, (_, at) => (at * 73 + 19) & 0xff);
  for (let target = 10; target <= 30; target++) {
    const [address] = runtime.place(start);
    runtime.call("combineBytes", address + 20, address + target, 27, 0b0110);
    const expected = Uint8Array.from(start);
    for (let at = 0; at < 27; at++) expected[target + at] ^= expected[20 + at];
    assert.equal([...runtime.bytes(address, 64)], [...expected]);
  }
});

test("a quotient of 128 bits is exact where its first guess is too large", () => {
  const runtime = new FileRuntime();
  const r = chooser(3);
  const half = () => BigInt(r.pick(0, 1, 2 ** 31 - 1, 2 ** 31, 2 ** 32 - 2, 2 ** 32 - 1, r.below(2 ** 32)));
  const number = (halves) => Array.from({ length: halves }, half).reduce((all, next) => (all << 32n) | next);
  const pair = (value) => [BigInt.asIntN(64, value), (value - BigInt.asIntN(64, value)) >> 64n];
  for (let round = 0; round < 40_000; round++) {
    const [dividend, divisor] = [
      number(4) >> BigInt(2 + r.below(30)),
      (number(1 + r.below(3)) >> BigInt(r.pick(0, 0, 5))) + 1n,
    ];
    const low = runtime.call("pairDiv", ...pair(dividend), ...pair(divisor));
    assert.is((runtime.call("wideHigh") << 64n) + low, dividend / divisor);
  }
});

test.run();
