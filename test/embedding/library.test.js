import { execFileSync } from "node:child_process";
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { test } from "uvu";
import * as assert from "uvu/assert";
import { FieldError, loadLibrary, RunTimeError, run, StopRunError, TimeoutError } from "../../host/index.ts";
import { build } from "../support/run.js";
import { codecOf, failure, latin1, subprogram, withFolder } from "./support.js";

const library = (source, options) => build(source, { library: true, ...options });

const COUNTER = subprogram("COUNTER", {
  data: "01 TOTAL PIC S9(9)V99 VALUE 100. 01 TABLE-1. 05 CELL PIC 9 OCCURS 3.",
  linkage: "01 AMOUNT PIC S9(5)V99 COMP-3. 01 BALANCE PIC S9(9)V99. 01 ACTION PIC X(4).",
  using: "AMOUNT BALANCE ACTION",
  control: 'SELECT OPTIONAL LOG-FILE ASSIGN "log.txt" LINE SEQUENTIAL.',
  files: "FD LOG-FILE. 01 LOG-LINE PIC X(4).",
  body: `MAIN. ADD AMOUNT TO TOTAL MOVE TOTAL TO BALANCE
    EVALUATE ACTION
      WHEN "OPEN" OPEN OUTPUT LOG-FILE WRITE LOG-LINE FROM ACTION
      WHEN "STOP" MOVE 12 TO RETURN-CODE STOP RUN
      WHEN "FAIL" PERFORM POKE
      WHEN "LOOP" PERFORM UNTIL TOTAL = 0 ADD 1 TO CELL (1) END-PERFORM
      WHEN "SHOW" DISPLAY "total " TOTAL
    END-EVALUATE
    MOVE 4 TO RETURN-CODE EXIT PROGRAM.
    POKE. MOVE 1 TO CELL (TOTAL).`,
});
const counter = await library(COUNTER);

test("calls keep WORKING-STORAGE at every level, and instances share nothing", async () => {
  for (const wasm of [counter, await library(COUNTER, { level: 0 })]) {
    const module = new WebAssembly.Module(wasm);
    const [first, second] = [await loadLibrary(module), await loadLibrary(module)];
    assert.equal(first.counter({ amount: "0.10" }), { amount: "0.10", balance: "100.10", action: "", returnCode: 4 });
    assert.is(first.counter({ amount: "-0.30" }).balance, "99.80");
    assert.is(second.counter().balance, "100.00");
  }
});

test("a refused argument leaves the instance as it was", async () => {
  const instance = await loadLibrary(counter);
  const error = await failure(() => instance.counter({ amount: "0.001" }));
  assert.instance(error, FieldError);
  assert.is(error.field, "amount");
  assert.is(instance.counter({ amount: 1 }).balance, "101.00");
});

test("STOP RUN and errors are typed, close the files, and end the instance", async () => {
  const endings = {
    STOP: (error) => error instanceof StopRunError && error.status === 12,
    FAIL: ({ name, message }) =>
      name === "RunTimeError" &&
      /^main.cob:15: subscript 100 of CELL is outside 1 to 3\n {2}from PERFORM POKE at main.cob:10$/.test(message),
  };
  for (const [action, isExpected] of Object.entries(endings)) {
    const instance = await loadLibrary(counter, { stderr: () => assert.unreachable("the error was printed") });
    instance.counter({ action: "OPEN" });
    const error = await failure(() => instance.counter({ action }));
    assert.ok(isExpected(error), error.message);
    assert.is((await failure(() => instance.counter())).cause, error);
    assert.is(latin1(instance.close().files["log.txt"]), "OPEN\n");
  }
});

test("DISPLAY arrives by the end of a call, and close writes what files hold", async () => {
  let shown = "";
  const instance = await loadLibrary(counter, { stdout: (bytes) => (shown += latin1(bytes)) });
  instance.counter({ action: "SHOW" });
  assert.is(shown, "total +000000100.00\n");
  instance.counter({ action: "OPEN" });
  assert.is(latin1(instance.close().files["log.txt"]), "OPEN\n");
  assert.match((await failure(() => instance.counter())).message, "has ended");
});

test("real files that were left open are closed when Node exits", () => {
  const host = JSON.stringify(new URL("../../dist/host.js", import.meta.url));
  const script = `import { loadLibrary } from ${host};
    const library = await loadLibrary(new URL("counter.wasm", import.meta.url), { directories: { ".": "." } });
    library.counter({ action: "OPEN" });`;
  return withFolder({ "counter.wasm": counter, "use.mjs": script }, (cwd) => {
    execFileSync(process.execPath, ["use.mjs"], { cwd });
    assert.is(readFileSync(join(cwd, "log.txt"), "latin1"), "OPEN\n");
  });
});

test("a timeout applies to each call", async () => {
  const instance = await loadLibrary(counter, { timeout: 50 });
  assert.instance(await failure(() => instance.counter({ action: "LOOP" })), TimeoutError);
});

test("the bare ABI traps for STOP RUN, and never imports proc_exit", async () => {
  const module = new WebAssembly.Module(counter);
  const names = WebAssembly.Module.imports(module).map(({ name }) => name);
  assert.not(names.includes("proc_exit"));
  const wasi = Object.fromEntries(names.map((name) => [name, () => 8]));
  const { exports } = new WebAssembly.Instance(module, { wasi_snapshot_preview1: wasi });
  exports._initialize();
  const [section] = WebAssembly.Module.customSections(module, "cobwasm.layout");
  const [{ name, parameters }] = JSON.parse(latin1(section)).programs;
  const addresses = parameters.map(({ room }) => exports.cobwasm_allocate(room));
  Buffer.from(exports.memory.buffer).write("STOP", addresses[2]);
  assert.throws(() => exports[name](...addresses), /unreachable/);
  assert.equal([...new Int32Array(exports.memory.buffer, exports.cobwasm_outcome(), 2)], [1, 12]);
});

