import { existsSync, readdirSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { test } from "uvu";
import * as assert from "uvu/assert";
import { cobwasm, inFolder } from "../support/run.js";

const STAFF = "B20RED01\nA10RED02\nB10ASH03\n";
const LOAD = "load staff.idx staff.txt --format=lines --record-size=8 --key=1:3 --key=4:3,duplicates --key=8:1+1:1";
const file = (folder, command) => cobwasm(folder, ["file", ...command.split(" ")]);

test("records go into an indexed file and come out by any key", () =>
  inFolder({ "staff.txt": STAFF }, (folder) => {
    assert.is(file(folder, LOAD).status, 0);
    assert.match(file(folder, "info staff.idx").stdout, /records: +3\n.*alternate key 2: +8:1\+1:1\n/s);
    assert.is(file(folder, "dump staff.idx --format=lines --key=1").stdout, "B10ASH03\nB20RED01\nA10RED02\n");
    assert.is(file(folder, "dump staff.idx staff.dat").status, 0);
    assert.is(readFileSync(join(folder, "staff.dat"), "latin1"), "A10RED02B10ASH03B20RED01");
    assert.is(file(folder, "load copy.idx staff.dat --like=staff.idx").status, 0);
    assert.match(file(folder, "verify copy.idx").stdout, "3 records, 3 keys, no damage");
  }));

test("a load that fails changes nothing, and verify finds damage", () =>
  inFolder({ "staff.txt": STAFF }, (folder) => {
    const path = join(folder, "staff.idx");
    file(folder, LOAD);
    const whole = readFileSync(path);
    assert.match(file(folder, LOAD).stderr, "--force");
    writeFileSync(join(folder, "staff.txt"), STAFF + STAFF);
    assert.match(file(folder, `${LOAD} --force`).stderr, "record 4 of staff.txt has a duplicate key");
    assert.ok(readFileSync(path).equals(whole));
    assert.equal(readdirSync(folder).sort(), ["staff.idx", "staff.txt"]);

    writeFileSync(path, whole.with(-1, 1));
    const { status, stderr } = file(folder, "verify staff.idx");
    assert.equal([status, /damaged/.test(stderr), existsSync(`${path}.lock`)], [1, true, false]);
  }));

test.run();
