/** From the name in an ASSIGN clause to a path. Paths are heap blocks that end with a zero byte. */
import { copyBlocks, lengthWithoutSpaces, putAscii, terminatedLength } from "../system/bytes";
import { findSetting, findVariable } from "../system/environment";
import { allocate, release } from "../system/heap";

export const SLASH = 0x2f;
const DOLLAR = 0x24;

/** `first`, then `separator` unless that is 0, then `length` bytes of `second`. */
export function joinPath(first: usize, separator: i32, second: usize, length: i32): usize {
  const before = first === 0 ? 0 : terminatedLength(first);
  const path = allocate(before + length + 18);
  copyBlocks(path, first, before);
  store<u8>(path + before, separator);
  const rest = path + before + (separator === 0 ? 0 : 1);
  copyBlocks(rest, second, length);
  store<u8>(rest + length, 0);
  return path;
}

export function withSuffix(path: usize, suffix: string): usize {
  const length = terminatedLength(path);
  const result = allocate(length + suffix.length + 1);
  memory.copy(result, path, length);
  putAscii(result + length, suffix);
  return result;
}

/** The value of `DD_name`, `dd_name` or `name`, or 0. */
function lookUp(name: usize, length: i32): usize {
  const key = allocate(length + 20);
  store<u32>(key, 0x5f4444);
  copyBlocks(key + 3, name, length);
  let value = findVariable(key, length + 3);
  store<u16>(key, 0x6464);
  if (value === 0) value = findVariable(key, length + 3);
  if (value === 0) value = findVariable(name, length);
  release(key);
  return value !== 0 && load<u8>(value) !== 0 ? value : 0;
}

/**
 * The environment may replace a name that has no slash, or a first directory that starts with `$`.
 * Any other relative name lies under `COB_FILE_PATH`.
 */
export function mapName(name: usize, size: i32): usize {
  let length = 0;
  while (length < size && load<u8>(name + length) !== 0) length++;
  length = <i32>lengthWithoutSpaces(name, length);
  let head = 0;
  while (head < length && load<u8>(name + head) !== SLASH) head++;
  if (head === 0) return joinPath(0, 0, name, length);

  const marked = load<u8>(name) === DOLLAR ? 1 : 0;
  const value = marked !== 0 || head === length ? lookUp(name + marked, head - marked) : 0;
  if (value !== 0) return joinPath(value, 0, name + head, length - head);
  const directory = findSetting("COB_FILE_PATH");
  return joinPath(directory, directory === 0 ? 0 : SLASH, name, length);
}
