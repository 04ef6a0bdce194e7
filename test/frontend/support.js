// Builds small programs around a fragment, and prints the checked program compactly.
import * as assert from "uvu/assert";
import { analyse, renderDiagnostic } from "../../frontend/index.ts";

/** `files` holds the copybooks and called programs, by name. */
export function analyseText(content, { files = {}, ...options } = {}) {
  const find = (name) => (files[name] === undefined ? undefined : { name, content: files[name] });
  return analyse([{ name: "main.cob", content }], { findCopybook: find, findProgram: find, ...options });
}

export function compile(content, options) {
  const { compilation, diagnostics } = analyseText(content, options);
  assert.ok(compilation, diagnostics.map(renderDiagnostic).join("\n"));
  return compilation.programs[0];
}

/** The data starts on line 4. */
export function programWith(data, procedure = "") {
  return `program-id. t.\ndata division.\nworking-storage section.\n${data}\nprocedure division.\n${procedure}\n`;
}

export function show(node) {
  if (Array.isArray(node)) return node.map(show).join("; ");
  switch (node.kind) {
    case "ref": {
      const subscripts = node.subscripts.map(({ index }) => `[${show(index)}]`).join("");
      const { slice } = node;
      return node.name + subscripts + (slice ? `(${show(slice.start)}:${slice.length ? show(slice.length) : ""})` : "");
    }
    case "number":
      return node.scale === 0 ? `${node.units}` : `${node.units}e-${node.scale}`;
    case "string":
      return `"${new TextDecoder().decode(node.bytes)}"`;
    case "figurative":
      return `all "${new TextDecoder().decode(node.bytes)}"`;
    case "function":
      return `${node.name}(${node.args.map(show).join(", ")})`;
    case "binary":
      return `(${show(node.left)} ${node.operator} ${show(node.right)})`;
    case "truncate":
      return `truncate(${show(node.operand)}, ${node.scale})`;
    case "negate":
    case "not":
    case "numeric":
      return `${node.kind} ${show(node.operand)}`;
    case "and":
    case "or":
      return `(${node.operands.map(show).join(` ${node.kind} `)})`;
    case "compare":
      return `${show(node.left)} ${node.relation} ${show(node.right)}`;
    case "move":
      return `${node.targets.map(show).join(", ")} := ${show(node.source)}`;
    case "compute":
      return node.assignments
        .map(
          ({ receivers, update = "", value }) =>
            `${receivers.map(({ target }) => show(target)).join(", ")} ${update}= ${show(value)}`,
        )
        .join(" & ");
    case "display":
      return `display ${node.operands.map(show).join(" ")}`;
    case "if": {
      const branches = node.branches
        .map(({ condition, body }) => `if ${show(condition)} {${show(body)}}`)
        .join(" else ");
      return node.otherwise.length > 0 ? `${branches} else {${show(node.otherwise)}}` : branches;
    }
    case "block":
      return `${node.label.name}: {${show(node.body)}}`;
    case "leave":
      return `leave ${node.label.name}`;
    case "loop":
      return `loop {${show(node.body)}}`;
    case "repeat":
      return `repeat ${show(node.count)} {${show(node.body)}}`;
    case "perform":
      return `perform ${node.range.first.name}..${node.range.last.name}`;
    case "goto":
      return `goto ${node.target.name}`;
    case "gotoDepending":
      return `goto ${node.targets.map(({ name }) => name).join(",")} on ${show(node.selector)}`;
    default:
      return node.kind;
  }
}

export function statementsOf(program) {
  return show(program.paragraphs.flatMap(({ body }) => body));
}
