export { flushIndexed, rollBackIndexed } from "./commits";
export { closeIndexed, openIndexed } from "./opening";
export { readIndexed, readIndexedInOrder, startIndexed } from "./reading";
export { deleteIndexed, rewriteIndexed, writeIndexed } from "./updating";
