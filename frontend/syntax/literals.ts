/** Literals, figurative constants and named constants. */
import { MAX_DIGITS, MAX_LITERAL_SIZE } from "../limits.ts";
import type { Figurative, NumberLiteral, TextLiteral } from "../model/index.ts";
import { latin1Text } from "../source/decode.ts";
import type { Token } from "../source/tokens.ts";
import type { Parser } from "./parser.ts";
import { wordSet } from "./words.ts";

export type Literal = NumberLiteral | TextLiteral | Figurative;

export const SPACES: Figurative = { kind: "figurative", bytes: Uint8Array.of(0x20) };
export const ZEROS: Figurative = { kind: "figurative", bytes: Uint8Array.of(0x30), zero: true };
export const NULL_ADDRESS: NumberLiteral = { kind: "number", units: 0n, scale: 0, digits: 1 };

const FIGURATIVES = wordSet("SPACE SPACES ZERO ZEROS ZEROES QUOTE QUOTES HIGH-VALUE HIGH-VALUES LOW-VALUE LOW-VALUES");
const MAX_EXPONENT = 400;

export function numberLiteral(value: number | bigint, scale = 0): NumberLiteral {
  const units = BigInt(value);
  const digits = Math.max(String(units < 0n ? -units : units).length, scale);
  return units < 0n ? { kind: "number", units, scale, digits, sign: "-" } : { kind: "number", units, scale, digits };
}

export function textLiteral(text: string): TextLiteral {
  return { kind: "string", bytes: new TextEncoder().encode(text) };
}

export function textOf(literal: TextLiteral): string {
  try {
    return new TextDecoder(literal.national ? "utf-16be" : "utf-8", { fatal: true }).decode(literal.bytes);
  } catch {
    return latin1Text(literal.bytes);
  }
}

export function nationalLiteral(text: string): TextLiteral {
  const bytes = new Uint8Array(text.length * 2);
  for (let at = 0; at < text.length; at++) bytes.set([text.charCodeAt(at) >> 8, text.charCodeAt(at)], at * 2);
  return { kind: "string", bytes, national: true };
}

/** The digits of a number as MOVE to text gives them. */
export function digitsOf({ units, digits }: NumberLiteral): TextLiteral {
  return textLiteral(String(units < 0n ? -units : units).padStart(digits, "0"));
}

export function integerValue(literal: NumberLiteral): number | undefined {
  const unit = 10n ** BigInt(literal.scale);
  return literal.units % unit === 0n ? Number(literal.units / unit) : undefined;
}

export function numberFromText(text: string): NumberLiteral {
  const [mantissa, exponent] = text.split("E");
  const sign = text[0] === "+" || text[0] === "-" ? text[0] : undefined;
  const [whole, fraction = ""] = mantissa.slice(sign ? 1 : 0).split(".");
  const units = BigInt(whole + fraction) * (sign === "-" ? -1n : 1n);
  if (exponent === undefined) {
    return {
      kind: "number",
      units,
      scale: fraction.length,
      digits: whole.length + fraction.length,
      ...(sign && { sign }),
    };
  }
  const scale = fraction.length - Number(exponent);
  return scale < 0 ? numberLiteral(units * 10n ** BigInt(-scale)) : numberLiteral(units, scale);
}

function numberFromToken(p: Parser, token: Token): NumberLiteral {
  const [mantissa, exponent = "0"] = token.text.split("E");
  if (mantissa.replace(/^[+-]?0*|\./g, "").length > MAX_DIGITS) {
    p.fail(token, `a numeric literal can have at most ${MAX_DIGITS} digits`);
  }
  if (Math.abs(Number(exponent)) > MAX_EXPONENT) p.fail(token, "this exponent is out of range");
  return numberFromText(token.text);
}

