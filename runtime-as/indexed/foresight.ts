/**
 * A job mostly takes its keys from a sequential file, or from a record that such a key has found. Once a file's READs
 * are seen to follow a recipe, the keys of the next records are put together ahead of time, and the processor fetches
 * all their entries at once instead of waiting for each. This only reads memory, so a wrong guess changes no result.
 */
import { asFile } from "../files/file";
import { busiestInput } from "../files/stream";
import { currentRecord, listRecords } from "../files/upcoming";
import { compareRuns, copyBlocks } from "../system/bytes";
import { release, tryAllocate } from "../system/heap";
import { Pager } from "./pager";
import {
  findRecipe,
  followRecipe,
  LONGEST_KEY,
  MOST_SOURCES,
  RECIPE_SIZE,
  readable,
  SAMPLES,
  SAMPLES_SIZE,
  takeSample,
} from "./recipes";
import { fetchEntries, MOST_FETCHED } from "./shortcuts";

/** A file with a smaller hash table stays in the processor's cache. */
const FEWEST_ROWS: u32 = 512;
const BATCH = MOST_FETCHED;
/** One READ in so many is a sample, or a test of the recipe. */
const INTERVAL = 8;
/** Each batch costs one credit, and a test that passes earns two. */
const MOST_CREDIT = 32;
const FIRST_REST = 512;
const LONGEST_REST = 1 << 20;

/** The sources: the first key of the samples, for constant parts; the sequential file; and then each follower. */
const CONSTANT = 0;
const INPUT = 1;
const FIRST_FOLLOWER = 2;
/** For each source, the addresses of its records in a batch and of the one that follows; and of the one last read. */
const COLUMN: usize = (BATCH + 1) * 4;
const COLUMNS = memory.data(<i32>(MOST_SOURCES * COLUMN), 4);
const LAST_READ = memory.data(MOST_SOURCES * 4, 4);
const KEY_ROOM: usize = LONGEST_KEY + 16;
const KEYS = memory.data(<i32>(BATCH * KEY_ROOM), 16);
/** The forecast of each source that is a follower. Its recipe names only the sources before it. */
const FOLLOWERS = memory.data(MOST_SOURCES * 4, 4);

/** A global needs a literal: this is `FIRST_FOLLOWER`. */
let sourceCount = 2;
/** The batch serves while the sequential file's cursor lies after its start and no further than its end. */
let batchStart: usize = 0;
let batchLength: usize = 0;

/** Followed by the recipe, and by the first key of the samples. */
@unmanaged
class Forecast {
  pager: Pager;
  keySize: usize;
  /** How many READs pass after the next failure to learn. */
  rest: i32;
  samples: usize;
  sampleCount: i32;
  credit: i32;
}

function recipeOf(forecast: Forecast): usize {
  return changetype<usize>(forecast) + offsetof<Forecast>();
}

function firstKeyOf(forecast: Forecast): usize {
  return recipeOf(forecast) + RECIPE_SIZE;
}

function followerAt(source: i32): Forecast {
  return changetype<Forecast>(load<usize>(FOLLOWERS + source * 4));
}

function stopLearning(forecast: Forecast): void {
  release(forecast.samples);
  forecast.samples = 0;
  forecast.sampleCount = 0;
}

function takeRest(forecast: Forecast): void {
  forecast.rest = min(max(forecast.rest * 2, FIRST_REST), LONGEST_REST);
  forecast.pager.readsToSkip = forecast.rest;
}

/** Those after it go too, since their recipes may name it. */
function dropFollower(source: i32): void {
  while (sourceCount > source) {
    const forecast = followerAt(--sourceCount);
    forecast.pager.lastFound = 0;
    takeRest(forecast);
  }
}

function noteCurrentSources(forecast: Forecast): void {
  store<usize>(LAST_READ + CONSTANT * 4, firstKeyOf(forecast));
  store<usize>(LAST_READ + INPUT * 4, readable(currentRecord(asFile(busiestInput))));
  for (let source = FIRST_FOLLOWER; source < sourceCount; source++)
    store<usize>(LAST_READ + source * 4, readable(load<usize>(LAST_READ + source * 4)));
}

