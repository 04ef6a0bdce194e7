/** The library routines that programs CALL by name. */
import type { Argument } from "../../../frontend/model/index.ts";
import type { Value } from "../../ir/ir.ts";
import type { Context } from "../context.ts";

/** Gives the `i32` for RETURN-CODE, or nothing to leave that as it is. */
export type SystemRoutine = (cx: Context, args: readonly Argument[]) => Value | undefined;

const routines = new Map<string, SystemRoutine>();

export const systemRoutine = (name: string): SystemRoutine | undefined => routines.get(name.toUpperCase());
