/** Starts the `cobwasm` command, which is `cli.ts`. */
import { join } from "node:path";
import { Scripts } from "./scripts.ts";

new Scripts(join(__dirname, "scripts"), { require, import: (specifier) => import(specifier) }).run("command");
