/** What programs pass one another besides their arguments: results that RETURN-CODE cannot hold, and their names. */
import { GROUP, INTEGER, POINTER, TEXT, wholeOf } from "../data/item.ts";
import { newTemporary, register, sharedVariable, WIDE_NUMBER } from "../data/registers.ts";
import { isNumeric } from "../expressions/classes.ts";
import { lengthOf, parseOperand } from "../expressions/operands.ts";
import type { Argument, Expr, Place, Ref, Statement } from "../model/index.ts";
import { numberLiteral, textLiteral, textOf } from "../syntax/literals.ts";
import { compare, move, when } from "./build.ts";
import type { ProcedureParser } from "./context.ts";

/** In the place of a text's length. */
const [IN_RETURN_CODE, IN_NUMBER] = [0, -1];
const NAME = { type: TEXT, size: 64 };

const resultLength = (p: ProcedureParser): Ref => sharedVariable(p, "RETURNING LENGTH", { type: INTEGER, size: 4 });
const resultNumber = (p: ProcedureParser): Ref => sharedVariable(p, "RETURNING NUMBER", WIDE_NUMBER);
const resultText = (p: ProcedureParser, size: number): Ref =>
  sharedVariable(p, "RETURNING TEXT", { type: GROUP, size });

function fitsReturnCode({ type, size }: Ref): boolean {
  if (type.kind !== "numeric" || type.scale !== 0) return false;
  return type.fullRange ? size < 4 || (size === 4 && type.signed) : type.digits <= 9;
}

/** What a program does with its RETURNING item as it ends. */
export function giveResult(p: ProcedureParser, place: Place, item: Ref): Statement[] {
  if (fitsReturnCode(item)) return [move(place, item, register(p, "RETURN-CODE"))];
  if (isNumeric(item)) return [move(place, item, resultNumber(p)), move(place, IN_NUMBER, resultLength(p))];
  return [move(place, item, resultText(p, item.size)), move(place, lengthOf(item), resultLength(p))];
}

/** What a CALL does first, and then, once RETURN-CODE is in `code`, to fill its RETURNING item. */
export function takeResult(p: ProcedureParser, place: Place, code: Ref, item: Ref): [Statement, Statement[]] {
  const length = resultLength(p);
  const text = resultText(p, item.size);
  const sliced = { ...text, type: TEXT, slice: { start: numberLiteral(1), length } };
  const bytes = isNumeric(item) ? item : { ...item, type: item.slice ? TEXT : GROUP };
  const branches = [
    { condition: compare(length, "=", IN_RETURN_CODE), body: [move(place, code, item)] },
    { condition: compare(length, "=", IN_NUMBER), body: [move(place, resultNumber(p), item)] },
    { condition: compare(length, "<", item.size), body: [move(place, sliced, bytes)] },
  ];
  const reset = move(place, IN_RETURN_CODE, length);
  return [reset, [{ kind: "if", place, branches, otherwise: [move(place, text, bytes)] }, reset]];
}

/** NUMBER-OF-CALL-PARAMETERS. */
export function argumentCount(p: ProcedureParser): Ref {
  const value = register(p, "NUMBER-OF-CALL-PARAMETERS");
  p.unit.prelude.push(callLibrary(p, p.place, "C$NARG", { by: "reference", value }));
  return value;
}

/** Calls a library routine, and leaves RETURN-CODE as it is. */
export function callLibrary(p: ProcedureParser, place: Place, name: string, ...args: Argument[]): Statement {
  const returning = newTemporary(p, "RETURNING", { type: INTEGER, size: 4 });
  return { kind: "call", place, target: textLiteral(name), args, returning, exception: {} };
}

// entry-address = ("ENTRY" | "ADDRESS" "OF" ("PROGRAM" | "ENTRY")) operand
// A procedure pointer holds the address of the program's name.
export function parseEntryAddress(p: ProcedureParser): Expr {
  const { token, place } = p;
  const name = parseOperand(p);
  if (name.kind === "string") {
    const text = textOf(name).trim();
    p.session.calls.push({ name: text, token });
    const holder = sharedVariable(p, `ENTRY ${text}`, NAME);
    holder.storage.initial = [move(place, textLiteral(text), holder)];
    return { kind: "address", of: holder };
  }
  const storage = p.unit.newStorage("ENTRY", NAME.size, "based");
  const pointer = newTemporary(p, "ENTRY", { type: POINTER, size: 8 });
  p.unit.prelude.push(
    { kind: "allocate", place, size: numberLiteral(NAME.size), storage, pointer, initialized: false },
    move(place, name, wholeOf(storage, TEXT)),
  );
  return pointer;
}

/** The name of the program that a procedure pointer stands for. */
export function nameBehind(p: ProcedureParser, place: Place, pointer: Ref): Ref {
  const storage = p.unit.newStorage(pointer.name, NAME.size, "based");
  const unset = when(place, compare(pointer, "=", 0), [{ kind: "fail", place, message: `${pointer.name} is NULL` }]);
  p.unit.prelude.push(unset, { kind: "setAddress", place, storage, address: pointer });
  return wholeOf(storage, TEXT);
}
