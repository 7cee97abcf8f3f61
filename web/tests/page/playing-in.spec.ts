// The computer's keys, the microphone, capture, and tunings that are dropped.

import { expect, test } from './support/test.ts';

test("the computer's keys play midikeys, and are captured", async ({ visitor }) => {
  await visitor.open();
  await visitor.play('setcps 1\nmidikeys any # s sine');
  await expect(visitor.button('Update')).toBeVisible();
  await visitor.openPanel('Devices');
  await visitor.page.getByRole('application', { name: /^Keyboard/ }).focus();
  await visitor.page.keyboard.down('h');
  await visitor.hears(69);
  await visitor.page.waitForTimeout(1000);
  await visitor.hears(69);
  await visitor.score.focus();
  await visitor.hearsSilence();
  await visitor.page.keyboard.up('h');

  await visitor.panel.getByLabel('Cycles').fill('2');
  await visitor.button('Capture the keys').click();
  await visitor.page.waitForTimeout(1200);
  await visitor.page.keyboard.press('d', { delay: 300 });
  await expect.poll(() => visitor.text()).toMatch(/\$: note .*e4/);
});

test('the microphone opens only on a click, and becomes a loop', async ({ visitor }) => {
  // A machine with no sound card has no microphone, so a tone stands in.
  await visitor.page.addInitScript(() => {
    navigator.mediaDevices.getUserMedia = async () => {
      const context = new AudioContext();
      const [tone, microphone] = [context.createOscillator(), context.createMediaStreamDestination()];
      tone.connect(microphone);
      tone.start();
      return microphone.stream;
    };
  });
  await visitor.open();
  await visitor.play('setcps 1\ns mic # gain 0.3');
  await expect(visitor.notices).toContainText('no microphone is open');
  await visitor.openPanel('Devices');
  await visitor.button('Open the microphone').click();
  await visitor.hears(69);
  await visitor.button('Capture the microphone').click();
  await expect.poll(() => visitor.text()).toContain('s [voice] # loopAt 1');
  await visitor.button('Close the microphone').click();
  await visitor.hearsSilence();
  await visitor.button('Update').click();
  await visitor.hears(69);
});

test('a Scala file is kept with the score, and tunes a synth of its own', async ({ visitor }) => {
  await visitor.open();
  await visitor.openPanel('Scores');
  const buffer = Buffer.from('Fifths\n2\n700.0\n2/1\n');
  await visitor.panel.getByLabel('Open a file').setInputFiles({ name: 'fifths.scl', mimeType: 'text/plain', buffer });
  await expect(visitor.notices).toContainText('Kept with this score');
  await visitor.play("synth pure = wave sine hz\nn [3*8] # xen 'fifths.scl' # s pure # release 0.2");
  await visitor.hears(76);
});
