// What each test of the page is given: a host, speakers, and the page as a user meets it.

import { readFile } from 'node:fs/promises';

import { test as plain, expect, type Locator, type Page } from '@playwright/test';

import { launchOptionsFor, unmanagedChromium } from './browsers.ts';
import { Host } from './host.ts';
import { Speakers, isSilent, noteOf } from './speakers.ts';

export { expect };

/** A tone that never falls silent, though it is made of short events. */
export function tone(note: number): string {
  return `note [${note}*8] # s sine # release 0.2 # gain 0.4`;
}

/** Each cycle of it takes as much work as a check allows. */
export const SLOW_TO_CHECK = Array.from(
  { length: 40 },
  (_, track) => `t${track}: s hh*512 # jux (iter 4) # degrade`,
).join('\n');

export class Visitor {
  readonly page: Page;
  readonly score: Locator;
  readonly panel: Locator;
  readonly notices: Locator;
  readonly #speakers: Speakers;
  readonly #site: string;

  constructor(page: Page, speakers: Speakers, site: string) {
    this.page = page;
    this.score = page.getByRole('textbox', { name: 'Score', exact: true });
    this.panel = page.getByRole('complementary');
    this.notices = page.getByRole('log');
    this.#speakers = speakers;
    this.#site = site;
  }

  async open(address = this.#site): Promise<void> {
    await this.page.goto(address);
    await this.ready();
  }

  async ready(): Promise<void> {
    await this.page.locator('html[data-ready]').waitFor();
  }

  /** Pastes a text in place of the score. */
  async write(text: string): Promise<void> {
    await this.score.focus();
    await this.page.keyboard.press('Control+a');
    await this.score.evaluate((editor, text) => {
      const clipboardData = new DataTransfer();
      clipboardData.setData('text/plain', text);
      editor.dispatchEvent(Object.assign(new Event('paste', { bubbles: true }), { clipboardData }));
    }, text);
  }

  async play(text: string): Promise<void> {
    await this.write(text);
    await this.page.keyboard.press('Control+Enter');
  }

  async text(): Promise<string> {
    return (await this.score.locator('.cm-line').allTextContents()).join('\n');
  }

  button(name: string | RegExp): Locator {
    return this.page.getByRole('button', { name, exact: true });
  }

  async openPanel(name: string): Promise<void> {
    await this.page.getByRole('navigation').getByRole('button', { name }).click();
  }

  /** Waits until the speakers play this MIDI note. */
  async hears(note: number): Promise<void> {
    await expect.poll(async () => noteOf(await this.#speakers.listen(0.1)), { intervals: [0] }).toBe(note);
  }

  async hearsSound(): Promise<void> {
    await expect.poll(async () => isSilent(await this.#speakers.listen(0.1)), { intervals: [0] }).toBe(false);
  }

  async hearsSilence(seconds = 0.4): Promise<void> {
    await expect.poll(async () => isSilent(await this.#speakers.listen(seconds)), { intervals: [0] }).toBe(true);
  }

  /** The file that an action hands to the browser. */
  async download(action: () => Promise<unknown>): Promise<{ name: string; path: string; bytes: Buffer }> {
    const [download] = await Promise.all([this.page.waitForEvent('download'), action()]);
    const name = download.suggestedFilename();
    const path = test.info().outputPath(name);
    await download.saveAs(path);
    return { name, path, bytes: await readFile(path) };
  }
}

export const test = plain.extend<{ host: Host; visitor: Visitor }, { speakers: Speakers }>({
  speakers: [
    // eslint-disable-next-line no-empty-pattern -- Playwright reads what a fixture needs from this pattern.
    async ({}, use) => {
      const speakers = await Speakers.start();
      await use(speakers);
      speakers.stop();
    },
    { scope: 'worker' },
  ],
  launchOptions: [
    ({ browserName, speakers }, use) => use(launchOptionsFor(browserName, speakers)),
    { scope: 'worker' },
  ],
  // eslint-disable-next-line no-empty-pattern -- As above.
  host: async ({}, use) => {
    const host = await Host.start();
    await use(host);
    host.stop();
  },
  visitor: async ({ page, speakers, host }, use) => {
    const faults: string[] = [];
    page.on('pageerror', (error) => faults.push(error.stack ?? error.message));
    await use(new Visitor(page, speakers, host.site));
    expect(faults, 'errors that the page did not catch').toEqual([]);
  },
});

/** Plays a tone in Chromium, puts another tab in front, and does some work. */
export async function whileHidden<T>(speakers: Speakers, address: string, work: () => Promise<T>): Promise<T> {
  const { browser, close } = await unmanagedChromium(speakers);
  try {
    const [context] = browser.contexts();
    const visitor = new Visitor(await context.newPage(), speakers, address);
    await visitor.open();
    await visitor.play(tone(69));
    await visitor.hears(69);
    await (await context.newPage()).bringToFront();
    await expect.poll(() => visitor.page.evaluate(() => document.hidden)).toBe(true);
    return await work();
  } finally {
    await close();
  }
}
