/**
 * Gives every `int` a machine form: two `i64`, standing for `high * 2^64 + low` (see `runtime-as/numbers/wide.ts`).
 * Where the range fits 64 bits, `high` is the constant 0 and the operation is one instruction. Otherwise the
 * operation tests whether its operands happen to be small, and calls the runtime only if they are not.
 */

import { largest, rangeOf, TYPE_RANGES, within } from "../analysis/intervals.ts";
import { Builder } from "../ir/builder.ts";
import { applyReplacements, GONE, rewriteBlock } from "../ir/edit.ts";
import { bitLength, magnitude } from "../ir/fold.ts";
import { reversePostorder } from "../ir/graph.ts";
import { addArea, type Block, constantOf, type Func, type Interval, type Module, resolve, Value } from "../ir/ir.ts";
import { signatureOf } from "../routines.ts";
import { isShortDivisor, type Pair, productOfWords, quotientOfPair } from "./pairs.ts";

const I64_MAX = TYPE_RANGES.i64.max;
/** Below this, a value and the sum of two such have no need of the runtime's heap. */
const PAIR_LIMIT = 2n ** 125n;
/** From here on the runtime keeps a value on its heap, and constants must agree with it. */
const BIG_FROM = 0x7ffffffffffffffen << 64n;

class Expander extends Builder {
  private readonly pairs = new Map<Value, Pair>();
  private isHot = false;

  constructor(
    module: Module,
    func: Func,
    private readonly plain: boolean,
    private readonly hot: ReadonlySet<Block>,
  ) {
    super(module, func);
  }

  private range = (value: Value): Interval =>
    this.plain && value.op !== "const" ? TYPE_RANGES[value.type] : rangeOf(value);
  private isSmall = (value: Value): boolean => within(this.range(value), TYPE_RANGES.i64);
  private isPair = (value: Value): boolean => largest(this.range(value)) < PAIR_LIMIT;
  private small = (low: Value): Pair => [low, this.i64(0)];

  private pairOf = (value: Value): Pair => {
    const known = constantOf(value);
    if (known === undefined) {
      const pair = this.pairs.get(value);
      if (!pair) throw new Error(`v${value.id} is used before it is defined`);
      return pair;
    }
    if (magnitude(known) < BIG_FROM) return [this.i64(known), this.i64((known - BigInt.asIntN(64, known)) >> 64n)];
    const count = Math.ceil(bitLength(magnitude(known)) / 32);
    const limbs = Uint8Array.from({ length: count * 4 }, (_, at) =>
      Number((magnitude(known) >> BigInt(at * 8)) & 0xffn),
    );
    return this.wide("wideConstant", this.data(limbs), this.i32(count), this.i32(Number(known < 0n)));
  };

  /** Calls a routine whose arguments are already in machine form, giving it a slot if it wants one. */
  private machineCall(name: string, args: Value[]): Value {
    const { params, result } = signatureOf(name);
    const slot = params.includes("slot") ? [this.address(addArea(this.module, "slot", 16))] : [];
    return this.emit("routine", result === "int" ? "i64" : result, [...args, ...slot], { name });
  }

  private wide(name: string, ...args: Value[]): Pair {
    return [this.machineCall(name, args), this.routine("wideHigh")];
  }

  /** What a routine gives. A loop has the two commonest written out. */
  private general(name: string, args: Value[]): Pair {
    const [a, aHigh, b, bHigh] = args;
    if (!this.isHot || !bHigh || constantOf(bHigh) !== 0n) return this.wide(name, ...args);
    const divisor = constantOf(b) ?? 0n;
    if (name === "pairDiv" && isShortDivisor(divisor)) return quotientOfPair(this, [a, aHigh], divisor);
    return name === "pairMul" && constantOf(aHigh) === 0n ? productOfWords(this, a, b) : this.wide(name, ...args);
  }

  /** `usual` if `trouble` is zero, and else what the routine gives. */
  private guarded(trouble: Value, usual: () => Value, name: string, args: Value[]): Pair {
    if (this.plain || (constantOf(trouble) ?? 0n) !== 0n) return this.general(name, args);
    if (constantOf(trouble) === 0n) return this.small(usual());
    const [slow, fast, done] = [this.newBlock(), this.newBlock(), this.newBlock("i64", "i64")];
    slow.cold = true;
    this.branch(trouble, slow, fast);
    this.block = slow;
    this.jump(done, ...this.general(name, args));
    this.block = fast;
    this.enter(done, ...this.small(usual()));
    return [done.params[0], done.params[1]];
  }

  private anyHigh = (...pairs: Pair[]): Value => this.ne(pairs.map(([, high]) => high).reduce(this.or), 0);
  private outside = (low: Value, limit: bigint): Value => this.ltu(limit * 2n, this.add(low, limit));

