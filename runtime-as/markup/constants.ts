/** What the compiler and the runtime's JSON routines agree on. Both import this file, so it holds plain constants. */

/** The kinds of JSON value. */
export const OBJECT = 0;
export const ARRAY = 1;
export const STRING = 2;
export const NUMBER = 3;
export const TRUE = 4;
export const FALSE = 5;
export const NULL = 6;

/** The bits of JSON-STATUS, as IBM defines them. */
export const ITEM_UNMATCHED = 1;
export const NAME_UNMATCHED = 2;
export const NAME_REPEATED = 4;
export const ARRAY_SHORT = 8;
export const ARRAY_LONG = 16;
export const NULL_ITEM = 32;
export const NULL_ELEMENT = 64;
export const NUMBER_CUT = 128;
export const TEXT_CUT = 256;

/** The values of JSON-CODE after JSON PARSE. */
export const MALFORMED = 100;
export const EMPTY = 101;
export const TEXT_AFTER_END = 102;
export const NAME_CONFLICT = 103;
export const INCOMPATIBLE = 104;
export const UNEXPECTED_BOOLEAN = 105;
export const NOTHING_MATCHED = 106;
