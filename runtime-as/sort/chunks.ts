/**
 * Makes the tags of the entries in memory. Those of a large sort are put straight into groups, by the first byte in which
 * the keys differ, so that the radix sort touches spare memory only for one group at a time.
 */
import { addGroup, setTag, TAG } from "./radix";
import { LENGTH_SIZE } from "./runs";

/** Followed by entries, up to `end`. */
@unmanaged
export class Chunk {
  next: usize;
  end: usize;
}

/** For each value of the byte: the bytes that its tags take, and then where its next tag goes. */
const GROUPS = memory.data(256 * 4, 16);
const GROUPS_SIZE: usize = 256 * 4;

function firstKey(chunk: usize): usize {
  return chunk + offsetof<Chunk>() + LENGTH_SIZE;
}

function nextKey(key: usize, size: usize): usize {
  return key + size + load<usize>(key - LENGTH_SIZE) + LENGTH_SIZE;
}

function groupOf(key: usize, byte: usize): usize {
  return GROUPS + <usize>load<u8>(key + byte) * 4;
}

/** Counts a chunk's keys by one byte. Gives a bit for each of the first sixteen in which some key is not like `model`. */
function countKeys(chunk: usize, size: usize, byte: usize, model: usize): i32 {
  const usual = v128.load(model);
  const end = changetype<Chunk>(chunk).end;
  let differences = i8x16.splat(0);
  for (let key = firstKey(chunk); key < end; key = nextKey(key, size)) {
    differences = v128.or(differences, v128.xor(v128.load(key), usual));
    store<usize>(groupOf(key, byte), load<usize>(groupOf(key, byte)) + TAG);
  }
  return ~i8x16.bitmask(i8x16.eq(differences, i8x16.splat(0)));
}

/** Fills `GROUPS`, and gives the first byte of the keys that should have been counted. */
function countAllKeys(first: usize, size: usize, byte: usize): usize {
  memory.fill(GROUPS, 0, GROUPS_SIZE);
  let differences = 0;
  for (let chunk = first; chunk !== 0; chunk = changetype<Chunk>(chunk).next)
    differences |= countKeys(chunk, size, byte, firstKey(first));
  return min<usize>(ctz(differences), size - 1);
}

function placeTags(chunk: usize, size: usize, byte: usize): void {
  const end = changetype<Chunk>(chunk).end;
  for (let key = firstKey(chunk); key < end; key = nextKey(key, size)) {
    const tag = load<usize>(groupOf(key, byte));
    store<usize>(groupOf(key, byte), tag + TAG);
    inline.always(setTag(tag, key, 0, size));
  }
}

function makeGroups(first: usize, size: usize, tag: usize): void {
  const byte = countAllKeys(first, size, 0);
  if (byte !== 0) countAllKeys(first, size, byte);
  for (let group = GROUPS; group < GROUPS + GROUPS_SIZE; group += 4) {
    const end = tag + load<usize>(group);
    addGroup(tag, end);
    store<usize>(group, tag);
    tag = end;
  }
  for (let chunk = first; chunk !== 0; chunk = changetype<Chunk>(chunk).next) placeTags(chunk, size, byte);
}

function makeOneGroup(chunk: usize, size: usize, tags: usize): void {
  let tag = tags;
  for (let key = firstKey(chunk); key < changetype<Chunk>(chunk).end; key = nextKey(key, size), tag += TAG)
    setTag(tag, key, 0, size);
  addGroup(tags, tag);
}

/** For the chunks from `first` on, if any, whose keys have `size` bytes. `sortGroups` must follow. */
export function makeTags(first: usize, size: usize, tags: usize): void {
  if (first === 0) return;
  if (changetype<Chunk>(first).next === 0) makeOneGroup(first, size, tags);
  else makeGroups(first, size, tags);
}
