/** What the compiler and the runtime's file routines agree on. Both import this file, so it holds plain constants. */

/** The zero bytes that the compiler sets aside for each file connector. */
export const FILE_SIZE = 256;
/** The fields of a connector that compiled code uses, for a READ or WRITE that is written out. */
export const FILE_CURSOR = 0;
export const FILE_READ_LIMIT = 4;
export const FILE_WRITE_LIMIT = 8;
export const FILE_LENGTH = 12;
export const FILE_MAXIMUM = 20;
export const FILE_WRITES_DIRECTLY = 25;
export const FILE_NEEDS_NEWLINE = 26;

export const CLOSED = 0;
export const INPUT = 1;
export const OUTPUT = 2;
export const I_O = 3;
export const EXTEND = 4;

/** Flags of OPEN. */
export const OPTIONAL = 1;
export const SEQUENTIAL_ACCESS = 2;
/** The program cannot see the file status, so a record of the wrong length gets a warning. */
export const NO_STATUS_ITEM = 4;
export const REVERSED = 8;
/** The name is a path, which no variable replaces. */
export const UNMAPPED = 16;
/** Each record of a sequential file is stored with its length. */
export const VARYING = 32;
/** The program gives its records a layout, and does not just read the file in blocks of bytes. */
export const HAS_FIELDS = 64;
/** The program is ready for EBCDIC data. */
export const TAKES_EBCDIC = 128;
/** An indexed file acts as a VSAM cluster: it keeps its keys through OPEN OUTPUT, and is absent until it is loaded. */
export const AS_CLUSTER = 256;
/** OPEN OUTPUT defines a cluster, which has the given shape whatever was there before. */
export const DEFINES_CLUSTER = 512;
/** A command of ours opens the file. It has `--recfm`, which it passes on as `COB_RECFM`, in place of `RECFM_name`. */
export const BY_TOOL = 1024;

/** The forms of a sequential file. The first is the records, end to end. */
export const END_TO_END = 0;
/** A length before each record, as COB_VARSEQ_FORMAT 0 to 3 lay it out. */
export const PREFIXED = 1;
export const PREFIXED_LONG = 2;
export const PREFIXED_NATIVE = 3;
export const PREFIXED_SHORT = 4;
/** A mainframe's record descriptor word before each record: a length that counts its own four bytes. */
export const DESCRIBED = 5;
/** The same, in blocks that each have such a word too. */
export const BLOCKED = 6;
/** Lines, written without their trailing spaces or with them. */
export const TRIMMED_TEXT = 7;
export const PADDED_TEXT = 8;
/** Whole records, which may hold any bytes, each before a line feed or a CRLF. */
export const FRAMED = 9;
export const FRAMED_CR_LF = 10;

/** Flags of WRITE ADVANCING. */
export const AFTER = 1;
export const PAGE = 2;

/** What a WRITE to a LINAGE file has done. */
export const END_OF_PAGE = 1;
export const NEW_PAGE = 2;

/** The relations of START. */
export const EQUAL = 0;
export const GREATER = 1;
export const NOT_LESS = 2;
export const LESS = 3;
export const NOT_GREATER = 4;
export const FIRST = 5;
export const LAST = 6;

/** What CODE-SET does to one byte of a record. */
export const UNTOUCHED = 0;
export const CHARACTER = 1;
export const SIGNED_DIGIT = 2;

/**
 * An indexed file's shape is a run of little-endian 32-bit words: these three, then for each key its flags, its number
 * of parts, and each part's offset and size. A collated key then has the rank of each byte; and a suppressed one has
 * the value that is left out, as ranks, in whole words.
 */
export const SHAPE_MINIMUM = 0;
export const SHAPE_MAXIMUM = 4;
export const SHAPE_KEY_COUNT = 8;
export const SHAPE_KEYS = 12;

/** Flags of a key. */
export const KEY_DUPLICATES = 1;
export const KEY_COLLATED = 2;
export const KEY_SUPPRESSED = 4;

/** File statuses. */
export const SUCCESS = 0;
export const DUPLICATE_ALTERNATE = 2;
export const WRONG_LENGTH = 4;
export const OPTIONAL_ABSENT = 5;
export const PART_OF_LINE = 6;
export const NOT_A_REEL = 7;
export const INVALID_CHARACTER = 9;
export const AT_END = 10;
export const NUMBER_TOO_LARGE = 14;
export const OUT_OF_SEQUENCE = 21;
export const DUPLICATE_KEY = 22;
export const NO_SUCH_RECORD = 23;
export const KEY_OUT_OF_BOUNDS = 24;
export const PERMANENT_ERROR = 30;
export const BAD_NAME = 31;
export const NO_SPACE = 34;
export const NO_SUCH_FILE = 35;
export const NOT_PERMITTED = 37;
export const CLOSED_WITH_LOCK = 38;
export const CONFLICTING_ATTRIBUTES = 39;
export const ALREADY_OPEN = 41;
export const NOT_OPEN = 42;
export const NO_PRIOR_READ = 43;
export const BAD_RECORD_SIZE = 44;
export const NO_NEXT_RECORD = 46;
export const NOT_OPEN_FOR_READING = 47;
export const NOT_OPEN_FOR_WRITING = 48;
export const NOT_OPEN_FOR_UPDATE = 49;
export const BAD_LINAGE = 57;
export const IN_USE = 61;
export const BAD_CHARACTER = 71;
