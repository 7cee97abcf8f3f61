// The page's figures in `docs/performance.md`. `cargo bench -- page` runs it.

import { execFileSync } from 'node:child_process';
import { readFileSync } from 'node:fs';
import { basename, join } from 'node:path';
import { gzipSync } from 'node:zlib';

import type { Page } from '@playwright/test';

import { WEB } from '../tests/page/support/host.ts';
import { RATE, gapsIn, isSilent, type Speakers } from '../tests/page/support/speakers.ts';
import { SLOW_TO_CHECK, test, tone, whileHidden } from '../tests/page/support/test.ts';

const TRIES = 15;
const PATCH_SECONDS = 20;
/** Its events are so close that an edit hardly waits for the next. */
const DENSE = 'note [69*256] # s square';

/** The milliseconds from the key that an action presses to the first sound that is recorded. */
async function latency(page: Page, speakers: Speakers, action: () => Promise<unknown>): Promise<number> {
  await page.evaluate(() => {
    const note = ({ timeStamp }: Event): void =>
      void (document.body.dataset.pressed = String(Date.now() - performance.now() + timeStamp));
    for (const kind of ['keydown', 'click']) addEventListener(kind, note, { capture: true });
  });
  const heard = new Promise<number>((resolve) => {
    const stop = speakers.follow((samples) => {
      if (isSilent(samples)) return;
      stop();
      resolve(Date.now() - (1000 * (samples.length - samples.findIndex((sample) => Math.abs(sample) > 1e-4))) / RATE);
    });
  });
  await action();
  return (await heard) - Number(await page.evaluate(() => document.body.dataset.pressed));
}

async function printSpread(what: string, measure: () => Promise<number>): Promise<void> {
  const times = [];
  while (times.length < TRIES) times.push(Math.round(await measure()));
  times.sort((a, b) => a - b);
  console.log(`${what}: median ${times[TRIES >> 1]} ms, worst ${times.at(-1)} ms, of ${TRIES}`);
}

test('download', async ({ visitor, host }) => {
  await visitor.open();
  await visitor.button('Play').click();
  await visitor.hearsSound();
  const files = [...new Set(host.asked)].map((path) => readFileSync(join(WEB, 'dist', basename(path))));
  console.log(
    `download before the first sound, gzipped: ${files.reduce((sum, file) => sum + gzipSync(file).length, 0)} bytes`,
  );
});

test('latency', async ({ visitor, page, speakers, host }) => {
  for (const where of ['site', 'classroom'] as const) {
    await printSpread(`${where}: the first Play to sound`, async () => {
      await visitor.open(`${host[where]}?${Math.random()}`);
      await visitor.hearsSilence();
      const taken = await latency(page, speakers, () => visitor.button('Play').click());
      await visitor.button('Stop').click();
      await visitor.hearsSilence();
      return taken;
    });
    await printSpread(`${where}: Ctrl-Enter to sound`, async () => {
      await visitor.play('silence');
      await visitor.write(DENSE);
      await visitor.hearsSilence(0.8);
      return latency(page, speakers, () => page.keyboard.press('Control+Enter'));
    });
  }
  host.files.set(
    '/bare.html',
    `<script>
    const context = new AudioContext({ latencyHint: 'interactive' });
    onkeydown = () => { const tone = new OscillatorNode(context); tone.connect(context.destination); tone.start(); tone.stop(context.currentTime + 0.1); context.resume(); };
  </script>`,
  );
  await page.goto(`${host.origin}/bare.html`);
  await printSpread("a key to the browser's own oscillator", async () => {
    await visitor.hearsSilence();
    return latency(page, speakers, () => page.keyboard.press('a'));
  });
});

test('forty voices', async ({ browser, page, host }) => {
  const [ours, theirs] = JSON.parse(readFileSync(join(WEB, '../benches/patch.json'), 'utf8')) as string[];
  const session = await browser.newBrowserCDPSession();
  const cpuSeconds = async (): Promise<number> => {
    const { processInfo } = await session.send('SystemInfo.getProcessInfo');
    return processInfo.reduce((sum, { type, cpuTime }) => sum + (type === 'renderer' ? cpuTime : 0), 0);
  };
  const render = async ([address, score, seconds]: readonly [string, string, number]): Promise<void> =>
    void (await (await import(address)).render(score, { seconds }));
  host.files.set('/empty.html', '');
  await page.goto(`${host.origin}/empty.html`);
  const times = { ours: Infinity, theirs: Infinity };
  for (let pass = 0; pass < 3; pass++) {
    const before = await cpuSeconds();
    await page.evaluate(render, ['/package/browser.js', ours, PATCH_SECONDS] as const);
    times.ours = Math.min(times.ours, (await cpuSeconds()) - before);
    const peer = [join(WEB, '../benches/peers/superdough.js'), theirs, String(PATCH_SECONDS)];
    times.theirs = Math.min(times.theirs, Number(execFileSync(process.execPath, peer)));
  }
  const ratio = (times.theirs / times.ours).toFixed(1);
  console.log(
    `40 voices: ${times.ours.toFixed(2)} s of CPU, against superdough's ${times.theirs.toFixed(2)} s: ${ratio}x`,
  );
});

test('gaps', async ({ visitor, page, speakers, host }) => {
  const block = (): void => {
    for (const until = performance.now() + 1000; performance.now() < until;);
  };
  for (const where of ['site', 'classroom'] as const) {
    await visitor.open(host[where]);
    await visitor.play(tone(69));
    await visitor.hears(69);
    const checking = await speakers.during(() => visitor.write(SLOW_TO_CHECK).then(() => speakers.listen(5)));
    const blocked = await speakers.during(() => page.evaluate(block).then(() => speakers.listen(1)));
    await visitor.play('silence');
    await page.goto('about:blank');
    const hidden = await whileHidden(speakers, host[where], () => speakers.listen(20));
    console.log(`${where}: gaps in ms`, {
      checking: gapsIn(checking),
      blocked: gapsIn(blocked),
      hidden: gapsIn(hidden),
    });
  }
});
