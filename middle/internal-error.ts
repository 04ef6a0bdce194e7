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

/** Adds a stage and a place to what was thrown. Those that it has already are nearer to the fault, and stay. */
export function located(error: unknown, { stage = "", place }: { stage?: string; place?: string }): InternalError {
  return error instanceof InternalError
    ? new InternalError(error.stage || stage, error.place ?? place, error.cause)
    : new InternalError(stage, place, error);
}
