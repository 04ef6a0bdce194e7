import { statSync } from "node:fs";
import { join } from "node:path";
import fc from "fast-check";
import { test } from "uvu";
import * as assert from "uvu/assert";
import * as io from "../../runtime-as/files/constants.ts";
import { Indexed, inFolder, key, quietRuntime } from "./support.js";

// Keys this long leave four to thirteen entries in a page, so a few hundred records make deep trees.
const WIDTH = 600;
const SHAPE = { minimum: 1800, maximum: 1810, keys: [key(0, WIDTH), key(WIDTH, WIDTH, true), key(2 * WIDTH, WIDTH)] };
const field = (number) => String(number).padStart(4, "0").padEnd(WIDTH, ".");
const keyOf = (record, index) => record.slice(index * WIDTH, (index + 1) * WIDTH);

/** The standard's rules, on a plain list. */
class Model {
  rows = [];
  arrivals = 0;
  position = { state: "beginning", index: 0 };

  /** Duplicates stand in the order in which they got their key. */
  rank = (row, index) => keyOf(row.record, index) + (index === 1 ? String(row.arrival).padStart(9, "0") : "");
  ordered = (index) => this.rows.toSorted((a, b) => (this.rank(a, index) < this.rank(b, index) ? -1 : 1));
  sharing = (record, index, except) =>
    this.rows.find((row) => row !== except && keyOf(row.record, index) === keyOf(record, index));

  write(record) {
    if (this.sharing(record, 0) || this.sharing(record, 2)) return io.DUPLICATE_KEY;
    const status = this.sharing(record, 1) ? io.DUPLICATE_ALTERNATE : io.SUCCESS;
    this.rows.push({ record, arrival: ++this.arrivals });
    return status;
  }

  rewrite(record) {
    const row = this.sharing(record, 0);
    if (!row) return io.NO_SUCH_RECORD;
    if (this.sharing(record, 2, row)) return io.DUPLICATE_KEY;
    const moves = keyOf(row.record, 1) !== keyOf(record, 1);
    Object.assign(row, { record, arrival: moves ? ++this.arrivals : row.arrival });
    return moves && this.sharing(record, 1, row) ? io.DUPLICATE_ALTERNATE : io.SUCCESS;
  }

  delete(record) {
    const row = this.sharing(record, 0);
    this.rows = this.rows.filter((other) => other !== row);
    return row ? io.SUCCESS : io.NO_SUCH_RECORD;
  }

  start(record, relation, index, length) {
    const wanted = keyOf(record, index).slice(0, length);
    const holds = {
      [io.EQUAL]: (part) => part === wanted,
      [io.GREATER]: (part) => part > wanted,
      [io.NOT_LESS]: (part) => part >= wanted,
      [io.LESS]: (part) => part < wanted,
      [io.NOT_GREATER]: (part) => part <= wanted,
    }[relation];
    const matching = this.ordered(index).filter((row) => holds?.(keyOf(row.record, index).slice(0, length)) ?? true);
    const row = matching.at([io.LESS, io.NOT_GREATER, io.LAST].includes(relation) ? -1 : 0);
    this.position = row ? { state: "started", index, rank: this.rank(row, index) } : { state: "nowhere" };
    return row ? io.SUCCESS : io.NO_SUCH_RECORD;
  }

  read(record, index) {
    return this.start(record, io.EQUAL, index, WIDTH) || this.step(1);
  }

  step(direction) {
    const { state, index, rank } = this.position;
    const end = direction > 0 ? "past" : "before";
    if (state === "nowhere" || state === end) return io.NO_NEXT_RECORD;
    const ahead = (row) => {
      if (rank === undefined) return state !== "beginning" || direction > 0;
      return this.rank(row, index) === rank ? state === "started" : this.rank(row, index) > rank === direction > 0;
    };
    const rows = this.ordered(index).filter(ahead);
    const [row, next] = direction > 0 ? rows : rows.reverse();
    this.position = row ? { state: "read", index, rank: this.rank(row, index) } : { state: end, index };
    if (!row) return io.AT_END;
    this.record = row.record;
    return next && keyOf(next.record, index) === keyOf(row.record, index) ? io.DUPLICATE_ALTERNATE : io.SUCCESS;
  }
}

const records = fc
  .tuple(fc.nat(299), fc.nat(20), fc.nat(1999), fc.nat(10))
  .map(([id, team, desk, extra]) => field(id) + field(team) + field(desk) + "x".repeat(extra));
const named = (name, ...args) => fc.tuple(fc.constant(name), ...args);
const operations = (writes, deletes) =>
  fc.array(
    fc.oneof(
      { weight: writes, arbitrary: named("write", records) },
      { weight: deletes, arbitrary: named("delete", records) },
      { weight: 10, arbitrary: named("rewrite", records) },
      { weight: 4, arbitrary: named("read", records, fc.nat(2)) },
      { weight: 4, arbitrary: named("start", records, fc.nat(io.LAST), fc.nat(2), fc.constantFrom(2, 3, WIDTH)) },
      { weight: 12, arbitrary: named("step", fc.constantFrom(1, 1, -1)) },
      { weight: 1, arbitrary: named(undefined, fc.constantFrom("commit", "reopen")) },
    ),
    { minLength: 900, maxLength: 900 },
  );

test(
  "random operations give the statuses and records that a plain list gives",
  inFolder((folder) => {
    const property = fc.property(fc.noBias(operations(40, 4)), fc.noBias(operations(1, 150)), (growing, shrinking) => {
      const file = new Indexed(quietRuntime({ COB_INDEX_MEMORY: "1" }), join(folder, "model.idx"), SHAPE);
      const model = new Model();
      const reopen = () => {
        assert.is(file.close(), 0);
        assert.is(file.open(io.I_O), 0);
        for (const index of [0, 1, 2]) {
          const expected = model.ordered(index).map((row) => row.record);
          assert.ok(file.scan(index).records.join() === expected.join(), `the order of key ${index}`);
        }
        assert.is(file.close(), 0);
        assert.is(file.open(io.I_O), 0);
        model.position = { state: "beginning", index: 0 };
      };
      assert.is(file.open(io.OUTPUT), 0);
      for (const phase of [growing, shrinking]) {
        reopen();
        for (const [name, ...args] of phase) {
          if (args[0] === "reopen") reopen();
          else if (args[0] === "commit") assert.is(file.commit(), 0);
          else {
            const status = file[name](...args);
            assert.is(status, model[name](...args), name);
            if (status < io.AT_END && ["read", "step"].includes(name)) assert.ok(file.record === model.record);
          }
        }
      }
      reopen();
      assert.is(file.close(), 0);
    });
    fc.assert(property, { seed: 85, numRuns: 6, endOnFailure: true });
  }),
);

test(
  "freed pages are used again",
  inFolder((folder) => {
    const path = join(folder, "queue.idx");
    const file = new Indexed(quietRuntime(), path, { minimum: 200, maximum: 200, keys: [key(0, 8)] });
    const record = (number) => String(number).padStart(8, "0").padEnd(200);
    assert.is(file.open(io.I_O, io.OPTIONAL), io.OPTIONAL_ABSENT);
    const sizes = Array.from({ length: 20 }, (_, round) => {
      for (let at = round * 1000; at < (round + 1) * 1000; at++) {
        assert.is(file.write(record(at)), 0);
        if (round > 0) assert.is(file.delete(record(at - 1000)), 0);
      }
      assert.is(file.commit(), 0);
      return statSync(path).size;
    });
    assert.ok(sizes[19] <= sizes[2] + 2 * 8192, sizes.join());
    assert.is(file.close(), 0);
  }),
);

test.run();
