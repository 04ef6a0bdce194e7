/** DISPLAY and ACCEPT, and IBM's EXHIBIT and TRACE. */

import { GROUP, type Item, TEXT } from "../../data/item.ts";
import { newCounter, newVariable } from "../../data/registers.ts";
import { type Device, systemDevice } from "../../environment/names.ts";
import { parseTarget } from "../../expressions/identifiers.ts";
import { atOperand, parseOperand } from "../../expressions/operands.ts";
import type { AcceptSource, DisplayDevice, Expr, Place, Ref, Statement } from "../../model/index.ts";
import {
  acceptField,
  acceptScreen,
  acceptScreenFact,
  atScreenPhrase,
  displayField,
  displayScreen,
  noPhrases,
  parseLeadingPosition,
  parseScreenName,
  parseScreenPhrases,
  type ScreenPhrases,
} from "../../screen/statements.ts";
import { SPACES, textLiteral } from "../../syntax/literals.ts";
import { compare, joined, move, when } from "../build.ts";
import type { ProcedureParser } from "../context.ts";
import { EXCEPTION, parseHandlers, phraseLength } from "../handlers.ts";

export function findDevice(p: ProcedureParser): Device | undefined {
  return (
    p.unit.names.mnemonics.get(p.token.text) ?? (p.unit.declares(p.token.text) ? undefined : systemDevice(p.token.text))
  );
}

function parseDisplayDevice(p: ProcedureParser): DisplayDevice | "screen" {
  const { kind } = findDevice(p) ?? p.expected("a device, such as SYSOUT, or a name from SPECIAL-NAMES");
  const token = p.next();
  if (kind === "output" || kind === "console") return "stdout";
  if (kind === "error") return "stderr";
  if (kind === "screen" || kind === "argument-number" || kind === "environment-name" || kind === "environment-value")
    return kind;
  return p.refuse(token, `DISPLAY UPON ${token.text}`);
}

function display(place: Place, operands: readonly Expr[], advancing = true): Statement {
  return { kind: "display", place, operands, device: "stdout", advancing };
}

/** One operand of DISPLAY, with the phrases that apply to it. */
interface Shown {
  readonly screen?: Item;
  readonly value?: Expr;
  readonly phrases: ScreenPhrases;
}

// shown = position? (screen-name | operand)? phrases
function parseShown(p: ProcedureParser): Shown {
  const phrases = noPhrases();
  parseLeadingPosition(p, phrases);
  const screen = parseScreenName(p);
  const absent =
    screen || p.eat("OMITTED") || (atScreenPhrase(p) && !p.at("WITH", "NO")) || (phrases.present && !atOperand(p));
  const value = absent ? undefined : parseOperand(p);
  parseScreenPhrases(p, phrases);
  return { screen, value, phrases };
}

function displayOnScreen(p: ProcedureParser, place: Place, parts: readonly Shown[], advancing: boolean): Statement[] {
  const statements = parts.flatMap(({ screen, value, phrases }) =>
    screen ? displayScreen(p, place, screen, phrases) : displayField(p, place, value, phrases),
  );
  const placed = parts.some(
    ({ value, phrases: { line, column, attributes } }) =>
      !value || value.kind === "figurative" || line || column || attributes.includes("blank-screen"),
  );
  return advancing && !placed ? [...statements, display(place, [textLiteral("")])] : statements;
}

function ownsHandlers(p: ProcedureParser): boolean {
  if (phraseLength(p, EXCEPTION, p.at("NOT")) === 0) return false;
  let distance = 1;
  while (!/^(\.|END-(DISPLAY|CALL|ACCEPT|STRING|UNSTRING|JSON|XML)|)$/.test(p.peek(distance).text)) distance++;
  return p.depth === 1 || (p.at("ON") && p.peek(distance).text === "END-DISPLAY");
}

