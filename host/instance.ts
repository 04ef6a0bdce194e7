/** A module, instantiated within its limits and joined to what it is given. */
import { limitMemory } from "./binary/memory-limit.ts";
import { addPolling, POLL } from "./binary/polling.ts";
import { readSections, writeSections } from "./binary/sections.ts";
import { builtins } from "./builtins.ts";
import { TimeoutError } from "./errors.ts";
import type { HostFunction, HostOptions, ModuleSource } from "./options.ts";
import { sleep } from "./wasi/polling.ts";
import { Sandbox, type Surroundings } from "./wasi/sandbox.ts";

/** What an imported function returns when it has failed. */
const HOST_FAILURE = -(2 ** 31);

const OPTIONS = new Set<string>([
  ...(["args", "env", "stdin", "stdout", "stderr", "files", "directories"] satisfies (keyof HostOptions)[]),
  ...(["imports", "memoryLimit", "timeout"] satisfies (keyof HostOptions)[]),
]);

/** A misspelt limit must not pass for no limit. */
function checkOptions(options: HostOptions): void {
  const unknown = Object.keys(options).find((name) => !OPTIONS.has(name));
  if (unknown) throw new TypeError(`there is no option ${unknown}; there are ${[...OPTIONS].join(", ")}`);
  for (const name of ["memoryLimit", "timeout"] as const) {
    const limit = options[name];
    if (limit !== undefined && !(typeof limit === "number" && limit > 0))
      throw new TypeError(`${name} must be a number above zero`);
  }
}

async function bytesOf(source: ModuleSource): Promise<Uint8Array> {
  if (ArrayBuffer.isView(source)) return new Uint8Array(source.buffer, source.byteOffset, source.byteLength);
  if (source instanceof ArrayBuffer) return new Uint8Array(source);
  if (!(source instanceof URL)) throw new TypeError("a module is given as bytes, a URL or a WebAssembly.Module");
  if (source.protocol === "file:") return builtins("a file: URL").fs.promises.readFile(source);
  const response = await fetch(source);
  if (!response.ok) throw new Error(`cannot fetch ${source}: status ${response.status}`);
  return new Uint8Array(await response.arrayBuffer());
}

export async function compileWithin(source: ModuleSource, options: HostOptions): Promise<WebAssembly.Module> {
  checkOptions(options);
  const { memoryLimit, timeout } = options;
  if (source instanceof WebAssembly.Module) {
    if (memoryLimit || timeout) throw new TypeError("memoryLimit and timeout need a module's bytes or URL");
    return source;
  }
  const bytes = await bytesOf(source);
  let sections = readSections(bytes);
  if (memoryLimit) sections = limitMemory(sections, memoryLimit);
  if (timeout) sections = addPolling(sections);
  return WebAssembly.compile(memoryLimit || timeout ? writeSections(sections) : (bytes as Uint8Array<ArrayBuffer>));
}

export class Instance {
  readonly sandbox: Sandbox;
  exports: Record<string, (...args: number[]) => number> = {};
  /** What a host function threw. The program is told, so that it closes its files and says where it was. */
  hostFailure: { readonly cause: unknown } | undefined;
  private memory = new WebAssembly.Memory({ initial: 0, maximum: 0 });
  private cached = new Uint8Array(0);
  private deadline = Infinity;

  constructor(
    private readonly options: HostOptions,
    surroundings: Omit<Surroundings, "sleep">,
  ) {
    this.sandbox = new Sandbox(options, {
      ...surroundings,
      sleep: (milliseconds) => {
        sleep(Math.min(milliseconds, this.deadline - performance.now()));
        this.poll();
      },
    });
  }

  async start(module: WebAssembly.Module): Promise<void> {
    const { imports = {} } = this.options;
    const wanted = WebAssembly.Module.imports(module).filter((each) => each.module === "host");
    const host = wanted.map(({ name }) => {
      if (Object.hasOwn(imports, name) && typeof imports[name] === "function")
        return [name, this.served(name, imports[name])];
      throw new TypeError(`the module calls ${name}, so the option imports must have a function of that name`);
    });
    const { exports } = await WebAssembly.instantiate(module, {
      wasi_snapshot_preview1: this.sandbox.imports,
      host: Object.fromEntries(host),
      [POLL.module]: { [POLL.name]: this.poll },
    });
    if (!(exports.memory instanceof WebAssembly.Memory)) throw new TypeError("cobwasm did not build this module");
    this.memory = exports.memory;
    this.exports = exports as Instance["exports"];
    this.sandbox.attach(this.memory);
  }

  /** Growing the memory empties every view of it. */
  get bytes(): Uint8Array {
    if (this.cached.length === 0) this.cached = new Uint8Array(this.memory.buffer);
    return this.cached;
  }

  words(address: number, count: number): number[] {
    const view = new DataView(this.memory.buffer, address >>> 0);
    return Array.from({ length: count }, (_, index) => view.getUint32(index * 4, true));
  }

  startClock(): void {
    if (this.options.timeout) this.deadline = performance.now() + this.options.timeout;
  }

  private readonly poll = (): void => {
    if (performance.now() >= this.deadline)
      throw new TimeoutError(`the program was stopped after ${this.options.timeout} ms`);
  };

  private served(name: string, serve: HostFunction): (pairs: number, count: number) => number {
    return (pairs, count) => {
      this.poll();
      try {
        const words = this.words(pairs, count * 2);
        const args = Array.from({ length: count }, (_, at) =>
          this.bytes.subarray(words[at * 2], words[at * 2] + words[at * 2 + 1]),
        );
        const code = serve(...args) ?? 0;
        if (typeof code === "number" && code === (code | 0) && code !== HOST_FAILURE) return code;
        throw new TypeError(`${name} must return a 32-bit integer or nothing, and cannot be asynchronous`);
      } catch (cause) {
        this.hostFailure = { cause };
        return HOST_FAILURE;
      }
    };
  }
}

/** Whether the engine threw this for something that the module did. */
export const isTrap = (error: unknown): boolean =>
  error instanceof WebAssembly.RuntimeError ||
  (error instanceof Error && /call stack|too much recursion/.test(error.message));
