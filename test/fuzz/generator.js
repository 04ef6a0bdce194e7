// Whole random programs that always end. A `wild` one has overlapping data and invalid bytes, whose meaning is ours
// alone; any other does only what the standard defines, and so must agree with GnuCOBOL too.
import { dataMaker, numberText, wordText } from "./data.js";
import { chooser } from "./random.js";

const COUNTERS = ["I", "J"];
const SUPPORT = [
  "01 S PIC 99 COMP VALUE 1.",
  "01 T PIC 99 VALUE 2.",
  "01 TALLIED PIC 9(4) VALUE 0.",
  "01 SHOWN PIC -(20)9.9(7).",
];
const ROUNDINGS = ["NEAREST-EVEN", "AWAY-FROM-ZERO", "TOWARD-GREATER", "TOWARD-LESSER", "NEAREST-TOWARD-ZERO"];

function statementMaker(r, items, wild, transfers) {
  const of = (...kinds) => items.filter(({ kind }) => kinds.includes(kind));
  /** S and T are always 1 or 2, and a loop's counter is too; every table has at least two entries. */
  const subscript = (count, loops) =>
    r.pick("S", "T", r.between(1, count), r.pick(...loops, "S"), count > 2 ? "S + 1" : "T");
  const mention = ({ name, counts }, loops) =>
    counts.length > 0 ? `${name} (${counts.map((count) => subscript(count, loops)).join(", ")})` : name;
  const any = (loops, fallback, ...kinds) =>
    of(...kinds).length > 0 ? mention(r.pick(...of(...kinds)), loops) : fallback;
  const target = (loops) => any(loops, "TALLIED", "number");
  const literal = () => r.pick("2", "3", "10", "12", "100", "365", "0.5", numberText(r, 6, r.pick(0, 2, 4), true));
  const operand = (loops) => (r.oneIn(4) ? r.pick(literal(), ...loops) : target(loops));
  const integer = (loops) => {
    const found = of("number").filter(({ scale }) => scale === 0);
    return found.length > 0 ? mention(r.pick(...found), loops) : "T";
  };

  function text(loops) {
    if (of("text").length === 0) return "SPARE";
    const item = r.pick(...of("text"));
    const slice = item.size > 3 && r.oneIn(3) ? ` (${r.pick("S", "T", 2)}:${r.pick("S", "", 2)})` : "";
    return mention(item, loops) + slice;
  }
  const word = () => `"${wordText(r, r.pick(1, 1, 2, 5))}"`;

  function expression(loops, depth, operators = "+-**/") {
    if (depth === 0) return target(loops);
    if (r.oneIn(9)) return `FUNCTION ${r.pick("MOD", "MAX", "MIN")} (${integer(loops)}, ${r.pick("7", "10", "97")})`;
    const right = r.oneIn(3) ? expression(loops, depth - 1, operators) : operand(loops);
    return `(${expression(loops, r.below(depth), operators)} ${r.pick(...operators)} ${right})`;
  }

  function condition(loops, depth = 1) {
    const relation = r.pick("=", "<", ">", "NOT =", ">=", "<=");
    if (depth > 0 && r.oneIn(3))
      return `(${condition(loops, depth - 1)} ${r.pick("AND", "OR", "AND NOT")} ${condition(loops, 0)})`;
    return r.pick(
      () => `${target(loops)} ${relation} ${operand(loops)}`,
      () => `${expression(loops, 1, "+-*")} ${relation} ${target(loops)}`,
      () => `${text(loops)} ${relation} ${r.pick(text(loops), word(), "SPACES", "ZEROS")}`,
      () => `${text(loops)} ${r.pick("NUMERIC", "ALPHABETIC")}`,
      () => `${target(loops)} ${r.pick("POSITIVE", "NEGATIVE", "ZERO", ...(wild ? ["NUMERIC"] : []))}`,
    )();
  }

  const show = (name) => (wild ? `DISPLAY ${name}` : `COMPUTE SHOWN = ${name} + 0 DISPLAY SHOWN`);
  const receiver = (loops) =>
    target(loops) + r.pick("", "", " ROUNDED", " ROUNDED", wild ? ` ROUNDED MODE ${r.pick(...ROUNDINGS)}` : "");
  const sizeError = (verb, needed) =>
    needed || r.oneIn(3) ? ` ON SIZE ERROR DISPLAY "SIZE" END-DISPLAY END-${verb}` : ` END-${verb}`;
  const junk = () =>
    `X"${r.several(1, 9, () => r.pick("20", "7D", "4A", "FF", "00", "39", "9B", "1D", "73", "2D")).join("")}"`;

  function search(loops) {
    const columns = items.filter(({ row, kind }) => row && kind !== "edited");
    if (columns.length === 0) return "CONTINUE";
    const column = r.pick(...columns);
    const index = column.indexes.at(-1);
    const outer = column.indexes.slice(0, -1).map((each) => `SET ${each} TO T `);
    const element = `${column.name} (${column.indexes.join(", ")})`;
    const value = column.kind === "text" ? r.pick(word(), any([], "SPARE", "text")) : operand([]);
    const ending = `SET TALLIED TO ${index} DISPLAY "AT " TALLIED END-SEARCH`;
    if (column.isKey && r.oneIn(2))
      return `${outer}SEARCH ALL ${column.row} AT END DISPLAY "NONE" WHEN ${element} = ${value} ${ending}`;
    const test = `${element} ${r.pick("=", "=", ">", "NOT >", "<", "NOT =")} ${value}${r.oneIn(4) ? ` AND ${condition(loops, 0)}` : ""}`;
    return `${outer}SET ${index} TO ${r.pick(1, 1, "S")} SEARCH ${column.row} AT END DISPLAY "NONE" WHEN ${test} ${ending}`;
  }

  const simple = [
    ...Array(4).fill(
      (loops) => `COMPUTE ${receiver(loops)} = ${expression(loops, r.between(1, 3))}${sizeError("COMPUTE")}`,
    ),
    ...Array(3).fill((loops) => `MOVE ${operand(loops)} TO ${any(loops, "TALLIED", "number", "edited")}`),
    (loops) => `ADD ${operand(loops)} TO ${receiver(loops)}${sizeError("ADD", !wild)}`,
    (loops) => `SUBTRACT ${operand(loops)} FROM ${receiver(loops)}${sizeError("SUBTRACT", !wild)}`,
    (loops) =>
      `DIVIDE ${target(loops)} BY ${operand(loops)} GIVING ${receiver(loops)} REMAINDER ${wild ? target(loops) : "SHOWN"}${sizeError("DIVIDE", !wild)}`,
    (loops) =>
      `MOVE ${r.pick(text(loops), word(), "SPACES", `ALL ${word()}`, integer(loops))} TO ${wild ? text(loops) : "SPARE"}`,
    (loops) => `MOVE SPARE TO ${text(loops)}`,
    (loops) => `INITIALIZE ${any(loops, "SPARE", "group")}`,
    (loops) => `COMPUTE ${r.pick("S", "T")} = FUNCTION MOD (${integer(loops)}, 2) + 1`,
    (loops) => show(target(loops)),
    (loops) => `DISPLAY ${any(loops, "SPARE", "text", "edited")}`,
    (loops) => `INSPECT ${text(loops)} TALLYING TALLIED FOR ${r.pick("ALL", "LEADING")} ${word()}`,
    (loops) =>
      `INSPECT ${text(loops)} ${r.pick('REPLACING ALL "A" BY "0"', 'REPLACING FIRST "AB" BY "C,"', 'CONVERTING "ABC" TO "BC1" AFTER ","')}`,
    (loops) =>
      `STRING ${text(loops)} DELIMITED ${r.pick("SIZE", word())} ${word()} DELIMITED SIZE INTO SPARE END-STRING`,
    (loops) =>
      `UNSTRING SPARE DELIMITED ${r.pick("", "ALL")} ${word()} INTO ${any(loops, "OTHER-SPARE", "text")} OTHER-SPARE END-UNSTRING`,
    search,
  ];
  const unsafe = [
    (loops) =>
      `MOVE ${r.pick(junk(), `ALL ${junk()}`, "SPACES", "ZEROS", any(loops, "SPARE", "group", "text"))} TO ${any(loops, "SPARE", "group")}`,
    (loops) => `DISPLAY ${any(loops, "SPARE", "group")}`,
    (loops) => `MOVE ${any(loops, "SPARE", "text", "edited")} TO ${target(loops)}`,
  ];

  function statement(loops, depth) {
    const block = (inner = loops) => r.several(1, 3, () => statement(inner, depth - 1)).join("\n");
    const counter = transfers.counters[loops.length];
    const choice = depth > 0 ? r.below(12) : 12;
    if (choice < 2) return `IF ${condition(loops)}\n${block()}${r.oneIn(2) ? `\nELSE\n${block()}` : ""}\nEND-IF`;
    if (choice === 2 && counter)
      return `PERFORM VARYING ${counter} FROM 1 BY 1 UNTIL ${counter} > ${r.pick(2, 2, "T")}\n${block([...loops, counter])}\nEND-PERFORM`;
    if (choice === 3 && r.oneIn(2))
      return `EVALUATE ${integer(loops)}\n${r.several(1, 7, (at) => `WHEN ${at} DISPLAY "CASE ${at}"`).join("\n")}\nWHEN OTHER ${block()}\nEND-EVALUATE`;
    if (choice === 4)
      return transfers.away(
        () => condition(loops),
        (kinds) => any(loops, "SPARE", ...kinds),
      );
    return r.pick(...simple, ...(wild && transfers.unruly ? unsafe : []))(loops);
  }

  const dump = () =>
    items
      .filter(({ kind }) => kind !== "group")
      .map((item) =>
        item.kind === "number"
          ? `COMPUTE SHOWN = ${mention(item, [])} + 0 DISPLAY SHOWN`
          : `DISPLAY ${mention(item, [])}`,
      );
  return { statement: () => statement([], 2), dump };
}

