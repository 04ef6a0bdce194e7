/** The passes, in order, and the loop that runs them. */

import { dropUnreachedFunctions, frequencies } from "./analysis/calls.ts";
import { hotBlocks } from "./analysis/heat.ts";
import { Effects } from "./analysis/memory.ts";
import { verify } from "./analysis/verify.ts";
import { foldAddresses } from "./expand/addresses.ts";
import { type ExpandOptions, expandFastPaths, expandNumbers, expandScans, expandTexts } from "./expand/index.ts";
import { expandIntegers, isProductOrQuotient } from "./expand/integers.ts";
import { viewRecords } from "./expand/views.ts";
import { located } from "./internal-error.ts";
import { mayLoop } from "./ir/graph.ts";
import type { Block, Func, Module } from "./ir/ir.ts";
import { within } from "./ir/places.ts";
import { bindParameters } from "./passes/bind-parameters.ts";
import { buildSsa } from "./passes/build-ssa.ts";
import { doLoopsInBulk } from "./passes/bulk-loops.ts";
import { clean } from "./passes/clean.ts";
import { removeDeadStores } from "./passes/dead-stores.ts";
import { makeWritesDirect } from "./passes/direct-writes.ts";
import { foldInitialValues } from "./passes/fold-initial.ts";
import { removeInnerDivisions } from "./passes/fractions.ts";
import { guardRecursion } from "./passes/guard-recursion.ts";
import { hoistInvariants } from "./passes/hoist.ts";
import { indexTables } from "./passes/index-tables.ts";
import { inline } from "./passes/inline.ts";
import { keepInLocals, scalarAreas } from "./passes/locals.ts";
import { mergeWrites } from "./passes/merge-writes.ts";
import { promoteFields } from "./passes/promote.ts";
import { narrowByRanges } from "./passes/ranges.ts";
import { recordChains } from "./passes/record-chains.ts";
import { resolvePerforms } from "./passes/resolve-performs.ts";
import { makeSelects } from "./passes/selects.ts";
import { setAsideSeldomRun } from "./passes/set-aside.ts";
import { simplify } from "./passes/simplify.ts";
import { splitLoops } from "./passes/split-loops.ts";
import { makeSwitches } from "./passes/switches.ts";
import { unrollLoops } from "./passes/unroll.ts";

export interface PipelineOptions extends ExpandOptions {
  /** Checks the IR's invariants after each pass. */
  readonly verify?: boolean;
  /** The pass to stop after, at its last place in the pipeline. */
  readonly last?: string;
  /** Called before each pass, with the share of them that is done. */
  readonly onPass?: (name: string, done: number) => void;
}

type Run = (module: Module, options: PipelineOptions) => void;

/** Gives `false` if it has left nothing to tidy. */
type FunctionPass = (func: Func) => unknown;

/** Runs a pass on each function that is `wanted`, and tidies up after it. `prepare` works out what they all share. */
const eachFunction =
  (prepare: (module: Module, options: PipelineOptions) => FunctionPass, wanted = (_: Func): boolean => true): Run =>
  (module, options) => {
    const funcs = [...module.functions.values()].filter(wanted);
    if (funcs.length === 0) return;
    const run = prepare(module, options);
    for (const func of funcs) within(func, () => run(func) !== false && clean(func));
  };

const isWorthOptimising = ({ seldom }: Func): boolean => !seldom;

const optimising = (run: (module: Module, func: Func) => unknown): Run =>
  eachFunction((module) => (func) => run(module, func), isWorthOptimising);

/** For a pass over the whole module, which gains nothing if all of it runs seldom. */
const optimisingAll =
  (run: Run): Run =>
  (module, options) => {
    if ([...module.functions.values()].some(isWorthOptimising)) run(module, options);
  };

const withEffects = (run: (module: Module, func: Func, effects: Effects) => unknown, wanted = isWorthOptimising): Run =>
  eachFunction((module) => {
    const effects = new Effects(module);
    return (func) => run(module, func, effects);
  }, wanted);

/** For a pass that gains nothing where code runs only once. */
const whereRepeated = (run: (module: Module, func: Func) => unknown): Run =>
  eachFunction((module, { everythingHot }) => {
    const frequency = frequencies(module);
    return (func) => (everythingHot || func.blocks.some((block) => frequency.get(block) !== 1)) && run(module, func);
  }, isWorthOptimising);

