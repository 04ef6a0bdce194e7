/** Turns the checked program into IR. */
import type { Compilation } from "../../frontend/model/index.ts";
import { addFunction, type Module, newModule } from "../ir/ir.ts";
import { Context, type LowerOptions, Unit } from "./context.ts";
import { closeOpenFiles } from "./files/index.ts";
import { lowerProgram, lowerStart } from "./programs.ts";
import { lowerStatement } from "./statements.ts";

export function lower(compilation: Compilation, options: LowerOptions): Module {
  const unit = new Unit(newModule(), compilation, options, lowerStatement);
  const { programs } = compilation;
  const exported = (name: string): Context => {
    const func = addFunction(unit.module, name, [], "void");
    func.role = "export";
    return new Context(unit, programs[0], func);
  };
  const [start, closing] = [exported("_start"), exported("closeFiles")];
  for (const { recursive, storage } of programs) {
    if (recursive) for (const each of storage) if (each.lifetime === "local") unit.stacked.add(each);
  }
  for (const program of programs) lowerProgram(unit, program);
  lowerStart(start);
  closeOpenFiles(
    closing,
    programs.flatMap((program) => program.files),
  );
  closing.return();
  return unit.module;
}