// display = "DISPLAY" shown+ ("UPON" device phrases)? "END-DISPLAY"?
export function parseDisplay(p: ProcedureParser, place: Place): Statement[] {
  if (p.at("WINDOW", "FLOATING", "BOX") && !p.unit.declares(p.token.text)) p.refuse(p.token, `DISPLAY ${p.token.text}`);
  const parts: Shown[] = [];
  do parts.push(parseShown(p));
  while (atOperand(p) || p.at("("));
  const device = p.eat("UPON") ? parseDisplayDevice(p) : "stdout";
  const { phrases, value: last } = parts[parts.length - 1];
  parseScreenPhrases(p, phrases);
  const advancing = parts.every((part) => part.phrases.advancing);
  const operands = parts.flatMap(({ value }) => value ?? []);
  // DISPLAY cannot fail. Unless END-DISPLAY says otherwise, the phrases belong to an enclosing CALL or ACCEPT.
  const { notOn = [] } = /^(arg|env)/.test(device) || ownsHandlers(p) ? parseHandlers(p, EXCEPTION) : {};
  p.eat("END-DISPLAY");
  phrases.crt = device === "screen";
  const erases = p.unit.names.crtConsole && device === "stdout" && parts.length === 1 && last === SPACES;
  if (device === "screen" || erases || parts.some((part) => part.phrases.present || !part.value))
    return [...displayOnScreen(p, place, parts, advancing), ...notOn];
  return [{ kind: "display", place, operands, device, advancing }, ...notOn];
}

function parseAcceptSource(p: ProcedureParser): AcceptSource {
  const clock = p.eat("DATE", "DAY", "DAY-OF-WEEK", "TIME");
  if (clock === "DATE") return p.eat("YYYYMMDD") ? "date-yyyymmdd" : "date";
  if (clock === "DAY") return p.eat("YYYYDDD") ? "day-yyyyddd" : "day";
  if (clock) return clock === "TIME" ? "time" : "day-of-week";
  if (p.at("EXCEPTION")) p.refuse(p.token, `ACCEPT FROM ${p.token.text}`);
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

// accept = "ACCEPT" position? (screen-name | identifier | "OMITTED") ("FROM" (source | "ENVIRONMENT" operand))?
//          phrases exception "END-ACCEPT"?
export function parseAccept(p: ProcedureParser, place: Place): Statement[] {
  const phrases = noPhrases();
  parseLeadingPosition(p, phrases);
  const screen = parseScreenName(p);
  const written = screen || p.eat("OMITTED") ? undefined : parseTarget(p);
  phrases.present ||= p.eatPhrase("FROM", "CRT");
  parseScreenPhrases(p, phrases);
  if (screen) return acceptScreen(p, place, screen, phrases);
  // Only the screen has keys for CRT STATUS or ON ESCAPE to tell apart.
  const keys = p.unit.names.crtStatus && !p.at("FROM") && (!written || p.unit.names.crtConsole);
  if (phrases.present || keys || p.atPhrase("ON", "ESCAPE")) return acceptField(p, place, written, phrases);
  const target = written ?? newVariable(p, "OMITTED", { type: TEXT, size: 1 }, p.previous);
  if (p.at("MESSAGE", "COUNT") && !p.unit.declares(p.token.text))
    p.refuse(p.token, "the communication module (ACCEPT MESSAGE COUNT)");
  const statements: Statement[] = [];
  let source: AcceptSource = "console";
  const user = p.eatPhrase("FROM", "USER", "NAME");
  if (user || p.eatPhrase("FROM", "ENVIRONMENT")) {
    statements.push({
      kind: "display",
      place,
      operands: [user ? textLiteral("USER") : parseOperand(p)],
      device: "environment-name",
      advancing: false,
    });
    source = "environment-value";
  } else if (p.eat("FROM")) {
    const fact = acceptScreenFact(p, place, target);
    if (fact) {
      p.eat("END-ACCEPT");
      return fact;
    }
    source = parseAcceptSource(p);
  }
  p.eatPhrase("WITH", "NO", "ADVANCING");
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
