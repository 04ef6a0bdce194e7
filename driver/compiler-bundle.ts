/** All that the command loads only when it has something to compile. */
export { writeBindings } from "./bindings.ts";
export * from "./compile.ts";
export { layoutTable } from "./layout-table.ts";
