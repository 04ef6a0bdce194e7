let high: i64 = 0;

/** The high half of the integer that a routine has just returned. */
export function wideHigh(): i64 {
  return high;
}
