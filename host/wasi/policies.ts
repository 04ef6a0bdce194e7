/** The two ways in which a module's paths reach the disk. */
import { builtins } from "../builtins.ts";
import { nodeFiles, type Policy } from "./disk.ts";
import { ERRNO, Refusal } from "./errno.ts";

const MOST_LINKS = 40;

/** Text with one character for each byte, in which any name can be taken apart and joined again. */
const spelt = (bytes: Uint8Array): string =>
  Buffer.from(bytes.buffer, bytes.byteOffset, bytes.length).toString("latin1");
const unspelt = (text: string): Buffer => Buffer.from(text, "latin1");

function isSamePath(left: Uint8Array, right: Uint8Array): boolean {
  for (let at = 0; at < left.length; at++) if (left[at] !== right[at]) return false;
  return left.length === right.length;
}

/** A program reaches whatever its user can, as a native one would. `prefix` goes before each path. */
export function openPolicy(prefix: string): Policy {
  // A program that opens its log for each line asks for one path again and again.
  let last: { path: Uint8Array; located: string | Buffer } | undefined;
  const locate = (path: Uint8Array): string | Buffer => {
    if (last && isSamePath(last.path, path)) return last.located;
    const text = prefix + spelt(path);
    last = { path: Uint8Array.from(path), located: path.every((byte) => byte < 0x80) ? text : unspelt(text) };
    return last.located;
  };
  return { trustsLinks: true, locate, locateEntry: locate };
}

/**
 * No path leads out of `directory`. The real path is found one part at a time: links are followed here and never by the
 * system, so that each step can be checked. As in WASI, a link to an absolute path is refused wherever it points.
 */
export function confinedPolicy(directory: string): Policy {
  const [fs, { path }] = [nodeFiles(), builtins("the option directories")];
  if (!fs.statSync(directory, { throwIfNoEntry: false })?.isDirectory())
    throw new TypeError(`directories: ${directory} is not a directory`);
  const root = fs.realpathSync(directory, "latin1");
  const joined = (parts: readonly string[]): Buffer => unspelt(path.join(root, ...parts));

  function partsOf(text: string): string[] {
    if (path.isAbsolute(text) || (path.sep === "\\" && text.includes(":"))) throw new Refusal(ERRNO.ENOTCAPABLE);
    return text.split(path.sep === "/" ? "/" : /[\\/]/).filter((part) => part !== "" && part !== ".");
  }

  function walk(relative: Uint8Array, followsLast: boolean): string[] {
    const [pending, reached] = [partsOf(spelt(relative)), [] as string[]];
    let links = 0;
    for (let part = pending.shift(); part !== undefined; part = pending.shift()) {
      if (part === "..") {
        if (reached.pop() === undefined) throw new Refusal(ERRNO.ENOTCAPABLE);
        continue;
      }
      const [here, isLast] = [joined([...reached, part]), pending.length === 0];
      const stats = fs.lstatSync(here, { throwIfNoEntry: false });
      if (stats?.isSymbolicLink() && (followsLast || !isLast)) {
        if (++links > MOST_LINKS) throw new Refusal(ERRNO.ELOOP);
        pending.unshift(...partsOf(fs.readlinkSync(here, "latin1")));
      } else if (isLast || stats?.isDirectory()) reached.push(part);
      else throw new Refusal(stats ? ERRNO.ENOTDIR : ERRNO.ENOENT);
    }
    return reached;
  }

  return {
    trustsLinks: false,
    locate: (relative, followsLink) => joined(walk(relative, followsLink)),
    locateEntry(relative) {
      const parts = walk(relative, false);
      if (parts.length === 0) throw new Refusal(ERRNO.ENOTCAPABLE);
      return joined(parts);
    },
  };
}
