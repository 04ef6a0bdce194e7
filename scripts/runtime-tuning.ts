/** Changes to the compiled runtime that suit the engines, and that AssemblyScript has no way to ask for. */
import binaryen from "binaryen";
import { NARROW_PREFIX, PARAMETERS_IN_REGISTERS } from "../backend-wasm/convention.ts";

/** An S-expression of WebAssembly's text format. */
type Form = string | Form[];

function parse(text: string): Form[] {
  const open: Form[][] = [[]];
  for (const [token] of text.matchAll(/\(;.*?;\)|;;.*|[()]|\$?"(?:\\.|[^"\\])*"|[^\s()]+/g)) {
    if (token === "(") open.push([]);
    else if (token === ")") open[open.length - 2].push(open.pop() ?? []);
    else if (!/^[(;];/.test(token)) open[open.length - 1].push(token);
  }
  return open[0][0] as Form[];
}

const print = (form: Form): string => (typeof form === "string" ? form : `(${form.map(print).join(" ")})`);

const partsNamed = (form: Form[], head: string): Form[][] =>
  form.filter((part): part is Form[] => Array.isArray(part) && part[0] === head);

/** The form and all the lists in it, the innermost first. */
const listsIn = (form: Form): Form[][] => (typeof form === "string" ? [] : [...form.flatMap(listsIn), form]);

/** Gives the function 64-bit parameters where `convention.ts` says. Returns their positions. */
function widenParameters(func: Form[]): number[] {
  const params = partsNamed(func, "param");
  const late = params.filter(([, , type], at) => at >= PARAMETERS_IN_REGISTERS && type === "i32");
  const declarations = [...params, ...partsNamed(func, "result"), ...partsNamed(func, "local")];
  const locals = late.map(([, name]) => ["local", name, "i32"]);
  const prologue = late.map(([, name]) => ["local.set", name, ["i32.wrap_i64", ["local.get", `${name}.wide`]]]);
  func.splice(2 + declarations.length, 0, ...locals, ...prologue);
  for (const param of late) param.splice(1, 2, `${param[1]}.wide`, "i64");
  return late.map((param) => params.indexOf(param));
}

function widened(operand: Form): Form {
  return operand[0] === "i32.const" ? ["i64.const", operand[1]] : ["i64.extend_i32_u", operand];
}

/** A function that only calls this one, as it is before its parameters are widened. */
function narrowTwin(func: Form[]): Form[] {
  const params = structuredClone(partsNamed(func, "param"));
  const call = ["call", func[1], ...params.map(([, name]) => ["local.get", name])];
  return ["func", `$${NARROW_PREFIX}${func[1].slice(1)}`, ...params, ...partsNamed(func, "result"), call];
}

/** JavaScript's callers go on giving numbers, through twins. */
function widenCalls(module: Form[]): void {
  const wide = partsNamed(module, "func").filter((func) => partsNamed(func, "param").length > PARAMETERS_IN_REGISTERS);
  for (const [, , target] of partsNamed(module, "export")) {
    const func = wide.find(([, name]) => name === target[1]);
    if (!func || typeof target === "string") continue;
    const twin = narrowTwin(func);
    module.push(twin);
    target[1] = twin[1];
  }
  const positions = new Map(wide.map((func) => [func[1], widenParameters(func)]));
  for (const list of listsIn(module))
    if (list[0] === "call") for (const at of positions.get(list[1]) ?? []) list[2 + at] = widened(list[2 + at]);
}

const LARGEST_TURNED_LOOP = 60;
const LARGEST_REPEATED_TEST = 6;

/**
 * AssemblyScript tests at the top of a loop, which costs each round two jumps. A small loop that calls nothing is turned
 * to test once before it, and then at its bottom.
 */
function turnLoop(loop: Form[]): void {
  const [, label, only] = loop;
  if (loop.length !== 3 || only[0] !== "if" || only.length !== 3 || typeof only === "string") return;
  const [, test, then] = only;
  const lists = listsIn(loop);
  const isSmall = lists.length <= LARGEST_TURNED_LOOP && listsIn(test).length <= LARGEST_REPEATED_TEST;
  const endsInOnlyJump =
    print(then.at(-1) ?? "") === print(["br", label]) && lists.filter((list) => list.includes(label)).length === 2;
  if (!isSmall || !endsInOnlyJump || lists.some(([head]) => head === "call")) return;
  const turned = ["loop", label, ...then.slice(1, -1), ["br_if", label, structuredClone(test)]];
  loop.splice(0, loop.length, "if", test, ["then", turned]);
}

/** Names of locals would go into the section of names, which a build keeps even for the functions that it empties. */
function numberLocals(func: Form[]): void {
  const declarations = [...partsNamed(func, "param"), ...partsNamed(func, "local")];
  const names = declarations.map((declaration) => declaration.splice(1, 1)[0]);
  for (const list of listsIn(func)) if (`${list[0]}`.startsWith("local.")) list[1] = `${names.indexOf(list[1])}`;
}

export function tuneRuntime(binary: Uint8Array): Uint8Array {
  const original = binaryen.readBinary(binary);
  const module = parse(original.emitText());
  widenCalls(module);
  for (const list of listsIn(module)) if (list[0] === "loop") turnLoop(list);
  for (const func of partsNamed(module, "func")) numberLocals(func);
  const tuned = binaryen.parseText(print(module));
  tuned.setFeatures(original.getFeatures());
  binaryen.setDebugInfo(true);
  return tuned.emitBinary();
}
