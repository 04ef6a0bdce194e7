/** The routines that generated code may call. */

export * from "./files/index";
export * from "./indexed/index";
export * from "./numbers/index";
export * from "./sort/index";
export * from "./system/index";
export * from "./text/strings";
