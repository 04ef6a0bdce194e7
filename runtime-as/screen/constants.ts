/** What the compiler and the runtime's screen routines agree on. Both import this file, so it holds plain constants. */

/** A field's style. */
export const HIGHLIGHT = 1 << 0;
export const LOWLIGHT = 1 << 1;
export const UNDERLINE = 1 << 2;
export const BLINK = 1 << 3;
export const REVERSE = 1 << 4;
export const OVERLINE = 1 << 5;
export const BELL = 1 << 6;
export const BLANK_SCREEN = 1 << 7;
export const BLANK_LINE = 1 << 8;
export const ERASE_LINE = 1 << 9;
export const ERASE_SCREEN = 1 << 10;
export const AUTO = 1 << 11;
export const SECURE = 1 << 12;
export const NO_ECHO = 1 << 13;
export const REQUIRED = 1 << 14;
export const FULL = 1 << 15;
export const UPPER = 1 << 16;
export const LOWER = 1 << 17;
/** The text is repeated through the field. */
export const REPEATED = 1 << 18;
/** The field takes a number, which may be negative, and whose decimal point may be a comma. */
export const NUMERIC = 1 << 19;
export const SIGNED = 1 << 20;
export const DECIMAL_COMMA = 1 << 21;

export const NO_COLOR = -1;

/** The device that gives keys as they are pressed, while it is open. Only `cobwasm run` has it. */
export const KEYBOARD_DEVICE = "/dev/cobwasm/keyboard";
