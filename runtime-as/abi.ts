/**
 * The types that routines use to tell the compiler what they do. The build reads them from each function that
 * `index.ts` exports, along with two tags of its doc comment: `pure` (it writes nothing and may be dropped or shared)
 * and `stops` (it never returns), each written after an at sign.
 *
 * Program storage that is passed as any other type counts as kept by the runtime, and is no longer optimised.
 */

/** Program bytes that the routine only reads, and does not keep. */
export type In = usize;
/** Program bytes that the routine may write, and does not keep. */
export type Out = usize;
/** Program bytes that the routine may read and write, and does not keep. */
export type InOut = usize;

/**
 * An integer of any size is passed as a `Low` and then a `High`; see `numbers/wide.ts`.
 * A routine returns one as a `Low`, and leaves the other half for `wideHigh`.
 */
export type Low = i64;
export type High = i64;
/** A cell that the compiler gives each call site, to own a result too large for two words. */
export type Slot = usize;
