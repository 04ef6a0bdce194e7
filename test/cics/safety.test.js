// Locks, runaways, rebuilding, and what is left after a kill.
import { appendFileSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { suite } from "uvu";
import * as assert from "uvu/assert";
import { idcams } from "../jobs/support.js";
import { cobwasm } from "../support/run.js";
import { BANK, digits, OPENING_BALANCE, openAccounts } from "./bank.js";
import { casesProgram, source, until, withSite } from "./support.js";

const ACCOUNTS = 40;
const hold = (key) => `@ READ FILE('ACCOUNTS') INTO(R) RIDFLD('${key}') UPDATE;`;
const PAUSE = "@ SEND TEXT FROM('HOLDING') ERASE; @ RECEIVE;";
const CASES = [
  `${hold("0001")} MOVE 0 TO R(5:1) @ REWRITE FILE('ACCOUNTS') FROM(R); ${PAUSE} ${hold("0002")} @ SYNCPOINT ROLLBACK; SAY "through";`,
  `${hold("0002")} @ REWRITE FILE('ACCOUNTS') FROM(R); ${PAUSE} ${hold("0001")} SAY "through";`,
  `@ READ FILE('ACCOUNTS') INTO(R) RIDFLD('0001') UPDATE NOSUSPEND NOHANDLE; SAY RESP;
      @ ENQ RESOURCE('THING') NOSUSPEND NOHANDLE; SAY RESP;`,
  `@ ENQ RESOURCE('THING'); @ ENQ RESOURCE('THING'); @ DEQ RESOURCE('THING'); ${PAUSE} @ DEQ RESOURCE('THING'); ${PAUSE}`,
  "@ READ FILE('ACCOUNTS') INTO(R) RIDFLD('0001') CONSISTENT; SAY R;",
  `@ DELETE FILE('ACCOUNTS') RIDFLD('0001'); ${PAUSE} @ SYNCPOINT ROLLBACK;`,
  "@ DELETE FILE('ACCOUNTS') RIDFLD('0007'); DISPLAY 'asleep' @ DELAY FOR HOURS(1);",
  "DISPLAY 'waiting' @ DELETE FILE('ACCOUNTS') RIDFLD('0007');",
].map((code) => ["", code]);
const SPIN = source(
  "SPIN",
  "01 R PIC X(10). 01 N PIC 9.",
  `${hold("0003")} MOVE 0 TO R(5:1) @ REWRITE FILE('ACCOUNTS') FROM(R);\nPERFORM UNTIL N > 9 ADD 1 TO N END-PERFORM.`,
);
const WILD = source(
  "WILD",
  "01 P POINTER.",
  "@ ASKTIME; SET P UP BY 2000000000 SET ADDRESS OF FAR TO P\nMOVE 'x' TO FAR.",
  "01 FAR PIC X.",
);

const test = suite("safety");
const files = { ...BANK, "case.cob": casesProgram(CASES, "01 R PIC X(10)."), "spin.cob": SPIN, "wild.cob": WILD };
const FLAGS = ["--runaway", "1"];
const holder = withSite(test, files, { setup: openAccounts(ACCOUNTS), flags: FLAGS });

async function holding(number) {
  const client = await holder.site.connect();
  assert.is(await client.enter(`CASE ${number}`), "HOLDING");
  return client;
}

test("a deadlock abends one task, and the other goes on", async () => {
  const clients = [await holding(0), await holding(1)];
  const shown = await Promise.all(clients.map((client) => client.enter("")));
  assert.is(shown.filter((text) => text === "through").length, 1);
  assert.match(shown.join(), /abend AFCF at case.cob:\d+: waiting for a record of ACCOUNTS would be a deadlock/);
  assert.is(await holder.site.run("LOOK 0001"), String(OPENING_BALANCE));
});

test("locks are seen by NOSUSPEND, and waited for by a consistent READ", async () => {
  const [updater, enqueuer] = [await holding(0), await holding(3)];
  assert.is(await holder.site.run("CASE 2"), "101/107 55");
  const reading = holder.site.run("CASE 4");
  assert.is(await holder.site.run("LOOK 0001"), "000000");
  await Promise.all([updater.enter(""), enqueuer.enter("")]);
  assert.is(await reading, `0001${OPENING_BALANCE}`);
  assert.is(await holder.site.run("CASE 2"), "0 0");
  await enqueuer.enter("");
});

test("a record whose deletion is not committed is busy, not missing", async () => {
  const deleter = await holding(5);
  assert.is(await holder.site.run("CASE 2"), "101/107 0");
  await deleter.enter("");
});

test("a runaway loop ends its task alone, at its line, and is backed out", async () => {
  const spinning = [holder.site.run("SPIN"), holder.site.run("LOOK 0004")];
  assert.is(await Promise.race(spinning), String(OPENING_BALANCE));
  assert.match(await spinning[0], /abend AICA at spin.cob:9: it has run for 1 seconds/);
  assert.is(await holder.site.run("LOOK 0003"), String(OPENING_BALANCE));
});

test("so does a wild pointer", async () => {
  assert.match(await holder.site.run("WILD"), /abend ASRA at wild.cob:9: the program reached outside its memory/);
});

test("a changed source is rebuilt, and one with errors leaves the last build in use", async () => {
  const { site } = holder;
  const change = (text) =>
    writeFileSync(join(site.folder, "wild.cob"), source("WILD", "", `@ SEND TEXT FROM(${text}) ERASE;.`));
  change("'mended'");
  await until(() => site.log.includes("The changed files are read."));
  assert.is(await site.run("WILD"), "mended");
  change("UNKNOWN");
  await until(() => site.log.includes("its last build stays in use"));
  assert.is(await site.run("WILD"), "mended");
  change("'mended'");
});

test("SEND TEXT sends every page of a long text, so the last one stays", async () => {
  const { site } = holder;
  const data = `01 LONG-TEXT. 05 PIC X(1896) VALUE ALL "x". 05 PIC X(8) VALUE "the rest".`;
  writeFileSync(join(site.folder, "wild.cob"), source("WILD", data, "@ SEND TEXT FROM(LONG-TEXT) ERASE;."));
  await until(async () => (await site.run("WILD")) === "the rest");
});

test("a data folder has one region", () => {
  const { status, stderr } = cobwasm(holder.site.folder, ["cics", ".", "--port", "0", ...FLAGS]);
  assert.equal([status, /the data folder is in use by a CICS region/.test(stderr)], [1, true]);
});

/** Every balance must be what the ledger says, and the ledger must hold every transfer that was acknowledged. */
function checkBooks(acknowledged) {
  const printed = holder.site.job(idcams("AUDIT", " PRINT IDS(ACCOUNTS) CHAR", " PRINT IDS(LEDGER) CHAR"));
  const entries = printed.match(/^\d{16}$/gm);
  const balances = Array(ACCOUNTS).fill(OPENING_BALANCE);
  for (const entry of entries) {
    balances[Number(entry.slice(8, 12))]--;
    balances[Number(entry.slice(12))]++;
  }
  assert.equal(
    printed.match(/^\d{10}$/gm),
    balances.map((balance, at) => digits(at, 4) + balance),
  );
  const ids = new Set(entries.map((entry) => entry.slice(0, 8)));
  assert.equal(
    acknowledged.filter((id) => !ids.has(id)),
    [],
  );
}

const acknowledged = [];
let lastId = 0;

/** Kills the region as it acknowledges a transfer, with others under way. */
async function transferAndKill(count) {
  const { site } = holder;
  const goal = acknowledged.length + count;
  const clients = await Promise.all(Array.from({ length: 8 }, () => site.connect()));
  const pay = async (client) => {
    while (!client.isClosed) {
      const id = digits(++lastId, 8);
      const shown = await client.enter(
        `MOVE ${digits((lastId * 7) % ACCOUNTS, 4)}${digits((lastId * lastId) % 37, 4)}${id}`,
      );
      if (!client.screen.isLocked && shown === "PAID" && acknowledged.push(id) === goal) site.server.kill("SIGKILL");
    }
  };
  await Promise.all(clients.map(pay));
  await site.stop("SIGKILL");
}

test("the books balance after each of many kills, whether a job or a region comes next", async () => {
  const rounds = Number(process.env.KILLS ?? 12);
  for (let round = 0; round < rounds; round++) {
    await transferAndKill(20 + ((round * 37) % 150));
    if (round % 3 !== 1) checkBooks(acknowledged);
    await holder.site.start(...FLAGS);
    if (round % 3 === 1) checkBooks(acknowledged);
  }
});

test("a journal may be cut short, or replayed twice; one that is damaged within is refused", async () => {
  const path = join(holder.site.folder, "data/.journal");
  await transferAndKill(30);
  const journal = readFileSync(path, "utf8");
  writeFileSync(path, journal.replace("ACCOUNTS", "ACCOUNTZ"));
  assert.throws(() => checkBooks(acknowledged), /line 2 of .*journal is damaged/);
  for (const ending of ['12345678 [["ACCOUNTS","0001"', ""]) {
    writeFileSync(path, journal);
    appendFileSync(path, ending);
    checkBooks(acknowledged);
  }
});

test("a signal backs out what is under way, and ends the region well", async () => {
  await holder.site.start(...FLAGS);
  await holding(0);
  for (const [number, sign] of [
    [6, "asleep"],
    [7, "waiting"],
  ]) {
    holder.site.run(`CASE ${number}`);
    await until(() => holder.site.log.includes(sign));
  }
  assert.is(await holder.site.run("MOVE 0005000699999999"), "PAID");
  assert.is(await holder.site.stop(), 0);
  checkBooks([...acknowledged, "99999999"]);
});

test.run();
