/** A fault of the compiler's own, with as much as is known of where it arose. */
export class InternalError extends Error {
  constructor(
    readonly stage: string,
    readonly place: string | undefined,
    cause: unknown,
  ) {
    super(cause instanceof Error ? cause.message : String(cause), { cause });
  }
}
