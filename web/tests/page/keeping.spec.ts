// Scores, sounds, packs and the page itself, as the browser keeps them.

import { join } from 'node:path';

import { folderWith, wavOf } from './support/files.ts';
import { Visitor, expect, test, tone } from './support/test.ts';

test('a score is saved as it is typed, under its name @main', async ({ visitor, page }) => {
  await visitor.open();
  await visitor.write('s [bd cp]');
  await page.getByLabel('Name of the score').click();
  await page.keyboard.press('Control+a');
  await page.keyboard.type('my beat');
  await page.keyboard.press('Enter');
  await expect(page).toHaveTitle('my beat · strd');
  await visitor.open();
  expect(await visitor.text()).toBe('s [bd cp]');
  await visitor.openPanel('Scores');
  await expect(visitor.panel.getByRole('listitem')).toHaveText([/^my beat/]);
});

test('a crash loses nothing', async ({ visitor, page, context, speakers, host }) => {
  await visitor.open();
  await visitor.write('s [bd cp]');
  await expect(page.getByText('Saved', { exact: true })).toBeVisible();
  const crashed = page.waitForEvent('crash');
  void (await context.newCDPSession(page)).send('Page.crash').catch(() => undefined);
  await crashed;
  const again = new Visitor(await context.newPage(), speakers, host.site);
  await again.open();
  expect(await again.text()).toBe('s [bd cp]');
});

test('two tabs follow each other, and keep both texts if they clash', async ({ visitor, context, speakers, host }) => {
  await visitor.open();
  await visitor.write('s bd');
  const other = new Visitor(await context.newPage(), speakers, host.site);
  // The second tab's saves are not heard of, as when the first is frozen.
  await other.page.addInitScript(() => (BroadcastChannel.prototype.postMessage = () => undefined));
  await other.open();
  await visitor.write('s sd');
  await expect.poll(() => other.text()).toBe('s sd');
  await other.write('s second');
  await other.page.waitForTimeout(300);
  await visitor.write('s first');
  await expect(visitor.notices).toContainText('yours is kept as welcome 2');
  await visitor.openPanel('Scores');
  await visitor.button(/^welcome 2/).click();
  expect(await visitor.text()).toBe('s first');
  expect(await other.text()).toBe('s second');
  await visitor.open();
  await visitor.openPanel('Scores');
  await expect(visitor.panel.getByRole('listitem')).toHaveCount(2);
});

test('what format 1 stored opens whole', async ({ visitor, page, host }) => {
  host.files.set('/empty.html', '<title>empty</title>');
  await page.goto(`${host.origin}/empty.html`);
  await page.evaluate(
    async (wav) => {
      const opening = indexedDB.open('strd', 1);
      opening.onupgradeneeded = (): void => {
        const store = (name: string, keyPath: string): IDBObjectStore =>
          opening.result.createObjectStore(name, { keyPath });
        const uses = { 'kit.strd': 'let voice = s hum' };
        store('scores', 'name').put({
          name: 'old',
          text: "use 'kit.strd'\nvoice",
          uses,
          stamp: '1-2',
          changed: 1798000000000,
        });
        store('sounds', 'path').put({ path: 'samples/hum.wav', blob: new Blob([Uint8Array.from(wav)]), stamp: '3-4' });
        store('packs', 'address');
      };
      await new Promise((resolve) => (opening.onsuccess = resolve));
      opening.result.close();
    },
    [...wavOf(64)],
  );
  await visitor.open();
  await visitor.button('Play').click();
  await visitor.hears(64);
});

test('scores open from files and save to them', async ({ visitor, page }) => {
  const folder = folderWith({ 'from Windows.strd': Buffer.from('\ufeff// é\r\ns bd\r\n', 'utf16le') });
  await visitor.open();
  await visitor.openPanel('Scores');
  await page.getByLabel('Open a file').setInputFiles(join(folder, 'from Windows.strd'));
  await expect.poll(() => visitor.text()).toBe('// é\ns bd\n');
  const { name, bytes } = await visitor.download(() => page.keyboard.press('Control+s'));
  expect([name, String(bytes)]).toEqual(['from Windows.strd', '// é\ns bd\n']);
});

