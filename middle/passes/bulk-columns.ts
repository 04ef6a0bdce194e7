/**
 * Joins a round's constant writes to the columns of one table into a write of whole entries, for `bulk-loops.ts`.
 * The columns between them get bytes too, so nothing may ever read those: as when they have been promoted.
 */
import { escapedAreas, forEachAreaAccess, overlap, reads } from "../analysis/memory.ts";
import { type Area, isSame, type Location, type Module, type Value } from "../ir/ir.ts";

export interface ColumnWrite {
  readonly to: Value;
  readonly bytes: Uint8Array;
}

/** `location` takes the place of that of `to`. */
export type EntryWrite = ColumnWrite & { readonly location: Location };

export type IsUnread = (location: Location) => boolean;

export function unreadIn(module: Module): IsUnread {
  const escaped = escapedAreas(module);
  const read = new Map<Area | undefined, Location[]>();
  forEachAreaAccess(module, (area, access, value) => {
    if (!access.location || !reads(value, access)) return;
    if (!read.has(area)) read.set(area, []);
    read.get(area)?.push(access.location);
  });
  return (location) =>
    location.area !== undefined &&
    !escaped.has(location.area) &&
    !read.get(location.area)?.some((each) => overlap(each, location));
}

const isSameEntry = (a: Value, b: Value): boolean =>
  a.location?.area === b.location?.area &&
  JSON.stringify(a.location?.dimensions) === JSON.stringify(b.location?.dimensions) &&
  a.args.every((index, at) => isSame(index, b.args[at]));

/** Nothing, if the writes are not to one entry, or something may read what lies between them. */
export function joinColumns(writes: readonly ColumnWrite[], isUnread: IsUnread): EntryWrite | undefined {
  const offsetOf = ({ to }: ColumnWrite): number => to.location?.offset ?? 0;
  const [first] = writes.toSorted((a, b) => offsetOf(a) - offsetOf(b));
  const { location } = first.to;
  const { stride = 0, count = 0 } = location?.dimensions.at(-1) ?? {};
  if (!location?.area || count < 2 || !writes.every(({ to }) => isSameEntry(to, first.to))) return undefined;
  if (writes.some((write) => offsetOf(write) + write.bytes.length > location.offset + stride)) return undefined;

  // Gaps repeat a byte of the entry, so that one of spaces alone is a fill.
  const [bytes, written] = [new Uint8Array(stride).fill(first.bytes[0]), new Uint8Array(stride + 1).fill(1, stride)];
  for (const write of writes) {
    const start = offsetOf(write) - location.offset;
    bytes.set(write.bytes, start);
    written.fill(1, start, start + write.bytes.length);
  }
  for (let start = written.indexOf(0); start >= 0; ) {
    const end = written.indexOf(1, start);
    if (!isUnread({ ...location, offset: location.offset + start, size: end - start })) return undefined;
    start = written.indexOf(0, end);
  }
  // The bytes reach into the next entry, so they never start in the last. The loop's own last round writes that.
  const dimensions = location.dimensions.map((each, at, all) =>
    at === all.length - 1 ? { ...each, count: each.count - 1 } : each,
  );
  return { to: first.to, bytes, location: { ...location, size: stride, dimensions } };
}
