import { copyFileSync, existsSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { test } from "uvu";
import * as assert from "uvu/assert";
import { identityOf } from "../../host/native/processes.ts";
import * as io from "../../runtime-as/files/constants.ts";
import { ENOSPC, fitVector, Indexed, inFolder, key, quietRuntime, vectorOf } from "./support.js";

const SHAPE = { minimum: 1500, maximum: 1500, keys: [key(0, 4), key(4, 2, true)] };
const record = (id, round) =>
  (String(id).padStart(4, "0") + String((id + round) % 7).padStart(2, "0")).padEnd(1500, `${round}-`);
const opened = (path, mode, runtime = quietRuntime()) => {
  const file = new Indexed(runtime, path, SHAPE);
  assert.is(file.open(mode), 0);
  return file;
};

function create(path, count) {
  const file = opened(path, io.OUTPUT);
  for (let id = 0; id < count; id++) file.write(record(id * 2, 0));
  assert.is(file.close(), 0);
}

/** What the file holds, which must be the same by both keys. */
function contents(path, mode) {
  const file = opened(path, mode);
  const [prime, alternate] = [file.scan(0), file.scan(1)];
  assert.equal([prime.status, alternate.status, file.close()], [io.AT_END, io.AT_END, 0]);
  assert.ok(alternate.records.sort().join() === prime.records.join());
  return prime.records.join();
}

/** Changes more pages than the cache holds, commits, changes a few, and closes. Calls `committed` after each success. */
function update(file, committed) {
  if (file.open(io.I_O) !== 0) return;
  for (let id = 0; id < 1000; id += 10) file.rewrite(record(id, 1));
  for (let id = 1; id < 40; id += 2) file.write(record(id, 1));
  if (file.commit() === 0) committed();
  for (let id = 0; id < 60; id++) file.delete(record(id, 0));
  if (file.close() === 0) committed();
}

class Killed {}

for (const fault of ["a full disk", "a kill", "a torn write and a kill"]) {
  test(
    `${fault} at each write in turn leaves the last commit, or the one under way`,
    inFolder((folder) => {
      const [original, path] = [join(folder, "original.idx"), join(folder, "work.idx")];
      create(original, 500);
      copyFileSync(original, path);
      const states = [contents(path, io.INPUT)];
      const env = { COB_INDEX_MEMORY: "1" };
      update(new Indexed(quietRuntime(env), path, SHAPE), () => states.push(contents(path, io.INPUT)));
      assert.is(new Set(states).size, 3);

      let failing = 0;
      for (let commits = 0; commits < 2; failing++) {
        copyFileSync(original, path);
        rmSync(`${path}.lock`, { force: true });
        let writes = 0;
        const runtime = quietRuntime(env, (imports, self) => ({
          ...imports,
          fd_pwrite: (fd, vector, ...rest) => {
            if (writes++ < failing) return imports.fd_pwrite(fd, vector, ...rest);
            if (fault !== "a kill") {
              fitVector(self(), vector, vectorOf(self(), vector)[1] >> 1);
              imports.fd_pwrite(fd, vector, ...rest);
            }
            if (fault === "a full disk") return ENOSPC;
            throw new Killed();
          },
        }));
        commits = 0;
        try {
          update(new Indexed(runtime, path, SHAPE), () => commits++);
        } catch (error) {
          if (!(error instanceof Killed)) throw error;
        }
        runtime.system.dispose();
        assert.ok(states.slice(commits, commits + 2).includes(contents(path, io.I_O)), `write ${failing}`);
      }
      assert.ok(failing > 20, `${failing} writes`);
    }),
  );
}

test(
  "a changed byte anywhere gives an error or the right records",
  inFolder((folder) => {
    const path = join(folder, "damaged.idx");
    create(path, 30);
    const [whole, expected] = [readFileSync(path), contents(path, io.INPUT)];
    let refused = 0;
    for (let at = 0; at < whole.length; at += 509) {
      writeFileSync(path, whole.with(at, whole[at] ^ 0x10));
      const file = new Indexed(quietRuntime(), path, SHAPE);
      assert.is(file.open(io.INPUT), 0);
      const [prime, alternate] = [file.scan(0), file.scan(1)];
      assert.ok(expected.startsWith(prime.records.join()));
      if (alternate.status === io.AT_END) assert.ok(prime.records.join() === expected);
      else {
        assert.is(alternate.status, io.PERMANENT_ERROR);
        assert.match(file.runtime.messages, "damaged");
        refused++;
      }
      file.close();
    }
    assert.ok(refused > 90);
  }),
);

test(
  "a foreign, cut or differently shaped file is refused with its cause, and left as it was",
  inFolder((folder) => {
    const path = join(folder, "other.idx");
    create(path, 30);
    const whole = readFileSync(path);
    for (const [bytes, shape, status, cause] of [
      [Buffer.from("plain text\n"), SHAPE, 39, "not a cobwasm indexed file"],
      [whole.subarray(0, 20000), SHAPE, 30, "cut short"],
      [whole.with(100, 1).with(4196, 1), SHAPE, 30, "neither header"],
      [whole.with(8, 4).with(4104, 4), SHAPE, 39, "later version"],
      [whole, { ...SHAPE, keys: [key(0, 4), key(5, 2, true)] }, 39, "keys differ"],
      [whole, { ...SHAPE, maximum: 1501 }, 39, "record size differs"],
    ]) {
      writeFileSync(path, bytes);
      const file = new Indexed(quietRuntime(), path, shape);
      assert.is(file.open(io.I_O), status);
      assert.match(file.runtime.messages, cause);
      assert.ok(readFileSync(path).equals(bytes));
      assert.not(existsSync(`${path}.lock`));
    }
  }),
);

test(
  "a second writer gets 61 while the first runs, and the file once it has ended",
  inFolder((folder) => {
    const path = join(folder, "shared.idx");
    create(path, 3);
    const running = { COB_PROCESS: identityOf(process.pid) };
    const first = opened(path, io.I_O, quietRuntime(running));
    const second = new Indexed(quietRuntime(running), path, SHAPE);
    assert.equal([second.open(io.I_O), second.open(io.OUTPUT), first.close()], [io.IN_USE, io.IN_USE, 0]);

    const ended = { COB_PROCESS: running.COB_PROCESS.replace(/^\d+/, "999999999") };
    opened(path, io.I_O, quietRuntime(ended)).runtime.system.dispose();
    assert.equal([second.open(io.I_O), second.close()], [0, 0]);
  }),
);

test(
  "on a plain WASI host, an idle writer that has lost its lease cannot commit",
  inFolder((folder) => {
    const path = join(folder, "leased.idx");
    create(path, 1);
    const idle = opened(path, io.I_O);
    idle.write(record(1, 0));
    const newcomer = opened(path, io.I_O);
    newcomer.write(record(3, 0));
    assert.equal([idle.close(), newcomer.close()], [io.IN_USE, 0]);
    assert.match(idle.runtime.messages, "took the file over");
    assert.ok(contents(path, io.INPUT) === [record(0, 0), record(3, 0)].join());
  }),
);

test(
  "a reader whose pages have been reused gets 61, never a later record",
  inFolder((folder) => {
    const path = join(folder, "read.idx");
    create(path, 50);
    const [reader, writer] = [opened(path, io.INPUT), opened(path, io.I_O)];
    for (const round of [1, 2]) {
      for (let id = 0; id < 100; id += 2) writer.rewrite(record(id, round));
      assert.is(writer.commit(), 0);
    }
    assert.equal(reader.scan(), { records: [], status: io.IN_USE });
    assert.equal([reader.close(), writer.close()], [0, 0]);
  }),
);

test("a file of format version 1 can be read", () => {
  const path = fileURLToPath(new URL("fixtures/version-1.idx", import.meta.url));
  const file = new Indexed(quietRuntime(), path, { minimum: 8, maximum: 8, keys: [key(0, 3), key(3, 3, true)] });
  assert.is(file.open(io.INPUT), 0);
  assert.equal(file.scan(0).records, ["A10RED02", "B10ASH03", "B20RED01"]);
  assert.equal(file.scan(1).records, ["B10ASH03", "B20RED01", "A10RED02"]);
  assert.is(file.close(), 0);
});

test("a file of format version 3 can be read", () => {
  const path = fileURLToPath(new URL("fixtures/version-3.idx", import.meta.url));
  const file = new Indexed(quietRuntime(), path, { minimum: 8, maximum: 300, keys: [key(0, 3), key(3, 3, true)] });
  const records = ["A10RED02", "B10ASH03".padEnd(300), `${"B20RED01".padEnd(150, "0")}middle${" ".repeat(90)}end`];
  assert.is(file.open(io.INPUT), 0);
  assert.equal(file.scan(0).records, records);
  assert.equal(file.scan(1).records, [records[1], records[0], records[2]]);
  assert.is(file.close(), 0);
});

test.run();
