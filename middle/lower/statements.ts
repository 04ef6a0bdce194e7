/** Hands each statement to the module of its family. */

import type { Statement } from "../../frontend/model/index.ts";
import { GOBACK } from "../ir/ir.ts";
import { lowerCompute, lowerDivide } from "./arithmetic.ts";
import { lowerCall, lowerCancel } from "./calls.ts";
import { lowerAccept, lowerDisplay } from "./console.ts";
import type { Context } from "./context.ts";
import { goTo, lowerBlock, lowerGoToDepending, lowerIf, lowerLeave, lowerRepeat, perform } from "./control.ts";
import { lowerFileStatement } from "./files/index.ts";
import { lowerJsonGenerate } from "./markup/json-generate.ts";
import { lowerJsonParse } from "./markup/json-parse.ts";
import { lowerXmlGenerate } from "./markup/xml-generate.ts";
import { move } from "./move.ts";
import { smallIntegerOf } from "./operands.ts";
import { lowerAllocate, lowerFree, lowerSetAddress } from "./pointers.ts";
import { lowerScreenAccept, lowerScreenDisplay } from "./screens.ts";
import { lowerSearch, lowerSearchAll } from "./search.ts";
import { lowerTextStatement } from "./strings/index.ts";

export function lowerStatement(cx: Context, statement: Statement): unknown {
  switch (statement.kind) {
    case "move":
      return move(cx, statement.source, statement.targets);
    case "compute":
      return lowerCompute(cx, statement);
    case "divide":
      return lowerDivide(cx, statement);
    case "setAddress":
      return lowerSetAddress(cx, statement);
    case "allocate":
      return lowerAllocate(cx, statement);
    case "free":
      return lowerFree(cx, statement);
    case "setSwitch":
      return cx.routine("setSwitch", statement.number, statement.on);
    case "if":
      return lowerIf(cx, statement);
    case "block":
      return lowerBlock(cx, statement);
    case "leave":
      return lowerLeave(cx, statement);
    case "loop":
      return cx.loop(() => cx.statements(statement.body));
    case "repeat":
      return lowerRepeat(cx, statement);
    case "perform":
      return perform(cx, statement.range);
    case "goto":
      return goTo(cx, statement.target);
    case "gotoDepending":
      return lowerGoToDepending(cx, statement);
    case "stop":
      return cx.routine("stop", smallIntegerOf(cx, statement.status ?? cx.program.returnCode));
    case "goback":
      return cx.end({ kind: "leave", args: [], edges: [], name: GOBACK });
    case "fail":
      return cx.fail(statement.message);
    case "search":
      return lowerSearch(cx, statement);
    case "searchAll":
      return lowerSearchAll(cx, statement);
    case "tally":
    case "replace":
    case "convert":
    case "string":
    case "unstring":
      return lowerTextStatement(cx, statement);
    case "display":
      return lowerDisplay(cx, statement);
    case "accept":
      return lowerAccept(cx, statement);
    case "screenDisplay":
      return lowerScreenDisplay(cx, statement);
    case "screenAccept":
      return lowerScreenAccept(cx, statement);
    case "jsonGenerate":
      return lowerJsonGenerate(cx, statement);
    case "jsonParse":
      return lowerJsonParse(cx, statement);
    case "xmlGenerate":
      return lowerXmlGenerate(cx, statement);
    case "call":
      return lowerCall(cx, statement);
    case "cancel":
      return lowerCancel(cx, statement);
    default:
      return lowerFileStatement(cx, statement);
  }
}
