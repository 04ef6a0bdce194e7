/** Compiler directives: `>>SOURCE`, `>>DEFINE`, `>>IF`, `>>EVALUATE`, their `$` forms, and CBL cards. */
import type { Reporter, Span } from "../diagnostics.ts";
import type { Format } from "./format.ts";

/** What directives say about a whole source file. */
export interface Settings {
  /** Text values keep their quotes. */
  readonly defines: Map<string, string>;
  /** The defines that the program can use as constants. */
  readonly constants: Set<string>;
  /** TRUNC(BIN) or NOTRUNC. */
  fullRangeBinary: boolean;
  /** ODOSLIDE or NOODOSLIDE, which override the dialect. */
  slide?: boolean;
  /** INTRINSICS: as if every REPOSITORY named them all. */
  allIntrinsics?: boolean;
  /** IBMCOMP. */
  wordBinary: boolean;
  /** APOST: QUOTE is an apostrophe. */
  apostrophe: boolean;
  /** DISPSIGN, which overrides the dialect. */
  signDisplay?: "overpunched" | "separate";
}

interface Conditional {
  active: boolean;
  taken: boolean;
  readonly span: Span;
  readonly subject?: readonly string[];
}

const WITHOUT_EFFECT = new Set([
  "PAGE",
  "LISTING",
  "TURN",
  "FLAG-02",
  "FLAG-14",
  "FLAG-85",
  "DISPLAY",
  "CALLINTERFACE",
  "CALLINT",
  "CALL-CONVENTION",
  "INLINE",
  "DATA",
]);
/** `$SET` options that would change what a program computes. */
const REFUSED_OPTIONS = /^(CHARSET|SIGN|DEFAULTBYTE|NATIVE|ADDSYN|MAKESYN|OVERRIDE|PERFORM-TYPE)$/;
const NEUTRAL_VALUES = /^(ASCII|32|MF)$/i;
const RELATIONS: Readonly<Record<string, string>> = { EQUAL: "=", EQUALS: "=", GREATER: ">", LESS: "<" };

