import { execFile, execFileSync, spawn } from "node:child_process";
import { once } from "node:events";
import { closeSync, cpSync, openSync, readdirSync, readFileSync, statSync, writeFileSync } from "node:fs";
import { basename, dirname, join } from "node:path";
import { promisify } from "node:util";
import { test } from "uvu";
import * as assert from "uvu/assert";
import { Scripts } from "../../driver/command/scripts.ts";
import manifest from "../../package.json" with { type: "json" };
import { withFolder } from "../embedding/support.js";
import { build, cli, cobwasm, execute, program } from "../support/run.js";

const saying = (text) => program("", `DISPLAY "${text}".`);

test("build replaces its output in one step, and a failure leaves it alone", () =>
  withFolder({ "a.cob": saying("new"), "bad.cob": program("", "MOVE."), "a.wasm": "old" }, (folder) => {
    const path = join(folder, "a.wasm");
    assert.is(cobwasm(folder, ["build", "bad.cob", "-o", "a.wasm"]).status, 1);
    assert.is(readFileSync(path, "utf8"), "old");
    const reader = openSync(path, "r");
    assert.is(cobwasm(folder, ["build", "a.cob"]).status, 0);
    assert.is(readFileSync(reader, "utf8"), "old");
    closeSync(reader);
    assert.is(cobwasm(folder, ["run", "a.wasm"]).stdout, "new\n");
    assert.equal(readdirSync(folder), ["a.cob", "a.wasm", "bad.cob"]);
  }));

test("the same input gives the same bytes, in any folder and after any other build", async () => {
  const read = (name) => readFileSync(new URL(`../../examples/rates/${name}`, import.meta.url));
  const inputs = { "rates.cob": read("rates.cob"), "loan.cpy": read("loan.cpy") };
  const built = (TZ) =>
    withFolder(inputs, (folder) => {
      cobwasm(folder, ["build", "-g", "--library", "rates.cob"], { env: { TZ } });
      return ["wasm", "wasm.map", "js", "d.ts"].map((ending) =>
        readFileSync(join(folder, `rates.${ending}`), "latin1"),
      );
    });
  assert.equal(await built("UTC"), await built("Asia/Tokyo"));
  const first = await build(saying("one"));
  await build(saying("two"), { debug: true, library: true });
  assert.equal(await build(saying("one")), first);
});

test("the cache survives runs at once and damage, and notices a changed copybook", () =>
  withFolder({ "a.cob": program("", "COPY WORDS."), "words.cpy": 'DISPLAY "one".' }, async (folder) => {
    const cache = join(folder, ".cache");
    const options = { cwd: folder, env: { ...process.env, COBWASM_CACHE: cache } };
    const run = async () => (await promisify(execFile)(process.execPath, [cli, "run", "a.cob"], options)).stdout;
    assert.equal(await Promise.all([run(), run(), run()]), ["one\n", "one\n", "one\n"]);
    const [entry, ...others] = readdirSync(cache).map((name) => join(cache, name));
    assert.equal(others, []);
    const [whole, { ino }] = [readFileSync(entry), statSync(entry)];
    assert.equal([await run(), statSync(entry).ino], ["one\n", ino]);

    const altered = Buffer.from(whole);
    altered.write("two", altered.lastIndexOf("one"));
    for (const damaged of [altered, whole.subarray(0, 100)]) {
      writeFileSync(entry, damaged);
      assert.is(await run(), "one\n");
      assert.ok(readFileSync(entry).equals(whole));
    }
    writeFileSync(join(folder, "words.cpy"), 'DISPLAY "three".');
    assert.is(await run(), "three\n");
  }));

