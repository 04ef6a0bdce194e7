/** The memory that the caches of all open files share. */
import { sizeSetting } from "../system/environment";
import { Pager } from "./pager";

/** It is taken only as pages are used. */
const DEFAULT_BUDGET: u64 = 512 << 20;

let budget: u64 = 0;
let taken: u64 = 0;

export function readBudget(): void {
  if (budget === 0) budget = sizeSetting("COB_INDEX_MEMORY", DEFAULT_BUDGET);
}

export function mayTake(size: u64): bool {
  return taken + size <= budget;
}

export function charge(pager: Pager, size: u64): void {
  taken += size;
  pager.taken += size;
}

export function refund(pager: Pager, size: u64): void {
  taken -= size;
  pager.taken -= size;
}
