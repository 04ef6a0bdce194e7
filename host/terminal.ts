/**
 * Gives a module keys as they are pressed, which WASI cannot. The module opens `KEYBOARD_DEVICE`, and the terminal is
 * raw until it closes it. A read that finds no key gives EAGAIN.
 */
import { closeSync, constants, openSync } from "node:fs";
import { createRequire } from "node:module";
import type { ReadStream } from "node:tty";

export const KEYBOARD_DEVICE = "/dev/cobwasm/keyboard";
const TERMINAL = "/dev/tty";

export class Keyboard {
  /** Only sets the terminal's mode, and never reads. */
  private control: ReadStream | undefined;
  private descriptor: number | undefined;

  /** A descriptor to read keys from; absent unless standard input is a terminal. */
  open(): number | undefined {
    // Loading this module would slow the start of every other program.
    const tty: typeof import("node:tty") = createRequire(process.execPath)("node:tty");
    if (!tty.isatty(0) || process.platform === "win32") return undefined;
    this.control ??= new tty.ReadStream(openSync(TERMINAL, "r")).unref();
    this.descriptor = openSync(TERMINAL, constants.O_RDONLY | constants.O_NONBLOCK);
    this.control.setRawMode(true);
    return this.descriptor;
  }

  /** Closes any descriptor, and restores the terminal if it is the keyboard's. */
  close(descriptor: number): void {
    if (descriptor === this.descriptor) {
      this.control?.setRawMode(false);
      this.descriptor = undefined;
    }
    closeSync(descriptor);
  }
}
