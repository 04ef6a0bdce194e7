/** The indexed file format, which `docs/files.md` describes. The driver imports this too, so it holds plain constants. */

/** "COBWASMI", as two little-endian words. */
export const MAGIC_LOW = 0x57424f43;
export const MAGIC_HIGH = 0x494d5341;
/** Its records are packed. A file of whole records is of version 1, or 2 if it has a collated or suppressed key. */
export const FORMAT_VERSION = 3;

/** The file starts with two copies of its header. These are the offsets of a header's fields. */
export const HEADER_SIZE = 4096;
export const HEADER_VERSION = 8;
export const HEADER_PAGE_SIZE = 12;
export const HEADER_GENERATION = 16;
export const HEADER_RECORDS = 24;
export const HEADER_SEQUENCE = 32;
export const HEADER_PAGES = 40;
export const HEADER_SHAPE_SIZE = 44;
/** 1 if the file was defined apart from any program. Its generation is 0 until it has been loaded. */
export const HEADER_DEFINED = 48;
export const HEADER_ROOTS = 64;
export const HEADER_SHAPE = 1088;
export const HEADER_CHECKSUM = 4088;

/** The offsets of a page's fields. Its checksum comes first, and covers the rest. */
export const PAGE_GENERATION = 8;
export const PAGE_NUMBER = 16;
export const PAGE_COUNT = 20;
export const PAGE_LEVEL = 24;
export const PAGE_TREE = 26;
export const PAGE_ENTRIES = 32;

export const SMALLEST_PAGE = 8192;
export const LARGEST_RECORD = 1048576;
export const MOST_LEVELS = 40;
