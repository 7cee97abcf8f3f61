// The npm package, on someone else's page.

import { exampleOfEmbedding } from '../manual.js';
import { expect, test, tone } from './support/test.ts';

test('editors on one page share one engine @main', async ({ visitor, page, host }) => {
  const blog = exampleOfEmbedding('html').replace('node_modules/strd/dist', '/package');
  host.files.set('/blog.html', `<!doctype html><meta charset="utf-8">${blog}`);
  await page.goto(`${host.origin}/blog.html`);
  const [first, second] = [0, 1].map((index) => page.locator('strd-editor').nth(index));
  await first.getByRole('button', { name: 'Play' }).click();
  await visitor.hears(57);
  await second.getByRole('button', { name: 'Play' }).click();
  await visitor.hears(76);
  await expect(first).not.toHaveAttribute('playing');
  await expect(second).toHaveAttribute('playing');
  await expect(second.locator('.strd-lit').first()).toBeVisible();
  expect(await first.evaluate((editor: HTMLInputElement) => editor.value)).toBe('note [a3*8] # s sine');
  await second.evaluate((editor) => editor.remove());
  await visitor.hearsSilence();
  expect(host.asked.filter((path) => path.endsWith('.wasm'))).toHaveLength(1);
});

test('a page checks, queries, renders and plays', async ({ visitor, page, host }) => {
  host.files.set('/empty.html', '<button>Go</button>');
  await page.goto(`${host.origin}/empty.html`);
  await page.getByRole('button').click();
  const found = await page.evaluate(
    async ([address, score]) => {
      const strd: typeof import('../../npm/browser.ts') = await import(address);
      const playing = await strd.play(score);
      return {
        code: (await strd.check('s bd # fsat 2')).diagnostics[0].code,
        wholes: (await strd.query('s [bd sd]')).events.map(({ whole }) => whole),
        samples: (await strd.render('s bd', { seconds: 0.5 })).samples.length,
        refusal: await playing.update('s [bd').catch((error: Error) => error.name),
      };
    },
    ['/package/browser.js', tone(69)],
  );
  expect(found).toEqual({
    code: 'unknown-name',
    wholes: [
      ['0', '1/2'],
      ['1/2', '1'],
    ],
    samples: 48_000,
    refusal: 'ScoreError',
  });
  await visitor.hears(69);
});
