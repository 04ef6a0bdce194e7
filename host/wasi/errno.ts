/** WASI's error numbers, which are POSIX's names in alphabetical order. */
import { nodeProcess } from "../builtins.ts";

const NAMES = `SUCCESS 2BIG ACCES ADDRINUSE ADDRNOTAVAIL AFNOSUPPORT AGAIN ALREADY BADF BADMSG BUSY CANCELED CHILD
CONNABORTED CONNREFUSED CONNRESET DEADLK DESTADDRREQ DOM DQUOT EXIST FAULT FBIG HOSTUNREACH IDRM ILSEQ INPROGRESS INTR
INVAL IO ISCONN ISDIR LOOP MFILE MLINK MSGSIZE MULTIHOP NAMETOOLONG NETDOWN NETRESET NETUNREACH NFILE NOBUFS NODEV NOENT
NOEXEC NOLCK NOLINK NOMEM NOMSG NOPROTOOPT NOSPC NOSYS NOTCONN NOTDIR NOTEMPTY NOTRECOVERABLE NOTSOCK NOTSUP NOTTY NXIO
OVERFLOW OWNERDEAD PERM PIPE PROTO PROTONOSUPPORT PROTOTYPE RANGE ROFS SPIPE SRCH STALE TIMEDOUT TXTBSY XDEV NOTCAPABLE`;

export const ERRNO: Readonly<Record<string, number>> = Object.fromEntries(
  NAMES.split(/\s/).map((name, number) => [`E${name}`, number]),
);

/** Thrown within a call of the host, which then returns the number. */
export class Refusal {
  constructor(readonly errno: number) {}
}

/** Node gives no name to some of the system's errors, such as a full quota. */
function systemName(errno = 0): string {
  const numbers = nodeProcess()?.getBuiltinModule("node:os").constants.errno ?? {};
  return Object.entries(numbers).find(([, number]) => number === -errno)?.[0] ?? "";
}

/** The number for a `Refusal` or for a failed call of the system. Any other error is thrown again. */
export function errnoOf(error: unknown): number {
  if (error instanceof Refusal) return error.errno;
  const { code, errno, syscall } = Object(error) as NodeJS.ErrnoException;
  if (!syscall) throw error;
  // The pipes that Node gives a process are sockets, and one that was closed with bytes unread says this.
  if (code === "ECONNRESET") return ERRNO.EPIPE;
  return ERRNO[code ?? ""] ?? ERRNO[systemName(errno)] ?? ERRNO.EIO;
}