export const PASSES = {
  "build-ssa": eachFunction(() => buildSsa),
  "resolve-performs": (module) => {
    for (const func of resolvePerforms(module)) clean(func);
    dropUnreachedFunctions(module);
  },
  "guard-recursion": guardRecursion,
  "set-aside": (module, { everythingHot }) => everythingHot || setAsideSeldomRun(module),
  inline: optimisingAll(inline),
  "bind-parameters": optimisingAll(bindParameters),
  locals: eachFunction((module) => {
    const effects = new Effects(module);
    const scalars = scalarAreas(module, effects);
    return (func) => keepInLocals(module, func, scalars, effects);
  }, isWorthOptimising),
  simplify: withEffects(simplify),
  "dead-stores": optimisingAll(removeDeadStores),
  ranges: optimising((_, func) => narrowByRanges(func)),
  promote: optimisingAll(promoteFields),
  fractions: optimising(removeInnerDivisions),
  "direct-writes": makeWritesDirect,
  "fold-initial": foldInitialValues,
  "merge-writes": optimisingAll(mergeWrites),
  hoist: withEffects((_, func, effects) => hoistInvariants(func, effects), mayLoop),
  "bulk-loops": optimisingAll(doLoopsInBulk),
  "index-tables": indexTables,
  "expand-scans": expandScans,
  "expand-numbers": expandNumbers,
  views: viewRecords,
  "expand-text": expandTexts,
  "fast-paths": expandFastPaths,
  unroll: optimisingAll(unrollLoops),
  // The ranges choose each integer's machine form, so nothing may come between the two.
  "expand-integers": eachFunction((module, options) => {
    const hot = options.level < 2 ? new Set<Block>() : hotBlocks(module, isProductOrQuotient, options);
    return (func) => {
      const plain = options.level === 0 || func.seldom === true;
      if (!plain && narrowByRanges(func)) clean(func);
      expandIntegers(module, func, plain, hot);
    };
  }),
  switches: optimising(makeSwitches),
  selects: whereRepeated(makeSelects),
  addresses: whereRepeated(foldAddresses),
  "split-loops": splitLoops,
  "record-chains": recordChains,
} satisfies Record<string, Run>;

export type PassName = keyof typeof PASSES;

/** Each step, with the lowest `-O` level that takes it. */
export const PIPELINE: readonly (readonly [PassName, number])[] = [
  ["build-ssa", 0],
  ["resolve-performs", 0],
  ["guard-recursion", 0],
  ["set-aside", 1],
  ["inline", 2],
  ["bind-parameters", 2],
  // Once the addresses of parameters are values, an inlined subprogram's arguments no longer escape.
  ["locals", 2],
  ["simplify", 1],
  ["dead-stores", 2],
  // Promotion sizes each cell by the ranges of what is stored in it.
  ["ranges", 1],
  ["promote", 2],
  ["locals", 2],
  ["simplify", 2],
  ["ranges", 2],
  // Ranges turn items that never change into constants, which the rules can then cancel.
  ["simplify", 2],
  ["fractions", 1],
  ["direct-writes", 2],
  ["dead-stores", 1],
  ["fold-initial", 1],
  ["merge-writes", 1],
  ["hoist", 2],
  // A bulk write reaches past its `location` along the table, which `dead-stores` would not expect.
  ["bulk-loops", 2],
  // Last of all that follow memory as lowering left it: no later pass adds a write to a table.
  ["index-tables", 1],
  ["expand-scans", 0],
  ["expand-numbers", 0],
  ["views", 2],
  ["expand-text", 0],
  ["unroll", 2],
  ["fast-paths", 2],
  ["simplify", 1],
  ["hoist", 2],
  ["expand-integers", 0],
  ["switches", 1],
  ["selects", 1],
  ["addresses", 1],
  ["split-loops", 1],
  ["record-chains", 0],
];

export function runPipeline(module: Module, options: PipelineOptions): void {
  const end = PIPELINE.findLastIndex(([name]) => name === options.last) + 1;
  for (const [position, [name, level]] of PIPELINE.slice(0, end || undefined).entries()) {
    if (options.level < level) continue;
    options.onPass?.(name, position / PIPELINE.length);
    try {
      PASSES[name](module, options);
      if (options.verify) verify(module);
    } catch (error) {
      throw located(error, { stage: name });
    }
  }
}
