/**
 * How the runtime's routines take their parameters. Under wasmtime on x86-64 only the first four go in registers. It
 * stores a later i32 as four bytes and loads it as eight, and that load waits for everything before it to finish.
 * So the runtime's build makes each later i32 an i64, whose upper half means nothing.
 */
export const PARAMETERS_IN_REGISTERS = 4;

/** Starts the name of a function that takes i32s throughout, for JavaScript, and calls the routine of the rest of it. */
export const NARROW_PREFIX = "narrow/";
