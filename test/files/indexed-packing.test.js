import { readFileSync, statSync } from "node:fs";
import { join } from "node:path";
import { test } from "uvu";
import * as assert from "uvu/assert";
import * as io from "../../runtime-as/files/constants.ts";
import { HEADER_VERSION } from "../../runtime-as/indexed/layout.ts";
import { chooser } from "../fuzz/random.js";
import { Indexed, inFolder, key, quietRuntime } from "./support.js";

const digits = (number, width) => String(number).padStart(width, "0");
const versionOf = (path) => readFileSync(path).readUInt32LE(HEADER_VERSION);

/** Runs of padding among other bytes. */
function text(r, length) {
  let made = "";
  while (made.length < length)
    made += "".padEnd(
      r.below(r.pick(4, 20, 70, length)) + 1,
      r.pick(" ", " ", "0", "\0", "\xff", "xy", `${r.below(999)}`),
    );
  return made.slice(0, length);
}

function load(path, shape, records, env) {
  const file = new Indexed(quietRuntime(env), path, shape);
  assert.is(file.open(io.OUTPUT), 0);
  for (const record of records) assert.ok(file.write(record) < io.AT_END);
  assert.is(file.close(), 0);
  return file;
}

test(
  "a record of any length comes back whole, and READ changes nothing after it",
  inFolder((folder) => {
    const r = chooser(1);
    const lengths = [...Array.from({ length: 1200 }, (_, at) => at + 4), 2047, 2048, 2049, 9000];
    const records = lengths.map((length) => digits(length, 4) + text(r, length - 4));
    const file = load(join(folder, "any.idx"), { minimum: 4, maximum: 9000, keys: [key(0, 4)] }, records);
    assert.is(file.open(io.INPUT), 0);
    for (const record of records) {
      const asked = record.slice(0, 4).padEnd(9000, "?");
      assert.is(file.read(asked), 0);
      assert.ok(file.record === record, `${record.length} bytes`);
      assert.ok(file.runtime.bytes(file.area, 9000).toString("latin1") === record.padEnd(9000, "?"));
    }
    assert.is(file.close(), 0);
  }),
);

test(
  "a key that lies past the end of a short record still finds it",
  inFolder((folder) => {
    const shape = { minimum: 2, maximum: 60, keys: [key(0, 2), key(50, 2, true)] };
    const file = load(join(folder, "short.idx"), shape, ["A1 short", "A2".padEnd(60, "z")]);
    assert.is(file.open(io.I_O), 0);
    assert.equal(file.scan(1).records, ["A1 short", "A2".padEnd(60, "z")]);
    assert.equal([file.delete("A1"), file.scan(1).records.length, file.close()], [0, 1, 0]);
  }),
);

const PADDED = { minimum: 400, maximum: 400, keys: [key(0, 6)] };
const padded = Array.from({ length: 3000 }, (_, id) => `${digits(id, 6)}NAME`.padEnd(200).padEnd(400, "0"));

test(
  "padding takes little room",
  inFolder((folder) => {
    const [packed, whole] = [join(folder, "packed.idx"), join(folder, "whole.idx")];
    load(packed, PADDED, padded);
    load(whole, PADDED, padded, { COB_INDEX_PACK: "no" });
    assert.equal([versionOf(packed), versionOf(whole)], [3, 1]);
    assert.ok(statSync(packed).size * 6 < statSync(whole).size);
  }),
);

test(
  "a file of whole records stays one, through updates and OPEN OUTPUT, until packing is asked for",
  inFolder((folder) => {
    const path = join(folder, "old.idx");
    load(path, PADDED, padded, { COB_INDEX_PACK: "no" });
    const file = new Indexed(quietRuntime(), path, PADDED);
    assert.equal([file.open(io.I_O), file.rewrite(padded[7]), file.close(), versionOf(path)], [0, 0, 0, 1]);
    load(path, PADDED, padded);
    assert.is(versionOf(path), 1);
    load(path, PADDED, padded, { COB_INDEX_PACK: "yes" });
    assert.is(versionOf(path), 3);
  }),
);

/** A file and a map, changed alike. So many READs between OPENs go through the hash table. */
class Twins {
  records = new Map();
  committed = new Map();

  constructor(file, r) {
    Object.assign(this, { file, r });
  }

  read(id) {
    assert.is(this.file.read(id), this.records.has(id) ? 0 : io.NO_SUCH_RECORD);
    if (this.records.has(id)) assert.ok(this.file.record === this.records.get(id), id);
  }

  readNext(id) {
    this.read(id);
    const next = digits(Number(id) + 1, id.length);
    if (!this.records.has(id) || !this.records.has(next)) return;
    assert.is(this.file.step(1), 0);
    assert.ok(this.file.record === this.records.get(next));
  }

  change(verb, id) {
    const team = this.r.below(8) > 0 ? id.slice(-2) : digits(this.r.below(100), 2);
    const record = id + team + text(this.r, 30 + this.r.below(370));
    const isAllowed = this.records.has(id) !== (verb === "write");
    assert.is(this.file[verb](record) < io.AT_END, isAllowed, `${verb} ${id}`);
    if (isAllowed && verb === "delete") this.records.delete(id);
    else if (isAllowed) this.records.set(id, record);
  }

  settle(keeps) {
    assert.is(keeps ? this.file.commit() : this.file.rollBack(), 0);
    if (keeps) this.committed = new Map(this.records);
    else this.records = new Map(this.committed);
  }

  compare() {
    const expected = [...this.records.values()].sort().join();
    assert.ok(this.file.scan(0).records.join() === expected);
    assert.ok(this.file.scan(1).records.sort().join() === expected);
  }
}

for (const [width, env] of [
  [5, {}],
  [19, { COB_INDEX_MEMORY: "1700K" }],
  [8, { COB_INDEX_PACK: "no", COB_INDEX_MEMORY: "2M" }],
]) {
  test(
    `records that grow, shrink and move are found again, with ${JSON.stringify(env)}`,
    inFolder((folder) => {
      const shape = { minimum: 30, maximum: 440, keys: [key(0, width), key(width, 2, true)] };
      const file = new Indexed(quietRuntime(env), join(folder, "busy.idx"), shape);
      assert.is(file.open(io.I_O, io.OPTIONAL), io.OPTIONAL_ABSENT);
      const r = chooser(width);
      const twins = new Twins(file, r);
      const rounds = [800, 800, 3000, 9000, 9000, 9000].map((ids) => ({ ids, usual: "write" }));
      for (const [round, { ids, usual }] of [...rounds, ...Array(4).fill({ ids: 6000, usual: "delete" })].entries()) {
        for (let step = 0; step < 12_000; step++) {
          const id = digits(r.below(r.pick(ids, ids, 300)), width);
          const verb = r.pick(
            "read",
            "read",
            "read",
            "readNext",
            "rewrite",
            "rewrite",
            usual,
            r.pick(usual, "write", "delete"),
          );
          if (verb in twins) twins[verb](id);
          else twins.change(verb, id);
        }
        twins.settle(round % 6 !== 1);
        twins.compare();
      }
      assert.equal([file.close(), file.open(io.INPUT)], [0, 0]);
      twins.compare();
      assert.is(file.close(), 0);
    }),
  );
}

test.run();
