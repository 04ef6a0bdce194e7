/** The routines that generated code may call. */

export * from "./files/index";
export * from "./numbers/index";
export * from "./sort/index";
export * from "./system/index";
export * from "./text/strings";
export * from "./indexed/index";
