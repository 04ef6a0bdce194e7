/** The records of the busiest sequential file that the program has yet to read. They only ever serve as a guess. */

import { END_TO_END, FRAMED } from "./constants";
import { File } from "./file";
import { findNewline } from "./lines";
import { NEWLINE } from "./recoding";

/** How far apart the file's records lie; 0 for lines, and for records that differ in length. */
function strideOf(file: File): usize {
  if (file.started || (file.form !== END_TO_END && file.form < FRAMED)) return 0;
  return file.maximum + (file.form === END_TO_END ? 0 : 1 + file.form - FRAMED);
}

/** Where the record that was last read starts in the buffer; or 0. */
export function currentRecord(file: File): usize {
  if (file.cursor === file.buffer) return 0;
  if (!file.started) {
    const stride = strideOf(file);
    return stride !== 0 && stride <= file.cursor - file.buffer ? file.cursor - stride : 0;
  }
  let line = file.cursor - 1;
  while (line > file.buffer && load<u8>(line - 1) !== NEWLINE) line--;
  return line;
}

/** Lists the addresses of up to `most` records from `first` on, and of the one that follows them. Gives their count. */
export function listRecords(file: File, first: usize, list: usize, most: i32): i32 {
  const stride = strideOf(file);
  let count = 0;
  for (; count < most && first < file.filled; count++) {
    store<usize>(list + count * 4, first);
    first = stride === 0 ? findNewline(first) + 1 : first + stride;
  }
  store<usize>(list + count * 4, first);
  return count;
}
