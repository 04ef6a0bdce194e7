/**
 * INSPECT with phrases that compete for the same characters: the standard's comparison cycle, in which the first
 * phrase that matches at a position takes it.
 */
import { In, InOut } from "../abi";
import { compareRuns, copyBlocks } from "../system/bytes";
import { allocate, release } from "../system/heap";
import { ALL, CHARACTERS, FIRST, LEADING } from "./inspect-modes";
import { overwrite } from "./rewrite";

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

/** 1 for each byte that some pattern starts with. */
const STARTS = memory.data(256, 16);

let phrases: usize = 0;
let capacity: usize = 0;
let used: usize = 0;
let nextCounted: usize = 0;
let matchesAnywhere = false;

function patternOf(phrase: Phrase): usize {
  return changetype<usize>(phrase) + offsetof<Phrase>();
}

export function beginInspect(): void {
  for (let at = 0; at < 256; at += 16) v128.store(STARTS + at, i8x16.splat(0));
  used = 0;
  nextCounted = 0;
  matchesAnywhere = false;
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
  phrase.end = length === 0 ? 0 : end;
  phrase.length = length;
  phrase.replacementLength = size;
  phrase.count = 0;
  copyBlocks(patternOf(phrase), pattern, length);
  copyBlocks(patternOf(phrase) + length, by, size);
  if (mode === ALL || mode === FIRST) store<u8>(STARTS + load<u8>(pattern), 1);
  else matchesAnywhere = true;
}

/** How many bytes the first phrase that matches at `at` takes, or 0. */
function applyAt(text: usize, at: i32): i32 {
  for (let place = phrases; place < phrases + used; place += changetype<Phrase>(place).size) {
    const phrase = changetype<Phrase>(place);
    const length = phrase.length;
    if (at < phrase.start || at + length > phrase.end) continue;
    // LEADING starts at the first position in its range that the cycle visits, and ends at its first miss.
    if (phrase.mode === LEADING && at !== phrase.start) continue;
    if (phrase.mode !== CHARACTERS && compareRuns(text + at, patternOf(phrase), length) !== 0) continue;
    phrase.count++;
    if (phrase.mode === LEADING) phrase.start += length;
    if (phrase.mode === FIRST) phrase.end = 0;
    if (phrase.replacementLength > 0)
      overwrite(text, at, at + length, patternOf(phrase) + length, phrase.replacementLength);
    passOver(at, length, phrase);
    return length;
  }
  return 0;
}

/** A LEADING phrase whose range begins inside a match gets its first turn after it. */
function passOver(at: i32, length: i32, matched: Phrase): void {
  if (length === 1 || !matchesAnywhere) return;
  for (let place = phrases; place < phrases + used; place += changetype<Phrase>(place).size) {
    const phrase = changetype<Phrase>(place);
    if (phrase !== matched && phrase.start > at && phrase.start < at + length) phrase.start = at + length;
  }
}

export function replacePhrases(text: InOut, length: i32, width: i32): void {
  for (let at = 0; at < length; ) {
    at += matchesAnywhere || load<u8>(STARTS + load<u8>(text + at)) ? max(applyAt(text, at), width) : width;
  }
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
