/**
 * Learns where a program takes a file's keys from. A sample is a key beside the records that had last been read: its
 * sources. A recipe is the fewest pieces of those from which every sample's key can be put together.
 */
import { copyBlocks } from "../system/bytes";

export const LONGEST_KEY: usize = 64;
export const MOST_SOURCES = 8;
/** A piece lies within so many bytes of the start of its source. */
const WINDOW: usize = 512;
export const SAMPLES = 16;
/** A sample's key, and then a window of each source. */
const SAMPLE_SIZE: usize = LONGEST_KEY + MOST_SOURCES * WINDOW;
export const SAMPLES_SIZE: usize = SAMPLES * SAMPLE_SIZE + LONGEST_KEY;
const MOST_PIECES = 4;
const PIECE_SIZE: usize = 12;
export const RECIPE_SIZE: usize = (MOST_PIECES + 1) * PIECE_SIZE;

/** A recipe ends with a piece of no length. */
@unmanaged
class Piece {
  source: i32;
  offset: usize;
  length: usize;
}

/** A source may be the last thing in memory, or be unknown. Its window is then read from address 0. */
export function readable(source: usize): usize {
  return (source + WINDOW + 2 * LONGEST_KEY) >> 16 < <usize>memory.size() ? source : 0;
}

/** `sources` holds `count` addresses. */
export function takeSample(samples: usize, index: i32, key: usize, sources: usize, count: i32): void {
  const sample = samples + index * SAMPLE_SIZE;
  copyBlocks(sample, key, LONGEST_KEY);
  for (let source = 0; source < count; source++)
    memory.copy(sample + LONGEST_KEY + source * WINDOW, readable(load<usize>(sources + source * 4)), WINDOW);
}

/** For how many bytes, up to `most`, the runs at these two offsets are equal in every sample. */
function agreement(samples: usize, left: usize, right: usize, most: usize): usize {
  for (let sample = samples; most > 0 && sample < samples + SAMPLES * SAMPLE_SIZE; sample += SAMPLE_SIZE) {
    let length: usize = 0;
    while (length < most && load<u8>(sample + left + length) === load<u8>(sample + right + length)) length++;
    most = length;
  }
  return most;
}

/** The longest piece for the key's bytes from `at` on. */
function choosePiece(piece: Piece, samples: usize, sourceCount: i32, at: usize, size: usize): void {
  piece.length = 0;
  for (let place: usize = 0; place < <usize>sourceCount * WINDOW; place++) {
    const length = agreement(samples, at, LONGEST_KEY + place, size - at);
    if (length <= piece.length) continue;
    piece.source = <i32>(place / WINDOW);
    piece.offset = place % WINDOW;
    piece.length = length;
  }
}

/** False if the keys are made in some other way. */
export function findRecipe(recipe: usize, samples: usize, sourceCount: i32, size: usize): bool {
  for (let at: usize = 0, left = MOST_PIECES; at < size; recipe += PIECE_SIZE, left--) {
    const piece = changetype<Piece>(recipe);
    if (left > 0) choosePiece(piece, samples, sourceCount, at, size);
    if (left === 0 || piece.length === 0) return false;
    at += piece.length;
  }
  changetype<Piece>(recipe).length = 0;
  return true;
}

/** Puts a key together, and may write 16 bytes past it. `sources` holds `readable` addresses, `stride` bytes apart. */
export function followRecipe(recipe: usize, sources: usize, stride: usize, key: usize): void {
  for (; changetype<Piece>(recipe).length !== 0; recipe += PIECE_SIZE) {
    const piece = changetype<Piece>(recipe);
    const bytes = load<usize>(sources + piece.source * stride) + piece.offset;
    const length = piece.length;
    inline.always(copyBlocks(key, bytes, length));
    key += length;
  }
}
