/** The kinds of INSPECT phrase. The compiler imports this file too, so it holds plain constants. */

export const CHARACTERS = 0;
export const ALL = 1;
export const LEADING = 2;
export const FIRST = 3;
