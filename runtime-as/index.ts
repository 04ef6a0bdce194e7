/** The routines that generated code may call. */
export * from "./numbers/index";
export * from "./system/index";
export * from "./files/index";
