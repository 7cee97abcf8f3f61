// Rooms and classes, with a browser for each player.

import { readFileSync } from 'node:fs';

import type { Browser } from '@playwright/test';
import { strFromU8, unzipSync } from 'fflate';

import { folderWith, hostRoom, wavOf } from './support/files.ts';
import { Relay } from './support/relay.ts';
import type { Speakers } from './support/speakers.ts';
import { Visitor, expect, test, tone } from './support/test.ts';

interface Watched {
  /** What the page's session last said, with the date of it. */
  session: { worker: Worker; cycle: number; cps: number; date: number };
}

/** Listens in on the page's threads, to find the session and where its music is. */
function watchSession(): void {
  globalThis.Worker = class extends Worker {
    constructor(address: string | URL) {
      super(address);
      this.addEventListener('message', ({ data: { news } }) => {
        if (news?.cps) (globalThis as unknown as Watched).session = { ...news, worker: this, date: Date.now() };
      });
    }
  };
}

async function join(browser: Browser, speakers: Speakers, link: string, name: string): Promise<Visitor> {
  const page = await (await browser.newContext()).newPage();
  await page.addInitScript(watchSession);
  const visitor = new Visitor(page, speakers, link);
  await page.goto(link);
  await page.getByLabel('Your nickname').fill(name);
  await page.keyboard.press('Enter');
  await visitor.ready();
  return visitor;
}

function cycleOf({ page }: Visitor): Promise<number> {
  return page.evaluate(() => (globalThis as unknown as Watched).session?.cycle ?? 0);
}

/** What a page's scheduler plays in one cycle. */
function eventsOf({ page }: Visitor, cycle: number): Promise<string[]> {
  return page.evaluate((from) => {
    const { worker } = (globalThis as unknown as Watched).session;
    const id = -Math.random();
    worker.postMessage({ id, request: { live: { roll: { from, to: from + 1 } } } });
    return new Promise<string[]>((resolve) =>
      worker.addEventListener('message', ({ data }) => {
        if (data.id !== id) return;
        const events = data.reply as { begin: number; values: { text: string }[] }[];
        resolve(events.map(({ begin, values }) => `${begin} ${values.map(({ text }) => text)}`).sort());
      }),
    );
  }, cycle);
}

/** Waits until all are in the same cycle, and play the same events there, with all of some words in them. */
async function agree(players: Visitor[], ...words: string[]): Promise<void> {
  await expect(async () => {
    const cycles = await Promise.all(players.map(cycleOf));
    expect(Math.max(...cycles) - Math.min(...cycles)).toBeLessThan(0.4);
    const [first, ...others] = await Promise.all(players.map((player) => eventsOf(player, Math.floor(cycles[0]))));
    for (const word of words) expect(first.join()).toContain(word);
    for (const other of others) expect(other).toEqual(first);
  }).toPass({ timeout: 20_000 });
}

test('all hear the same through edits, a late join, a break and a restart', async ({ browser, speakers }) => {
  test.setTimeout(150_000);
  const folder = folderWith({ 'samples/hum.wav': wavOf(57) });
  let room = await hostRoom(folder, '--room');
  const relay = new Relay(room.guestLink);
  const players: Visitor[] = [];
  try {
    const ada = await join(browser, speakers, room.hostLink, 'Ada');
    const bo = await join(browser, speakers, await relay.start(), '<b>Bo</b>');
    players.push(ada, bo);
    await ada.page.getByLabel('Whom to hear').selectOption('nothing');
    await ada.play('s hum # fast 2');
    await bo.hears(57);
    await ada.page.getByLabel('Whom to hear').selectOption('everyone');

    const shared = ada.page.getByRole('textbox', { name: 'Pane of Shared' });
    await shared.fill('setcps 1\nlet beat = [bd <sd cp>]');
    await shared.press('Control+Enter');
    await ada.play('drums: s hh*8 # degrade');
    await expect(bo.page.getByRole('textbox', { name: 'Pane of Shared' })).toContainText('let beat');
    await agree(players, 'hh');
    await bo.play("use 'shared'\ndrums: s beat");
    await agree(players, 'hh', 'bd');
    await expect(ada.page.getByRole('heading', { name: '<b>Bo</b>' })).toBeVisible();
    await expect(ada.page.locator('.caret')).toHaveAttribute('data-name', '<b>Bo</b>');

    await bo.play('s [bd');
    await expect(bo.notices).toContainText('mistake');
    players.push(await join(browser, speakers, room.guestLink, 'Cy'));
    await agree(players, 'hh', 'bd');
    await expect(ada.notices).not.toContainText('mistake');

    relay.cut(true);
    await expect(bo.page.getByText('out of reach')).toBeVisible();
    await bo.play('s rim*3');
    await ada.play('drums: s oh*2');
    relay.cut(false);
    await expect(ada.page.getByRole('textbox', { name: 'Pane of <b>Bo</b>' })).toHaveText('s rim*3');
    await agree(players, 'rim', 'oh');

    await expect.poll(() => readFileSync(`${folder}/.strd-room/room.json`, 'utf8')).toContain('rim*3');
    await room.kill();
    await players[2].play('s cb');
    room = await hostRoom(folder, '--room', new URL(room.hostLink).port);
    await expect(ada.page.getByRole('textbox', { name: 'Pane of Cy' })).toHaveText('s cb');
    await agree(players, 'rim', 'oh', 'cb');
    await ada.page.screenshot({ path: test.info().outputPath('room.png') });
  } finally {
    await Promise.all([room.kill(), ...players.map(({ page }) => page.context().close())]);
    relay.stop();
  }
});

test('a teacher follows, shows, starts, hushes and saves a class', async ({ browser, speakers }) => {
  test.setTimeout(120_000);
  const room = await hostRoom(folderWith({}), '--class');
  const players: Visitor[] = [];
  try {
    for (const name of ['Teacher', 'Ada', '../Bo'])
      players.push(await join(browser, speakers, name === 'Teacher' ? room.hostLink : room.guestLink, name));
    const [teacher, ada, bo] = players;
    await ada.openPanel('Learn');
    await ada.button('Start lesson 1').click();
    await ada.write('s bd # fsat 2');
    const card = teacher.page.getByRole('region', { name: /^Ada/ });
    await expect(card).toContainText(/On the lesson first drum.*fsat/);
    await expect(teacher.page.locator('.pane').filter({ hasText: 'Ada' })).toHaveCSS('order', '0');
    await teacher.page.screenshot({ path: test.info().outputPath('class.png') });
    await expect(bo.page.getByText('Ada')).toHaveCount(0);

    await ada.write(tone(69));
    await expect(card).toContainText('sine');
    await teacher.button('Listen: Ada').click();
    await teacher.hears(69);
    await teacher.button('Show to all: Ada').click();
    await expect(bo.page.getByRole('textbox', { name: 'Pane of Ada' })).toContainText('sine');

    await teacher.write(tone(76));
    await teacher.button('Hush the room').click();
    await teacher.button('Send my score to all').click();
    await expect.poll(() => bo.text()).toBe(tone(76));
    await bo.button('Play').click();
    await bo.hears(76);
    await teacher.button('Hush the room').click();
    await bo.hearsSilence();

    const songs = unzipSync((await teacher.download(() => teacher.button('Save all songs').click())).bytes);
    expect(Object.keys(songs).sort()).toEqual(['1-Teacher.strd', '2-Ada.strd', '3--Bo.strd', 'shared.strd']);
    expect(strFromU8(songs['3--Bo.strd'])).toBe(tone(76));
  } finally {
    await Promise.all([room.kill(), ...players.map(({ page }) => page.context().close())]);
  }
});