test("ENTRY, functions, BY VALUE, ANY LENGTH and tables that depend on another parameter", async () => {
  const source = `${subprogram("SUMS", {
    data: "01 I PIC 9.",
    linkage: "01 N PIC 9. 01 LIST. 05 E PIC 99 OCCURS 0 TO 5 DEPENDING ON N. 01 R PIC 999. 01 V PIC S9(9) COMP-5.",
    using: "N LIST R",
    body: `PERFORM VARYING I FROM 1 BY 1 UNTIL I > N ADD E (I) TO R END-PERFORM GOBACK.
      ENTRY "close" USING BY VALUE V. COMPUTE RETURN-CODE = V * 2 GOBACK.`,
  })}${subprogram("SHOUT", {
    linkage: "01 T PIC X ANY LENGTH. 01 L PIC 999.",
    using: "T L",
    body: "MOVE FUNCTION UPPER-CASE (T) TO T MOVE FUNCTION LENGTH (T) TO L.",
  })}FUNCTION-ID. HALF. DATA DIVISION. LINKAGE SECTION. 01 A PIC 99. 01 B PIC 99V9.
    PROCEDURE DIVISION USING A RETURNING B. COMPUTE B = A / 2. END FUNCTION HALF.`;
  const { sums, close_2, shout, half } = await loadLibrary(await library(source));
  assert.equal(sums({ list: { e: [10, 32] } }), { n: "2", list: { e: ["10", "32"] }, r: "42", returnCode: 0 });
  assert.is(close_2({ v: -21 }).returnCode, -42);
  for (const t of ["hello", "", "x".repeat(300)])
    assert.equal(shout({ t }), { t: t.toUpperCase(), l: `${t.length || 1}`, returnCode: 0 });
  assert.is(half({ a: 7 }).b, "3.5");
});

test("items slide for a call as they do in the program", async () => {
  const source = subprogram("GROW", {
    data: "01 SAVED PIC 99.",
    linkage: "01 R. 05 N PIC 9. 05 T PIC X OCCURS 0 TO 4 DEPENDING ON N. 05 TAIL PIC 99.",
    using: "R",
    body: 'MOVE TAIL TO SAVED ADD 1 TO N MOVE "z" TO T (N) COMPUTE TAIL = SAVED + 1.',
  });
  const { grow } = await loadLibrary(await library(source, { dialect: "ibm" }));
  assert.equal(grow({ r: { t: ["a"], tail: 41 } }).r, { n: "2", t: ["a", "z"], tail: "42" });
});

test("CALL reaches the host's functions, whose failures keep their cause", async () => {
  const source = subprogram("PRICE", {
    data: '01 WHO PIC X(8) VALUE "fx-rate".',
    linkage: "01 QUERY. 05 CURRENCY-CODE PIC XXX. 05 RATE PIC 9V9(4).",
    using: "QUERY",
    body: 'CALL "FX-RATE" USING QUERY BY CONTENT "hi" BY VALUE 7 CALL WHO USING QUERY OMITTED.',
  });
  const wasm = await library(source, { imports: ["FX-RATE"] });
  const query = codecOf("01 QUERY. 05 CURRENCY-CODE PIC XXX. 05 RATE PIC 9V9(4).");
  const seen = [];
  const serve = (bytes, ...rest) => {
    seen.push([query.decode(bytes).rate, ...rest.map(latin1)]);
    query.update(bytes, { rate: "1.0825" });
    return 3;
  };
  const { price } = await loadLibrary(wasm, { imports: { "FX-RATE": serve } });
  assert.equal(price({ query: { currencyCode: "EUR" } }), {
    query: { currencyCode: "EUR", rate: "1.0825" },
    returnCode: 3,
  });
  assert.equal(seen, [
    ["0.0000", "hi", "\x07\0\0\0\0\0\0\0"],
    ["1.0825", ""],
  ]);

  assert.match((await failure(() => loadLibrary(wasm))).message, "calls FX-RATE");
  let instance;
  const faults = [
    [() => JSON.parse("{"), /JSON/],
    [async () => 0, /asynchronous/],
    [() => instance.price(), /middle of a call/],
  ];
  for (const [fault, reason] of faults) {
    instance = await loadLibrary(wasm, { imports: { "FX-RATE": fault } });
    const error = await failure(instance.price);
    assert.instance(error, RunTimeError);
    assert.match(error.message, "main.cob:6: the host's function FX-RATE failed");
    assert.match(error.cause.message, reason);
  }
});

test("a trap is a RunTimeError, with its line if the module has a source map", async () => {
  const source = subprogram("WILD", {
    data: "01 P POINTER.",
    linkage: "01 FAR PIC X.",
    body: '\nSET P UP BY 900000000 SET ADDRESS OF FAR TO P\nMOVE "x" TO FAR.',
  });
  const { wild } = await loadLibrary(await library(source, { debug: true }));
  const error = await failure(wild);
  assert.instance(error, RunTimeError);
  assert.match(error.message, "main.cob:8: the program reached outside its memory");
});

test("the wrong kind of module, and a name that an export has, are refused", async () => {
  assert.match((await failure(() => run(counter))).message, "loadLibrary");
  const main = await build(subprogram("MAIN", { body: "GOBACK." }));
  assert.match((await failure(() => loadLibrary(main))).message, "--library");
  const clash = await failure(() => library(subprogram('"memory"', { body: "GOBACK." })));
  assert.match(clash.message, "already has an export named memory");
});

test.run();
