/** The commands that write to and read from the terminal. */
import { CVDAS } from "../../../../frontend/model/cics.ts";
import type { ScreenMap } from "../../../../frontend/source/bms/mapset.ts";
import { CELLS, COLUMNS, COMMAND, CONTROL, linesOf, moveTo, ORDER, printable, ROWS } from "../../../terminal/stream.ts";
import { abend, raise } from "../../conditions.ts";
import { TRANSLATIONS, USER } from "../../messages.ts";
import type { Call, Commands } from "../call.ts";
import type { Input } from "../display.ts";
import { inputOf, outputOf } from "../mapping.ts";

const CONTROLS = { FREEKB: CONTROL.unlock, ALARM: CONTROL.alarm, FRSET: CONTROL.resetModified };
const NEW_LINE = 0x15;

/** The command's own controls take the place of all the map's. */
function send(call: Call, orders: string, cursor?: number, usual: readonly string[] = []): void {
  const own = Object.keys(CONTROLS).filter((name) => call.has(name));
  const wanted = own.length > 0 ? own : usual;
  const bits = Object.entries(CONTROLS).reduce((sum, [name, bit]) => (wanted.includes(name) ? sum | bit : sum), 0);
  const erasing = call.has("ERASEAUP") ? moveTo(0) + ORDER.eraseUnprotected + moveTo(0).slice(1) : "";
  const at = call.number("CURSOR") ?? cursor;
  if (at !== undefined && (at < 0 || at >= CELLS)) raise("INVREQ", 0, `the cursor cannot be at ${at}`);
  const placing = at === undefined ? "" : moveTo(at) + ORDER.insertCursor;
  const command = call.has("ERASE") ? COMMAND.eraseWrite : COMMAND.write;
  call.task.display.send(command + printable(bits) + erasing + orders + placing);
}

function mapOf(call: Call): ScreenMap {
  const setName = call.resource(call.which("MAPSET") ?? "MAP");
  const name = call.resource("MAP");
  const map = call.task.surroundings.mapset(setName).maps.find((each) => each.name === name);
  if (!map) abend("ABM0", `the mapset ${setName} has no map named ${name}`);
  return map.top + map.rows > ROWS || map.left + map.columns > COLUMNS ? raise("INVMPSZ") : map;
}

function sendMap(call: Call): void {
  const { display, surroundings } = call.task;
  const map = mapOf(call);
  const hasData = call.has("FROM") && !call.has("MAPONLY");
  const area = hasData
    ? call.bytes("FROM", Math.max(Math.min(call.number("LENGTH") ?? map.size, map.size), 0))
    : undefined;
  const sending = { area, isDataOnly: call.has("DATAONLY"), isExtended: display.terminal.isExtended };
  const { orders, usual, asked } = outputOf(map, sending, surroundings.wire);
  send(call, orders, (call.has("CURSOR") ? asked : undefined) ?? usual, map.controls);
}

/** Each line starts after one blank. Text for several screens is sent as BMS sends it: each overlays the last. */
function sendText(call: Call): void {
  const { characters, wire } = call.task.surroundings;
  const [space, newLine] = [characters.space, characters.isEbcdic ? NEW_LINE : 0x0a].map((byte) =>
    String.fromCharCode(byte),
  );
  const text = call.data("FROM").replaceAll(String.fromCharCode(NEW_LINE), newLine);
  const lines = linesOf(text, COLUMNS - 1, space, newLine);
  for (let top = 0; top === 0 || top < lines.length; top += ROWS) {
    const page = lines.slice(top, top + ROWS);
    send(call, page.map((line, row) => moveTo(row * COLUMNS) + wire.data(space + line)).join(""));
  }
}

function sendStream(call: Call): void {
  const { display, surroundings } = call.task;
  const { wire } = surroundings;
  const control = call.has("CTLCHAR")
    ? wire.attribute(call.bytes("CTLCHAR", 1).charCodeAt(0))
    : CONTROL.unlock | CONTROL.resetModified;
  const data = wire.orders(call.data("FROM", call.which("FLENGTH") ?? "LENGTH"));
  display.send((call.has("ERASE") ? COMMAND.eraseWrite : COMMAND.write) + printable(control) + data);
}

function received(call: Call): { input: Input; inCapitals: boolean } {
  const input = call.task.display.receive();
  call.key = input.key;
  return { input, inCapitals: call.task.display.inCapitals && !call.has("ASIS") };
}

function receiveMap(call: Call): void {
  const { storage, surroundings } = call.task;
  const map = mapOf(call);
  const { input, inCapitals } = received(call);
  if (!input.data.startsWith(ORDER.setAddress)) raise("MAPFAIL");
  const area = inputOf(map, input, surroundings.wire, inCapitals);
  if (call.has("SET")) call.setNumber("SET", storage.buffer("terminal", "\0".repeat(map.prefix) + area));
  else call.setBytes("INTO", call.bytes("INTO", map.prefix) + area);
}

function receive(call: Call): void {
  const { display, surroundings, block } = call.task;
  const { input, inCapitals } = received(call);
  if (!call.which("INTO", "SET")) return;
  const lengthOption = call.which("FLENGTH") ?? "LENGTH";
  const usual = call.has("INTO") ? (call.number(lengthOption) ?? call.size("INTO")) : Infinity;
  const most = Math.max(call.number(call.which("MAXFLENGTH") ?? "MAXLENGTH") ?? usual, 0);
  const data = surroundings.wire.received(input.data.slice(0, most), inCapitals);
  const isCut = input.data.length > most;
  if (call.has("INTO")) call.setBytes("INTO", data);
  else call.setNumber("SET", call.task.storage.buffer("terminal", data));
  if (isCut && call.has("NOTRUNCATE")) display.rest = { ...input, data: input.data.slice(most) };
  block.set("EIBCOMPL", display.rest ? 0 : 0xff);
  call.setNumber(lengthOption, display.rest ? most : input.data.length);
  if (isCut && !display.rest) raise("LENGERR");
}

function inquire(call: Call): void {
  const id = call.name("TERMINAL", 4);
  call.setNumber("UCTRANST", CVDAS.get(call.region.task.translation(id)) ?? 0);
  call.setText("NETNAME", id, 8);
  call.setText("USERID", USER, 8);
}

function change(call: Call): void {
  const value = call.number("UCTRANST");
  const wanted = TRANSLATIONS.find((name) => call.has(name) || CVDAS.get(name) === value);
  if (value !== undefined && !wanted) raise("INVREQ", 43);
  call.region.task.translation(call.name("TERMINAL", 4), wanted);
}

export const TERMINAL: Commands = {
  "SEND MAP": sendMap,
  "SEND TEXT": sendText,
  "SEND CONTROL": (call) => send(call, ""),
  SEND: sendStream,
  "RECEIVE MAP": receiveMap,
  RECEIVE: receive,
  "INQUIRE TERMINAL": inquire,
  "SET TERMINAL": change,
};
