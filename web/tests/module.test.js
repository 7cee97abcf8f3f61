// What a host can rely on, whatever it asks.

import assert from 'node:assert/strict';
import { test } from 'node:test';

import { Strd } from '../strd.js';
import { wasm } from './support.js';

test('the module imports only what an AudioWorklet can give it', () => {
  const names = WebAssembly.Module.imports(wasm).map(({ module, name }) => `${module}.${name}`);
  assert.deepEqual(names.sort(), ['host.clock', 'host.file_length', 'host.read_file', 'host.write']);
});

test('a request that makes no sense is refused, and the instance lives on', () => {
  const strd = new Strd(wasm);
  assert.throws(() => strd.query('s bd', { from: 2, to: 1 }), /comes before/);
  assert.throws(() => strd.query('s bd', { to: 0.5 }), /expected i32/);
  assert.throws(() => strd.query('s bd', { windows: 0 }), /nonzero/);
  assert.throws(() => strd.count('silence', { to: 2e9 }), /at most \d+ windows/);
  assert.equal(strd.count('s bd*3', { to: 4, windows: 7 }).onsets, 12);
  assert.throws(() => strd.query('silence', { to: 2e9 }), /at most \d+ windows/);
  assert.throws(() => strd.query('s bd*100000', { to: 100 }), /at most \d+ events/);
  assert.throws(() => strd.render('s bd', { seconds: -1 }), /seconds/);
  assert.throws(() => strd.render('s bd', { seconds: 1e9 }), /at most \d+ frames/);
  assert.throws(() => strd.render('s bd', { seconds: 1, rate: 1 }), /rate/);
  assert.deepEqual(strd.query('beat: s bd').events, [
    { whole: ['0', '1'], part: ['0', '1'], value: { s: 'bd' }, track: 'beat' },
  ]);
});
