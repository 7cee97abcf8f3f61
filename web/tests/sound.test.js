// The module sounds as the native program does.

import assert from 'node:assert/strict';
import { execFileSync } from 'node:child_process';
import { mkdtempSync, readFileSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { test } from 'node:test';

import { Strd } from '../strd.js';
import { repository, setting, wasm } from './support.js';

const SECONDS = 8;
const RATE = 48_000;
/** The most that any one sample may differ by, in decibels from full scale. */
const LARGEST_DIFFERENCE = -100;

/** Between them: filtered and distorted synths, drums, sampled instruments, a chopped loop, reverb, delay and own synths. */
const EXAMPLES = ['acid-line', 'chopped-break', 'piano-waltz', 'home-made'];

/**
 * What `strd render` writes.
 * @param {string} path
 * @returns {Float32Array}
 */
function renderNatively(path) {
  const folder = mkdtempSync(join(tmpdir(), 'strd-'));
  try {
    const output = join(folder, 'native.wav');
    const options = ['--seconds', String(SECONDS), '--format', 'f32', '--output', output];
    // With a home of its own, it has none of the user's samples or settings.
    const env = { ...process.env, STRD_HOME: folder };
    execFileSync(setting('STRD_BINARY'), ['render', path, ...options], { env, stdio: 'pipe' });
    const wav = readFileSync(output);
    // The chunk's name and length come before its samples.
    const samples = wav.subarray(wav.indexOf('data') + 8);
    return new Float32Array(Uint8Array.from(samples).buffer);
  } finally {
    rmSync(folder, { recursive: true });
  }
}

/**
 * @param {Float32Array} samples
 * @returns {number} Decibels from full scale.
 */
function peak(samples) {
  return 20 * Math.log10(samples.reduce((most, sample) => Math.max(most, Math.abs(sample)), 0));
}

for (const name of EXAMPLES) {
  test(`${name} renders within ${LARGEST_DIFFERENCE} dB of the native sound`, (context) => {
    const path = repository(`examples/${name}.strd`);
    const native = renderNatively(path);
    const { diagnostics, notices, samples } = new Strd(wasm).render(readFileSync(path, 'utf8'), { seconds: SECONDS });
    assert.deepEqual([...diagnostics, ...notices], []);
    assert.equal(samples.length, native.length);
    assert.ok(peak(native) > -20, 'the example is too quiet to compare');

    const difference = peak(samples.map((sample, index) => sample - native[index]));
    context.diagnostic(`the largest difference is ${difference.toFixed(1)} dB`);
    assert.ok(difference < LARGEST_DIFFERENCE);
  });
}

/**
 * The amplitude of one frequency on the left, through a Hann window.
 * @param {Float32Array} samples
 * @param {number[]} seconds
 * @param {number} hz
 */
function levelAt(samples, [from, to], hz) {
  const count = Math.round((to - from) * RATE);
  let [real, imaginary] = [0, 0];
  for (let frame = 0; frame < count; frame++) {
    const weighted = samples[2 * (Math.round(from * RATE) + frame)] * (1 - Math.cos((2 * Math.PI * frame) / count));
    real += weighted * Math.cos((2 * Math.PI * hz * frame) / RATE);
    imaginary += weighted * Math.sin((2 * Math.PI * hz * frame) / RATE);
  }
  return (2 * Math.hypot(real, imaginary)) / count;
}

test("one's own synths, effects and tunings have the frequencies that they should", () => {
  for (const line of readFileSync(repository('tests/cases/own-sounds.jsonl'), 'utf8').trim().split('\n')) {
    /** @type {{code: string, between: number[], strong: number[], weak: number[]}} */
    const { code, between, strong, weak } = JSON.parse(line);
    const { samples } = new Strd(wasm).render(code, { seconds: 2 });
    const [least, most] = [strong, weak].map((all) => all.map((hz) => levelAt(samples, between, hz)));
    assert.ok(Math.min(...least) > Math.max(0.001, 4 * Math.max(...most)), `${code}: ${least} against ${most}`);
  }
});
