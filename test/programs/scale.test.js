import { spawn, spawnSync } from "node:child_process";
import { once } from "node:events";
import { closeSync, mkdtempSync, openSync, readSync, rmSync, statSync, truncateSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { setTimeout } from "node:timers/promises";
import { test } from "uvu";
import * as assert from "uvu/assert";
import { build, cli, cobwasm, execute, inFolder, program } from "../support/run.js";

test("a hello program is at most 4 KiB, and imports WASI alone", async () => {
  const wasm = await build(program("", 'DISPLAY "Hello".'));
  assert.ok(wasm.length <= 4096, `${wasm.length} bytes`);
  const modules = WebAssembly.Module.imports(new WebAssembly.Module(wasm)).map(({ module }) => module);
  assert.equal([...new Set(modules)], ["wasi_snapshot_preview1"]);
});

test("1 GiB of WORKING-STORAGE adds nothing to the module", async () => {
  const source = (rows) =>
    program(
      `01 T. 05 E OCCURS ${rows}. 10 K PIC 9(8) VALUE 7. 10 PIC X(1016) VALUE "row". 01 N PIC 9(8).`,
      "ACCEPT N ADD 1 TO K (N) DISPLAY E (N) (1:11).",
    );
  const [small, large] = [await build(source(1 << 10)), await build(source(1 << 20))];
  assert.ok(large.length - small.length < 64, `${small.length} bytes became ${large.length}`);
  assert.is(execute(large, { input: `${1 << 20}\n` }).stdout, "00000008row\n");
});

test("a file past 4 GiB is extended, read to its end and rewritten there", async () => {
  const SIZE = 32768;
  const wasm =
    await build(`PROGRAM-ID. MAIN. ENVIRONMENT DIVISION. INPUT-OUTPUT SECTION. FILE-CONTROL. SELECT F ASSIGN "f.dat".
    DATA DIVISION. FILE SECTION. FD F. 01 R PIC X(${SIZE}). WORKING-STORAGE SECTION. 01 N PIC 9(6) VALUE 0.
    PROCEDURE DIVISION. OPEN EXTEND F WRITE R FROM "added" CLOSE F OPEN I-O F
    PERFORM WITH TEST AFTER UNTIL R (1:1) = "a" READ F ADD 1 TO N END-PERFORM REWRITE R FROM "changed" CLOSE F DISPLAY N.`);
  inFolder({ "main.wasm": wasm, "f.dat": "" }, (folder) => {
    const [path, length, last] = [join(folder, "f.dat"), 2 ** 32 + SIZE * 9, Buffer.alloc(8)];
    // A sparse file takes no room on disk.
    truncateSync(path, length);
    assert.is(cobwasm(folder, ["run", "main.wasm"]).stdout, `${length / SIZE + 1}\n`);
    const fd = openSync(path);
    readSync(fd, last, 0, last.length, length);
    closeSync(fd);
    assert.equal([String(last), statSync(path).size], ["changed ", length + SIZE]);
  });
});

test("memory that cannot grow ends the run with that cause, and what was written is kept", async () => {
  const wasm = await build(`PROGRAM-ID. MAIN RECURSIVE. DATA DIVISION. LOCAL-STORAGE SECTION. 01 BULK PIC X(9000000).
    PROCEDURE DIVISION. DISPLAY "deeper" BULK (1:1) CALL "MAIN".`);
  const { status, stdout, stderr } = inFolder({ "main.wasm": wasm }, (cwd) =>
    spawnSync(process.execPath, ["--wasm-max-mem-pages=500", cli, "run", "main.wasm"], { cwd, encoding: "utf8" }),
  );
  assert.match(stderr, "error: out of memory");
  assert.equal([status, stdout], [1, "deeper \n".repeat(3)]);
});

/** Starts a program that displays ten million numbered lines, and gives `use` its process. */
async function withManyLines(use) {
  const folder = mkdtempSync(join(tmpdir(), "cobwasm-test-"));
  try {
    const loop = "PERFORM VARYING N FROM 1 BY 1 UNTIL N > 10000000 DISPLAY N END-PERFORM.";
    writeFileSync(join(folder, "main.wasm"), await build(program("01 N PIC 9(8).", loop)));
    const child = spawn(process.execPath, [cli, "run", "main.wasm"], { cwd: folder });
    const [[status], stderr] = await Promise.all([once(child, "close"), child.stderr.toArray(), use(child)]);
    return { status, stderr: stderr.join("") };
  } finally {
    rmSync(folder, { recursive: true });
  }
}

test("ten million lines all reach a reader that keeps falling behind", async () => {
  let [next, rest, chunks] = [1, "", 0];
  const result = await withManyLines(async ({ stdout }) => {
    for await (const chunk of stdout) {
      if (chunks++ % 100 === 0) await setTimeout(20);
      const lines = (rest + chunk).split("\n");
      rest = lines.pop();
      for (const line of lines) if (Number(line) === next) next++;
    }
  });
  assert.equal([result, next, rest], [{ status: 0, stderr: "" }, 10_000_001, ""]);
});

test("a closed pipe ends the run with its cause", async () => {
  const { status, stderr } = await withManyLines(({ stdout }) => once(stdout, "data").then(() => stdout.destroy()));
  assert.is(status, 1);
  assert.match(stderr, /standard output.*pipe/i);
});

test.run();
