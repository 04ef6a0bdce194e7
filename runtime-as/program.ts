/** What the runtime asks of the compiled program. Linking replaces these imports with generated functions. */

/** Closes every file that is still open, so that what was written is on disk. */
export declare function closeFiles(): void;

/** Adds to the message of an error that is about to end the run. */
export declare function explainError(): void;

/** Calls the `index`th function that the module imports from its host. */
export declare function dispatchHost(index: i32, pairs: usize, count: i32): i32;
