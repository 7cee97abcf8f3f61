// The npm package in Node, installed from its archive into an empty project.

import assert from 'node:assert/strict';
import { execFileSync } from 'node:child_process';
import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { after, test } from 'node:test';
import { pathToFileURL } from 'node:url';

import { exampleOfEmbedding } from './manual.js';
import { repository } from './support.js';

const cwd = mkdtempSync(join(tmpdir(), 'strd-package-'));
after(() => rmSync(cwd, { recursive: true }));
writeFileSync(join(cwd, 'package.json'), '{"type": "module"}');
writeFileSync(join(cwd, 'uses.js'), "export * from 'strd';");
const archive = execFileSync('npm', ['pack', '--silent', repository('web/npm')], { cwd, encoding: 'utf8' }).trim();
execFileSync('npm', ['install', '--silent', '--offline', '--no-audit', `./${archive}`], { cwd });
/** @type {typeof import('../npm/node.ts')} */
const strd = await import(pathToFileURL(join(cwd, 'uses.js')).href);

test('it checks, queries and renders', async () => {
  strd.addFiles({ 'kit.strd': 'let beat = s [bd sd]' });
  const { diagnostics } = await strd.check('s bd # fsat 2');
  assert.equal(diagnostics[0].fixes[0].edits[0].text, 'fast');
  const { events } = await strd.query("use 'kit.strd'\nbeat", { from: 1 });
  assert.deepEqual(events[1], { whole: ['3/2', '2'], part: ['3/2', '2'], value: { s: 'sd' }, track: null });
  const { samples } = await strd.render('s bd', { seconds: 0.25, rate: 44_100 });
  assert.equal(samples.length, 22_050);
  assert.ok(Math.max(...samples) > 0.1);
});

test('it plays, and a mistake leaves the music playing', { timeout: 30_000 }, async () => {
  /** @type {(samples: Float32Array) => unknown} */
  let listener = () => undefined;
  const playing = await strd.play('s bd*8', { onSound: (samples) => listener(samples) });
  try {
    await assert.rejects(playing.update('s [bd'), strd.ScoreError);
    await new Promise((resolve) => (listener = (samples) => Math.max(...samples) > 0.1 && resolve(true)));
  } finally {
    playing.stop();
  }
});

test('its types are found, and catch a wrong call', () => {
  const lines = [
    "import { render } from 'strd';",
    "import type { StrdEditor } from 'strd/editor';",
    'export const text = (editor: StrdEditor): string => editor.value;',
    "export const samples: Float32Array = (await render('s bd', { seconds: 1 })).samples;",
    '// @ts-expect-error',
    "await render('s bd', { seconds: 'one' });",
  ];
  writeFileSync(join(cwd, 'typed.ts'), lines.join('\n'));
  const options = ['--noEmit', '--strict', '--module', 'nodenext', '--target', 'es2022', 'typed.ts'];
  assert.equal(execFileSync(repository('web/node_modules/.bin/tsc'), options, { cwd, encoding: 'utf8' }), '');
});

test("the manual's example runs", () => {
  writeFileSync(join(cwd, 'example.js'), exampleOfEmbedding('ts'));
  // With no PATH it finds no SoX, and so makes no sound.
  const printed = execFileSync(process.execPath, ['example.js'], {
    cwd,
    env: { PATH: cwd },
    encoding: 'utf8',
    stdio: 'pipe',
  });
  assert.match(printed, /fsat.*\n2 96000\n$/);
});
