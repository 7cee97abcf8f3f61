// Nothing stops the music.

import { SLOW_TO_CHECK, expect, test, tone, whileHidden } from './support/test.ts';
import { gapsIn } from './support/speakers.ts';

const TOO_MUCH = {
  'endless recursion': 'let f = \\x -> f x\nf 1',
  'self-application': '(\\x -> x x) (\\x -> x x)',
  'deep brackets': `s ${'['.repeat(50_000)}bd${']'.repeat(50_000)}`,
  'a long chain': `s bd${' # every 2 rev'.repeat(5000)}`,
  'a megabyte of nonsense': '} ) \u0000 # "\ud800 '.repeat(80_000),
};

test('the music goes on while the page is blocked @main', async ({ visitor, page, speakers }) => {
  await visitor.open();
  await visitor.play(tone(69));
  await visitor.hears(69);
  const block = (): void => {
    for (const until = performance.now() + 1500; performance.now() < until;);
  };
  const heard = await speakers.during(() => page.evaluate(block).then(() => speakers.listen(0.5)));
  expect(gapsIn(heard)).toEqual([]);
});

test('the music goes on through a slow check', async ({ visitor, page, speakers }) => {
  await visitor.open();
  await visitor.play(tone(69));
  await visitor.hears(69);
  const heard = await speakers.during(async () => {
    await visitor.write(`${SLOW_TO_CHECK}\ns bd # fsat 2`);
    await expect(page.getByRole('group', { name: 'Error' })).toContainText('fsat');
    await visitor.write(SLOW_TO_CHECK);
    await speakers.listen(2);
  });
  expect(gapsIn(heard)).toEqual([]);
});

for (const where of ['site', 'classroom'] as const) {
  test(`the music goes on in a hidden tab, from the ${where}`, async ({ host, speakers }) => {
    const heard = await whileHidden(speakers, host[where], () => speakers.listen(4));
    expect(gapsIn(heard)).toEqual([]);
  });
}

test('no text stops the music, or needs a reload', async ({ visitor, page }) => {
  await visitor.open();
  await visitor.play(tone(69));
  for (const [name, text] of Object.entries(TOO_MUCH)) {
    await test.step(name, async () => {
      await visitor.play(text);
      await expect(visitor.notices).toContainText('plays on as it was');
      await visitor.button('Dismiss').last().click();
      await visitor.hears(69);
    });
  }
  await visitor.play('s bd*1000000000');
  await page.waitForTimeout(500);
  await visitor.play(tone(76));
  await visitor.hears(76);
});

test('a session that is lost is replaced, and its music goes on', async ({ visitor, page, speakers }) => {
  await visitor.open();
  await visitor.play(tone(69));
  await visitor.hears(69);
  const heard = await speakers.during(async () => {
    // A request that is no object makes its worker throw, as a trap does.
    const trap = (): void => void dispatchEvent(new MessageEvent('message', { data: null }));
    await Promise.allSettled(page.workers().map((worker) => worker.evaluate(trap)));
    await expect(visitor.notices).toContainText('gone back to the last score');
    await speakers.listen(1);
  });
  expect(gapsIn(heard)).toEqual([]);
  await visitor.play(tone(76));
  await visitor.hears(76);
});
