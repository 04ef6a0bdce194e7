/** XML GENERATE. */
import type { MarkupNode, StatementOf } from "../../../frontend/model/index.ts";
import type { Variable } from "../../ir/ir.ts";
import type { Context } from "../context.ts";
import { isNumeric, plainTextOf, textOf } from "../operands.ts";
import type { Text } from "../values.ts";
import { charactersOf, deliver, forEachOccurrence, mayVanish, put, putNumber, unlessSuppressed } from "./document.ts";

const [RECEIVER_TOO_SMALL, HAS_HEXADECIMAL] = [400, 417];

/** An XML name cannot start with a digit, or with the letters XML. */
const nameOf = ({ name, exact }: MarkupNode): string => (!exact && /^(\d|xml)/i.test(name) ? `_${name}` : name);

class XmlWriter {
  readonly outcome: Variable;
  private readonly prefix: Text | undefined;

  constructor(
    private readonly cx: Context,
    private readonly statement: StatementOf<"xmlGenerate">,
  ) {
    this.outcome = cx.variable("i32", 0);
    const prefix = statement.prefix && plainTextOf(cx, statement.prefix);
    this.prefix = prefix && { ...prefix, length: cx.routine("trimmedLength", prefix.address, prefix.length) };
  }

  /** The namespace prefix between two texts, if there is one. */
  private putPrefix(before: string, after: string): void {
    const { cx, prefix } = this;
    if (!prefix) return;
    cx.when(prefix.length, () => {
      put(cx, before);
      cx.routine("putDocument", prefix.address, prefix.length);
      put(cx, after);
    });
  }

  private putTag(opening: string, name: string, closing: string): void {
    if (this.prefix) {
      put(this.cx, opening);
      this.putPrefix("", ":");
    }
    put(this.cx, (this.prefix ? "" : opening) + name + closing);
  }

  private putStart(node: MarkupNode, name: string): void {
    const { cx, statement } = this;
    this.putTag("<", name, "");
    for (const child of node.children ?? []) if (child.form === "attribute") this.putItem(child);
    if (node === statement.root && statement.namespace) {
      const { address, length } = plainTextOf(cx, statement.namespace);
      cx.when(cx.routine("trimmedLength", address, length), () => {
        put(cx, " xmlns");
        this.putPrefix(":", "");
        put(cx, '="');
        cx.routine("putXmlText", address, length, false, true);
        put(cx, '"');
      });
    }
  }

  private putAround(node: MarkupNode, name: string, value: () => void): void {
    const { cx } = this;
    if (node.form === "attribute") put(cx, ` ${name}="`);
    else if (node.form === "element") {
      this.putStart(node, name);
      put(cx, ">");
    }
    value();
    if (node.form === "attribute") put(cx, '"');
    else if (node.form === "element") this.putTag("</", name, ">");
  }

  /** Text that XML cannot hold is written in hexadecimal, under a name that says so. */
  private putElementary(node: MarkupNode): void {
    const { cx } = this;
    const [name, { item }] = [nameOf(node), node];
    if (isNumeric(item)) {
      this.putAround(node, name, () => putNumber(cx, item));
      return;
    }
    const [address, length, justified] = charactersOf(cx, item);
    cx.when(
      cx.routine("isXmlText", address, length),
      () =>
        this.putAround(node, name, () =>
          cx.routine("putXmlText", address, length, justified, node.form === "attribute"),
        ),
      () => {
        const stored = textOf(cx, item);
        cx.set(this.outcome, HAS_HEXADECIMAL);
        this.putAround(node, `hex.${name}`, () => cx.routine("putHexadecimal", stored.address, stored.length));
      },
    );
  }

  private putGroup(node: MarkupNode, children: readonly MarkupNode[]): void {
    const { cx } = this;
    const name = nameOf(node);
    const before = cx.routine("documentLength");
    this.putTag("<", name, "");
    const bare = cx.add(cx.routine("documentLength"), 1);
    cx.routine("cutDocument", before);
    this.putStart(node, name);
    put(cx, ">");
    for (const child of children) if (child.form !== "attribute") this.putItem(child);
    const empty = cx.eq(cx.routine("documentLength"), bare);
    this.putTag("</", name, ">");
    if (node !== this.statement.root && mayVanish(node)) cx.when(empty, () => cx.routine("cutDocument", before));
  }

  putItem(node: MarkupNode): void {
    const { cx } = this;
    forEachOccurrence(cx, node, () =>
      unlessSuppressed(cx, node, () => (node.children ? this.putGroup(node, node.children) : this.putElementary(node))),
    );
  }
}

export function lowerXmlGenerate(cx: Context, statement: StatementOf<"xmlGenerate">): void {
  const writer = new XmlWriter(cx, statement);
  cx.routine("beginDocument");
  const encoding = statement.into.type.kind === "national" ? "UTF-16" : "UTF-8";
  if (statement.declaration) {
    const ibm = cx.unit.compilation.dialect === "ibm";
    put(cx, ibm ? `<?xml version="1.0" encoding="${encoding}"?>` : '<?xml version="1.0"?>\n');
  }
  writer.putItem(statement.root);
  deliver(cx, statement, RECEIVER_TOO_SMALL, cx.get(writer.outcome));
}
