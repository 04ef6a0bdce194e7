// Runs a module that uses only standard output and error, without the cost of a new process.
class Exit extends Error {}

export function runInProcess(wasm) {
  const module = new WebAssembly.Module(wasm);
  const streams = ["", "", ""];
  let status = 0;
  const view = () => new DataView(exports.memory.buffer);
  const none = (count, size) => {
    view().setUint32(count, 0, true);
    view().setUint32(size, 0, true);
    return 0;
  };
  const calls = {
    args_sizes_get: none,
    environ_sizes_get: none,
    fd_write(fd, vectors, count, written) {
      const parts = Array.from({ length: count }, (_, at) =>
        [0, 4].map((offset) => view().getUint32(vectors + at * 8 + offset, true)),
      );
      const text = parts
        .map(([address, length]) => Buffer.from(exports.memory.buffer, address, length).toString("latin1"))
        .join("");
      streams[fd] += text;
      view().setUint32(written, text.length, true);
      return 0;
    },
    proc_exit(code) {
      status = code;
      throw new Exit();
    },
  };
  const BAD_DESCRIPTOR = 8;
  const imports = WebAssembly.Module.imports(module).map(({ name }) => [name, calls[name] ?? (() => BAD_DESCRIPTOR)]);
  const { exports } = new WebAssembly.Instance(module, { wasi_snapshot_preview1: Object.fromEntries(imports) });
  try {
    exports._start();
  } catch (error) {
    if (!(error instanceof Exit)) throw error;
  }
  return { status, stdout: streams[1], stderr: streams[2] };
}
