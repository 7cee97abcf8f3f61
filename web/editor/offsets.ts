// The module counts bytes of UTF-8, and the editor counts units of UTF-16.

import type { Range } from '../engine/types.ts';

export class Offsets {
  /** For each character that is not ASCII, where it ends in both counts. */
  readonly #units: number[] = [0];
  readonly #bytes: number[] = [0];

  constructor(text: string) {
    let extra = 0;
    for (const { 0: character, index } of text.matchAll(/[^\0-\x7f]/gu)) {
      // Half of a surrogate pair reaches the module as U+FFFD, which is as long.
      const length = character.length === 2 ? 4 : character < '\u0800' ? 2 : 3;
      extra += length - character.length;
      this.#units.push(index + character.length);
      this.#bytes.push(index + character.length + extra);
    }
  }

  toByte(unit: number): number {
    return convert(unit, this.#units, this.#bytes);
  }

  toUnit(byte: number): number {
    return convert(byte, this.#bytes, this.#units);
  }

  toSpan({ start, end }: Range): { from: number; to: number } {
    return { from: this.toUnit(start), to: this.toUnit(end) };
  }
}

function convert(at: number, own: number[], other: number[]): number {
  let low = 0;
  let high = own.length;
  while (high - low > 1) {
    const middle = (low + high) >> 1;
    if (own[middle] <= at) low = middle;
    else high = middle;
  }
  return other[low] + at - own[low];
}
