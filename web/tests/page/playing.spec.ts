// What reaches the speakers, and what the page shows of it.

import { expect, test, tone } from './support/test.ts';
import { isSilent } from './support/speakers.ts';

for (const where of ['site', 'classroom'] as const) {
  test(`the first piece plays at a click, from the ${where} @main`, async ({ visitor, page, host, speakers }) => {
    await visitor.open(host[where]);
    expect(await page.evaluate(() => isSecureContext)).toBe(where === 'site');
    expect(isSilent(await speakers.listen(0.3))).toBe(true);
    await visitor.button('Play').click();
    await visitor.hearsSound();
    await expect(page.getByRole('list', { name: 'Tracks' }).getByRole('listitem')).toHaveText([
      /drums/,
      /bass/,
      /tune/,
    ]);
    await visitor.button('Stop').click();
    await visitor.hearsSilence();
  });

  test(`keys play the score, play a statement and stop, from the ${where} @main`, async ({ visitor, page, host }) => {
    await visitor.open(host[where]);
    await visitor.play(`a: ${tone(69)}`);
    await visitor.hears(69);
    await visitor.write(`b: ${tone(50)}\n\na: ${tone(76)}`);
    await page.keyboard.press('Shift+Enter');
    await visitor.hears(76);
    await expect(visitor.button('Mute b')).toHaveCount(0);
    await page.keyboard.press('Control+.');
    await visitor.hearsSilence();
  });
}

test('the first sound needs only the lean module', async ({ visitor, page }) => {
  await page.route('**/full-*', (route) => route.abort());
  await visitor.open();
  await visitor.button('Play').click();
  await visitor.hearsSound();
  await visitor.button('Stop').click();
  await visitor.hearsSilence();
  await visitor.play('s [bd sd]*4 # bank RolandTR909');
  await visitor.hearsSound();
});

test('steps are lit as they sound @main', async ({ visitor, page }) => {
  await visitor.open();
  await visitor.play('// ♪ é 🎹\nnote <69 76> # s sine');
  for (const note of [69, 76, 69]) {
    await visitor.hears(note);
    await expect(page.locator('.strd-lit').first()).toHaveText(String(note), { timeout: 1000 });
  }
  await visitor.button('Stop').click();
  await expect(page.locator('.strd-lit')).toHaveCount(0);
});

test('a track has a meter, mute and solo', async ({ visitor, page }) => {
  await visitor.open();
  await visitor.play(`low: ${tone(57)}\nhigh: ${tone(76)}`);
  const width = async (track: number): Promise<number> =>
    (await page.locator('.meter i').nth(track).boundingBox())?.width ?? 0;
  await visitor.button('Mute low').click();
  await visitor.hears(76);
  await expect.poll(() => width(0)).toBe(0);
  expect(await width(1)).toBeGreaterThan(20);
  await visitor.button('Mute low').click();
  await visitor.button('Solo low').click();
  await visitor.hears(57);
  await expect(visitor.button('Solo low')).toHaveAttribute('aria-pressed', 'true');
});

test('the roll, the scope and the spectrum move', async ({ visitor, page }) => {
  await visitor.open();
  await visitor.button('Play').click();
  await expect(page.locator('canvas')).toHaveCount(3);
  for (const canvas of await page.locator('canvas').all()) {
    const picture = (): Promise<string> => canvas.evaluate((it: HTMLCanvasElement) => it.toDataURL());
    await expect.poll(picture).not.toBe(await picture());
  }
});

test('a click on an event shows its values, and lights the text that made each', async ({ visitor, page }) => {
  await visitor.open();
  await visitor.play('let dark = lpf 640\ntune: note 57 # s saw # dark');
  await visitor.hearsSound();
  await page.getByRole('application').click();
  await expect(page.locator('.values li')).toHaveText([/note 57.*line 2/, /s saw.*line 2/, /640.*line 1/]);
  await expect(page.locator('.strd-origin')).toHaveText(['640', '57', 'saw']);
});

test('a slider changes the sound and the text, and plays no other edit @main', async ({ visitor, page }) => {
  await visitor.open();
  await visitor.play('note (slider 69 60 80) # fast 8 # s sine');
  await visitor.hears(69);
  await page.keyboard.insertText(' # add (note 12)');
  await page.getByRole('slider').focus();
  for (let step = 0; step < 3; step++) await page.keyboard.press('ArrowRight');
  await visitor.hears(72);
  expect(await visitor.text()).toContain('slider 72 60 80');
});

test('a score that the lean module lacks a part of waits for the full one, while the old plays on', async ({
  visitor,
  page,
}) => {
  let letThrough = (): void => undefined;
  const wanted = new Promise<void>((resolve) => (letThrough = resolve));
  await page.route('**/full-*', (route) => wanted.then(() => route.continue()));
  await visitor.open();
  await visitor.play(tone(69));
  await visitor.hears(69);
  await visitor.play(`${tone(57)} # note (follow 76) # insert (chorus 0.01)`);
  await visitor.hears(69);
  letThrough();
  await visitor.hears(76);
});

test('a section can be gone to by its name', async ({ visitor, page }) => {
  await visitor.open();
  await visitor.play(`<verse@99 bridge@99> # pickRestart (verse: ${tone(69)}, bridge: ${tone(76)})`);
  await visitor.hears(69);
  await page.getByRole('combobox', { name: 'Go to a section' }).selectOption('bridge');
  await visitor.hears(76);
});
