/** The frame of a routine that is written out for its usual case, and called for the rest. */
import type { Builder } from "../ir/builder.ts";
import type { Value } from "../ir/ir.ts";

export interface Exits {
  /** Calls the routine after all. Nothing may have changed that it would notice. */
  giveUpIf(condition: Value): void;
  finishIf(condition: Value, result: Value): void;
}

/** `call` is the routine's, and like `usual` gives an `i32`. */
export function usually(b: Builder, { name, args, holds }: Value, usual: (exits: Exits) => Value): Value {
  const [slow, done] = [b.newBlock(), b.newBlock("i32")];
  slow.cold = true;
  done.params[0].holds = holds;
  const result = usual({
    giveUpIf: (condition) => b.jumpIf(condition, slow),
    finishIf: (condition, early) => b.jumpIf(condition, done, early),
  });
  b.jump(done, result);
  b.block = slow;
  b.enter(done, b.emit("routine", "i32", [...args], { name, holds }));
  return done.params[0];
}