function learn(forecast: Forecast, key: usize): void {
  if (forecast.samples === 0) {
    forecast.samples = tryAllocate(SAMPLES_SIZE);
    copyBlocks(firstKeyOf(forecast), key, forecast.keySize);
  }
  if (forecast.samples !== 0) {
    noteCurrentSources(forecast);
    takeSample(forecast.samples, forecast.sampleCount, key, LAST_READ, sourceCount);
    if (++forecast.sampleCount < SAMPLES) return;
  }
  const mayFollow = forecast.samples !== 0 && sourceCount < MOST_SOURCES;
  if (mayFollow && findRecipe(recipeOf(forecast), forecast.samples, sourceCount, forecast.keySize)) {
    forecast.credit = MOST_CREDIT;
    forecast.pager.lastFound = LAST_READ + sourceCount * 4;
    store<usize>(FOLLOWERS + sourceCount++ * 4, changetype<usize>(forecast));
  } else takeRest(forecast);
  stopLearning(forecast);
}

function testRecipe(forecast: Forecast, key: usize): void {
  noteCurrentSources(forecast);
  followRecipe(recipeOf(forecast), LAST_READ, 4, KEYS);
  if (compareRuns(KEYS, key, forecast.keySize) === 0) forecast.credit = min(forecast.credit + 2, MOST_CREDIT);
}

function study(pager: Pager, key: usize, size: usize): void {
  pager.readsToSkip = INTERVAL;
  if (pager.shortcutRows < FEWEST_ROWS || size > LONGEST_KEY) return;
  if (pager.forecast === 0) pager.forecast = tryAllocate(offsetof<Forecast>() + RECIPE_SIZE + KEY_ROOM);
  if (pager.forecast === 0) return;
  const forecast = changetype<Forecast>(pager.forecast);
  forecast.pager = pager;
  forecast.keySize = size;
  if (pager.lastFound === 0) learn(forecast, key);
  else testRecipe(forecast, key);
}

function fetchForFollower(source: i32, count: i32): void {
  const forecast = followerAt(source);
  const column = COLUMNS + source * COLUMN;
  for (let index = 0; index < count; index++) {
    const key = KEYS + index * KEY_ROOM;
    store<usize>(COLUMNS + CONSTANT * COLUMN + index * 4, firstKeyOf(forecast));
    inline.always(followRecipe(recipeOf(forecast), COLUMNS + index * 4, COLUMN, key));
    store<usize>(column + index * 4, key);
  }
  fetchEntries(forecast.pager, column, count, forecast.keySize);
}

function makeReadable(source: i32, count: i32): void {
  const column = COLUMNS + source * COLUMN;
  for (let cell = column; cell < column + count * 4; cell += 4)
    store<usize>(cell, inline.always(readable(load<usize>(cell))));
}

function fetchBatch(): void {
  const input = asFile(busiestInput);
  const first = currentRecord(input);
  const count = first === 0 ? 0 : listRecords(input, first, COLUMNS + INPUT * COLUMN, BATCH);
  batchStart = input.cursor;
  batchLength = count === 0 ? 0 : load<usize>(COLUMNS + INPUT * COLUMN + count * 4) - batchStart;
  for (let source = FIRST_FOLLOWER; source < sourceCount; source++) {
    makeReadable(source - 1, count);
    if (--followerAt(source).credit > 0) fetchForFollower(source, count);
    else dropFollower(source);
  }
}

/** Comes before a READ by the prime key. */
export function foresee(pager: Pager, key: usize, size: usize): void {
  if (busiestInput === 0) return;
  if (pager.lastFound !== 0 && asFile(busiestInput).cursor - batchStart > batchLength) fetchBatch();
  if (--pager.readsToSkip <= 0) study(pager, key, size);
}

/** Follows that READ. */
export function noteFound(pager: Pager, entry: usize): void {
  if (pager.lastFound !== 0) store<usize>(pager.lastFound, entry);
}

export function endForesight(pager: Pager): void {
  if (pager.forecast === 0) return;
  if (pager.lastFound !== 0) dropFollower(<i32>((pager.lastFound - LAST_READ) / 4));
  stopLearning(changetype<Forecast>(pager.forecast));
  release(pager.forecast);
}
