/**
 * Has loops take a record's fields from the file's buffer, and not from the copy that READ has just made. A load that
 * spans two recent stores must wait until all before them is done, so one record's work could not overlap the next's.
 *
 * A view is a cell with the distance from a record to the same bytes in a buffer; or 0, which leads to the record itself.
 * A READ that is written out sets it, and READ INTO passes it on. It is cleared before each write to the record and
 * each use of the file, so all of those must be in sight: neither's address may escape.
 */

import { type HeatOptions, hotBlocks } from "../analysis/heat.ts";
import { accessesOf, escapedAreas, extentOf, originOf } from "../analysis/memory.ts";
import type { Builder } from "../ir/builder.ts";
import { forEachArguments, GONE, rewriteFunction } from "../ir/edit.ts";
import { type Area, addArea, type Block, constantOf, type Location, type Module, type Value } from "../ir/ir.ts";
import { isShortTransfer } from "./records.ts";

/** Of the first `size` bytes of an area. */
interface View {
  readonly size: number;
  readonly cell: Area;
  readonly connectors: Set<Area>;
}

type Views = Map<Area | undefined, View>;

/** A copy of up to one vector is one store, which serves any load within it. */
const SHORTEST_COPY = 17;
const READERS: ReadonlySet<string> = new Set(["load", "copy", "equal", "compare"]);
/** The routines that leave a file's buffer alone. */
const ENQUIRIES: ReadonlySet<string | undefined> = new Set(["recordLength", "fileMode"]);

const isShortRead = (value: Value): boolean => isShortTransfer(value) && value.name?.startsWith("read") === true;

/** The area that an address is the start of. */
const areaAt = ({ op, args, location }: Value): Area | undefined =>
  op === "addr" && args.length === 0 && location?.offset === 0 ? location.area : undefined;

/** The areas whose addresses go anywhere but straight to a routine. */
function areasPassedOn(module: Module): Set<Area | undefined> {
  const areas = new Set<Area | undefined>();
  const visit = (args: Value[], user?: Value): void => {
    if (user?.op !== "routine") for (const { op, location } of args) if (op === "addr") areas.add(location?.area);
  };
  for (const { blocks } of module.functions.values()) for (const block of blocks) forEachArguments(block, visit);
  return areas;
}

/** The view that a copy takes whole, if any. */
function viewCopied(views: Views, { op, args }: Value): View | undefined {
  const view = op === "copy" ? views.get(areaAt(args[1])) : undefined;
  return view && view.size >= SHORTEST_COPY && constantOf(args[2]) === BigInt(view.size) ? view : undefined;
}

function chooseViews(module: Module, instructions: readonly Value[]): Views {
  const [escaped, passedOn] = [escapedAreas(module), areasPassedOn(module)];
  const views: Views = new Map();
  const provide = (area: Area | undefined, size: number, connectors: Iterable<Area>): void => {
    if (!area || escaped.has(area)) return;
    const view = views.get(area) ?? { size, cell: addArea(module, "view", 4), connectors: new Set() };
    views.set(area, view);
    for (const connector of connectors) view.connectors.add(connector);
  };
  for (const { args } of instructions.filter(isShortRead)) {
    const connector = areaAt(args[0]);
    if (connector && !passedOn.has(connector)) provide(areaAt(args[1]), Number(constantOf(args[2])), [connector]);
  }
  const records: Views = new Map(views);
  for (const copy of instructions) {
    const source = viewCopied(records, copy);
    if (source && !records.has(areaAt(copy.args[0]))) provide(areaAt(copy.args[0]), source.size, source.connectors);
  }
  return views;
}

/** The same address, further on by `distance`. An index of its own keeps what it reaches known. */
function displaced(b: Builder, address: Value, distance: Value): Value {
  const { op, args, location } = address;
  if (op === "addr" && location) {
    const dimensions = [...location.dimensions, { stride: 1, count: 1 }];
    return b.emit("addr", "i32", [...args, distance], { location: { ...location, dimensions } });
  }
  const origin = originOf(address);
  const at = op === "add" && args[1] === origin ? 1 : 0;
  return b.emit(op, "i32", args.with(at, displaced(b, args[at], distance)));
}

