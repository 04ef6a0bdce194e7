/** The `cobwasm` command. */
import { Command, Option } from "commander";
import manifest from "../package.json" with { type: "json" };
import { build, check, run } from "./commands.ts";
import { UsageError } from "./disk.ts";
import { addFileCommands } from "./file-commands.ts";
import { addCompileFlags, translateCobcFlags } from "./flags.ts";

function describe(error: unknown): string {
  if (error instanceof UsageError) return error.message;
  const { stage, place, message, cause }: Partial<Record<string, unknown>> = Object(error);
  const where = `${stage ? ` in its stage "${stage}"` : ""}${place ? `, at ${place}` : ""}`;
  const trace = process.env.COBWASM_TRACE ? `\n${Object(cause ?? error).stack}` : "";
  const help = "help: this is a fault in cobwasm, not in your program; please report it. -O0 may avoid it";
  return `internal error${where}: ${message}\n${help}${trace}`;
}

const all = process.argv.slice(2);
const split = all.includes("--") ? all.indexOf("--") : all.length;
const [own, programArguments] = [translateCobcFlags(all.slice(0, split)), all.slice(split + 1)];

const finish = async (status: Promise<number>): Promise<void> => {
  process.exitCode = await status;
};

const program = new Command("cobwasm")
  .description("Compiles COBOL to WebAssembly, and runs it.")
  .version(manifest.version)
  .addHelpText(
    "after",
    "\nExamples:\n  cobwasm run payroll.cob\n  cobwasm build payroll.cob taxes.cob -I copybooks\n  wasmtime run --dir . payroll.wasm",
  );

const compiling = (
  name: string,
  description: string,
  files = "COBOL source files; the first holds the main program",
): Command => addCompileFlags(program.command(name).description(description).argument("<files...>", files));

compiling("build", "compile programs into one WASI module")
  .option("-o, --output <file>", "where to write it (default: the main source's name with .wasm)")
  .addOption(new Option("--emit <form>", "what to write; text goes to standard output").choices(["wasm", "wat", "ir"]))
  .option("--after <pass>", "with --emit=ir, the pass after which to show it")
  .option("--run", "run the module once it is built")
  .action((files, flags) => finish(build(files, flags)));

compiling("run", "run a module, or compile programs and run them", "a .wasm module, or COBOL source files")
  .usage("[options] <files...> [-- program arguments]")
  .action((files, flags) => finish(run(files, programArguments, flags)));

compiling("check", "report errors and warnings, without building").action((files, flags) =>
  finish(check(files, flags)),
);

addFileCommands(program);

// A closed pipe only means that the reader has seen enough.
const ignore = (): void => {};
// Makefiles written for cobc name no command.
const isBare =
  own.some((arg) => /\.(cob|cbl|cobol)$/i.test(arg)) && !program.commands.some((command) => command.name() === own[0]);
if (own[0] === "build") process.stdout.on("error", ignore);
program.parseAsync(isBare ? ["build", ...own] : own, { from: "user" }).catch((error: unknown) => {
  process.stderr.write(`error: ${describe(error)}\n`);
  process.exitCode = 1;
});
