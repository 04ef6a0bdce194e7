export { beginSort, endSort, orderRecords, releaseRecord, returnRecord, sortTable } from "./sorter";
