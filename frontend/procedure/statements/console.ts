/** DISPLAY and ACCEPT, and IBM's EXHIBIT and TRACE. */
import { GROUP, TEXT } from "../../data/item.ts";
import { newCounter, newVariable } from "../../data/registers.ts";
import { type Device, systemDevice } from "../../environment/names.ts";
import { parseTarget } from "../../expressions/identifiers.ts";
import { atOperand, parseOperand } from "../../expressions/operands.ts";
import type { AcceptSource, DisplayDevice, Expr, Place, Ref, Statement } from "../../model/index.ts";
import { textLiteral } from "../../syntax/literals.ts";
import { wordSet } from "../../syntax/words.ts";
import { compare, joined, move, when } from "../build.ts";
import type { ProcedureParser } from "../context.ts";
import { EXCEPTION, parseHandlers } from "../handlers.ts";

const SCREEN_WORDS = wordSet(`
  LINE COL COLUMN POSITION ERASE BLANK BELL BEEP BLINK HIGHLIGHT LOWLIGHT REVERSE-VIDEO UNDERLINE FOREGROUND-COLOR
  BACKGROUND-COLOR AUTO AUTO-SKIP SECURE NO-ECHO PROMPT UPDATE REQUIRED FULL TIMEOUT
`);

function atScreenPhrase(p: ProcedureParser): boolean {
  const next = p.peek().text;
  if (p.at("AT")) return !["END", "END-OF-PAGE", "EOP"].includes(next);
  if (p.at("WITH")) return next !== "NO" || p.peek(2).text !== "ADVANCING";
  return p.at("(") || (SCREEN_WORDS.has(p.token.text) && !p.unit.declares(p.token.text));
}

function refuseScreenPhrase(p: ProcedureParser, verb: string): void {
  if (atScreenPhrase(p)) p.refuse(p.token, `screen handling (${verb} with a position or attributes)`);
}

export function findDevice(p: ProcedureParser): Device | undefined {
  return (
    p.unit.names.mnemonics.get(p.token.text) ?? (p.unit.declares(p.token.text) ? undefined : systemDevice(p.token.text))
  );
}

function parseDisplayDevice(p: ProcedureParser): DisplayDevice {
  const { kind } = findDevice(p) ?? p.expected("a device, such as SYSOUT, or a name from SPECIAL-NAMES");
  const token = p.next();
  if (kind === "output" || kind === "console") return "stdout";
  if (kind === "error") return "stderr";
  if (kind === "argument-number" || kind === "environment-name" || kind === "environment-value") return kind;
  return p.refuse(token, `DISPLAY UPON ${token.text}`);
}

function display(place: Place, operands: readonly Expr[], advancing = true): Statement {
  return { kind: "display", place, operands, device: "stdout", advancing };
}

// display = "DISPLAY" operand+ ("UPON" device)? ("WITH"? "NO" "ADVANCING")? "END-DISPLAY"?
export function parseDisplay(p: ProcedureParser, place: Place): Statement[] {
  const operands = [];
  do {
    refuseScreenPhrase(p, "DISPLAY");
    operands.push(parseOperand(p));
  } while (atOperand(p) && !p.atPhrase("NO", "ADVANCING"));
  const parseNoAdvancing = () => p.eatPhrase("WITH", "NO", "ADVANCING") || p.eatPhrase("NO", "ADVANCING");
  const early = parseNoAdvancing();
  const device = p.eat("UPON") ? parseDisplayDevice(p) : "stdout";
  const advancing = !early && !parseNoAdvancing();
  refuseScreenPhrase(p, "DISPLAY");
  // Setting a name or a value cannot fail.
  const { notOn = [] } = device.startsWith("std") ? {} : parseHandlers(p, EXCEPTION);
  p.eat("END-DISPLAY");
  return [{ kind: "display", place, operands, device, advancing }, ...notOn];
}

