/**
 * INSPECT with phrases that compete for the same characters: the standard's comparison cycle, in which the first
 * phrase that matches at a position takes it.
 */
import { In, InOut } from "../abi";
import { compareRuns, copyBlocks } from "../system/bytes";
import { allocate, release } from "../system/heap";
import { CHARACTERS, FIRST, LEADING } from "./inspect-modes";
import { overwrite } from "./rewrite";
import { members } from "./scan";

/** Followed by the pattern, then by its replacement. */
@unmanaged
class Phrase {
  size: usize;
  mode: i32;
  start: i32;
  end: i32;
  length: i32;
  replacementLength: i32;
  count: i32;
}

/** The ASCII characters that some pattern starts with, as a set for `members`. */
const STARTS = memory.data(16, 16);

let phrases: usize = 0;
let capacity: usize = 0;
let used: usize = 0;
let nextCounted: usize = 0;
/** All ones if some pattern starts with a byte past ASCII. */
let highStarts = 0;
let anyLeading = false;
/** Where the first CHARACTERS phrase lies among the phrases, or -1. */
let firstCharacters = -1;

function patternOf(phrase: Phrase): usize {
  return changetype<usize>(phrase) + offsetof<Phrase>();
}

export function beginInspect(): void {
  v128.store(STARTS, i8x16.splat(0));
  used = 0;
  nextCounted = 0;
  highStarts = 0;
  anyLeading = false;
  firstCharacters = -1;
}

/** A phrase that only tallies has a `size` of 0. For CHARACTERS, `length` is that of one character. */
export function addPhrase(mode: i32, from: i32, end: i32, pattern: In, length: i32, by: In, size: i32): void {
  const whole = (offsetof<Phrase>() + length + size + 3) & ~3;
  if (used + whole > capacity) {
    capacity = (used + whole) * 2;
    const larger = allocate(capacity + 16);
    memory.copy(larger, phrases, used);
    release(phrases);
    phrases = larger;
  }
  const phrase = changetype<Phrase>(phrases + used);
  used += whole;
  phrase.size = whole;
  phrase.mode = mode;
  phrase.start = from;
  phrase.end = length === 0 ? -1 : end;
  phrase.length = length;
  phrase.replacementLength = size;
  phrase.count = 0;
  copyBlocks(patternOf(phrase), pattern, length);
  copyBlocks(patternOf(phrase) + length, by, size);
  if (mode === LEADING) anyLeading = true;
  if (mode === CHARACTERS) {
    if (firstCharacters < 0) firstCharacters = <i32>(used - whole);
    return;
  }
  const first = <i32>load<u8>(pattern);
  const row = STARTS + (first & 15);
  if (first >= 128) highStarts = -1;
  else store<u8>(row, <i32>load<u8>(row) | (1 << (first >> 4)));
}

/** How many bytes the first phrase that matches at `at` takes, or 0. */
function applyAt(text: usize, at: i32): i32 {
  const byte = load<u8>(text + at);
  for (let place = phrases; place < phrases + used; place += changetype<Phrase>(place).size) {
    const phrase = changetype<Phrase>(place);
    const literal = phrase.mode !== CHARACTERS;
    if (literal && load<u8>(patternOf(phrase)) !== byte) continue;
    const length = phrase.length;
    if (at < phrase.start || at + length > phrase.end) continue;
    // LEADING starts at the first position in its range that the cycle visits, and ends at its first miss.
    if (phrase.mode === LEADING && at !== phrase.start) continue;
    if (literal && length > 1 && inline.always(compareRuns(text + at, patternOf(phrase), length)) !== 0) continue;
    phrase.count++;
    if (phrase.mode === LEADING) phrase.start += length;
    if (phrase.mode === FIRST) phrase.end = 0;
    if (phrase.replacementLength > 0)
      overwrite(text, at, at + length, patternOf(phrase) + length, phrase.replacementLength);
    if (length > 1 && anyLeading) passOver(at, length, phrase);
    return length;
  }
  return 0;
}

/** A LEADING phrase whose range begins inside a match gets its first turn after it. */
function passOver(at: i32, length: i32, matched: Phrase): void {
  for (let place = phrases; place < phrases + used; place += changetype<Phrase>(place).size) {
    const phrase = changetype<Phrase>(place);
    if (phrase !== matched && phrase.start > at && phrase.start < at + length) phrase.start = at + length;
  }
}

/** Gives each byte of a run in which no pattern starts to the first CHARACTERS phrase whose range holds it. */
function takeCharacters(text: usize, at: i32, end: i32): void {
  while (at < end) {
    let stop = end;
    for (let place = phrases + firstCharacters; place < phrases + used; place += changetype<Phrase>(place).size) {
      const phrase = changetype<Phrase>(place);
      if (phrase.mode !== CHARACTERS || at >= phrase.end) continue;
      stop = min(stop, at < phrase.start ? phrase.start : phrase.end);
      if (at < phrase.start) continue;
      phrase.count += stop - at;
      if (phrase.replacementLength > 0) memory.fill(text + at, load<u8>(patternOf(phrase) + 1), stop - at);
      break;
    }
    at = stop;
  }
}

export function replacePhrases(text: InOut, length: i32, width: i32): void {
  let at = 0;
  if (width > 1) {
    while (at < length) at += max(applyAt(text, at), width);
    return;
  }
  const starts = v128.load(STARTS);
  const takesAny = firstCharacters >= 0;
  // A replacement changes only bytes that the cycle has left behind, so each block is looked at once.
  for (let block = 0; block < length; block += 16) {
    const bytes = v128.load(text + block);
    let found = inline.always(members(bytes, starts)) | (i8x16.bitmask(bytes) & highStarts);
    for (found &= (1 << min(length - block, 16)) - 1; found !== 0; found &= found - 1) {
      const next = block + ctz(found);
      if (next < at) continue;
      if (takesAny) inline.always(takeCharacters(text, at, next));
      at = next + max(inline.always(applyAt(text, next)), 1);
    }
  }
  if (takesAny) takeCharacters(text, at, length);
}

export function tallyPhrases(text: In, length: i32, width: i32): void {
  replacePhrases(text, length, width);
}

/** How often each phrase matched, in turn. */
export function nextPhraseCount(): i32 {
  const phrase = changetype<Phrase>(phrases + nextCounted);
  nextCounted += phrase.size;
  return phrase.count;
}
