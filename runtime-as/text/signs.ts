/** The sign that a zoned number carries in one of its digits: `p` to `y`, or a mainframe's `{A-I` and `}J-R`. */

/** @pure */
export function hasMinusSign(byte: i32): bool {
  return <u32>(byte - 0x70) < 10 || <u32>(byte - 0x4a) < 9 || byte === 0x7d;
}

/** The digit alone. A byte that is no signed digit stays as it is. @pure */
export function withoutSign(byte: i32): i32 {
  if (<u32>(byte - 0x70) < 10) return byte - 0x40;
  if (<u32>(byte - 0x41) < 18) return 0x31 + ((byte - 0x41) % 9);
  return byte === 0x7b || byte === 0x7d ? 0x30 : byte;
}

/** `digit` with the sign that `original` had. @pure */
export function withSignOf(digit: i32, original: i32): i32 {
  if (digit === withoutSign(original)) return original;
  return hasMinusSign(original) && <u32>(digit - 0x30) < 10 ? digit + 0x40 : digit;
}
