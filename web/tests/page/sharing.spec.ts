// Links, and pages in one file.

import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { deflateSync } from 'node:zlib';

import { folderWith, strd, wavOf } from './support/files.ts';
import { WEB } from './support/host.ts';
import { isSilent } from './support/speakers.ts';
import { expect, test, tone } from './support/test.ts';

/** Every later version must open this. */
const FORMAT_1_LINK =
  '#s1=eJyrVspLzE1VslLKz0lR0lEqSa0oUbJSKi1OVVDPzizRKy4pSlGPySvLz0xOVdDXVzi8UkkHJFusZFWtBFOgZKWUk1qiAFFkq5CXX5KqEG1momUSq6CsUKxQnJmXqlRbCwBDVSJw';

function fileAddress(...parts: string[]): string {
  return pathToFileURL(join(...parts)).href;
}

test("a link holds the score, waits for a click, and spares the visitor's own @main", async ({
  visitor,
  page,
  speakers,
}) => {
  const shared = `// é 🎹 100% + &\n${tone(76)}`;
  await visitor.open();
  await visitor.write(shared);
  await visitor.openPanel('Share');
  await expect(page.getByRole('img', { name: 'QR code of the link' })).toBeVisible();
  const link = await page.getByLabel('Link', { exact: true }).inputValue();
  await visitor.write('s mine');
  await expect(page.getByLabel('Link', { exact: true })).not.toHaveValue(link);
  await page.goto('about:blank');
  await visitor.open(link);
  expect(await visitor.text()).toBe(shared);
  expect(isSilent(await speakers.listen(0.4))).toBe(true);
  await visitor.button('Play').click();
  await visitor.hears(76);
  await visitor.write('s changed');
  await expect(page).toHaveTitle('welcome 2 · strd');
  await visitor.openPanel('Scores');
  await visitor.panel.getByRole('listitem').last().getByRole('button').first().click();
  expect(await visitor.text()).toBe('s mine');
});

test('a link of format 1 opens, with the file that it uses', async ({ visitor, host }) => {
  await visitor.open(host.site + FORMAT_1_LINK);
  expect(await visitor.text()).toBe("use 'kit.strd'\nvoice // é");
  await visitor.button('Play').click();
  await visitor.hears(64);
});

test('a link may be plain text', async ({ visitor, host }) => {
  await visitor.open(`${host.site}#score=n%20{0%202}%4%20|+%20n%201%20%23%20s%20piano`);
  expect(await visitor.text()).toBe('n {0 2}%4 |+ n 1 # s piano');
});

test('a link that is cut short, newer or a bomb says so', async ({ visitor, page, host }) => {
  const bomb = deflateSync(Buffer.alloc(100 << 20, ' ')).toString('base64url');
  await visitor.open();
  const links = {
    [FORMAT_1_LINK.slice(0, -20)]: 'cut short',
    '#s2=AAAA': 'newer strd',
    [`#s1=${bomb}`]: 'larger than',
  };
  for (const [link, reason] of Object.entries(links)) {
    await page.goto(host.site + link);
    await expect(visitor.notices).toContainText(reason);
  }
  expect(await visitor.text()).toContain('Press Play');
});

test('`strd share` writes a file that plays and can be edited, with its samples @main', async ({ visitor, page }) => {
  const folder = folderWith({
    'song.strd': "// </script><!-- <img src=x>\nuse 'parts/kit.strd'\nvoice\n",
    'parts/kit.strd': 'let voice = s hum\n',
    'samples/hum.wav': wavOf(64),
  });
  strd(folder, 'share', 'song.strd', '-o', '../song.html');
  const asked: string[] = [];
  page.on('request', (request) => asked.push(request.url()));
  await visitor.open(fileAddress(folder, '../song.html'));
  expect(await visitor.text()).toContain('</script><!-- <img src=x>');
  await visitor.button('Play').click();
  await visitor.hears(64);
  await visitor.play('s hum # speed 2');
  await visitor.hears(76);
  expect(asked.filter((address) => !/^(blob:|data:|file:.*song\.html$)/.test(address))).toEqual([]);
});

test('the built site opens from a file too', async ({ visitor }) => {
  await visitor.open(`${fileAddress(WEB, 'dist/index.html')}#score=${encodeURIComponent(tone(69))}`);
  await visitor.button('Play').click();
  await visitor.hears(69);
});

test('the page writes such a file itself, and so does that file', async ({ visitor, page }) => {
  await visitor.open();
  await visitor.openPanel('Sounds');
  await page.getByLabel('Add files').setInputFiles({ name: 'hum.wav', mimeType: 'audio/wav', buffer: wavOf(64) });
  await expect(visitor.notices).toContainText('s [hum]');
  await visitor.write('s hum');
  await visitor.openPanel('Export');
  const { path } = await visitor.download(() => visitor.button(/^Web page/).click());
  await visitor.open(fileAddress(path));
  await visitor.write('s hum # speed 2');
  await page.getByLabel('Name of the score').fill('second');
  await visitor.openPanel('Export');
  const second = await visitor.download(() => visitor.button(/^Web page/).click());
  await visitor.open(fileAddress(second.path));
  await visitor.button('Play').click();
  await visitor.hears(76);
});

test('a shared journal replays code and sound, and the listener plays on from any moment @main', async ({
  visitor,
  page,
  speakers,
}) => {
  const edits = [57, 64, 76].map((note, turn) => ({
    at: 2 * turn,
    cycle: turn,
    do: 'score',
    keep: [0, 0],
    text: tone(note),
  }));
  const lines = [{ 'strd-journal': 1 }, ...edits, { at: 5, cycle: 2.5, do: 'end' }].map(
    (line) => `${JSON.stringify(line)}\n`,
  );
  const folder = folderWith({ 'set.journal': lines.join('') });
  strd(folder, 'share', 'set.journal', '-o', 'set.html');

  await visitor.open(fileAddress(folder, 'set.html'));
  await visitor.button('Play').click();
  await visitor.hears(57);
  await visitor.hears(64);
  await visitor.button('Take over').click();
  expect(await visitor.text()).toBe(tone(64));
  await speakers.listen(2.5);
  await visitor.hears(64);
  await visitor.play(tone(69));
  await visitor.hears(69);

  await page.getByLabel('Place in the performance').fill('0');
  await visitor.button('Replay').click();
  for (const note of [57, 64, 76]) await visitor.hears(note);
  await visitor.hearsSilence();
});
