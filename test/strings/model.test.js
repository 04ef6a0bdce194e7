// Random INSPECT, STRING and UNSTRING statements, against the standard's rules worked one character at a time.
import fc from "fast-check";
import { test } from "uvu";
import * as assert from "uvu/assert";
import { runProgram } from "../files/programs.js";

const COUNT = 150;
const text = (minLength, maxLength) =>
  fc.string({ unit: fc.constantFrom(..."AAB  C0,z"), minLength, maxLength, size: "max" });
const subjects = fc.oneof(text(1, 15), text(16, 70));
/** A literal, or an item that holds the same text, so that both the constant and the general paths run. */
const operand = (texts) => fc.record({ value: texts, stored: fc.constantFrom(false, false, true) });
const patterns = operand(fc.oneof(text(1, 1), text(1, 1), text(2, 3)));
const sometimes = (arbitrary) => fc.option(arbitrary, { nil: undefined, freq: 2 });
const seldom = (arbitrary) => fc.oneof(fc.constant(undefined), fc.constant(undefined), sometimes(arbitrary));
const bounds = { before: seldom(patterns), after: seldom(patterns) };
const phrases = (...modes) =>
  fc.array(fc.record({ mode: fc.constantFrom(...modes), pattern: patterns, by: operand(text(3, 3)), ...bounds }), {
    minLength: 1,
    maxLength: 3,
  });

function span(subject, { before, after }) {
  const place = ({ value }) => (subject.includes(value) ? subject.indexOf(value) : subject.length);
  return [after ? place(after) + after.value.length : 0, before ? place(before) : subject.length];
}

const sizeOf = ({ mode, pattern }) => (mode === "CHARACTERS" ? 1 : pattern.value.length);

function inspect(subject, list) {
  const states = list.map((phrase) => ({ span: span(subject, phrase), count: 0 }));
  let result = "";
  while (result.length < subject.length) {
    const at = result.length;
    const index = list.findIndex((phrase, which) => {
      const state = states[which];
      if (at < state.span[0] || at + sizeOf(phrase) > state.span[1]) return false;
      if (phrase.mode === "FIRST" && state.count > 0) return false;
      if (phrase.mode === "LEADING" && at !== (state.next ?? at)) return false;
      return phrase.mode === "CHARACTERS" || subject.startsWith(phrase.pattern.value, at);
    });
    for (const state of states) if (at >= state.span[0]) state.next ??= -1;
    if (index >= 0) Object.assign(states[index], { count: states[index].count + 1, next: at + sizeOf(list[index]) });
    result += index < 0 ? subject[at] : list[index].by.value.slice(0, sizeOf(list[index]));
  }
  return { result, counts: states.map(({ count }) => count) };
}

const digits = (number) => String(number).padStart(3, "0");
const limits = (name, { before, after }) =>
  (before ? ` BEFORE ${name(before)}` : "") + (after ? ` AFTER ${name(after)}` : "");
const target = (name, phrase) => phrase.mode + (phrase.mode === "CHARACTERS" ? "" : ` ${name(phrase.pattern)}`);

