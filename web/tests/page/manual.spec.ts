// The manual, as the site publishes it.

import { AxeBuilder } from '@axe-core/playwright';

import { expect, test, tone } from './support/test.ts';

test('a reader follows the guide, plays and changes an example, and takes it to the editor', async ({
  visitor,
  page,
  host,
}) => {
  const modules: string[] = [];
  page.on('request', (request) => /wasm|player/.test(request.url()) && modules.push(request.url()));
  await page.goto(`${host.site}manual/`);
  await page.getByRole('main').getByRole('link', { name: 'First sounds' }).click();
  await page.getByRole('link', { name: 'Next Rhythm' }).click();
  await expect(page.getByRole('heading', { level: 1 })).toHaveText('Rhythm');
  expect(modules).toEqual([]);

  await visitor.button('Play example 1').click();
  await visitor.hearsSound();
  await expect(page.locator('.strd-lit').first()).toBeVisible();
  await visitor.write(tone(69));
  await visitor.button('Update').click();
  await visitor.hears(69);
  await visitor.button('Play example 2').click();
  await expect(visitor.button('Play example 1')).toBeVisible();
  await visitor.button('Stop example 2').click();
  await visitor.hearsSilence();
  expect(modules.filter((address) => address.startsWith(`${host.site}lean-`))).toHaveLength(1);

  await page.getByRole('link', { name: 'Open example 1 in the editor' }).click();
  await visitor.ready();
  expect(await visitor.text()).toBe(tone(69));
});

test('after one visit all of it works offline, and bare values are heard', async ({ visitor, page, host }) => {
  const { site } = host;
  await page.goto(`${site}manual/index.html`);
  await page.evaluate(() => navigator.serviceWorker.ready.then(() => undefined));
  host.stop();
  await page.goto(`${site}manual/reference/`);
  await page.getByRole('main').getByRole('link', { name: 'sine', exact: true }).click();
  await visitor.button('Play example 1').click();
  await visitor.hearsSound();
  await page.getByRole('link', { name: 'Examples', exact: true }).first().click();
  await page.getByRole('link', { name: 'acid-line', exact: true }).click();
  await visitor.ready();
  await expect(page.getByRole('textbox', { name: /name/i })).toHaveValue('acid-line');
});

test('axe finds nothing serious, and a phone need not scroll sideways', async ({ page, host }) => {
  for (const [name, colorScheme, width] of [
    ['guide/01-first-sounds', 'light', 1400],
    ['about', 'dark', 360],
  ] as const) {
    await page.emulateMedia({ colorScheme });
    await page.setViewportSize({ width, height: 800 });
    await page.goto(`${host.site}manual/${name}.html`);
    const { violations } = await new AxeBuilder({ page }).setLegacyMode().analyze();
    const serious = violations.filter(({ impact }) => impact === 'serious' || impact === 'critical');
    expect(serious.flatMap(({ id, nodes }) => nodes.map(({ html }) => `${id}: ${html}`))).toEqual([]);
    expect(await page.evaluate(() => document.documentElement.scrollWidth)).toBeLessThanOrEqual(width);
  }
});