function stringFromToken(p: Parser, token: Token): TextLiteral | NumberLiteral {
  const start = token.text.search(/["']/);
  const prefix = token.text.slice(0, start).toUpperCase();
  const quote = token.text[start];
  const body = token.text.slice(start + 1, -1).replaceAll(quote + quote, quote);
  if (prefix === "B") {
    return /^[01]{1,64}$/.test(body)
      ? numberLiteral(BigInt(`0b${body}`))
      : p.fail(token, "expected 1 to 64 binary digits");
  }
  if (prefix === "H" || prefix === "BX") {
    if (!/^[\da-f]{1,16}$/i.test(body)) p.fail(token, "expected 1 to 16 hexadecimal digits");
    return numberLiteral(BigInt(`0x${body}`));
  }
  if (prefix === "X" || prefix === "NX") {
    if (!/^[\da-f]*$/i.test(body) || body.length % (prefix === "X" ? 2 : 4) !== 0) {
      p.fail(token, `a hexadecimal literal needs ${prefix === "X" ? 2 : 4} digits, 0-9 or A-F, for each character`);
    }
    const bytes = Uint8Array.from(body.match(/../g) ?? ["00"], (pair) => Number.parseInt(pair, 16));
    return prefix === "X" ? { kind: "string", bytes } : { kind: "string", bytes, national: true };
  }
  if (prefix === "N" || prefix === "G") return nationalLiteral(body || " ");
  // An empty literal is one space, as in GnuCOBOL.
  const text = prefix === "Z" ? `${body}\0` : body || " ";
  if (token.source.encoding === "utf-8") return textLiteral(text);
  return { kind: "string", bytes: Uint8Array.from(text, (character) => character.charCodeAt(0)) };
}

function figurative(p: Parser, word: string): Figurative {
  if (word.startsWith("SPACE")) return SPACES;
  if (word.startsWith("ZERO")) return ZEROS;
  const { collating } = p.unit.names;
  const quote = p.source.settings.apostrophe ? 0x27 : 0x22;
  const byte = word.startsWith("QUOTE")
    ? quote
    : word.startsWith("HIGH")
      ? (collating?.high ?? 255)
      : (collating?.low ?? 0);
  return { kind: "figurative", bytes: Uint8Array.of(byte) };
}

function namedConstant(p: Parser, name: string): Literal | undefined {
  const declared = p.unit.findConstant(name);
  if (declared) return declared;
  if ((name === "NULL" || name === "NULLS") && !p.unit.declares(name)) return NULL_ADDRESS;
  if (/^SHIFT-(IN|OUT)$/.test(name) && !p.unit.declares(name))
    return textLiteral(name === "SHIFT-IN" ? "\x0f" : "\x0e");
  return p.source.settings.constants.has(name) ? definedConstant(p, name) : undefined;
}

/** The value that a directive or the caller gave to `name`. */
export function definedConstant(p: Parser, name: string): Literal | undefined {
  const value = p.source.settings.defines.get(name);
  if (value === undefined) return undefined;
  return /^[+-]?\d*\.?\d+$/.test(value) ? numberFromText(value) : textLiteral(value.replace(/^["']|["']$/g, "") || " ");
}

export function atLiteral(p: Parser, distance = 0): boolean {
  const { kind, text } = p.peek(distance);
  if (kind !== "word") return kind === "number" || kind === "string";
  if (text === "ALL") return distance === 0 && atLiteral(p, 1);
  return FIGURATIVES.has(text) || namedConstant(p, text) !== undefined;
}

function parseSingle(p: Parser): Literal {
  if (!atLiteral(p) || p.at("ALL")) p.expected("a literal");
  const token = p.next();
  if (token.kind === "number") return numberFromToken(p, token);
  if (token.kind === "string") return stringFromToken(p, token);
  return namedConstant(p, token.text) ?? figurative(p, token.text);
}

/** `&`, or the hyphen that continues a literal in free format. */
function eatConcatenation(p: Parser): boolean {
  if (p.at("-") && p.token.gap === "none" && p.previous.kind === "string" && p.peek().kind === "string") p.next();
  else if (!p.eat("&")) return false;
  return true;
}

// literal = "ALL"? single ("&" single)*
export function parseLiteral(p: Parser): Literal {
  const all = p.eat("ALL");
  const start = p.token;
  let literal = parseSingle(p);
  while (eatConcatenation(p)) {
    const more = parseSingle(p);
    if (literal.kind === "number" || more.kind === "number") p.fail(start, "only text literals can be joined with &");
    const size = literal.bytes.length + more.bytes.length;
    if (size > MAX_LITERAL_SIZE) p.fail(start, `a literal can hold at most ${MAX_LITERAL_SIZE} bytes`);
    const bytes = new Uint8Array(size);
    bytes.set(literal.bytes);
    bytes.set(more.bytes, literal.bytes.length);
    literal = literal.national ? { kind: "string", bytes, national: true } : { kind: "string", bytes };
  }
  if (!all || literal.kind === "figurative") return literal;
  return { ...(literal.kind === "number" ? digitsOf(literal) : literal), kind: "figurative" };
}

export function atInteger(p: Parser): boolean {
  return p.token.kind === "number" || p.unit.findConstant(p.token.text)?.kind === "number";
}

export function parseInteger(p: Parser): number {
  const { token } = p;
  const literal = atLiteral(p) ? parseLiteral(p) : p.expected("an integer");
  const value = literal === ZEROS ? 0 : literal.kind === "number" ? integerValue(literal) : undefined;
  if (value !== undefined && value > Number.MAX_SAFE_INTEGER) p.fail(token, "this integer is too large");
  return value !== undefined && value >= 0 ? value : p.fail(token, "an integer of zero or more is needed here");
}
