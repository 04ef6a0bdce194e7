/** What the runtime asks of the compiled program. Linking replaces these imports with generated functions. */

/** Closes every file that is still open, so that what was written is on disk. */
export declare function closeFiles(): void;
