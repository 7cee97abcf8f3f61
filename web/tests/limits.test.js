// Past a limit there is an error and never a trap, though the stack cannot grow.

import assert from 'node:assert/strict';
import { once } from 'node:events';
import { readFileSync } from 'node:fs';
import { after, before, describe, test } from 'node:test';
import { Worker } from 'node:worker_threads';

import { errors, readCases, repository, wasm } from './support.js';

/** @typedef {(string | [text: string, times: number])[]} Program */

/** @type {{ past: Program[], largest: { events: number, program: Program }[] }} */
const cases = JSON.parse(readCases('limits.json'));

const MANUAL = readFileSync(repository('docs/limits.md'), 'utf8');
const NESTING = promised('brackets');
const CALLS = promised('calls');
const LAYERS = promised('layers');

/** Node keeps 192 KB of a worker's stack for itself. */
const STACKS = {
  "a worker's default stack": {},
  'a stack of 490 KB, as in a worker of Chromium': { stackSizeMb: (490 + 192) / 1024 },
};

/**
 * The limit for WebAssembly in the manual's row that starts with this word.
 * @param {string} word
 * @returns {number}
 */
function promised(word) {
  const row = new RegExp(`^\\| ${word}.*\\| (\\d+) \\|$`, 'm').exec(MANUAL);
  assert.ok(row, `the manual has no limit on ${word}`);
  return Number(row[1]);
}

/**
 * @param {Program} program
 * @returns {string}
 */
function speltOut(program) {
  const pieces = program.flatMap((piece) => {
    if (typeof piece === 'string') return [piece];
    const [text, times] = piece;
    return Array.from({ length: times }, (_, count) => text.replaceAll('{n}', String(count)));
  });
  return pieces.join('');
}

/**
 * @param {import('../strd.js').Diagnostic[]} diagnostics
 * @returns {string[]}
 */
function codes(diagnostics) {
  return errors(diagnostics).map((each) => each.code);
}

/** Each kind of nesting, as the text before and after what is inside it. */
const NESTINGS = [
  ['[bd ', ']'],
  ['<bd ', '>'],
  ['{bd ', '}%2'],
  ['(', ')'],
  ['(a: ', ')'],
  ['(1 # add 1 + 2 * -', ')'],
  ['rev $ ', ''],
  ['\\x -> ', ''],
  ['if 1 then ', ' else 2'],
];

/** The changes whose queries take the most stack for each layer. */
const HEAVY_CHANGES = ['zoom 1/4 3/4', 'pickmod (1, 2)', 'reset [x x]', 'ribbon 0 3', 'bite 4 [3 2 0*2]', 'iter 3'];

for (const [stack, resourceLimits] of Object.entries(STACKS)) {
  describe(`in ${stack}`, () => {
    /** @type {Worker} */
    let worker;
    before(() => {
      worker = new Worker(new URL('worker.js', import.meta.url), { workerData: wasm, resourceLimits });
    });
    after(() => worker.terminate());

    /**
     * @param {import('./worker.js').Question} question
     * @returns {Promise<import('./worker.js').Answer>}
     */
    async function ask(question) {
      worker.postMessage(question);
      const [answer] = await once(worker, 'message').catch((trap) => {
        // The tests after this one need a worker too.
        worker = new Worker(new URL('worker.js', import.meta.url), { workerData: wasm, resourceLimits });
        throw new Error(`${JSON.stringify(question).slice(0, 200)} trapped`, { cause: trap });
      });
      return answer;
    }

    test('passing a limit is one error that costs no other track', async () => {
      for (const program of cases.past) {
        const { diagnostics, checked, onsets } = await ask({ score: `before: s bd\n${speltOut(program)}` });
        assert.deepEqual([codes(diagnostics), codes(checked), onsets], [['limit'], ['limit'], 1], String(program));
      }
    });

    test('a score of the native sizes plays, or is told the limit on depth here', async () => {
      for (const { events, program } of cases.largest) {
        const { diagnostics, onsets } = await ask({ score: speltOut(program) });
        const [error] = errors(diagnostics);
        if (error) assert.match(error.message, new RegExp(`is (${NESTING}$|${CALLS} deep|${LAYERS} layers)`));
        else assert.equal(onsets, events, String(program));
      }
    });

    test('text may nest as deep as the manual says, and no deeper', async () => {
      for (const [open, close] of NESTINGS) {
        /** @type {(depth: number) => Promise<boolean>} */
        const isTooDeep = async (depth) => {
          // The misspelt name has the checker try repairs on the whole depth.
          const { checked } = await ask({ score: `${open.repeat(depth)}1${close.repeat(depth)} # fsat 2` });
          return checked.some((each) => each.message.endsWith(`the limit is ${NESTING}`));
        };
        assert.deepEqual([await isTooDeep(NESTING), await isTooDeep(NESTING + 1)], [false, true], open);
      }
      const { checked, onsets } = await ask({ score: `s ${'[bd '.repeat(NESTING)}sd${']'.repeat(NESTING)}` });
      assert.deepEqual([codes(checked), onsets], [[], NESTING + 1]);
    });

    test('the deepest calls fit inside the deepest pattern', async () => {
      const deepParts = `let a = 1\n${'let a = 1:(a)\n'.repeat(1023)}`;
      const calls = `let first x y = x\nlet f x = eq a a\n${'let f x = map f (x,)\n'.repeat(CALLS / 2 - 2)}`;
      for (const change of HEAVY_CHANGES) {
        const again = `let w x = [0] # innerBind (\\v -> first (x x) (f v))${` # ${change}`.repeat(12)}`;
        const { diagnostics } = await ask({ score: `${deepParts}${calls}${again}\nw w` });
        // The calls succeeded all the way down, or theirs would be the limit that was passed.
        const messages = new Set(errors(diagnostics).map((each) => each.message.replace(/.*: /, '')));
        assert.deepEqual(messages, new Set([`the limit is ${LAYERS} layers`]), change);
      }
    });

    test('a song of any depth is imported or refused', async () => {
      /** @type {['strudel' | 'tidal', (depth: number) => string][]} */
      const songs = [
        ['strudel', (depth) => `${'stack('.repeat(depth)}s("bd")${')'.repeat(depth)}`],
        ['strudel', (depth) => `s("bd")${'.rev()'.repeat(depth)}`],
        ['strudel', (depth) => `n(${'-('.repeat(depth)}1${')'.repeat(depth)})`],
        ['strudel', (depth) => `n(1${' + 1'.repeat(depth)})`],
        ['strudel', (depth) => `s("bd").every(2, ${'x => '.repeat(depth)}x)`],
        ['strudel', (depth) => `s("${'['.repeat(depth)}bd${']'.repeat(depth)}")`],
        ['tidal', (depth) => `d1 $ ${'rev ('.repeat(depth)}s "bd"${')'.repeat(depth)}`],
        ['tidal', (depth) => `d1 $ ${'rev $ '.repeat(depth)}s "bd"`],
        ['tidal', (depth) => `d1 $ s "bd"${' # gain 1'.repeat(depth)}`],
      ];
      for (const [language, song] of songs) {
        for (const depth of [20, 45, 60, 95, 125, 195, 400, 1000, 20_000]) {
          const { diagnostics, onsets } = await ask({ song: song(depth), language });
          assert.ok(onsets > 0 || diagnostics.length > 0, `${song(2)} at ${depth}`);
        }
      }
    });
  });
}
