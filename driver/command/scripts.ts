/**
 * Loads the bundles that every run and build needs, as scripts for which V8's bytecode was saved when the package was
 * built. Parsing them would take a quarter of a small build. With another Node than that build's, they are parsed.
 */
import { readFileSync, statSync } from "node:fs";
import { join } from "node:path";
import { Script } from "node:vm";

type ScriptName = "command" | "compiler" | "backend";

/** How a script starts and ends. Between them is a CommonJS bundle, in which `import()` has become `require`. */
export const WRAPPER = ["(function (module, require) {", "})"];

export interface Loaders {
  require(builtin: string): unknown;
  import(specifier: string): Promise<{ default?: unknown }>;
}

/** V8 checks only its version and flags, and bytecode from another build of the same version can crash it. */
const engine = (): string => `${process.version}-${process.arch}-${statSync(process.execPath).size}`;

export class Scripts {
  readonly compiled = new Map<ScriptName, Script>();
  private readonly exported = new Map<ScriptName, unknown>();
  private binaryen: unknown;

  constructor(
    private readonly folder: string,
    private readonly loaders: Loaders,
  ) {}

  bytecodePath(name: ScriptName): string {
    return join(this.folder, `${name}.${engine()}.bytecode`);
  }

  private savedBytecode(name: ScriptName): Buffer | undefined {
    try {
      return readFileSync(this.bytecodePath(name));
    } catch {
      return undefined;
    }
  }

  private compile(name: ScriptName): Script {
    const filename = join(this.folder, `${name}.js`);
    const script =
      this.compiled.get(name) ??
      new Script(readFileSync(filename, "utf8"), { filename, cachedData: this.savedBytecode(name) });
    this.compiled.set(name, script);
    return script;
  }

  run(name: ScriptName): unknown {
    // A build changes V8's flags before it asks for the backend, and V8 would then refuse the bytecode.
    if (name === "compiler") this.compile("backend");
    if (!this.exported.has(name)) {
      const module = { exports: {} };
      this.compile(name).runInThisContext()(module, this.require);
      this.exported.set(name, module.exports);
    }
    return this.exported.get(name);
  }

  private async import(specifier: string): Promise<unknown> {
    if (specifier === "./compiler.js") return this.run("compiler");
    if (specifier !== "./backend.js") return this.loaders.import(specifier);
    this.binaryen = (await this.loaders.import("#binaryen")).default;
    return this.run("backend");
  }

  /** The bundler copies what this gives for an `import()`, so it is an object like a promise, and not a promise. */
  private readonly require = (specifier: string): unknown => {
    if (specifier.startsWith("node:")) return this.loaders.require(specifier);
    if (specifier === "#binaryen") return this.binaryen;
    // biome-ignore lint/suspicious/noThenProperty: see above
    return { then: (...handlers: Parameters<Promise<unknown>["then"]>) => this.import(specifier).then(...handlers) };
  };
}
