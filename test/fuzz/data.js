// Random data descriptions. With `wild`, they overlap and start with bytes that are not valid numbers.
const USAGES = [
  "",
  "",
  "",
  "COMP-3",
  "COMP-3",
  "COMP",
  "SIGN LEADING",
  "SIGN LEADING SEPARATE",
  "SIGN TRAILING SEPARATE",
];
const EDITS = [
  "ZZ,ZZ9.99-",
  "$$$,$$9.99CR",
  "***,**9.9",
  "+++9",
  "-(12)9.9(4)",
  "99/99/99",
  "Z(5)",
  "$**,***.**DB",
  "9(3)B9(2)",
  "-ZZZ.ZZ",
  "$Z(9),ZZZ,ZZ9.99+",
  "-(20)9",
  "ZZ9 BLANK WHEN ZERO",
];

export function numberText(r, digits, scale, signed) {
  const length = r.pick(digits, r.between(1, digits), r.between(1, Math.min(digits, 3)));
  const figures = r.pick(0, 0, 0, 1, 2);
  const all = Array.from({ length }, (_, at) =>
    figures === 0 ? r.below(10) : figures === 1 ? 9 : at === 0 ? 5 : 0,
  ).join("");
  const padded = all.padStart(scale + 1, "0");
  const sign = signed && r.oneIn(3) && /[1-9]/.test(all) ? "-" : "";
  return sign + (scale > 0 ? `${padded.slice(0, -scale)}.${padded.slice(-scale)}`.replace(/^0\./, ".") : padded);
}

export const wordText = (r, length) => Array.from({ length }, () => r.pick(..."AABC  ,019")).join("");

export function dataMaker(r, wild) {
  let made = 0;

  function number() {
    const usage = r.pick(...USAGES, ...(wild ? ["COMP-5", "COMP-6", "COMP-X"] : []));
    const binary = /^COMP(-5|-X)?$/.test(usage);
    const digits = r.between(1, r.pick(4, 4, 9, 9, 12, 18, binary || !wild ? 18 : 38));
    const scale = Math.min(digits, r.pick(0, 0, 0, 2, 2, r.below(7)));
    const signed = usage.startsWith("SIGN") || (!/-6|-X/.test(usage) && !r.oneIn(3));
    const picture = `${signed ? "S" : ""}${digits > scale ? `9(${digits - scale})` : ""}${scale > 0 ? `V9(${scale})` : ""}`;
    return {
      kind: "number",
      clause: `PIC ${picture} ${usage}`,
      scale,
      usage,
      value: () => numberText(r, digits, scale, signed),
    };
  }

  function text() {
    const size = r.between(1, r.pick(4, 8, 17, 40));
    return {
      kind: "text",
      size,
      clause: `PIC X(${size})${r.oneIn(8) ? " JUSTIFIED" : ""}`,
      value: () => `"${wordText(r, size)}"`,
    };
  }

  /** Shapes recur, so that many moves are between items of one description. */
  const stock = r.several(3, 6, number);
  const shape = () =>
    r.pick(
      number,
      () => r.pick(...stock),
      () => r.pick(...stock),
      text,
      () => ({ kind: "edited", clause: `PIC ${r.pick(...EDITS)}` }),
    )();

  /** A level-01 record: `lines` describe it, and `items` are what statements can name. */
  function record({ redefines, values = true } = {}) {
    const name = `G${++made}`;
    const lines = [`01 ${name}${redefines ? ` REDEFINES ${redefines}` : ""}.`];
    const items = [{ kind: "group", name, counts: [] }];
    const members = (level, counts, indexes, row) =>
      r.several(1, redefines ? 2 : 4, () => {
        const own = `F${++made}`;
        if (counts.length < 2 && !redefines && r.oneIn(4)) {
          const count = r.between(2, r.pick(4, 4, 40));
          const key = {
            ...r.pick(number, text)(),
            name: `K${made}`,
            counts: [...counts, count],
            indexes: [...indexes, `X${made}`],
            row: own,
          };
          lines.push(
            `${level} ${own} OCCURS ${count} ${r.pick("ASCENDING", "DESCENDING")} ${key.name} INDEXED BY X${made}.`,
            `${level + 5} ${key.name} ${key.clause}.`,
          );
          items.push({ kind: "group", name: own, counts: key.counts }, { ...key, isKey: true });
          return members(level + 5, key.counts, key.indexes, own);
        }
        const item = { ...shape(), name: own, counts, indexes, row };
        items.push(item);
        return lines.push(
          `${level} ${own} ${item.clause}${item.value && values && !redefines ? ` VALUE ${item.value()}` : ""}.`,
        );
      });
    members(5, [], []);
    if (wild && !redefines && values && r.oneIn(4)) lines.push("05 FILLER PIC X(90).");
    return { name, lines, items, roomy: lines.at(-1).includes("FILLER") };
  }

  return {
    record,
    records: (least, most) =>
      r
        .several(least, most, () => record())
        .flatMap((each) => (each.roomy ? [each, record({ redefines: each.name })] : each)),
  };
}
