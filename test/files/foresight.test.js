// Keyed READs fetch ahead the records that a sequential file's keys will ask for. That may change no result.
import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { test } from "uvu";
import * as assert from "uvu/assert";
import * as io from "../../runtime-as/files/constants.ts";
import { chooser } from "../fuzz/random.js";
import { Indexed, inFolder, key, quietRuntime } from "./support.js";

const RECORDS = 4000;
const SIZE = 40;
const digits = (number, width) => String(number).padStart(width, "0");
const accountOf = (card) => digits((card * 7919) % RECORDS, 7);

/** A card names its account. A balance's key is a constant, the account and a payment's kind. */
class Ledger {
  constructor(folder, env) {
    this.folder = folder;
    this.runtime = quietRuntime(env);
    this.cards = this.load("cards", 9, (card) => `${digits(card, 9)}-${accountOf(card)}`);
    this.balances = this.load("balances", 11, (account) => `B#${digits(account, 7)}k0 of ${account}`);
    this.area = this.runtime.call("allocate", SIZE);
    this.input = this.runtime.newConnector();
  }

  load(name, keySize, recordOf) {
    const shape = { minimum: SIZE, maximum: SIZE, keys: [key(0, keySize)] };
    const file = new Indexed(this.runtime, join(this.folder, name), shape);
    file.open(io.OUTPUT);
    for (let number = 0; number < RECORDS; number++) assert.is(file.write(recordOf(number).padEnd(SIZE)), 0);
    assert.equal([file.close(), file.open(io.I_O)], [0, 0]);
    return file;
  }

  open(payments, isLines) {
    const { runtime, input } = this;
    const path = join(this.folder, "payments");
    writeFileSync(path, payments.map((text) => (isLines ? `${text}\n` : text.padEnd(SIZE))).join(""));
    const status = runtime.call("openSequential", input, ...runtime.place(path), io.INPUT, 0, SIZE);
    assert.is(runtime.call(isLines ? "prepareLines" : "prepareRecords", input, status, SIZE), 0);
    this.routine = isLines ? "readLine" : "readFixed";
  }

  close = () => assert.is(this.runtime.call("closeSequential", this.input), 0);

  next() {
    assert.is(this.runtime.call(this.routine, this.input, this.area, SIZE), 0);
    return this.runtime.bytes(this.area, SIZE).toString("latin1");
  }

  post(card, kind) {
    assert.is(this.cards.read(digits(card, 9)), card < RECORDS ? 0 : io.NO_SUCH_RECORD);
    if (card >= RECORDS) return;
    assert.is(this.cards.record.slice(10, 17), accountOf(card));
    assert.is(this.balances.read(`B#${accountOf(card)}${kind}`), kind === "k0" ? 0 : io.NO_SUCH_RECORD);
    if (kind === "k0") assert.is(this.balances.record.trimEnd().slice(15), `${Number(accountOf(card))}`);
  }

  postNext() {
    const payment = this.next();
    this.post(Number(payment.slice(5, 14)), payment.slice(0, 2));
  }

  hasInMemory = (text) => Buffer.from(this.runtime.system.memory.bytes.buffer).includes(text);
}

const paymentsOf = (r, count) =>
  Array.from({ length: count }, () => {
    const [kind, card] = [r.pick("k0", "k0", "k0", "j1", "m2"), r.below(RECORDS + 100)];
    return `${kind}...${digits(card, 9)}${"x".repeat(r.below(20))}`;
  });

for (const isLines of [false, true]) {
  test(
    `a key of three sources is put together before it is asked for, from ${isLines ? "lines" : "records"}`,
    inFolder((folder) => {
      const ledger = new Ledger(folder);
      const marked = [0, 1, 2].map((at) => ({ card: 77 + at, kind: `Q${at}` }));
      const r = chooser(5);
      const payments = paymentsOf(r, 30_000);
      ledger.open([...payments, ...marked.map(({ card, kind }) => `${kind}...${digits(card, 9)}`)], isLines);
      for (const _ of payments) ledger.postNext();
      // A batch may end anywhere, but not twice within three records.
      const foreseen = marked.map(({ card, kind }) => {
        const isKnown = ledger.hasInMemory(`B#${accountOf(card)}${kind}`);
        ledger.postNext();
        return isKnown;
      });
      assert.ok(foreseen.filter(Boolean).length >= 2, foreseen.join());
    }),
  );
}

test(
  "records are right when the keys stop following, and when files close or lose pages in between",
  inFolder((folder) => {
    const ledger = new Ledger(folder, { COB_INDEX_MEMORY: "2M" });
    const r = chooser(6);
    const upsets = [
      () => assert.equal([ledger.cards.close(), ledger.cards.open(io.I_O)], [0, 0]),
      () => assert.equal([ledger.balances.delete("B#0000000k0"), ledger.balances.rollBack()], [0, 0]),
      () => assert.equal([ledger.balances.close(), ledger.balances.open(io.I_O)], [0, 0]),
    ];
    for (const [round, upset] of upsets.entries()) {
      ledger.open(paymentsOf(r, 15_000), round === 1);
      for (let step = 0; step < 9000; step++) ledger.postNext();
      upset();
      for (let step = 0; step < 3000; step++) ledger.postNext();
      for (let step = 0; step < 3000; step++) ledger.post(r.below(RECORDS + ledger.next().length), "k0");
      ledger.close();
      for (let step = 0; step < 100; step++) ledger.post(r.below(RECORDS), "k0");
    }
  }),
);

test.run();