test('dropped sounds, folders and SoundFonts are kept, and play by name', async ({ visitor, page, context }) => {
  const folder = folderWith({
    'hum.wav': wavOf(64),
    'choir/a.wav': wavOf(57),
    'choir/b.wav': wavOf(72),
    'bad.wav': 'text',
  });
  const files = [
    ...['hum.wav', 'choir', 'bad.wav'].map((name) => join(folder, name)),
    '/usr/share/sounds/sf2/TimGM6mb.sf2',
  ];
  await visitor.open();
  const browser = await context.newCDPSession(page);
  for (const type of ['dragEnter', 'dragOver', 'drop'] as const) {
    await browser.send('Input.dispatchDragEvent', {
      type,
      x: 300,
      y: 200,
      data: { items: [], files, dragOperationsMask: 1 },
    });
  }
  await expect(visitor.notices).toContainText('Kept');
  await visitor.open();
  for (const [score, note] of [
    ['s hum', 64],
    ['s choir:1', 72],
    ['note 81 # s gm_ocarina', 81],
  ] as const) {
    await visitor.play(score);
    await visitor.hears(note);
  }
  await expect(visitor.notices).not.toContainText('.sf2');
  await visitor.play(`$: s bad\n$: ${tone(69)}`);
  await expect(page.locator('main')).toContainText('bad.wav');
  await visitor.hears(69);
});

test('a missing sound has a stand-in, and its pack is one click away', async ({ visitor, page }) => {
  const asked: string[] = [];
  await page.route('https://raw.githubusercontent.com/**', (route) => {
    const address = route.request().url();
    asked.push(address);
    const body = address.endsWith('.json') ? JSON.stringify({ blip: ['blip/0.wav'] }) : wavOf(69);
    return route.fulfill({ body, headers: { 'access-control-allow-origin': '*' } });
  });
  await visitor.open();
  await visitor.play('s blip*16');
  await visitor.hears(60);
  await expect(page.locator('main')).toContainText('stands in');
  await expect(page.locator('.pack-offer')).toContainText('dirt-samples (222 MB; no licence is known)');
  expect(asked).toEqual([]);
  await visitor.button('Fetch').click();
  await expect(visitor.notices).toContainText('The pack is kept');
  await visitor.hears(69);
  await expect(page.locator('.pack-offer')).toBeEmpty();
});

test('a pack is fetched only after a click, and then kept', async ({ visitor, page, host }) => {
  host.files.set('/pack/strudel.json', JSON.stringify({ hum: ['sounds/hum.wav'] }));
  host.files.set('/pack/sounds/hum.wav', wavOf(64));
  const fetched = (): string[] => host.asked.filter((path) => path.startsWith('/pack/'));
  await visitor.open(`${host.site}#score=${encodeURIComponent(`samples '${host.origin}/pack/strudel.json'\ns hum`)}`);
  await visitor.button('Play').click();
  await expect(page.locator('.pack-offer')).toContainText('Fetch its sounds from 127.0.0.1');
  expect(fetched()).toEqual([]);
  await visitor.button('Fetch').click();
  await expect(visitor.notices).toContainText('The pack is kept');
  await page.keyboard.press('Control+Enter');
  await visitor.hears(64);
  await page.reload();
  await visitor.button('Play').click();
  await visitor.hears(64);
  expect(fetched()).toHaveLength(2);
});

test('after one visit it works offline, and can be installed', async ({ visitor, page, context, host }) => {
  const { site } = host;
  await visitor.open();
  await page.evaluate(() => navigator.serviceWorker.ready.then(() => undefined));
  const { installabilityErrors } = await (await context.newCDPSession(page)).send('Page.getInstallabilityErrors');
  expect(installabilityErrors.filter(({ errorId }) => errorId !== 'in-incognito')).toEqual([]);
  host.stop();
  await visitor.open(site);
  await visitor.play(`${tone(69)} # fsat 2`);
  await page.getByRole('button', { name: /fast/ }).click();
  await page.keyboard.press('Control+Enter');
  await visitor.hears(69);
});
