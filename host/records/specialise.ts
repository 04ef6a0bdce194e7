/**
 * Gives a group that is converted often some functions of its own, in which each key and field is a constant. Engines
 * run those much faster than a loop over the fields. Where a content security policy forbids it, the loop stays.
 */
import { type Field, within } from "./field.ts";

/** How many conversions make it worth while. */
export const HOT = 1000;
/** A `switch` compares keys one by one, so for more fields than this the loop is as good. */
export const MOST_SPECIALISED = 64;

/** `general` takes over for any value that is not a plain object with known keys. */
export function specialise(parts: readonly { key: string; field: Field }[], general: Field): Field {
  const keys = parts.map(({ key }) => JSON.stringify(key));
  const body = `const [${keys.map((_, at) => `field${at}`).join(", ")}] = fields;
  return {
    read(bytes, base) {
      let at = 0;
      try {
        return { ${keys.map((key, at) => `${key}: (at = ${at}, field${at}.read(bytes, base))`).join(", ")} };
      } catch (error) { throw locate(at, error); }
    },
    write(bytes, base, object) {
      let at = 0;
      let isPlain = typeof object === "object" && object !== null && object.constructor === Object;
      try {
        if (isPlain) for (const key in object) {
          const value = object[key];
          switch (key) {
            ${keys.map((key, at) => `case ${key}: at = ${at}; if (value !== undefined) field${at}.write(bytes, base, value); break;`).join("\n")}
            default: isPlain = false;
          }
        }
      } catch (error) { throw locate(at, error); }
      if (!isPlain) write(bytes, base, object);
    },
  };`;
  try {
    return new Function("fields", "locate", "write", body)(
      parts.map(({ field }) => field),
      (at: number, error: unknown) => within(`.${parts[at].key}`, error),
      general.write,
    );
  } catch {
    return general;
  }
}