function parseAcceptSource(p: ProcedureParser): AcceptSource {
  const clock = p.eat("DATE", "DAY", "DAY-OF-WEEK", "TIME");
  if (clock === "DATE") return p.eat("YYYYMMDD") ? "date-yyyymmdd" : "date";
  if (clock === "DAY") return p.eat("YYYYDDD") ? "day-yyyyddd" : "day";
  if (clock) return clock === "TIME" ? "time" : "day-of-week";
  if (p.at("ESCAPE", "EXCEPTION", "LINES", "COLUMNS", "COLS", "USER", "CRT"))
    p.refuse(p.token, `ACCEPT FROM ${p.token.text}`);
  const { kind } = findDevice(p) ?? p.expected("DATE, DAY, TIME, a device such as SYSIN, or a name from SPECIAL-NAMES");
  const token = p.next();
  if (kind === "input" || kind === "console") return "console";
  if (
    kind === "command-line" ||
    kind === "argument-number" ||
    kind === "argument-value" ||
    kind === "environment-value"
  )
    return kind;
  return p.fail(token, `${token.written} is not an input device`);
}

// accept = "ACCEPT" (identifier | "OMITTED") ("FROM" (source | "ENVIRONMENT" operand))? exception "END-ACCEPT"?
export function parseAccept(p: ProcedureParser, place: Place): Statement[] {
  refuseScreenPhrase(p, "ACCEPT");
  const target = p.eat("OMITTED") ? newVariable(p, "OMITTED", { type: TEXT, size: 1 }, p.previous) : parseTarget(p);
  if (p.at("MESSAGE", "COUNT") && !p.unit.declares(p.token.text))
    p.refuse(p.token, "the communication module (ACCEPT MESSAGE COUNT)");
  const statements: Statement[] = [];
  let source: AcceptSource = "console";
  if (p.eatPhrase("FROM", "ENVIRONMENT")) {
    statements.push({
      kind: "display",
      place,
      operands: [parseOperand(p)],
      device: "environment-name",
      advancing: false,
    });
    source = "environment-value";
  } else if (p.eat("FROM")) source = parseAcceptSource(p);
  p.eatPhrase("WITH", "NO", "ADVANCING");
  refuseScreenPhrase(p, "ACCEPT");
  const exception =
    source.endsWith("-value") || p.at("ON") ? parseHandlers(p, { ...EXCEPTION, words: ["EXCEPTION"] }) : {};
  p.eat("END-ACCEPT");
  return [...statements, { kind: "accept", place, target, source, exception }];
}

/** Shows `shown` only if `item` differs from the last time. */
function whenChanged(p: ProcedureParser, place: Place, item: Ref, shown: Statement, blank: Statement[]): Statement {
  const last = newVariable(p, item.name, { type: TEXT, size: item.size }, p.previous);
  const seen = newCounter(p, "EXHIBIT", p.previous);
  const bytes = { ...item, type: item.slice ? TEXT : GROUP };
  const changed = joined("or", [compare(seen, "=", 0), compare(bytes, "<>", last)]);
  return when(place, changed, [shown, move(place, bytes, last), move(place, 1, seen)], blank);
}

// exhibit = "EXHIBIT" "CHANGED"? "NAMED"? operand+
export function parseExhibit(p: ProcedureParser, place: Place): Statement[] {
  const changed = p.eat("CHANGED");
  const named = p.eat("NAMED") || !changed;
  const statements: Statement[] = [];
  do {
    const start = p.index;
    const value = parseOperand(p);
    const gap = statements.length > 0 ? [textLiteral(" ")] : [];
    const name = p.tokens
      .slice(start, p.index)
      .map(({ written, gap: before }, at) => (at > 0 && before !== "none" ? ` ${written}` : written));
    const label = named && value.kind === "ref" ? [textLiteral(`${name.join("")} = `)] : [];
    const shown = display(place, [...gap, ...label, value], false);
    if (!changed || value.kind !== "ref") statements.push(shown);
    else {
      const blank = named ? [] : [display(place, [...gap, textLiteral(" ".repeat(Math.min(value.size, 256)))], false)];
      statements.push(whenChanged(p, place, value, shown, blank));
    }
  } while (atOperand(p));
  return [...statements, display(place, [textLiteral("")])];
}

// trace = ("READY" | "RESET") "TRACE"
export function parseTrace(p: ProcedureParser, place: Place): Statement[] {
  const on = p.previous.text === "READY";
  p.expect("TRACE");
  return p.tracing ? [move(place, on ? 1 : 0, p.tracing)] : [];
}

/** While READY TRACE is in force, each procedure shows its name. */
export function traceProcedure(p: ProcedureParser, place: Place, name: string): Statement[] {
  return p.tracing ? [when(place, compare(p.tracing, "=", 1), [display(place, [textLiteral(name)])])] : [];
}
