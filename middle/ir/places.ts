/** Finds the source line to name when the compiler fails on some IR. */
import { located } from "../internal-error.ts";
import type { Func, Site } from "./ir.ts";

export const placeOfSite = (site: Site | undefined): string | undefined => site?.file && `${site.file}:${site.line}`;

/** Does something to a function. A fault is placed at the function, or else at the first statement in it. */
export function within(func: Func, work: () => void): void {
  try {
    work();
  } catch (error) {
    const first = func.blocks.flatMap(({ body }) => body).find(({ site }) => site?.file);
    throw located(error, { place: func.place ?? placeOfSite(first?.site) });
  }
}
