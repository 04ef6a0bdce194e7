/** Reads and writes the records that a copybook describes. */
import type { Item } from "../layout.ts";
import { asFieldError, Misfit } from "./field.ts";
import { endOf } from "./names.ts";
import { blank, Structure } from "./structure.ts";
import { hasSliding, Varying } from "./varying.ts";

/** A decimal string such as `"-12.50"`, or an integer. A `number` with a fraction is refused. */
export type DecimalInput = string | bigint | number;

/** Each method throws a `FieldError` that names the field at fault. */
export interface RecordCodec<Value = unknown, Input = Value> {
  /** In bytes, with every table full. */
  readonly size: number;
  decode(bytes: Uint8Array): Value;
  /** Fields that are not given hold zeros or spaces. A table with DEPENDING ON may make it shorter than `size`. */
  encode(value: Input): Uint8Array;
  /** Changes the given fields in place, and no other bytes. After an error nothing has changed. */
  update(bytes: Uint8Array, changes: Input): void;
}

const SPACE = 0x20;

function guarded<T>(work: () => T): T {
  try {
    return work();
  } catch (error) {
    throw asFieldError(error);
  }
}

export function recordCodec<Value = unknown, Input = Value>(record: Item): RecordCodec<Value, Input> {
  const structure = new Structure(record);
  const varying = new Varying(record, structure);
  const [size, slides] = [endOf(record), hasSliding(record)];
  let empty: Uint8Array | undefined;
  const copyOf = (bytes: Uint8Array): Uint8Array => {
    const copy = new Uint8Array(size).fill(SPACE);
    copy.set(bytes.subarray(0, size));
    return copy;
  };
  return {
    size,
    decode: (bytes) =>
      guarded(() => {
        if (!(bytes instanceof Uint8Array)) throw new TypeError("decode takes a Uint8Array");
        if (bytes.length > size) throw new Misfit(record, `${bytes.length} bytes are more than its ${size}`);
        if (!slides) return structure.read(bytes, 0) as Value;
        const copy = copyOf(bytes);
        return structure.read(copy.subarray(0, bytes.length + varying.open(copy, 0)), 0) as Value;
      }),
    encode: (value) =>
      guarded(() => {
        if (!empty) {
          empty = new Uint8Array(size);
          blank(record, empty, 0);
        }
        const bytes = empty.slice();
        structure.write(bytes, 0, value);
        const saved = varying.close(bytes, 0);
        return saved === 0 ? bytes : bytes.slice(0, size - saved);
      }),
    update: (bytes, changes) =>
      guarded(() => {
        const copy = copyOf(bytes);
        if (slides) varying.open(copy, 0);
        structure.write(copy, 0, changes, false);
        const length = size - varying.close(copy, 0);
        if (length > bytes.length) throw new Misfit(record, `it needs ${length} bytes, and has only ${bytes.length}`);
        bytes.set(copy.subarray(0, length));
      }),
  };
}
