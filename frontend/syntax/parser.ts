/** The cursor together with what is known of the program that it is in. */
import { MAX_PARENTHESIS_DEPTH, MAX_SUGGESTIONS } from "../limits.ts";
import type { Session, TokenizedSource } from "../program/session.ts";
import type { Unit } from "../program/unit.ts";
import type { Token } from "../source/tokens.ts";
import { Cursor } from "./cursor.ts";
import { KEYWORDS, RESERVED } from "./words.ts";

export class Parser extends Cursor {
  private nesting = 0;

  constructor(
    readonly session: Session,
    readonly source: TokenizedSource,
    readonly unit: Unit,
  ) {
    super(source.tokens, session.reporter);
  }

  /** Whether the token can be a use of a name. */
  atName(token = this.token): boolean {
    if (token.kind !== "word" || RESERVED.has(token.text)) return false;
    return !KEYWORDS.has(token.text) || this.unit.declares(token.text);
  }

  /** Takes a word that declares or uses a name. */
  name(what: string): Token {
    if (this.token.kind !== "word") this.expected(what);
    if (RESERVED.has(this.token.text)) this.expected(what, { help: `${this.token.text} is a reserved word` });
    return this.next();
  }

  /** Parses something that can hold itself, such as a parenthesis. */
  nested<Result>(parse: () => Result): Result {
    if (this.nesting >= MAX_PARENTHESIS_DEPTH) {
      this.fail(this.token, `this expression is nested more than ${MAX_PARENTHESIS_DEPTH} deep`);
    }
    this.nesting++;
    try {
      return parse();
    } finally {
      this.nesting--;
    }
  }

  /** Reports a name that nothing declares, once. */
  undefinedName(token: Token, message: string, help: () => string | undefined): never {
    const { unknownNames } = this.unit;
    if (this.reporter.declarationsLost || unknownNames.has(token.text)) this.abandon();
    unknownNames.add(token.text);
    return this.fail(token, message, { help: unknownNames.size <= MAX_SUGGESTIONS ? help() : undefined });
  }
}
