// The help that the editor gives.

import { expect, test, tone } from './support/test.ts';

test('a mistake is shown as it is typed, with its fix and its lesson, and the music plays on @main', async ({
  visitor,
  page,
}) => {
  await visitor.open();
  await visitor.play(`// 🎹 é\n${tone(69)}`);
  await page.keyboard.type(' # rve ');
  await expect(page.locator('.strd-error')).toHaveText('rve');
  await visitor.write(`// 🎹 é\n${tone(76)} # fsat 2`);
  await expect(page.locator('.strd-error')).toHaveText('fsat');
  await page.keyboard.press('Control+Enter');
  await expect(visitor.notices).toContainText('plays on');
  await visitor.hears(69);
  const note = page.getByRole('group', { name: 'Error' });
  await note.getByRole('button', { name: 'Explain' }).click();
  await expect(visitor.panel).toContainText('This is right');
  await note.getByRole('button', { name: /fast/ }).click();
  expect(await visitor.text()).toBe(`// 🎹 é\n${tone(76)} # fast 2`);
  await expect(note).toHaveCount(0);
  await page.keyboard.press('Control+Enter');
  await visitor.hears(76);
});

test('colours, completion, hints, hover and layout come from the core', async ({ visitor, page }) => {
  await visitor.open();
  await visitor.write('beat:   s  [bd sd]');
  await expect(page.locator('.strd-word')).toHaveText(['bd', 'sd']);
  await expect(page.locator('.strd-control')).toHaveText('s');
  await page.keyboard.type(' # ever');
  await page
    .getByRole('option', { name: /^every/ })
    .first()
    .click();
  await page.keyboard.type(' 4 ');
  await expect(page.locator('.strd-signature')).toContainText('every');
  await page.keyboard.type('rev');
  await page.keyboard.press('Escape');
  await page.keyboard.press('Shift+Alt+F');
  await expect.poll(() => visitor.text()).toBe('beat: s [bd sd] # every 4 rev\n');
  await page.locator('.strd-function', { hasText: 'rev' }).hover();
  await expect(page.locator('.cm-tooltip-hover')).toContainText(/backwards|reverse/i);
});

const STRUDEL = 'note("76*8").s("sine")';
const FOREIGN = {
  Strudel: STRUDEL,
  // In Tidal `sine` is a sample, which plays unchanged at note 60. Here that is note 36, two octaves lower.
  Tidal: 'd1 $ fast 8 $ midinote "100" # s "sine"',
  'a Strudel link': `https://strudel.cc/#${encodeURIComponent(btoa(STRUDEL))}`,
};

for (const [name, pasted] of Object.entries(FOREIGN)) {
  test(`${name} that is pasted is offered as strd`, async ({ visitor, page }) => {
    await visitor.open();
    await visitor.write(pasted);
    await visitor.button('Translate it to strd').click();
    expect(await visitor.text()).not.toContain('"');
    await page.keyboard.press('Control+Enter');
    await visitor.hears(76);
  });
}

test("a score's words never become markup", async ({ visitor, page, host }) => {
  const markup = '<img src=/taken onerror=alert(1)>';
  await visitor.open();
  await page.getByLabel('Name of the score').fill(markup);
  await visitor.play(`// ${markup}\nlet odd = '${markup}'\n$: s odd # color odd`);
  await expect(visitor.notices.or(page.locator('.strd-note')).getByText(/<img/).first()).toBeVisible();
  await page.getByRole('application').click();
  await expect(page.locator('.values')).toContainText(markup);
  for (const panel of ['Scores', 'Share', 'Settings']) await visitor.openPanel(panel);
  await visitor.button('Describe it in words').click();
  await expect(visitor.panel).toContainText('<img');
  await visitor.write(`use '${markup}'`);
  await expect(page.getByRole('group', { name: 'Error' })).toContainText('<img');
  await expect(page.locator('img[onerror]')).toHaveCount(0);
  expect(host.asked).not.toContain('/taken');
});
