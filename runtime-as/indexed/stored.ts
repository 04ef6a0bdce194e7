/** Records to and from the entries of the prime tree. */

import { copyRun } from "../system/bytes";
import { pack, unpack } from "../system/packing";
import { lengthIn } from "./form";
import { Store, treeAt } from "./store";

/** Puts a record in `state.newEntry`, after its key and sequence numbers. Gives the entry's size. */
export function storeRecord(state: Store, record: usize, length: usize): usize {
  const form = treeAt(state, 0).leaves;
  const target = state.newEntry + state.recordOffset;
  store<usize>(state.newEntry + form.keySize, length);
  const kept = max(length, form.keysEnd);
  if (form.isPacked) return state.recordOffset + inline.always(pack(target, record, kept));
  copyRun(target, record, form.longestRecord);
  return form.fixedSize;
}

/** An entry's record, at least as far as `wanted` bytes and its keys go. It may be left in `state.record`. */
export function recordIn(state: Store, entry: usize, wanted: usize): usize {
  const form = treeAt(state, 0).leaves;
  if (!form.isPacked) return entry + state.recordOffset;
  const length = max(lengthIn(form, entry), form.keysEnd);
  unpack(state.record, entry + state.recordOffset, length, max(wanted, form.keysEnd));
  return state.record;
}

/** Copies an entry's record, of `length` bytes. */
export function loadRecord(state: Store, area: usize, entry: usize, length: usize): void {
  const form = treeAt(state, 0).leaves;
  const stored = entry + state.recordOffset;
  if (form.isPacked && length >= form.keysEnd) inline.always(unpack(area, stored, length, length));
  else copyRun(area, recordIn(state, entry, length), length);
}
