/**
 * Engines build an object from a literal several times faster than key by key, so a group that is read often gets a
 * function of its own. Where a content security policy forbids that, it is simply read as before.
 */
import { type Field, within } from "./field.ts";

/** How many reads make it worth while. */
export const HOT = 1000;

export function literalReader(parts: readonly { key: string; field: Field }[]): Field["read"] | undefined {
  const properties = parts.map(
    ({ key }, at) => `${JSON.stringify(key)}: (at = ${at}, fields[${at}].read(bytes, base))`,
  );
  const body = `return (bytes, base) => {
    let at = 0;
    try { return { ${properties.join(", ")} }; } catch (error) { throw locate(at, error); }
  };`;
  try {
    return new Function("fields", "locate", body)(
      parts.map(({ field }) => field),
      (at: number, error: unknown) => within(`.${parts[at].key}`, error),
    );
  } catch {
    return undefined;
  }
}
