/** How much a module may still write to the host's memory. */
import { ERRNO, Refusal } from "./errno.ts";

export class Quota {
  constructor(private left: number) {}

  /** A negative count gives bytes back. */
  spend(bytes: number): void {
    if (bytes > this.left) throw new Refusal(ERRNO.ENOSPC);
    this.left -= bytes;
  }
}
