// Every case in tests/cases, by the rules of the native tests.

import assert from 'node:assert/strict';
import { readdirSync } from 'node:fs';
import { test } from 'node:test';

import { Strd } from '../strd.js';
import { assertSameOnsets, onsets } from './events.js';
import { errors, readCases, repository, wasm } from './support.js';

/**
 * @typedef {object} Recorded A program and its events. With no `code`, it is a song to import.
 * @property {string} [code]
 * @property {string} [strudel]
 * @property {string} [tidal]
 * @property {number} from
 * @property {number} to
 * @property {import('./events.js').Onset[]} events
 */

/**
 * @typedef {object} Mistake
 * @property {string} name
 * @property {string} code
 * @property {string} at The text at fault.
 * @property {string[]} mentions `a|b` is either.
 * @property {string} [severity]
 * @property {string} [fixed] A program with the events that the repaired one must have.
 */

/** How many bytes wider than the mistake a diagnostic may be. */
const SLACK = 16;
const MOST_FIXES = 8;

const strd = new Strd(wasm);

/** @param {Recorded} recorded */
function assertPlaysAsRecorded({ code, strudel, tidal, from, to, events }) {
  // Tidal's recorded events have SuperDirt's numbers.
  const fromTidal = () => `let fromDirt orbit = id\n${strd.import(tidal ?? '', 'tidal').score}`;
  const score = code ?? (strudel ? strd.import(strudel, 'strudel').score : fromTidal());
  assertSameOnsets(onsets(strd, score, { from, to }), events);
  assertSameOnsets(onsets(strd, score, { from, to, windows: 7 }), events);
  assert.deepEqual(errors(strd.check(score).diagnostics), []);
}

/**
 * The score after the first fix of its first diagnostic, again and again.
 * Other unknown sounds than the one at fault are left alone.
 * @param {string} score
 * @param {string} fault
 * @returns {string}
 */
function repaired(score, fault) {
  let text = Buffer.from(score);
  for (let count = 0; count < MOST_FIXES; count++) {
    const { diagnostics } = strd.check(text.toString());
    const counts = diagnostics.filter(
      ({ code, start, end }) => code !== 'unknown-sound' || fault.includes(text.toString('utf8', start, end)),
    );
    const fix = counts.find((each) => each.fixes.length > 0)?.fixes[0];
    if (!fix) break;
    for (const edit of fix.edits.toSorted((a, b) => a.start - b.start).reverse()) {
      text = Buffer.concat([text.subarray(0, edit.start), Buffer.from(edit.text), text.subarray(edit.end)]);
    }
  }
  return text.toString();
}

/** @param {Mistake} mistake */
function assertExplained({ name, code, at, mentions, severity, fixed }) {
  const bytes = Buffer.from(code);
  const fault = Buffer.from(at);
  const places = [...bytes.keys()].filter((start) => bytes.indexOf(fault, start) === start);
  // In another language, the whole line may be at fault.
  const widest = /^(Strudel|Tidal):/.test(name) ? Infinity : fault.length + SLACK;
  const there = strd.check(code).diagnostics.filter(({ start, end }) => {
    return end - start <= widest && places.some((place) => start <= place + fault.length && place <= end);
  });
  assert.ok(
    there.some((each) => !severity || each.severity === severity),
    `nothing is reported at ${at}`,
  );
  const texts = there.flatMap((each) => [each.message, each.help, ...each.fixes.map((fix) => fix.title)]);
  const said = texts.join(' ').toLowerCase();
  for (const mention of mentions) {
    const words = mention.toLowerCase().split('|');
    assert.ok(
      words.some((word) => said.includes(word)),
      `${mention} is not mentioned: ${said}`,
    );
  }
  if (fixed) {
    const cycles = { from: 0, to: 8 };
    assertSameOnsets(onsets(strd, repaired(code, at), cycles), onsets(strd, fixed, cycles));
  }
}

// Those that are measured as sound are in sound.test.js.
const files = readdirSync(repository('tests/cases')).filter((name) => name !== 'own-sounds.jsonl');

for (const file of files.filter((name) => name.endsWith('.jsonl'))) {
  const lines = readCases(file).split('\n').filter(Boolean);
  test(`the ${lines.length} cases of ${file} pass`, () => {
    assert.ok(lines.length > 0);
    const misses = [];
    for (const line of lines) {
      /** @type {Recorded | Mistake} */
      const known = JSON.parse(line);
      try {
        if ('at' in known) assertExplained(known);
        else assertPlaysAsRecorded(known);
      } catch (miss) {
        if (!(miss instanceof assert.AssertionError)) throw miss;
        misses.push(`${line.slice(0, 200)}\n    ${miss.message}`);
      }
    }
    assert.equal(misses.length, 0, misses.join('\n'));
  });
}

test('a track has the identity that it has natively', () => {
  /** @type {{ score: string, identity: string }[]} */
  const pinned = JSON.parse(readCases('identities.json'));
  for (const { score, identity } of pinned) {
    assert.equal(strd.check(score).tracks[0].identity, identity, score);
  }
});
