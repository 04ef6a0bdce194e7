/** National text, which is UTF-16 with the high byte first. Alphanumeric text is taken to be UTF-8, or else Latin-1. */
import { In, Out, Slot } from "../abi";
import { claim, setLength } from "./slots";

function unitAt(at: usize): u32 {
  return bswap<u16>(load<u16>(at));
}

function putUnit(at: usize, unit: u32): usize {
  store<u16>(at, bswap<u16>(<u16>unit));
  return at + 2;
}

export function moveNational(to: Out, size: i32, from: In, length: i32, justified: bool): void {
  const common = min(size, length);
  memory.copy(justified ? to + size - common : to, justified ? from + length - common : from, common);
  const padding = justified ? to : to + common;
  for (let i = 0; i + 1 < size - common; i += 2) putUnit(padding + i, 0x20);
}

/** @pure */
export function compareNational(a: In, aLength: i32, b: In, bLength: i32): i32 {
  let order = 0;
  for (let i = 0; order === 0 && i < max(aLength, bLength); i += 2) {
    order = <i32>(i < aLength ? unitAt(a + i) : 0x20) - <i32>(i < bLength ? unitAt(b + i) : 0x20);
  }
  return order;
}

export function nationalToText(from: In, length: i32, slot: Slot): usize {
  const start = claim(slot, length * 2);
  let to = start;
  for (let i = 0; i + 1 < length; i += 2) {
    let code = unitAt(from + i);
    if (code >> 10 === 0x36 && i + 3 < length && unitAt(from + i + 2) >> 10 === 0x37) {
      i += 2;
      code = 0x10000 + ((code & 0x3ff) << 10) + (unitAt(from + i) & 0x3ff);
    }
    let more: u32 = <u32>(code >= 0x80) + <u32>(code >= 0x800) + <u32>(code >= 0x10000);
    store<u8>(to++, more === 0 ? code : (0xff80 >> more) | (code >> (more * 6)));
    while (more-- > 0) store<u8>(to++, 0x80 | ((code >> (more * 6)) & 0x3f));
  }
  setLength(<i32>(to - start));
  return start;
}

export function textToNational(from: In, length: i32, slot: Slot): usize {
  const start = claim(slot, length * 2);
  let to = start;
  for (let i = 0; i < length; i++) {
    const lead = <u32>load<u8>(from + i);
    const more = lead < 0xc2 || lead > 0xf4 ? 0 : <i32>clz(~(lead << 24)) - 1;
    let code = lead & (0x3f >> more);
    let read = 0;
    for (; read < more && i + read + 1 < length && load<u8>(from + i + read + 1) >> 6 === 2; read++) {
      code = (code << 6) | (load<u8>(from + i + read + 1) & 0x3f);
    }
    if (more > 0 && read === more) i += more;
    else code = lead;
    if (code >= 0x10000) to = putUnit(to, 0xd7c0 + (code >> 10));
    to = putUnit(to, code >= 0x10000 ? 0xdc00 | (code & 0x3ff) : code);
  }
  setLength(<i32>(to - start));
  return start;
}