class Viewer {
  private readonly byConnector = new Map<Area | undefined, View[]>();
  /** The views that are known to be clear at this point of the block. */
  private readonly cleared = new Set<View>();
  private block?: Block;

  constructor(
    private readonly views: Views,
    private readonly hot: ReadonlySet<Block>,
  ) {
    for (const view of views.values())
      for (const file of view.connectors) this.byConnector.set(file, [...(this.byConnector.get(file) ?? []), view]);
  }

  private spoiltBy(value: Value): View[] {
    const isUse = value.op === "routine" && !ENQUIRIES.has(value.name);
    const ofFiles = isUse ? value.args.flatMap((arg) => this.byConnector.get(arg.location?.area) ?? []) : [];
    const ofWrites = accessesOf(value).flatMap(({ writes, location }) => {
      const view = writes && location ? this.views.get(location.area) : undefined;
      return view && location && location.offset < view.size ? view : [];
    });
    return [...ofFiles, ...ofWrites];
  }

  private viewOf(location: Location | undefined): View | undefined {
    const view = this.views.get(location?.area);
    return location && view && !this.cleared.has(view) && location.offset + extentOf(location) <= view.size
      ? view
      : undefined;
  }

  private redirectReads(b: Builder, value: Value): void {
    for (const { position, origin, writes } of READERS.has(value.op) ? accessesOf(value) : []) {
      const view = writes ? undefined : this.viewOf(origin?.location);
      if (view) value.args[position] = displaced(b, value.args[position], b.load(b.address(view.cell), 4));
    }
  }

  /** The view that a READ or a copy may set: it must fill all of it, from files that clear it. */
  private viewFilled(address: Value, size: number, connectors: Iterable<Area | undefined>): View | undefined {
    const view = this.views.get(areaAt(address));
    return view?.size === size && [...connectors].every((file) => file && view.connectors.has(file)) ? view : undefined;
  }

  private passOn(b: Builder, copy: Value, [to, from]: readonly Value[], source: View, target: View): void {
    b.block.body.push(copy);
    const distance = b.load(b.address(source.cell), 4);
    b.store(b.address(target.cell), 4, b.select(distance, b.add(distance, b.sub(from, to)), 0));
    this.cleared.delete(target);
  }

  rewrite = (value: Value, b: Builder, block: Block): typeof GONE | undefined => {
    if (block !== this.block) this.cleared.clear();
    this.block = block;
    for (const view of this.spoiltBy(value)) {
      if (!this.cleared.has(view)) b.store(b.address(view.cell), 4, 0);
      this.cleared.add(view);
    }
    if (value.op === "call" || value.op === "routine") this.cleared.clear();
    if (!this.hot.has(block)) return undefined;

    const args = [...value.args];
    const filled = isShortRead(value) && this.viewFilled(args[1], Number(constantOf(args[2])), [areaAt(args[0])]);
    if (filled) value.location = b.address(filled.cell).location;
    const source = viewCopied(this.views, value);
    const target = source && this.viewFilled(args[0], source.size, source.connectors);
    this.redirectReads(b, value);
    if (!source || !target) return undefined;
    this.passOn(b, value, args, source, target);
    return GONE;
  };
}

export function viewRecords(module: Module, options: HeatOptions): void {
  const funcs = [...module.functions.values()];
  if (!funcs.some(({ blocks }) => blocks.some(({ body }) => body.some(isShortRead)))) return;
  const hot = hotBlocks(module, isShortRead, options);
  const views = chooseViews(
    module,
    [...hot].flatMap(({ body }) => body),
  );
  if (views.size === 0) return;
  const viewer = new Viewer(views, hot);
  for (const func of funcs) rewriteFunction(module, func, viewer.rewrite);
}