const storage = (records, counters) => [
  "DATA DIVISION. WORKING-STORAGE SECTION.",
  ...SUPPORT,
  "01 SPARE PIC X(12).",
  "01 OTHER-SPARE PIC X(5).",
  ...counters.map((name) => `01 ${name} PIC S9(4) COMP.`),
  ...records.flatMap(({ lines }) => lines),
];

/** A subprogram that is passed some of the caller's records. */
function subprogram(r, maker, wild, name, passed) {
  const own = maker.records(0, 1);
  const items = [...own, ...passed].flatMap((record) => record.items);
  const { statement } = statementMaker(r, items, wild, {
    counters: COUNTERS,
    unruly: r.oneIn(2),
    away: (condition) => `IF ${condition()} GOBACK END-IF`,
  });
  return [
    `IDENTIFICATION DIVISION. PROGRAM-ID. ${name}${r.oneIn(5) ? " IS INITIAL" : ""}.`,
    ...storage(own, COUNTERS),
    "LINKAGE SECTION.",
    ...passed.flatMap(({ lines }) => lines.map((line) => line.replace(/ VALUE .*/, "."))),
    `PROCEDURE DIVISION USING ${passed.map((record) => record.name).join(" ")}.`,
    ...r.several(1, 4, statement),
    `GOBACK. END PROGRAM ${name}.`,
  ];
}

