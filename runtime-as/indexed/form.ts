/** What the entries of one kind of page are like: a tree's branches, or its leaves. */
import { packedSize } from "../system/packing";

@unmanaged
export class Form {
  keySize: usize;
  /** The size of each entry; or if it `isPacked`, of what comes before its record. */
  fixedSize: usize;
  /** The most entries that a page can hold. */
  capacity: i32;
  /** How far into a record the keys reach. So much is kept even of a shorter record. */
  keysEnd: usize;
  longestRecord: usize;
  isPacked: bool;
}

/** The length of the record in a prime leaf's entry. */
export function lengthIn(form: Form, entry: usize): usize {
  return load<usize>(entry + form.keySize);
}

export function sizeOfEntry(form: Form, entry: usize): usize {
  if (!form.isPacked) return form.fixedSize;
  const marks = entry + form.fixedSize;
  const length = max(lengthIn(form, entry), form.keysEnd);
  return form.fixedSize + inline.always(packedSize(marks, length));
}
