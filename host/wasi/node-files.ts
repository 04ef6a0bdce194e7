/** WASI's flags and file types, in the terms of Node's file calls. */
import type { BigIntStats, constants, Stats } from "node:fs";

export const [RIGHT_TO_READ, RIGHT_TO_WRITE] = [1n << 1n, 1n << 6n];

export interface Opening {
  readonly flags: number;
  readonly rights: bigint;
  readonly fdFlags: number;
  readonly follows: boolean;
}

/** The system's flags for each bit of `bits`, from the lowest. Windows lacks some. */
const chosen = (bits: number, flags: readonly (number | undefined)[]): number =>
  flags.reduce<number>((all, flag = 0, bit) => (bits & (1 << bit) ? all | flag : all), 0);

export function openFlags(system: typeof constants, { flags, rights, fdFlags, follows }: Opening): number {
  const writing = rights & RIGHT_TO_READ ? system.O_RDWR : system.O_WRONLY;
  return (
    (rights & RIGHT_TO_WRITE ? writing : system.O_RDONLY) |
    chosen(flags, [system.O_CREAT, system.O_DIRECTORY, system.O_EXCL, system.O_TRUNC]) |
    chosen(fdFlags, [system.O_APPEND, system.O_DSYNC, system.O_NONBLOCK, system.O_SYNC, system.O_SYNC]) |
    chosen(follows ? 0 : 1, [system.O_NOFOLLOW])
  );
}

/** A pipe is of no known type, 0. */
export function fileTypeOf(stats: Stats | BigIntStats): number {
  const [block, character, directory] = [stats.isBlockDevice(), stats.isCharacterDevice(), stats.isDirectory()];
  return (
    [block, character, directory, stats.isFile(), false, stats.isSocket(), stats.isSymbolicLink()].indexOf(true) + 1
  );
}

/** The eight words of a `filestat`. */
export function filestatWords(stats: BigIntStats): bigint[] {
  const { dev, ino, nlink, size, atimeNs, mtimeNs, ctimeNs } = stats;
  return [dev, ino, BigInt(fileTypeOf(stats)), nlink, size, atimeNs, mtimeNs, ctimeNs];
}
