// Pages and headers are changed and given a right checksum again, so that the code behind the checksum reads them.
import { readFileSync, rmSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { test } from "uvu";
import * as assert from "uvu/assert";
import * as io from "../../runtime-as/files/constants.ts";
import { HEADER_CHECKSUM, HEADER_SIZE, SMALLEST_PAGE } from "../../runtime-as/indexed/layout.ts";
import { chooser } from "../fuzz/random.js";
import { Indexed, inFolder, key, quietRuntime } from "./support.js";

const SHAPE = { minimum: 300, maximum: 300, keys: [key(0, 4), key(4, 2, true)] };
const RECORDS = 200;
const ROUNDS = Number(process.env.COBWASM_PAGE_ROUNDS ?? 400);
const record = (id) => `${String(id).padStart(4, "0")}0${id % 7}`.padEnd(id % 300, "ab").padEnd(300);

function checksum(bytes) {
  const mix = (state, word) => {
    const product = BigInt.asUintN(64, (state ^ word) * 0x9e3779b97f4a7c15n);
    return BigInt.asUintN(64, (product << 29n) | (product >> 35n));
  };
  const lanes = [1n, 2n, 3n, 4n];
  for (let at = 0; at < bytes.length; at += 8) {
    const lane = at < bytes.length - (bytes.length % 32) ? (at / 8) % 4 : 0;
    lanes[lane] = mix(lanes[lane], bytes.readBigUInt64LE(at));
  }
  return lanes.reduce(mix, BigInt(bytes.length));
}

function tampered(whole, r) {
  const bytes = Buffer.from(whole);
  const number = r.below(bytes.length / SMALLEST_PAGE);
  const page = bytes.subarray(number * SMALLEST_PAGE, (number + 1) * SMALLEST_PAGE);
  r.several(1, 3, () => page.writeUInt8(r.pick(0, 1, 2, 255, r.below(256)), 8 + r.below(r.pick(24, 64, 64, 1200))));
  if (number > 0) page.writeBigUInt64LE(checksum(page.subarray(8)));
  else {
    page.writeBigUInt64LE(checksum(page.subarray(0, HEADER_CHECKSUM)), HEADER_CHECKSUM);
    page.copy(page, HEADER_SIZE, 0, HEADER_SIZE);
  }
  return bytes;
}

test(
  "whatever its pages hold, every operation on a file ends with a status",
  inFolder((folder) => {
    const path = join(folder, "pages.idx");
    const created = new Indexed(quietRuntime(), path, SHAPE);
    created.open(io.OUTPUT);
    for (let id = 0; id < RECORDS; id++) created.write(record(id * 2));
    assert.is(created.close(), 0);
    const whole = readFileSync(path);
    const seen = new Set();
    for (let seed = 0; seed < ROUNDS; seed++) {
      const r = chooser(seed);
      writeFileSync(path, tampered(whole, r));
      rmSync(`${path}.lock`, { force: true });
      const file = new Indexed(quietRuntime(), path, SHAPE);
      seen.add(file.open(io.I_O));
      for (const index of [0, 1]) {
        let [status, steps] = [file.start("", io.FIRST, index, 0), 0];
        for (; status < io.AT_END; status = file.step(1)) assert.ok(steps++ < RECORDS * 4, `seed ${seed} never ends`);
        seen.add(status);
      }
      for (let step = 0; step < 150; step++)
        seen.add(file[r.pick("write", "rewrite", "delete", "delete")](record(r.below(RECORDS * 2))));
      seen.add(file.close());
      file.runtime.system.dispose();
    }
    assert.ok(seen.has(io.SUCCESS) && seen.has(io.PERMANENT_ERROR));
    assert.ok([...seen].every((status) => status >= 0 && status < 100));
  }),
);

test.run();
