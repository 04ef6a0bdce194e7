/** Makes, reads and writes the header of an indexed file. */

import { KEY_COLLATED, KEY_SUPPRESSED, SHAPE_KEYS, SHAPE_MAXIMUM } from "../files/constants";
import { writeAllAt } from "../system/transfer";
import { checksum } from "./checksum";
import { hasKeysOf, isSoundShape, keyHas, nextKey } from "./keys";
import {
  FORMAT_VERSION,
  HEADER_CHECKSUM,
  HEADER_DEFINED,
  HEADER_GENERATION,
  HEADER_PAGES,
  HEADER_SHAPE,
  HEADER_SHAPE_SIZE,
  HEADER_SIZE,
  HEADER_VERSION,
  MAGIC_HIGH,
  MAGIC_LOW,
} from "./layout";

/** The version of a file that keeps its records whole. */
function unpackedVersion(shape: usize, shapeSize: i32): i32 {
  for (let key = shape + SHAPE_KEYS; key < shape + shapeSize; key = nextKey(key))
    if (keyHas(key, KEY_COLLATED | KEY_SUPPRESSED)) return 2;
  return 1;
}

export function isPacked(header: usize): bool {
  return load<u32>(header, HEADER_VERSION) >= 3;
}

/** Whether a header is that of a file of version 1 or 2. */
export function isOfWholeRecords(header: usize): bool {
  return isIntact(header) && !isPacked(header);
}

/** Makes `header` that of an empty file, but for its page size. */
export function fillHeader(header: usize, shape: usize, shapeSize: i32, packs: bool): void {
  memory.copy(header + HEADER_SHAPE, shape, shapeSize);
  memory.fill(header, 0, HEADER_SHAPE);
  store<u32>(header, MAGIC_LOW);
  store<u32>(header, MAGIC_HIGH, 4);
  store<u32>(header, packs ? FORMAT_VERSION : unpackedVersion(header + HEADER_SHAPE, shapeSize), HEADER_VERSION);
  store<u32>(header, 1, HEADER_PAGES);
  store<i32>(header, shapeSize, HEADER_SHAPE_SIZE);
}

/** Writes copy 0 or 1. Returns 0, or the error number. */
export function writeHeader(fd: i32, header: usize, copy: i32): i32 {
  store<u64>(header, checksum(header, HEADER_CHECKSUM), HEADER_CHECKSUM);
  return writeAllAt(fd, header, HEADER_SIZE, copy * HEADER_SIZE);
}

function hasMagic(header: usize): bool {
  return load<u32>(header) === MAGIC_LOW && load<u32>(header, 4) === MAGIC_HIGH;
}

function isIntact(header: usize): bool {
  const shapeSize = load<usize>(header, HEADER_SHAPE_SIZE);
  if (!hasMagic(header) || load<u64>(header, HEADER_CHECKSUM) !== checksum(header, HEADER_CHECKSUM)) return false;
  return shapeSize <= <usize>(HEADER_CHECKSUM - HEADER_SHAPE) && isSoundShape(header + HEADER_SHAPE, shapeSize);
}

/** The newer intact one of the two copies at `first`; or, if neither is, one that starts as a header should. */
export function newerHeader(first: usize): usize {
  const second = first + HEADER_SIZE;
  if (!isIntact(second)) return hasMagic(first) ? first : second;
  return isIntact(first) && load<u64>(first, HEADER_GENERATION) >= load<u64>(second, HEADER_GENERATION)
    ? first
    : second;
}

/** Why a program whose file has this shape cannot use the header, or nothing. */
export function conflictOf(header: usize, shape: usize): string {
  if (!hasMagic(header)) return "it is not a cobwasm indexed file; `cobwasm file load` makes one";
  if (load<u32>(header, HEADER_VERSION) > <u32>FORMAT_VERSION)
    return "the indexed file is of a later version than this program knows";
  if (!isIntact(header)) return DAMAGED_HEADERS;
  if (load<u32>(header + HEADER_SHAPE, SHAPE_MAXIMUM) !== load<u32>(shape, SHAPE_MAXIMUM))
    return "its record size differs from the program's; see `cobwasm file info`";
  return hasKeysOf(header + HEADER_SHAPE, shape) ? "" : "its keys differ from the program's; see `cobwasm file info`";
}

export const DAMAGED_HEADERS = "the indexed file is damaged: neither header is intact";

export function isDefined(header: usize): bool {
  return load<u32>(header, HEADER_DEFINED) !== 0;
}