function unquote(word: string): string {
  return word.replace(/^["'(]|["')]$/g, "");
}

/** The directives of one file. */
export class Directives {
  private readonly open: Conditional[] = [];

  constructor(
    public format: Format,
    private readonly settings: Settings,
    private readonly parameters: Readonly<Record<string, string>>,
    private readonly reporter: Reporter,
  ) {}

  get active(): boolean {
    return this.open.at(-1)?.active ?? true;
  }

  /** `text` follows the `>>` or `$`. */
  apply(text: string, span: Span): void {
    const words = (text.match(/"[^"]*"|'[^']*'|\([^)]*\)|[<>=]+|[^\s"'(<>=,]+/g) ?? [])
      .map((word) => (/^["']/.test(word) ? word : word.toUpperCase().replace(/\.$/, "")))
      .filter((word) => !["", "IS", "AS", "THAN", "TO", "FORMAT"].includes(word));
    const [name = "", ...rest] = words;
    if (this.applyConditional(name, rest, span) || !this.active) return;
    if (name === "SOURCE") this.setFormat(rest[0] ?? "", span);
    else if (name === "DEFINE") this.define(rest, span);
    else if (name === "SET") this.set(rest, span);
    else if (!WITHOUT_EFFECT.has(name)) this.reporter.error(span, `the directive ${name} is not supported`);
  }

  applyCard(options: string): void {
    if (/\b(TRUNC *\( *BIN|NOTRUNC)/i.test(options)) this.settings.fullRangeBinary = true;
    if (/\bAPOST\b/i.test(options)) this.settings.apostrophe = true;
    const sign = /\b(?:DISPSIGN|DS) *[("'] *([CS])/i.exec(options)?.[1].toUpperCase();
    if (sign) this.settings.signDisplay = sign === "S" ? "separate" : "overpunched";
  }

  finish(): void {
    for (const { span } of this.open) this.reporter.error(span, "this conditional directive is never ended");
  }

  private applyConditional(name: string, rest: string[], span: Span): boolean {
    if (name === "IF" || name === "EVALUATE") {
      const active = this.active && name === "IF" && this.holds(rest, span);
      this.open.push({ active, taken: active || !this.active, span, subject: name === "IF" ? undefined : rest });
      return true;
    }
    if (!["ELSE", "ELIF", "ELSE-IF", "WHEN", "END-IF", "END", "END-EVALUATE"].includes(name)) return false;
    const top = this.open.at(-1);
    if (!top) this.reporter.error(span, `the directive ${name} has no IF or EVALUATE before it`);
    else if (name.startsWith("END")) this.open.pop();
    else {
      top.active = !top.taken && (name === "ELSE" || rest[0] === "OTHER" || this.selects(top, rest, span));
      top.taken ||= top.active;
    }
    return true;
  }

  private selects({ subject }: Conditional, words: string[], span: Span): boolean {
    if (!subject || subject[0] === "TRUE") return this.holds(words, span);
    if (words.length === 1) return this.holds([subject[0], "=", words[0]], span);
    return this.holds([subject[0], ">=", words[0], "AND", subject[0], "<=", words[2] ?? ""], span);
  }

  // condition = simple (("AND" | "OR") simple)*
  private holds(words: readonly string[], span: Span): boolean {
    const alternatives: string[][][] = [[[]]];
    for (const [index, word] of words.entries()) {
      const terms = alternatives[alternatives.length - 1];
      if (word === "OR" && words[index + 1] !== "EQUAL") alternatives.push([[]]);
      else if (word === "AND") terms.push([]);
      else if (word !== "OR") terms[terms.length - 1].push(word);
    }
    return alternatives.some((terms) => terms.every((term) => this.holdsSimple(term, span)));
  }

  // simple = name "NOT"? ("DEFINED" | "SET") | operand "NOT"? relation operand
  private holdsSimple(term: readonly string[], span: Span): boolean {
    const negated = term.includes("NOT");
    const words = term.filter((word) => word !== "NOT");
    if (words[1] === "DEFINED" || words[1] === "SET") {
      return (this.settings.defines.has(words[0]) || ["P64", "LITTLE-ENDIAN"].includes(words[0])) !== negated;
    }
    const relation = words.slice(1, -1).map((word) => RELATIONS[word] ?? word);
    if (!/^[<>=]+$/.test(relation.join(""))) {
      this.reporter.error(span, "this directive's condition is not understood", {
        help: "write NAME IS DEFINED, or compare a name with a literal",
      });
      return false;
    }
    const [left, right] = [words[0], words[words.length - 1]].map((word) => this.valueOf(word));
    if (left === undefined || right === undefined) return negated;
    return relation.join("").includes(left < right ? "<" : left > right ? ">" : "=") !== negated;
  }

  private valueOf(word: string): string | number | undefined {
    const value = /^["'\d+-]/.test(word) ? word : this.settings.defines.get(word);
    return value === undefined ? undefined : /^[+-]?[\d.]+$/.test(value) ? Number(value) : unquote(value);
  }

  private setFormat(word: string, span: Span): void {
    const format = unquote(word).toLowerCase();
    if (format === "fixed" || format === "free" || format === "variable") this.format = format;
    else this.reporter.error(span, "the source format must be FIXED, FREE or VARIABLE");
  }

  // define = "CONSTANT"? name "AS"? (literal | "PARAMETER" | "OFF") "OVERRIDE"?
  private define(words: string[], span: Span): void {
    const { defines, constants } = this.settings;
    const constant = words[0] === "CONSTANT";
    const [name, value] = constant ? words.slice(1) : words;
    if (value === undefined) this.reporter.error(span, "DEFINE needs a name and a value");
    else if (value === "OFF") defines.delete(name);
    else if (value !== "PARAMETER") defines.set(name, defines.get(value) ?? value);
    else if (this.parameters[name] !== undefined) defines.set(name, this.parameters[name]);
    if (constant) constants.add(name);
  }

  private set(words: string[], span: Span): void {
    for (const [index, option] of words.entries()) {
      const value = words[index + 1] ?? "";
      if (option === "SOURCEFORMAT" || option === "SOURCE-FORMAT") this.setFormat(value, span);
      else if (option === "CONSTANT")
        this.define([option, value, (words[index + 2] ?? "").replace(/^\(|\)$/g, "")], span);
      else if (option === "NOTRUNC") this.settings.fullRangeBinary = true;
      else if (option === "INTRINSICS") this.settings.allIntrinsics = true;
      else if (option === "IBMCOMP") this.settings.wordBinary = true;
      else if (option === "DISPSIGN") this.applyCard(option + value);
      else if (option === "APOST") this.settings.apostrophe = true;
      else if (option.endsWith("ODOSLIDE")) this.settings.slide = option === "ODOSLIDE";
      else if (REFUSED_OPTIONS.test(option) && !NEUTRAL_VALUES.test(unquote(value))) {
        this.reporter.error(span, `the option ${option} is not supported`);
      }
    }
  }
}
