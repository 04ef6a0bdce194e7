/** The WebAssembly instruction for each machine operation of the IR. */
import binaryen from "#binaryen";
import type { Type, Value } from "../middle/ir/ir.ts";

type Expression = binaryen.ExpressionRef;

export function wasmType(type: Type): binaryen.Type {
  if (type === "int") throw new Error("an int has reached the backend");
  return type === "void" ? binaryen.none : binaryen[type];
}

const NAMES: Partial<Record<Value["op"], string>> = {
  div: "div_s",
  rem: "rem_s",
  divu: "div_u",
  remu: "rem_u",
  shr: "shr_s",
  shru: "shr_u",
  lt: "lt_s",
  le: "le_s",
  ltu: "lt_u",
  leu: "le_u",
};

/** Makes an instruction by its name in the text format, such as `i64.add`. */
export function instruction(wasm: binaryen.Module, name: string, ...operands: (number | number[])[]): Expression {
  const dot = name.indexOf(".");
  const make: unknown = Reflect.get(wasm, name.slice(0, dot))?.[name.slice(dot + 1)];
  if (typeof make !== "function") throw new Error(`there is no instruction ${name}`);
  return make(...operands);
}

export function constantOf(wasm: binaryen.Module, type: Type, value: bigint): Expression {
  return type === "i64" ? wasm.i64.const(value) : wasm.i32.const(Number(value));
}

/** An i32 as an i64 whose upper half may be anything; any other operand as it is. */
export function widened(wasm: binaryen.Module, operand: Expression): Expression {
  if (binaryen.getExpressionType(operand) !== binaryen.i32) return operand;
  if (binaryen.getExpressionId(operand) !== binaryen.ConstId) return wasm.i64.extend_u(operand);
  return wasm.i64.const(BigInt((binaryen.getExpressionInfo(operand) as binaryen.ConstInfo).value as number));
}

export function load(
  wasm: binaryen.Module,
  { type, size = 0, name }: Value,
  offset: number,
  address: Expression,
): Expression {
  const isWhole = size === { i32: 4, i64: 8, v128: 16, int: 0, void: 0 }[type];
  return instruction(wasm, `${type}.load${isWhole ? "" : `${size * 8}_${name ? "s" : "u"}`}`, offset, 1, address);
}

export function store(
  wasm: binaryen.Module,
  { args, size = 0 }: Value,
  offset: number,
  address: Expression,
  value: Expression,
): Expression {
  const { type } = args[1];
  const isWhole = size === { i32: 4, i64: 8, v128: 16, int: 0, void: 0 }[type];
  return instruction(wasm, `${type}.store${isWhole ? "" : size * 8}`, offset, 1, address, value);
}

function vectorOperation(wasm: binaryen.Module, { name = "", value }: Value, operands: Expression[]): Expression {
  if (value === undefined) return instruction(wasm, name, ...operands);
  if (name !== "v128.const") return instruction(wasm, name, operands[0], Number(value), ...operands.slice(1));
  return wasm.v128.const(Array.from({ length: 16 }, (_, at) => Number((value >> BigInt(at * 8)) & 0xffn)));
}

/** An operation with no effect. `operand` gives an argument, and may be asked for that of `abs` more than once. */
export function pureOperation(wasm: binaryen.Module, value: Value, operand: (arg: Value) => Expression): Expression {
  const { op, type, args } = value;
  const from = args[0]?.type;
  switch (op) {
    case "simd":
      return vectorOperation(wasm, value, args.map(operand));
    case "select":
      return wasm.select(operand(args[0]), operand(args[1]), operand(args[2]));
    case "convert":
    case "unsigned":
      if (from === type) return operand(args[0]);
      return instruction(
        wasm,
        type === "i32" ? "i32.wrap" : `i64.extend_${op === "convert" ? "s" : "u"}`,
        operand(args[0]),
      );
    case "abs": {
      const sign = (): Expression => instruction(wasm, `${type}.shr_s`, operand(args[0]), constantOf(wasm, type, 63n));
      return instruction(wasm, `${type}.sub`, instruction(wasm, `${type}.xor`, operand(args[0]), sign()), sign());
    }
    default:
      if (op === "eq" && args[1].op === "const" && args[1].value === 0n)
        return instruction(wasm, `${from}.eqz`, operand(args[0]));
      return instruction(wasm, `${from}.${NAMES[op] ?? op}`, ...args.map(operand));
  }
}
