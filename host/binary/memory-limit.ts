/** Lowers the maximum of a module's memory, which no engine lets a host do from outside. */
import { leb, Reader, SECTION, type Section } from "./sections.ts";

const PAGE = 65536;
const MOST_PAGES = 65536;
const HAS_MAXIMUM = 1;

export function limitMemory(sections: readonly Section[], bytes: number): Section[] {
  return sections.map((section) => {
    if (section.id !== SECTION.memory) return section;
    const reader = new Reader(section.content);
    const [count, flags, initial] = [reader.number(), reader.byte(), reader.number()];
    if (count !== 1 || flags > HAS_MAXIMUM) throw new WebAssembly.CompileError("cobwasm did not build this module");
    const maximum = Math.min(flags === HAS_MAXIMUM ? reader.number() : MOST_PAGES, Math.floor(bytes / PAGE));
    if (initial > maximum)
      throw new RangeError(`the program needs ${initial * PAGE} bytes to start, and memoryLimit is ${bytes}`);
    return { id: section.id, content: Uint8Array.of(1, HAS_MAXIMUM, ...leb(initial), ...leb(maximum)) };
  });
}
