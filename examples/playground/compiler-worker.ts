/** Compiles off the page's thread. It is never stopped, so Binaryen loads only once. */
import { compile, type SourceFile } from "cobwasm";
import type { CompileReply, CompileRequest } from "./messages.ts";

const reply = (message: CompileReply): void => postMessage(message);

addEventListener("message", async ({ data: { id, files, emit } }: MessageEvent<CompileRequest>) => {
  const all = Object.entries(files).map(([name, content]) => ({ name, content }));
  const findCopybook = (wanted: string): SourceFile | undefined =>
    all.find(({ name }) => [name, name.replace(/\.cpy$/, "")].includes(wanted.toLowerCase()));
  const sources = all.filter(({ name }) => name.endsWith(".cob"));
  try {
    reply({ id, result: await compile(sources, { emit, findCopybook }) });
  } catch (error) {
    reply({ id, failure: String(error) });
  }
});
