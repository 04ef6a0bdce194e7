/** Builds the runtime into `generated/`, then bundles the compiler into `dist/`. */
import { buildRuntime } from "./runtime-build.ts";

await buildRuntime();
