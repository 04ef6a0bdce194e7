export { deleteIndexed, readIndexed, readIndexedInOrder, rewriteIndexed, startIndexed, writeIndexed } from "./records";
export { closeIndexed, flushIndexed, openIndexed } from "./store";
