/** The outer structure of a WebAssembly binary. */

export const SECTION = { custom: 0, type: 1, import: 2, memory: 5, global: 6, export: 7, code: 10 } as const;

const HEADER = [0x00, 0x61, 0x73, 0x6d, 1, 0, 0, 0];

export interface Section {
  readonly id: number;
  readonly content: Uint8Array;
}

export class Reader {
  at = 0;

  constructor(readonly bytes: Uint8Array) {}

  get done(): boolean {
    return this.at >= this.bytes.length;
  }

  take(length: number): Uint8Array {
    if (this.at + length > this.bytes.length) throw new WebAssembly.CompileError("the module is cut short");
    this.at += length;
    return this.bytes.subarray(this.at - length, this.at);
  }

  byte(): number {
    return this.done ? this.take(1)[0] : this.bytes[this.at++];
  }

  /** An unsigned LEB128 number. A signed one is passed over in the same way. */
  number(): number {
    let value = 0;
    for (let weight = 1; ; weight *= 128) {
      const byte = this.byte();
      value += (byte & 127) * weight;
      if (byte < 128) return value;
    }
  }

  sized(): Uint8Array {
    return this.take(this.number());
  }

  rest(): Uint8Array {
    return this.take(this.bytes.length - this.at);
  }
}

export function leb(value: number): number[] {
  return value < 128 ? [value] : [(value % 128) | 128, ...leb(Math.floor(value / 128))];
}

export function concatenate(parts: readonly ArrayLike<number>[]): Uint8Array<ArrayBuffer> {
  const whole = new Uint8Array(parts.reduce((sum, { length }) => sum + length, 0));
  let at = 0;
  for (const part of parts) {
    whole.set(part, at);
    at += part.length;
  }
  return whole;
}

export const sized = (bytes: ArrayLike<number>): Uint8Array => concatenate([leb(bytes.length), bytes]);
export const sizedText = (text: string): Uint8Array => sized(new TextEncoder().encode(text));

export const customSection = (name: string, content: Uint8Array): Section => ({
  id: SECTION.custom,
  content: concatenate([sizedText(name), content]),
});

export const customName = ({ id, content }: Section): string | undefined =>
  id === SECTION.custom ? new TextDecoder().decode(new Reader(content).sized()) : undefined;

export function readSections(module: Uint8Array): Section[] {
  if (HEADER.some((byte, at) => module[at] !== byte))
    throw new WebAssembly.CompileError("these bytes are not a WebAssembly module");
  const reader = new Reader(module.subarray(HEADER.length));
  const sections: Section[] = [];
  while (!reader.done) sections.push({ id: reader.byte(), content: reader.sized() });
  return sections;
}

export const writeSections = (sections: readonly Section[]): Uint8Array<ArrayBuffer> =>
  concatenate([HEADER, ...sections.flatMap(({ id, content }) => [[id], leb(content.length), content])]);
