// Runs a program with Node's own WASI, and nothing of cobwasm: node node-wasi.mjs payroll.wasm
// node:wasi is not a sandbox, so run only programs that you trust with it.
import { readFile } from "node:fs/promises";
import { setFlagsFromString } from "node:v8";
import { WASI } from "node:wasi";

// Without this, Node 20 can crash when a module that has grown its memory makes many calls.
setFlagsFromString("--no-turbo-fast-api-calls");

const wasi = new WASI({ version: "preview1", args: process.argv.slice(2), preopens: { ".": "." } });
const { instance } = await WebAssembly.instantiate(await readFile(process.argv[2]), wasi.getImportObject());
process.exitCode = wasi.start(instance);
