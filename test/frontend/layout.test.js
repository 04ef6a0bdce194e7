import { suite } from "uvu";
import * as assert from "uvu/assert";
import { analyseText, compile, programWith, show } from "./support.js";

const test = suite("layout");

function recordOf(data, options) {
  return compile(programWith(data), options).records[0];
}

function spans({ name, offset, size, children }) {
  return [`${name}@${offset}+${size}`, ...children.map(spans)].join(" ");
}

const SIZES = [
  // The description, then its bytes by default, for IBM and for Micro Focus.
  ["pic s99 comp", 1, 2, 1],
  ["pic 9(5) binary", 4, 4, 3],
  ["pic s9(7) comp-5", 4, 4, 4],
  ["pic s9(10) comp", 8, 8, 5],
  ["pic 9(5) comp-x", 3, 3, 3],
  ["pic s9(4)v99 comp-3", 4, 4, 4],
  ["pic 9(3) comp-6", 2, 2, 2],
  ["pic s999 sign leading separate", 4, 4, 4],
  ["pic $$,$$9.99cr", 11, 11, 11],
  ["pic n(3)", 6, 6, 6],
  ["usage pointer", 8, 4, 8],
];

for (const [description, ...sizes] of SIZES) {
  test(`size of ${description}`, () => {
    const found = ["default", "ibm", "mf"].map((dialect) => recordOf(`01 a ${description}.`, { dialect }).layout.size);
    assert.equal(found, sizes);
  });
}

for (const [picture, digits, scale] of [
  ["99ppp", 2, -3],
  ["svpp99", 2, 4],
  ["$$$.$$", 4, 2],
  ["+zz9.9", 4, 1],
  ["--,--9", 4, 0],
  ["**ppcr", 2, -2],
]) {
  test(`digits and scale of ${picture}`, () => {
    const { type } = recordOf(`01 a pic ${picture}.`).layout;
    assert.equal([type.digits, type.scale], [digits, scale]);
  });
}

for (const picture of ["9v9v9", "9s", "sz9", "9z", "z*9", "+9-", "9p9", "$$z9", "x(0)", "9(39)", "x.9", "9(3"]) {
  test(`the picture ${picture} is refused`, () => {
    assert.equal(
      analyseText(programWith(`01 a pic ${picture}.`)).diagnostics.map(({ line }) => line),
      [4],
    );
  });
}

test("REDEFINES shares bytes, and OCCURS repeats them", () => {
  const { layout } = recordOf("01 r. 05 a pic x(4). 05 b redefines a. 10 c pic 99 occurs 2. 05 d pic x.");
  assert.is(spans(layout), "r@0+5 a@0+4 b@0+4 c@0+2 d@4+1");
});

test("SYNCHRONIZED aligns an item in every occurrence", () => {
  const { layout } = recordOf("01 r. 05 e occurs 2. 10 a pic x. 10 b pic 9(9) comp sync. 10 c pic x.");
  assert.is(spans(layout), "r@0+24 e@0+12 a@0+1 b@4+4 c@8+1");
});

test("a type is copied with its parts", () => {
  const { layout } = recordOf("01 pair typedef. 05 x pic 9. 05 y pic 99. 01 r. 05 a pic x. 05 b type pair.");
  assert.is(spans(layout), "r@0+4 a@0+1 b@1+3 x@1+1 y@2+2");
});

test("initial values cover each byte once", () => {
  const { storage } = recordOf(`01 r. 05 a pic 9 value 7. 05 b redefines a pic x. 05 pic x occurs 3.
    05 g value "xy". 10 c pic x. 10 d pic x. 01 wider redefines r pic x(9).`);
  assert.is(show(storage.initial), 'A := 7; repeat 3 {FILLER[counter] := all " "}; G := "xy"; R := all " "');
  assert.is(storage.size, 9);
});

test("items slide after a varying table only in IBM's dialect", () => {
  const source = programWith("01 n pic 9. 01 r. 05 e pic xx occurs 0 to 5 depending n. 05 z pic x.", "display r z.");
  const operands = (dialect) => compile(source, { dialect }).paragraphs[0].body[0].operands;
  assert.equal(
    operands("default").map(({ shorterBy, earlierBy }) => shorterBy ?? earlierBy),
    [undefined, undefined],
  );
  const [record, last] = operands("ibm");
  assert.equal([record.shorterBy[0].stride, last.earlierBy[0].count], [2, 5]);
});

test("a receiving group that holds its own count has its maximum length", () => {
  const source = programWith("01 r. 05 n pic 9. 05 e pic x occurs 0 to 5 depending n.", "move r to r.");
  const [move] = compile(source).paragraphs[0].body;
  assert.equal([move.source.shorterBy.length, move.targets[0].shorterBy], [1, undefined]);
});

test("a table of 1 GiB is accepted, and one past the limit is not", () => {
  assert.is(recordOf("01 r. 05 e pic x(1024) occurs 1048576.").storage.size, 2 ** 30);
  assert.match(analyseText(programWith("01 r. 05 e pic x(1024) occurs 3000000.")).diagnostics[0].message, "the limit");
});

test.run();
