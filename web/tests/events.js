// Compares the events of a score with recorded ones.

import assert from 'node:assert/strict';

import { errors } from './support.js';

/** @typedef {[begin: string, end: string, value: unknown]} Onset */

/**
 * The events that start in some cycles.
 * @param {import('../strd.js').Strd} strd
 * @param {string} score
 * @param {{ from: number, to: number, windows?: number }} cycles
 * @returns {Onset[]}
 */
export function onsets(strd, score, cycles) {
  const { diagnostics, events } = strd.query(score, cycles);
  assert.deepEqual(errors(diagnostics), []);
  return events.flatMap(({ whole, part, value }) => (whole?.[0] === part[0] ? [[whole[0], whole[1], value]] : []));
}

/**
 * Both must have the same events, in any order.
 * @param {Onset[]} have
 * @param {Onset[]} want
 */
export function assertSameOnsets(have, want) {
  const spare = [...have];
  for (const wanted of want) {
    // Tidal writes a whole number of cycles as a fraction too.
    const [begin, end] = [wanted[0], wanted[1]].map((time) => time.replace(/\/1$/, ''));
    const index = spare.findIndex((each) => each[0] === begin && each[1] === end && alike(each[2], wanted[2]));
    assert.notEqual(index, -1, `${JSON.stringify(wanted)} is missing`);
    spare.splice(index, 1);
  }
  assert.deepEqual(spare, [], `${JSON.stringify(spare[0])} is extra`);
}

/**
 * A pitch's MIDI number, 1 for true, and any other value as it is.
 * @param {unknown} value
 * @returns {unknown}
 */
function comparable(value) {
  if (typeof value === 'boolean') return Number(value);
  const pitch = typeof value === 'string' && /^([a-gA-G])([#bsf]*)(-?\d)?$/.exec(value);
  if (!pitch) return value;
  const [, letter, signs, octave = '3'] = pitch;
  const sharps = [...signs].reduce((sum, sign) => sum + ('#s'.includes(sign) ? 1 : -1), 0);
  return 'c d ef g a b'.indexOf(letter.toLowerCase()) + sharps + 12 * (Number(octave) + 1);
}

/**
 * Whether two values sound the same. Numbers may differ by one part in a million.
 * @param {unknown} one
 * @param {unknown} other
 * @returns {boolean}
 */
function alike(one, other) {
  const a = comparable(one);
  const b = comparable(other);
  if (typeof a === 'number' && typeof b === 'number') {
    return Math.abs(a - b) <= Math.max(1e-6 * Math.max(Math.abs(a), Math.abs(b)), 1e-9);
  }
  if (!(a instanceof Object && b instanceof Object)) return a === b;
  const fields = new Map(Object.entries(b));
  const own = Object.entries(a);
  return own.length === fields.size && own.every(([key, value]) => fields.has(key) && alike(value, fields.get(key)));
}