  private sum(value: Value, [a, aHigh]: Pair, [b, bHigh]: Pair): Pair {
    const adds = value.op === "add";
    const low = this.binary(value.op, a, b);
    if (value.args.every(this.isPair) && this.isSmall(value)) return this.small(low);
    const overflow = this.shr(this.and(this.xor(a, low), adds ? this.xor(b, low) : this.xor(a, b)), 63);
    if (value.args.every(this.isPair)) {
      return [low, this.add(this.binary(value.op, aHigh, bHigh), this.and(overflow, this.or(this.shr(a, 63), 1)))];
    }
    return this.guarded(
      this.anyHigh([a, aHigh], [b, bHigh], [low, overflow]),
      () => low,
      adds ? "wideAdd" : "wideSub",
      [a, aHigh, b, bHigh],
    );
  }

  private product(value: Value, left: Pair, right: Pair): Pair {
    const [[a], [b]] = [left, right];
    if (value.args.every(this.isPair) && this.isSmall(value)) return this.small(this.mul(a, b));
    const factor = constantOf(value.args[1]);
    const spareBits = (word: Value): Value => this.emit("clz", "i64", [this.xor(word, this.shr(word, 63))]);
    const overflows = factor
      ? this.outside(a, I64_MAX / magnitude(factor))
      : this.lt(this.add(spareBits(a), spareBits(b)), 66);
    const wide = this.anyHigh(left, right);
    const name = this.isPair(value) && value.args.every(this.isPair) ? "pairMul" : "wideMul";
    return this.guarded(constantOf(wide) === 1n ? wide : this.or(wide, overflows), () => this.mul(a, b), name, [
      ...left,
      ...right,
    ]);
  }

  /** Division of machine words; by a multiplication where the dividend is short enough for one. */
  private divideWords(op: "div" | "rem", a: Value, b: Value, dividend: Interval, divisor: Interval): Value {
    if (dividend.min < 0n || divisor.min <= 0n) return this.binary(op, a, b);
    for (let shift = 0n; op === "div" && divisor.min === divisor.max && shift < 64n; shift++) {
      const factor = ((1n << shift) + divisor.min - 1n) / divisor.min;
      if (factor * dividend.max >= 1n << 64n) break;
      if ((factor * divisor.min - (1n << shift)) * dividend.max < 1n << shift)
        return this.shru(this.mul(a, factor), shift);
    }
    return this.binary(op === "div" ? "divu" : "remu", a, b);
  }

  private division(value: Value, op: "div" | "rem", left: Pair, right: Pair): Pair {
    const [dividend, divisor] = value.args.map(this.range);
    const name = `${value.args.every(this.isPair) ? "pair" : "wide"}${op === "div" ? "Div" : "Rem"}`;
    const usual = (): Value => this.divideWords(op, left[0], right[0], dividend, divisor);
    // The lowest i64 over -1 would trap.
    const traps = dividend.min < -I64_MAX && divisor.min < 0n ? this.eq(right[0], -1) : this.i32(0);
    const wide = this.anyHigh(left, right);
    const general = (): Pair =>
      this.guarded(constantOf(wide) === 1n ? wide : this.or(wide, traps), usual, name, [...left, ...right]);
    if (value.name !== "seldom" || this.plain) return general();

    const limit = divisor.min - 1n;
    let cuts: Value;
    if (limit <= I64_MAX)
      cuts = this.or(this.anyHigh(left), dividend.min >= 0n ? this.ltu(limit, left[0]) : this.outside(left[0], limit));
    else cuts = this.outside(left[1], limit >> 64n > 0n ? (limit >> 64n) - 1n : 0n);
    const kept = this.isSmall(value) ? 1 : 2;
    const [low, high = this.i64(0)] = this.unless(cuts, left.slice(0, kept), () => general().slice(0, kept));
    return [low, high];
  }

  private comparison({ op, args }: Value, left: Pair, right: Pair): Value {
    const general = (): Value => this.binary(op, this.machineCall("wideCompare", [...left, ...right]), 0, "i32");
    if (this.plain) return general();
    const lows = this.binary(op, left[0], right[0], "i32");
    if (args.every(this.isSmall)) return lows;
    if (!args.every(this.isPair)) return this.unless(this.anyHigh(left, right), [lows], () => [general()])[0];
    return this.select(this.eq(left[1], right[1]), lows, this.binary(op, left[1], right[1], "i32"));
  }

  private lowWord(value: Value): Value {
    const pair = this.pairOf(value);
    return this.isPair(value) ? pair[0] : this.machineCall("wideLowWord", [...pair]);
  }

  /** The range is kept, for `addresses.ts`. */
  private narrowed({ type, args, range }: Value): Value {
    const low = this.lowWord(args[0]);
    const word = this.convert(type, low);
    if (word !== low && word.op !== "const") word.range = range;
    return word;
  }

  /** The nearest `i64`. */
  private clamped(value: Value): Value {
    if (value.type !== "int") return this.convert("i64", value);
    const pair = this.pairOf(value);
    if (this.isSmall(value)) return pair[0];
    const negative = (): Value => this.lt(this.machineCall("wideCompare", [...pair, this.i64(0), this.i64(0)]), 0);
    return this.unless(this.anyHigh(pair), [pair[0]], () => [this.select(negative(), this.i64(-I64_MAX), I64_MAX)])[0];
  }

