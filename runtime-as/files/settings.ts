/** GnuCOBOL's run-time settings for files. Each OPEN takes them as they then are. */
import { terminatedLength } from "../system/bytes";
import { environmentVersion, findSetting, isAffirmative, isWord } from "../system/environment";
import { displayAscii, displayBytes, selectOutput } from "../system/output";
import { exitWithError } from "../system/process";

export const PADS_LINES = 1;
export const ESCAPES_LINES = 2;
export const VALIDATES_LINES = 4;
/** Validation was turned off by name, so a line may hold even a line end. */
export const TRUSTS_LINES = 8;
export const SPLITS_LINES = 16;
export const LINE_SETTINGS = 31;
export const SYNCS = 32;
export const CONCATENATES = 64;
export const MANGLES_NAMES = 128;
/** COB_VARSEQ_FORMAT lies above the flags. */
export const PREFIX_SHIFT = 8;

let settings = 0;
let versionRead = -1;

function refuse(name: string, reason: string): void {
  selectOutput(2);
  displayAscii("error: ");
  displayAscii(name);
  displayAscii("=");
  displayBytes(findSetting(name), terminatedLength(findSetting(name)));
  displayAscii(reason);
  exitWithError();
}

/** `ifTrue` or `ifFalse`, or 0 if the setting is not made. */
function choice(name: string, ifTrue: i32, ifFalse: i32 = 0): i32 {
  const value = findSetting(name);
  if (value === 0) return 0;
  if (isAffirmative(value)) return ifTrue;
  const first = load<u8>(value) | 0x20;
  if (first !== 0x30 && first !== 0x6e && first !== 0x66 && !isWord(value, "OFF"))
    refuse(name, " is not true or false");
  return ifFalse;
}

export function isSettingOn(name: string, byDefault: bool): bool {
  return findSetting(name) === 0 ? byDefault : choice(name, 1) !== 0;
}

function refuseIfSet(name: string): void {
  if (findSetting(name) !== 0) refuse(name, " is not supported");
}

function refuseIfTrue(name: string): void {
  if (choice(name, 1) !== 0) refuseIfSet(name);
}

function prefixFormat(): i32 {
  const value = findSetting("COB_VARSEQ_FORMAT");
  const format = value === 0 ? 0 : <i32>load<u16>(value) - 0x30;
  if (<u32>format > 3) refuse("COB_VARSEQ_FORMAT", " is not 0, 1, 2 or 3");
  return format;
}

function readSettings(): i32 {
  // `cobwasm run` reads this file itself, and passes on what it holds.
  refuseIfSet("COB_RUNTIME_CONFIG");
  refuseIfSet("COB_FILE_FORMAT");
  refuseIfSet("COB_FIXREL_FORMAT");
  refuseIfSet("COB_VARREL_FORMAT");
  refuseIfTrue("COB_MF_FILES");
  refuseIfTrue("COB_LS_USES_CR");
  const validation = choice("COB_LS_VALIDATE", VALIDATES_LINES, TRUSTS_LINES);
  return (
    validation |
    (validation === VALIDATES_LINES ? 0 : choice("COB_LS_NULLS", ESCAPES_LINES)) |
    choice("COB_LS_FIXED", PADS_LINES) |
    choice("STRIP_TRAILING_SPACES", 0, PADS_LINES) |
    choice("COB_LS_SPLIT", SPLITS_LINES) |
    choice("COB_SYNC", SYNCS) |
    choice("COB_SEQ_CONCAT_NAME", CONCATENATES) |
    choice("COB_ENV_MANGLE", MANGLES_NAMES) |
    (prefixFormat() << PREFIX_SHIFT)
  );
}

export function fileSettings(): i32 {
  if (versionRead !== environmentVersion) {
    versionRead = environmentVersion;
    settings = readSettings();
  }
  return settings;
}
