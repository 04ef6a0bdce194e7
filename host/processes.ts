/**
 * Tells a module whether the process that locked an indexed file still runs, which WASI cannot.
 * The module learns its own identity from `COB_PROCESS`, and asks about another by opening `PROCESS_DIRECTORY/identity`.
 */
import { readFileSync } from "node:fs";
import { hostname } from "node:os";

export const PROCESS_DIRECTORY = "/dev/cobwasm/process/";

/** The fields of `/proc/pid/stat` that follow the command's name. */
const [STATE, START_TIME] = [0, 19];

const machine = (): string =>
  hostname()
    .replace(/[^\w.-]/g, "_")
    .slice(0, 64);

/** Includes the start time where the system gives it, since process numbers are used again. Absent if it has ended. */
export function identityOf(pid: number): string | undefined {
  try {
    const stat = readFileSync(`/proc/${pid}/stat`, "latin1");
    const fields = stat.slice(stat.lastIndexOf(")") + 2).split(" ");
    return fields[STATE] === "Z" ? undefined : `${pid}.${fields[START_TIME]}@${machine()}`;
  } catch {
    return exists(pid) ? `${pid}.@${machine()}` : undefined;
  }
}

function exists(pid: number): boolean {
  try {
    return process.kill(pid, 0);
  } catch (error) {
    return (error as NodeJS.ErrnoException).code === "EPERM";
  }
}

/** Absent for a process of another machine. */
export function isRunning(identity: string): boolean | undefined {
  const [, pid, where] = identity.match(/^([1-9]\d{0,8})\.\d*@(.*)$/) ?? [];
  if (where !== machine()) return undefined;
  const present = identityOf(Number(pid));
  return present === identity || present === `${pid}.@${where}`;
}