  private expandCheck({ args, name = "" }: Value): void {
    const [value, least, most] = args.map((arg) => this.clamped(arg));
    const [lower, upper] = [this.range(args[1]), this.range(args[2])];
    let fails: Value;
    if (args[0].type === "i32" && constantOf(least) === 0n && constantOf(most) === 0n) [fails] = args;
    // One unsigned comparison does, where the number of allowed values is neither negative nor too large for it.
    else if (lower.max <= upper.min + 1n && upper.max - lower.min < I64_MAX)
      fails = this.leu(this.sub(most, this.sub(least, 1)), this.sub(value, least));
    else fails = this.or(this.lt(value, least), this.gt(value, most));
    const failure = this.newBlock();
    failure.cold = true;
    this.jumpIf(fails, failure);
    const [next, message] = [this.block, new TextEncoder().encode(name)];
    this.block = failure;
    this.routine("failWithNumber", this.data(message), message.length, value);
    this.block = next;
  }

  private fromWord(word: Value, signed: boolean): Pair {
    if (signed || word.type === "i32")
      return this.small(signed ? this.convert("i64", word) : this.unsigned("i64", word));
    return [word, this.shru(word, 63)];
  }

  private integerResult(value: Value): Pair {
    const { op, args, format } = value;
    if (op === "convert" || op === "unsigned") return this.fromWord(args[0], op === "convert");
    if (op === "routine") return this.wide(value.name ?? "", ...this.flattened(args));
    if (op === "load.num" && format) {
      if (format.size === 16) return [this.load(args[0], 8), this.load(this.add(args[0], 8), 8)];
      return this.small(
        this.emit("load", "i64", args, { size: format.size, name: format.size < 8 ? "signed" : undefined }),
      );
    }
    if (op === "wrap" && format) {
      const unused = 64 - format.size * 8;
      return this.fromWord(
        this.binary(format.signed ? "shr" : "shru", this.shl(this.lowWord(args[0]), unused), unused),
        format.signed,
      );
    }
    if (op === "select") {
      const [yes, no] = args.slice(1).map(this.pairOf);
      return [this.select(args[0], yes[0], no[0]), this.select(args[0], yes[1], no[1])];
    }
    const [left, right] = args.map(this.pairOf);
    if (op === "add" || op === "sub") return this.sum(value, left, right);
    if (op === "mul") return this.product(value, left, right);
    if (op === "div" || op === "rem") return this.division(value, op, left, right);
    if (op !== "abs") throw new Error(`${op} cannot give an int here`);
    const trouble =
      largest(this.range(args[0])) <= I64_MAX
        ? this.i32(0)
        : this.or(this.anyHigh(left), this.eq(left[0], -I64_MAX - 1n));
    return this.guarded(trouble, () => this.abs(left[0]), "wideAbs", [...left]);
  }

  private flattened = (args: readonly Value[]): Value[] =>
    args.flatMap((arg) => (arg.type === "int" ? this.pairOf(arg) : arg));

  private expand = (value: Value): Value | typeof GONE | undefined => {
    const { op, type, args, format } = value;
    if (type === "int") {
      const pair = this.integerResult(value);
      this.pairs.set(value, this.isSmall(value) ? this.small(pair[0]) : pair);
    } else if (op === "check") this.expandCheck(value);
    else if (op === "routine") return this.machineCall(value.name ?? "", this.flattened(args));
    else if (!args.some((arg) => arg.type === "int")) return undefined;
    else if (op === "convert" || op === "unsigned") return this.narrowed(value);
    else if (op === "store.num" && format) {
      const [low, high] = this.pairOf(args[1]);
      this.store(args[0], Math.min(format.size, 8), low);
      if (format.size === 16) this.store(this.add(args[0], 8), 8, high);
    } else return this.comparison(value, this.pairOf(args[0]), this.pairOf(args[1]));
    return GONE;
  };

  run(): void {
    const order = reversePostorder(this.func);
    this.func.blocks = [...order];
    const originals = new Map(order.map((block) => [block, block.params]));
    for (const block of order) {
      block.params = block.params.flatMap((param) => {
        if (param.type !== "int") return param;
        const words = Array.from(
          { length: this.isSmall(param) ? 1 : 2 },
          () => new Value(++this.func.lastId, "param", "i64", []),
        );
        this.pairs.set(param, [words[0], words[1] ?? this.i64(0)]);
        return words;
      });
    }
    for (const block of order) {
      this.isHot = !this.plain && this.hot.has(block);
      rewriteBlock(this, block, this.expand);
      for (const edge of this.block.end.edges) {
        const params = originals.get(edge.block) ?? [];
        edge.args = edge.args.flatMap((arg, at) =>
          this.flattened([resolve(arg)]).slice(0, this.isSmall(params[at]) ? 1 : 2),
        );
      }
    }
    applyReplacements(this.func);
  }
}

export const isProductOrQuotient = ({ op, type }: Value): boolean => type === "int" && (op === "mul" || op === "div");

/** With `plain`, no range is trusted and no fast path is made: every operation is a call. */
export function expandIntegers(module: Module, func: Func, plain: boolean, hot: ReadonlySet<Block>): void {
  new Expander(module, func, plain, hot).run();
}