/** Each kind of case gives its statements, which may use `name` to declare items, and the line that they display. */
const KINDS = {
  TALLYING: [
    fc.tuple(subjects, phrases("ALL", "ALL", "ALL", "LEADING", "CHARACTERS")),
    (name, subject, list) => [
      `MOVE 0 TO N0 N1 N2 INSPECT ${name({ value: subject, stored: true })} TALLYING
       ${list.map((phrase, index) => `N${index} FOR ${target(name, phrase)}${limits(name, phrase)}`).join("\n")}
       DISPLAY ${list.map((_, index) => `N${index}`).join(" ")}`,
      inspect(subject, list).counts.map(digits).join(""),
    ],
  ],
  REPLACING: [
    fc.tuple(subjects, phrases("ALL", "ALL", "ALL", "LEADING", "FIRST", "CHARACTERS")),
    (name, subject, list) => {
      const item = name({ value: subject, stored: true });
      const by = (phrase) => name({ ...phrase.by, value: phrase.by.value.slice(0, sizeOf(phrase)) });
      const written = list.map((phrase) => `${target(name, phrase)} BY ${by(phrase)}${limits(name, phrase)}`);
      return [`INSPECT ${item} REPLACING ${written.join("\n")} DISPLAY ${item}`, inspect(subject, list).result];
    },
  ],
  CONVERTING: [
    fc.tuple(subjects, operand(text(1, 4)), operand(text(4, 4)), fc.record(bounds)),
    (name, subject, from, to, range) => {
      const item = name({ value: subject, stored: true });
      const [start, end] = span(subject, range);
      const change = (byte, at) => (at >= start && at < end ? (to.value[from.value.indexOf(byte)] ?? byte) : byte);
      const after = name({ ...to, value: to.value.slice(0, from.value.length) });
      return [
        `INSPECT ${item} CONVERTING ${name(from)} TO ${after}${limits(name, range)} DISPLAY ${item}`,
        [...subject].map(change).join(""),
      ];
    },
  ],
  STRING: [
    fc.tuple(
      fc.array(fc.tuple(operand(subjects), sometimes(patterns)), { minLength: 1, maxLength: 4 }),
      fc.nat(60),
      sometimes(fc.nat(20)),
    ),
    (name, parts, extra, pointer) => {
      const size = extra + 1;
      const item = name({ value: "-".repeat(size), stored: true });
      const joined = parts
        .map(([{ value }, delimiter]) => (delimiter ? value.split(delimiter.value)[0] : value))
        .join("");
      const first = pointer ?? 1;
      const valid = first >= 1 && first <= size;
      const result = valid ? ("-".repeat(first - 1) + joined).slice(0, size) : "";
      const last = pointer === undefined || !valid ? first : result.length + 1;
      return [
        `MOVE ${first} TO N0 STRING
         ${parts.map(([source, delimiter]) => `${name(source)} DELIMITED ${delimiter ? name(delimiter) : "SIZE"}`).join("\n")}
         INTO ${item} ${pointer === undefined ? "" : "POINTER N0"}
         OVERFLOW DISPLAY ${item} N0 "!" NOT OVERFLOW DISPLAY ${item} N0 END-STRING`,
        result.padEnd(size, "-") + digits(last) + (valid && first - 1 + joined.length <= size ? "" : "!"),
      ];
    },
  ],
  UNSTRING: [
    fc.tuple(subjects, fc.array(fc.tuple(patterns, fc.boolean()), { minLength: 1, maxLength: 3 }), fc.nat(5)),
    (name, subject, delimiters, pointer) => {
      const valid = pointer >= 1 && pointer <= subject.length;
      let [at, fields, shown] = [pointer - 1, 0, ""];
      const clauses = [3, 20, 7].map((size, index) => {
        const [item, mark] = [size, 2].map((length) => name({ value: "-".repeat(length), stored: true }));
        if (valid && at < subject.length) {
          const start = at;
          const here = () => delimiters.find(([{ value }]) => subject.startsWith(value, at));
          while (at < subject.length && !here()) at++;
          const [{ value }, all] = here() ?? [{ value: "" }, false];
          shown +=
            subject.slice(start, at).padEnd(size).slice(0, size) + value.padEnd(2).slice(0, 2) + digits(at - start);
          do at += value.length;
          while (all && subject.startsWith(value, at));
          fields++;
        } else shown += `${"-".repeat(size + 2)}000`;
        return [`${item} DELIMITER ${mark} COUNT N${index}`, `${item} ${mark} N${index}`];
      });
      const display = `DISPLAY ${clauses.map(([, items]) => items).join(" ")} N3 N4`;
      return [
        `MOVE 0 TO N0 N1 N2 N4 MOVE ${pointer} TO N3 UNSTRING ${name({ value: subject, stored: true })} DELIMITED
         ${delimiters.map(([value, all]) => (all ? "ALL " : "") + name(value)).join(" OR ")}
         INTO ${clauses.map(([clause]) => clause).join("\n")} POINTER N3 TALLYING N4
         OVERFLOW ${display} "!" NOT OVERFLOW ${display} END-UNSTRING`,
        shown + digits(at + 1) + digits(fields) + (valid && at >= subject.length ? "" : "!"),
      ];
    },
  ],
};

for (const [kind, [arbitrary, describe]] of Object.entries(KINDS)) {
  test(`${kind} follows the standard on random operands`, async () => {
    const items = [0, 1, 2, 3, 4].map((index) => `01 N${index} PIC 999.`);
    const name = ({ value, stored }) =>
      stored ? `T${items.push(`01 T${items.length + 1} PIC X(${value.length}) VALUE "${value}".`)}` : `"${value}"`;
    const cases = fc
      .sample(arbitrary, { seed: 85, numRuns: COUNT, unbiased: true })
      .map((args) => describe(name, ...args));
    const body = cases.map(([statements], index) => `P${index}. ${statements}.`).join("\n");
    const { stdout } = await runProgram({ data: items.join("\n"), body });
    const lines = stdout.split("\n");
    for (const [index, [statements, expected]] of cases.entries()) assert.is(lines[index], expected, statements);
  });
}

test("INSPECT keeps a number's sign, and counts TRAILING runs and national characters", async () => {
  const { stdout } = await runProgram({
    data: `01 A PIC S9(4) VALUE -1303. 01 B PIC S99 SIGN LEADING SEPARATE VALUE -3. 01 N PIC 99 VALUE 0.
           01 T PIC X(40) VALUE " AB". 01 W PIC N(4) VALUE N"ABAB".`,
    body: `INSPECT A REPLACING ALL "3" BY "9" INSPECT B REPLACING CHARACTERS BY "7" DISPLAY A " " B
           INSPECT T TALLYING N FOR TRAILING SPACES INSPECT W TALLYING N FOR CHARACTERS AFTER N"B" DISPLAY N
           INSPECT W REPLACING FIRST N"BA" BY N"XY" DISPLAY W.`,
  });
  assert.is(stdout, "-1909 -77\n39\nAXYB\n");
});

test("competing INSPECT phrases find bytes past ASCII, and a match that spans two blocks of sixteen", async () => {
  const { stdout } = await runProgram({
    data: '01 T PIC X(40) VALUE ALL "-". 01 A PIC 99. 01 B PIC 99. 01 C PIC 99.',
    body: `MOVE X"E9E9FF" TO T (16:3) MOVE X"E9" TO T (40:1)
           INSPECT T TALLYING A FOR ALL X"E9E9" B FOR ALL X"E9" C FOR CHARACTERS DISPLAY A " " B " " C
           INSPECT T REPLACING ALL X"E9E9" BY "ab" CHARACTERS BY "<" BEFORE X"FF" ALL X"E9" BY "c" CHARACTERS BY ">"
           DISPLAY T.`,
  });
  assert.is(stdout, `01 01 37\n${"<".repeat(15)}ab${">".repeat(22)}c\n`);
});

test.run();