test("slow pipes that do not block lose nothing", async () => {
  const wasm = await build(
    program("01 L PIC X(99).", "PERFORM 3 TIMES ACCEPT L PERFORM 4000 TIMES DISPLAY L END-PERFORM END-PERFORM."),
  );
  // Touching Node's own streams makes their pipes non-blocking.
  await withFolder({ "a.wasm": wasm, "touch.cjs": "process.stdin; process.stdout;" }, async (cwd) => {
    const child = spawn(process.execPath, ["--require", "./touch.cjs", cli, "run", "a.wasm"], { cwd });
    const closed = once(child, "close");
    for (const part of ["a\nb", "b\n", "c\n"]) {
      await new Promise((resolve) => setTimeout(resolve, 100));
      child.stdin.write(part);
    }
    child.stdin.end();
    const output = Buffer.concat(await child.stdout.toArray()).toString();
    assert.ok(output === ["a", "bb", "c"].map((line) => `${line.padEnd(99)}\n`.repeat(4000)).join(""));
    assert.equal(await closed, [0, null]);
  });
});

test("mistakes get a message, and the version is the package's", async () => {
  await withFolder({ "a.cob": saying("a") }, (folder) => {
    assert.is(cobwasm(folder, ["--version"]).stdout, `${manifest.version}\n`);
    const mistakes = [
      ["build absent.cob", "cannot read absent.cob"],
      ["build a.cob -o a.cob", "would replace the source"],
      ["build a.cob --bindings a.js", "needs --library"],
      ["build a.cob --library --bindings a.ts", "must end in .js or .mjs"],
      ["biuld", "Did you mean build"],
    ];
    for (const [command, words] of mistakes) {
      const { status, stderr } = cobwasm(folder, command.split(" "));
      assert.equal([status, stderr.includes(words), /\n +at /.test(stderr)], [1, true, false], stderr);
    }
  });
  assert.match(execute(await build(saying("a"), { library: true })).stderr, "it is a library");
  assert.match(execute(await build(program("", 'CALL "X".'), { imports: ["X"] })).stderr, "the function X");
});

test("V8 takes the bytecode that the build saved, and the command works as well with none", () =>
  withFolder({ "a.cob": saying("parsed") }, (folder) => {
    const dist = dirname(cli);
    const loaders = { require: process.getBuiltinModule, import: (specifier) => import(specifier) };
    const probe = `const { Script } = require("node:vm"), { readFileSync } = require("node:fs");
      const [source, cachedData] = [readFileSync(process.argv[1], "utf8"), readFileSync(process.argv[2])];
      console.log(new Script(source, { cachedData }).cachedDataRejected);`;
    for (const name of ["command", "compiler", "backend"]) {
      const paths = [
        join(dist, "scripts", `${name}.js`),
        new Scripts(join(dist, "scripts"), loaders).bytecodePath(name),
      ];
      assert.is(`${execFileSync(process.execPath, ["-e", probe, ...paths])}`, "false\n", name);
    }
    cpSync(join(dist, "../package.json"), join(folder, "package.json"));
    cpSync(dist, join(folder, "dist"), { recursive: true, filter: (path) => !/\.bytecode$|types$/.test(path) });
    const command = [join(folder, "dist", basename(cli)), "build", "--run", "a.cob"];
    assert.is(`${execFileSync(process.execPath, command, { cwd: folder })}`, "parsed\n");
  }));

test("run has V8 optimise the program before it starts, and the runtime only where that proves worth it", async () => {
  const source = program("01 N PIC 9(9).", "ACCEPT N PERFORM N TIMES DISPLAY FUNCTION REVERSE (N) END-PERFORM.");
  const wasm = await build(source);
  const { _start } = new WebAssembly.Instance(new WebAssembly.Module(wasm), {
    wasi_snapshot_preview1: new Proxy({}, { get: () => () => 0 }),
  }).exports;
  await withFolder({ "a.wasm": wasm }, (folder) => {
    const command = ["--trace-wasm-compilation-times", cli, "run", "a.wasm"];
    const trace = `${execFileSync(process.execPath, command, { cwd: folder, input: "1\n" })}`;
    // The name of an exported function is its index.
    const tiers = [...trace.matchAll(/#(\d+) using (\w+)/g)].map(([, index, tier]) =>
      Number(index) < Number(_start.name) ? `runtime ${tier}` : `program ${tier}`,
    );
    const runtimeTier = Number.parseFloat(process.versions.v8) <= 13.6 ? "Liftoff" : "TurboFan";
    assert.equal([...new Set(tiers)].sort(), ["program TurboFan", `runtime ${runtimeTier}`]);
  });
});

test.run();
