// Prints the CPU seconds that Strudel's sound engine takes over a pattern, in Chromium, scheduled as it is live.
//   node superdough.js CODE SECONDS
import { execFileSync } from 'node:child_process';

import { chromium } from 'playwright-core';

import { bundle } from './bundle.js';

const QUIET = ['--disable-background-networking', '--disable-component-update', '--disable-sync', '--disable-quic', '--no-first-run'];
// Audio worklets need a secure page. This one is answered from here, and never asked of any server.
const PAGE = 'http://localhost/';

/**
 * Runs in the page. Rendering pauses ten times a second to schedule the next 0.2 s, as Strudel's clock would.
 * @param {{code: string, seconds: number}} job
 */
async function render({ code, seconds }) {
  const { core, mini, dough } = /** @type {any} */ (globalThis).peers;
  const cps = 0.5;
  mini.miniAllStrings();
  const pattern = new Function('note', `return ${code}`)(core.note);
  const context = new OfflineAudioContext(2, seconds * 48000, 48000);
  dough.setAudioContext(context);
  await dough.loadWorklets();
  dough.registerSynthSounds();
  /** @type {any[]} */
  const haps = pattern.queryArc(0, seconds * cps).filter((/** @type {any} */ hap) => hap.hasOnset());
  haps.sort((a, b) => a.whole.begin - b.whole.begin);
  const schedule = async () => {
    while (haps.length > 0 && haps[0].whole.begin / cps < context.currentTime + 0.2) {
      const { value, whole, duration } = haps.shift();
      await dough.superdough({ ...value }, whole.begin / cps, duration / cps, cps, Number(whole.begin));
    }
  };
  await schedule();
  // The reverb is made in the background, and is silent until it is there.
  await new Promise((resolve) => setTimeout(resolve, 1000));
  for (let tenth = 1; tenth < seconds * 10; tenth++) {
    void context.suspend(tenth / 10).then(async () => {
      await new Promise((resolve) => setTimeout(resolve));
      await schedule();
      await context.resume();
    });
  }
  if ((await context.startRendering()).getChannelData(0).every((sample) => sample === 0)) throw new Error('it made no sound');
}

const executablePath = process.env.CHROMIUM ?? execFileSync('which', ['chromium'], { encoding: 'utf8' }).trim();
const browser = await chromium.launch({ executablePath, args: QUIET });
try {
  const page = await browser.newPage();
  await page.route('**/*', (route) => route.fulfill({ contentType: 'text/html', body: '<!doctype html><meta charset="utf-8">' }));
  await page.goto(PAGE);
  await page.addScriptTag({ content: bundle({ core: '@strudel/core', mini: '@strudel/mini', dough: 'superdough' }, { globalName: 'peers' }) });
  const session = await browser.newBrowserCDPSession();
  const cpuSeconds = async () => {
    const { processInfo } = await session.send('SystemInfo.getProcessInfo');
    return processInfo.reduce((sum, each) => sum + (each.type === 'renderer' ? each.cpuTime : 0), 0);
  };
  const before = await cpuSeconds();
  await page.evaluate(render, { code: process.argv[2], seconds: Number(process.argv[3]) });
  console.log(String((await cpuSeconds()) - before));
} finally {
  await browser.close();
}
