// By keyboard, by touch and with a screen reader, in light and dark and at any size.

import { AxeBuilder } from '@axe-core/playwright';
import type { Page } from '@playwright/test';

import { expect, test, tone } from './support/test.ts';

const PANELS = ['Learn', 'Scores', 'Examples', 'Reference', 'Sounds', 'Share', 'Export', 'Devices', 'Settings'];

async function seriousFaults(page: Page, within = 'html'): Promise<string[]> {
  const { violations } = await new AxeBuilder({ page }).include(within).setLegacyMode().analyze();
  const serious = violations.filter(({ impact }) => impact === 'serious' || impact === 'critical');
  return serious.flatMap(({ id, nodes }) => nodes.map(({ html }) => `${id}: ${html}`));
}

for (const colorScheme of ['light', 'dark'] as const) {
  test(`axe finds nothing serious in ${colorScheme}`, async ({ visitor, page }) => {
    await page.emulateMedia({ colorScheme });
    await visitor.open();
    await visitor.button('Play').click();
    await visitor.button('Mute bass').click();
    await page.getByRole('application').click();
    await visitor.button('Stop').click();
    await visitor.write('// a comment\nlet x = slider 1 0 9\nbeat: s [bd ~] # fsat x');
    await visitor.button('Explain').first().click();
    await expect(visitor.panel).toContainText('This is right');
    expect(await seriousFaults(page)).toEqual([]);
    for (const panel of PANELS) {
      await visitor.openPanel(panel);
      await expect(visitor.panel).not.toContainText('One moment');
      expect(await seriousFaults(page, 'aside'), panel).toEqual([]);
    }
  });
}

test('the keyboard alone reaches everything, and mistakes are spoken', async ({ visitor, page }) => {
  await visitor.open();
  await page.keyboard.press('Control+a');
  await page.keyboard.type(`a: ${tone(69)} # fsat 2`);
  // It is there only for a moment.
  await page.waitForFunction(() =>
    /Error on line 1.*fsat.*Alt Enter/.test(document.querySelector('.cm-announced')?.textContent ?? ''),
  );
  await page.keyboard.press('Alt+Enter');
  await page.keyboard.press('Control+Enter');
  await visitor.hears(69);
  const tabTo = async (name: RegExp): Promise<void> => {
    const focused = (): Promise<string> =>
      page.evaluate(() => document.activeElement?.ariaLabel ?? document.activeElement?.textContent ?? '');
    for (let presses = 0; !name.test(await focused()); presses++) {
      expect(presses, `Tab never reaches ${name}`).toBeLessThan(40);
      await page.keyboard.press('Tab');
    }
  };
  await tabTo(/^Piano roll/);
  await page.keyboard.press('ArrowRight');
  await expect(page.locator('.values')).toContainText('note 69');
  await tabTo(/^Mute a$/);
  await page.keyboard.press('Space');
  await visitor.hearsSilence();
  await tabTo(/^Settings$/);
  await page.keyboard.press('Enter');
  await expect(page.getByRole('heading', { name: 'Settings' })).toBeFocused();
  await page.keyboard.press('Escape');
  await expect(visitor.button('Settings')).toBeFocused();
});

test.describe('on a phone', () => {
  test.use({ viewport: { width: 360, height: 740 }, hasTouch: true, isMobile: true });

  test('a row of keys types the signs', async ({ visitor, page }) => {
    await visitor.open();
    await visitor.write('s ');
    for (const sign of '[<~>*#]')
      await page.getByRole('group', { name: 'Signs' }).getByText(sign, { exact: true }).tap();
    expect(await visitor.text()).toBe('s [<~>*#]');
    await expect(visitor.score).toBeFocused();
  });

  test('nothing is wider than the screen, even with large text', async ({ visitor, page }) => {
    await visitor.open();
    await visitor.openPanel('Settings');
    await page.getByRole('group', { name: 'Text' }).getByLabel('Large').check();
    for (const panel of PANELS) {
      await visitor.openPanel(panel);
      expect(await page.evaluate(() => document.documentElement.scrollWidth), panel).toBe(360);
    }
  });
});
