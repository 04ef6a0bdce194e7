/** Closes the real files that libraries still have open when Node exits, as the end of a run unit would. */
import { nodeProcess } from "./builtins.ts";

interface Closable {
  close(): unknown;
}

const unclosed = new Set<Closable>();

function closeAll(): void {
  for (const library of unclosed) {
    try {
      library.close();
    } catch (error) {
      console.error("cobwasm: a library's files could not be closed: %s", Object(error).message);
      process.exitCode ||= 1;
    }
  }
}

export function closeAtExit(library: Closable, wanted: boolean): void {
  if (wanted === unclosed.has(library)) return;
  if (unclosed.size === 0) nodeProcess()?.on("exit", closeAll);
  if (wanted) unclosed.add(library);
  else unclosed.delete(library);
  if (unclosed.size === 0) nodeProcess()?.off("exit", closeAll);
}
