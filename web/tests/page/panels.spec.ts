// The reference, the sounds, the examples and the exports.

import { readFileSync } from 'node:fs';
import { join } from 'node:path';

import { unzipSync } from 'fflate';

import { folderWith, strd } from './support/files.ts';
import { expect, test, tone } from './support/test.ts';

test('the reference is searched, and an example plays beside the music', async ({ visitor }) => {
  await visitor.open();
  await visitor.openPanel('Reference');
  await visitor.panel.getByRole('searchbox').fill('faster');
  await visitor.panel
    .getByRole('button', { name: /^fast\b/ })
    .first()
    .click();
  await visitor.panel.getByRole('button', { name: /^Hear/ }).first().click();
  await visitor.hearsSound();
  await expect(visitor.button('Play')).toBeVisible();
});

test('a sound is found, heard and added', async ({ visitor }) => {
  await visitor.open();
  await visitor.openPanel('Sounds');
  await visitor.panel.getByRole('searchbox').fill('marimba');
  await visitor.button('Hear marimba').click();
  await visitor.hearsSound();
  await visitor.button('Add marimba to the score').click();
  expect(await visitor.text()).toMatch(/\$: note .* # s \[marimba\]\n$/);
});

test("an example piece plays, and leaves the user's score", async ({ visitor }) => {
  await visitor.open();
  await visitor.write('s mine');
  await visitor.openPanel('Examples');
  await visitor.button('Play first-beat').click();
  await visitor.hearsSound();
  await visitor.openPanel('Scores');
  await visitor.button(/^welcome/).click();
  expect(await visitor.text()).toBe('s mine');
});

test('the exports are what the program writes', async ({ visitor }) => {
  const score = 'low: note [c3 e3] # s saw\nbeat: s [bd sd]';
  const folder = folderWith({ 'song.strd': score });
  const native = (name: string): Buffer => {
    strd(folder, 'render', 'song.strd', '--cycles', '2', '-o', name);
    return readFileSync(join(folder, name));
  };
  await visitor.open();
  await visitor.write(score);
  await visitor.openPanel('Export');
  await visitor.panel.getByRole('spinbutton', { name: 'Cycles' }).fill('2');
  const exported = async (label: RegExp): Promise<Buffer> =>
    (await visitor.download(() => visitor.button(label).click())).bytes;

  expect(await exported(/^MIDI file/)).toEqual(native('song.mid'));
  const [wav, wanted] = [await exported(/^WAV/), native('song.wav')];
  expect(wav.subarray(0, 44)).toEqual(wanted.subarray(0, 44));
  // The two builds may round a sample differently.
  expect(wav.filter((byte, at) => byte !== wanted[at]).length / wav.length).toBeLessThan(0.05);
  const stems = unzipSync(await exported(/^Stems/));
  expect(Object.keys(stems).sort()).toEqual(['beat.wav', 'low.wav', 'mix.wav']);
  expect(stems['low.wav'].length).toBe(wav.length);

  const opus = await exported(/^Opus/);
  expect(opus.toString('latin1', 0, 36)).toMatch(/^OggS.*OpusHead$/s);
  expect(opus.length).toBeLessThan(wav.length / 5);
  await visitor.panel.getByRole('checkbox', { name: 'At a loudness of' }).check();
  await visitor.panel.getByRole('spinbutton', { name: 'LUFS' }).fill('-30');
  strd(folder, 'render', 'song.strd', '--cycles', '2', '--lufs=-30', '-o', 'quiet.wav');
  const [quiet, wantedQuiet] = [await exported(/^WAV/), readFileSync(join(folder, 'quiet.wav'))];
  expect(quiet.filter((byte, at) => byte !== wantedQuiet[at]).length / quiet.length).toBeLessThan(0.05);
});

test('the journal has every edit, and the program reads it', async ({ visitor }) => {
  await visitor.open();
  for (const note of [69, 76]) {
    await visitor.play(tone(note));
    await visitor.hears(note);
  }
  await visitor.openPanel('Export');
  const { path } = await visitor.download(() => visitor.button(/^Journal/).click());
  const folder = folderWith({});
  strd(folder, 'render', '--journal', path, '-o', 'set.mid');
  const noteOns = [...readFileSync(join(folder, 'set.mid'), 'latin1').matchAll(/\x90(.)/gs)];
  expect(new Set(noteOns.map(([, note]) => note.charCodeAt(0)))).toEqual(new Set([69, 76]));
});
