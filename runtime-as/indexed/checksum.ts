/** The 64-bit checksum of headers and pages. Every step can be undone, so a change to one word always shows. */

const MULTIPLIER: u64 = 0x9e3779b97f4a7c15;

function mix(state: u64, word: u64): u64 {
  return rotl<u64>((state ^ word) * MULTIPLIER, 29);
}

/** `length` is a multiple of 8. Four lanes take the words in turn, so that their multiplications overlap. */
export function checksum(bytes: usize, length: usize): u64 {
  let a: u64 = 1;
  let b: u64 = 2;
  let c: u64 = 3;
  let d: u64 = 4;
  const end = bytes + length;
  for (; bytes + 32 <= end; bytes += 32) {
    a = mix(a, load<u64>(bytes));
    b = mix(b, load<u64>(bytes, 8));
    c = mix(c, load<u64>(bytes, 16));
    d = mix(d, load<u64>(bytes, 24));
  }
  for (; bytes < end; bytes += 8) a = mix(a, load<u64>(bytes));
  return mix(mix(mix(mix(length, a), b), c), d);
}
