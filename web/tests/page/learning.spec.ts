// The course, as a learner and a teacher use it.

import { readFileSync } from 'node:fs';

import { expect, test, tone, type Visitor } from './support/test.ts';

interface WrongTurn {
  lesson: string;
  tried: string;
  said: string;
}

const read = (path: string): string => readFileSync(new URL(`../../../${path}`, import.meta.url), 'utf8');
const block = (kind: string, text: string): string => `\`\`\`${kind}\n${text}\n\`\`\`\n\n`;

const LESSONS =
  '# Tones <b>\n\n<img src=x onerror=alert(1)>\n\n1. **one**\n   - [inner](javascript:alert(1))\n\n' +
  `${block('example', tone(69))}## Task\n\nAny tune.\n\n${block('goal', 'at least 3 different notes')}` +
  `${block('answer', 'note [c e g]')}# By ear\n\n## Task\n\nWhat is it?\n\n${block('listen', tone(72))}`;

async function begin(visitor: Visitor): Promise<void> {
  await visitor.openPanel('Learn');
  await visitor.button('Start lesson 1').click();
}

test('the whole course can be taken, with a wrong turn in each lesson', async ({ visitor, page }) => {
  test.slow();
  const turns = read('tests/cases/learners/wrong-turns.jsonl').trim().split('\n');
  const verdict = visitor.panel.getByRole('status');
  await visitor.open();
  await begin(visitor);
  for (const [index, turn] of turns.entries()) {
    const { lesson, tried, said } = JSON.parse(turn) as WrongTurn;
    const answer =
      read(`course/${lesson}`)
        .trimEnd()
        .split(/```\w+\n/)
        .at(-1)
        ?.split('\n')
        .slice(0, -1) ?? [];
    await expect(visitor.panel).toContainText(`Lesson ${index + 1} of ${turns.length}`);
    await visitor.play([...answer.slice(0, -1), tried].join('\n'));
    await expect(verdict, lesson).toContainText(said.replaceAll('`', ''));
    await visitor.play(answer.join('\n'));
    await expect(verdict, lesson).toContainText("That's it!");
    await verdict.getByRole('button').click();
  }
  await expect(visitor.panel.getByRole('img', { name: 'QR code of the link' })).toBeVisible();
  await page.reload();
  await visitor.button(`Lesson ${turns.length} of ${turns.length}`).click();
  await expect(visitor.panel.getByRole('button', { name: /done$/ })).toHaveCount(turns.length);
});

test("the task's timeline stands over the learner's, and their work is kept", async ({ visitor }) => {
  await visitor.open();
  await begin(visitor);
  await visitor.button('Skip to the next lesson').click();
  await expect(visitor.panel.getByRole('img', { name: /^Task: bd.*hh.*sd.*hh/ })).toBeVisible();
  await visitor.write('s [bd hh cp hh]');
  await expect(visitor.panel.getByRole('img', { name: 'Yours: bd, hh, cp (differs), hh' })).toBeVisible();
  await visitor.play('s [bd hh');
  await expect(visitor.panel.getByRole('status')).toContainText('First mend');
  await visitor.button('Hint').click();
  await expect(visitor.panel).toContainText('The bass drum is');
  await visitor.button('The lesson before').click();
  await visitor.button('Skip to the next lesson').click();
  expect(await visitor.text()).toBe('s [bd hh');
});

test('progress in format 1 is taken up', async ({ visitor, page }) => {
  await page.addInitScript((kept) => localStorage.setItem('strd.progress', kept), read('tests/progress/format-1.json'));
  await visitor.open();
  await visitor.openPanel('Learn');
  await expect(visitor.button('Go on with lesson 3')).toBeVisible();
});

test("a teacher's file becomes a link, whose lessons play and stay text", async ({ visitor, page }) => {
  await visitor.open();
  await visitor.openPanel('Learn');
  await visitor.panel.getByText('For teachers').click();
  const file = { name: 'class.md', mimeType: 'text/markdown', buffer: Buffer.from(LESSONS) };
  await visitor.panel.getByLabel('Open lessons…').setInputFiles(file);
  await expect(visitor.panel).toContainText('2. By ear');
  await visitor.panel.getByText('For teachers').click();
  await expect(visitor.panel).toContainText('Every example and answer works.');
  const link = await visitor.panel.getByRole('textbox', { name: 'Link' }).inputValue();
  await page.evaluate(() => localStorage.clear());
  await page.goto('about:blank');

  await visitor.open(link);
  await visitor.button('Start lesson 1').click();
  await expect(visitor.panel.locator('ol strong, ol ul li')).toHaveText(['one', 'inner']);
  await expect(visitor.panel.locator('img, b, a')).toHaveCount(0);
  await visitor.button(/^Hear note/).click();
  await visitor.hears(69);
  await visitor.play('note [d f a]');
  await visitor.button('Next lesson').click();
  await visitor.button('Hear the task').click();
  await visitor.hears(72);
  await expect(visitor.panel).not.toContainText('72');
});

test('a course link in format 1 opens', async ({ visitor, host }) => {
  await visitor.open(
    `${host.site}#c1=eJyrVspJLS7OzytWslKoVkrUy00BMpSUFZxzEguKY_ISEhJSKxJzC3JSY_KKFZILwCIxecrKCiGJxdkxeSHl-XpgscS84vLUIogiLSOoMqXaWgA1XiGt`,
  );
  await expect(visitor.panel).toContainText('1. Claps');
});
