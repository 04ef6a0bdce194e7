/** What the compiler and `key-index.ts` agree on. */

export const KEY_INDEX_SIZE = 32;
/** The offsets of an index's fields, for a look-up that is written out. */
export const INDEX_SEARCHES = 0;
export const INDEX_COUNT = 4;
export const INDEX_SHIFT = 8;
export const INDEX_TAGS = 12;
export const INDEX_ENTRIES = 16;
export const INDEX_ENTRY_SIZE = 24;
export const INDEX_ENTRY_MASK = 28;

/** In `searches`: the index is ready; or there will be none, as the table is out of order or memory is short. */
export const READY = -1;
export const HOPELESS = -2;

/** The halves of the hash's multiplier. */
export const SPREAD_HIGH = 0x9e3779b9;
export const SPREAD_LOW = 0x7f4a7c15;

/** How a table is searched. */
export const SERIAL = 0;
export const ASCENDING = 1;
export const DESCENDING = -1;

/** What a look-up gives in place of an entry: no entry has the key; or the ordinary search must decide. */
export const ABSENT = 0;
export const UNKNOWN = -1;