export function generate(seed, wild) {
  const r = chooser(seed);
  const maker = dataMaker(r, wild);
  const records = maker.records(2, 6);
  const items = records.flatMap((record) => record.items);
  const plain = records.filter(({ lines }) => !lines[0].includes("REDEFINES"));
  const callees = r.several(0, 2, (at) => ({
    name: `SUB${at}`,
    passed: [...new Set(r.several(1, 2, () => r.pick(...plain)))],
  }));
  const count = r.between(2, 6);
  const countersOf = (at) => COUNTERS.map((name) => `${name}${at}`);
  const unruly = !r.oneIn(4);

  // Paragraphs perform and go to only later ones. Jumps out of a range are for wild programs alone.
  const paragraphs = Array.from({ length: count }, (_, at) => {
    const away = (condition) => {
      const [callee, first] = [r.pick(...callees, undefined), r.between(at + 1, count)];
      if (callee && r.oneIn(2))
        return `CALL "${callee.name}" USING ${callee.passed.map(({ name }) => `BY ${r.pick("REFERENCE", "REFERENCE", "CONTENT")} ${name}`).join(" ")} END-CALL${r.oneIn(6) ? ` CANCEL "${callee.name}"` : ""}`;
      if (r.oneIn(3)) return `IF ${condition()} GO TO ${wild && r.oneIn(2) ? `P${first}` : `P${at}-EXIT`} END-IF`;
      return `PERFORM P${first} THRU P${r.between(first, Math.min(first + 1, count))}-EXIT${r.pick("", "", " 2 TIMES")}`;
    };
    const { statement } = statementMaker(r, items, wild, { counters: countersOf(at), unruly, away });
    return `P${at}.\n${r.several(2, 6, statement).join("\n")}.\nP${at}-EXIT. EXIT.`;
  });
  const { dump } = statementMaker(r, items, wild, {});
  return [
    "IDENTIFICATION DIVISION. PROGRAM-ID. FUZZ.",
    ...storage(
      records,
      paragraphs.flatMap((_, at) => countersOf(at)),
    ),
    "PROCEDURE DIVISION.",
    `MAIN-LINE. PERFORM P0 THRU P${count}-EXIT 3 TIMES. GO TO FINISH.`,
    ...paragraphs,
    `P${count}. DISPLAY "LAST". P${count}-EXIT. EXIT.`,
    "FINISH.",
    ...dump(),
    "STOP RUN. END PROGRAM FUZZ.",
    ...callees.flatMap(({ name, passed }) => subprogram(r, maker, wild, name, passed)),
    "",
  ].join("\n");
}
