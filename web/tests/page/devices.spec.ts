// MIDI and serial ports, which stand in for the browser's, and what `strd web` adds.

import { createSocket } from 'node:dgram';
import { once } from 'node:events';
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';

import { folderWith, wavOf, whileServing } from './support/files.ts';
import { expect, test } from './support/test.ts';

declare global {
  /** What the stand-ins were sent, and the one for a controller. */
  const ports: { midi: [number[], number][]; serial: string; input: { onmidimessage(event: object): void } };
}

/** A machine with no sound card has no MIDI system that a browser can use, and no one to choose a serial port. */
function standInForPorts(): void {
  const input = { name: 'Knobs', state: 'connected' };
  Object.assign(globalThis, { ports: { midi: [], serial: '', input } });
  const output = {
    name: 'Synth',
    state: 'connected',
    send: (bytes: number[], time: number) => ports.midi.push([bytes, time]),
  };
  const requestMIDIAccess = async (): Promise<object> => ({
    inputs: new Map([[0, input]]),
    outputs: new Map([[0, output]]),
  });
  const writable = new WritableStream({ write: (bytes) => void (ports.serial += new TextDecoder().decode(bytes)) });
  const serial = { requestPort: async () => ({ writable, open: async () => undefined, close: async () => undefined }) };
  Object.defineProperties(navigator, { requestMIDIAccess: { value: requestMIDIAccess }, serial: { value: serial } });
}

test('MIDI goes out on time once it is connected, and a knob comes in', async ({ visitor, page }) => {
  await page.addInitScript(standInForPorts);
  await visitor.open();
  await visitor.play('note [60 64 67 72]*2 # midi any');
  await expect(page.getByRole('group', { name: 'Error' })).toContainText('Devices');
  await visitor.openPanel('Devices');
  await visitor.button('Connect MIDI').click();
  await page.keyboard.press('Control+Enter');
  const sent = async (status: number): Promise<[number[], number][]> =>
    (await page.evaluate(() => ports.midi)).filter(([bytes]) => bytes[0] === status);
  await expect.poll(async () => (await sent(0x90)).length).toBeGreaterThan(7);
  await visitor.button('Stop').click();
  const starts = await sent(0x90);
  expect(starts.slice(0, 4).map(([bytes]) => bytes[1])).toEqual([60, 64, 67, 72]);
  expect(Math.abs(starts[6][1] - starts[2][1] - 1000)).toBeLessThan(40);
  await expect.poll(async () => (await sent(0x90)).length - (await sent(0x80)).length).toBeLessThan(1);

  await visitor.play('note (knob 74 # range 57 81 # segment 8) # s sine');
  await visitor.hears(69);
  await page.evaluate(() => ports.input.onmidimessage({ data: Uint8Array.of(0xb0, 74, 127) }));
  await visitor.hears(81);
});

test('a board gets a line for each event', async ({ visitor, page }) => {
  await page.addInitScript(standInForPorts);
  await visitor.open();
  await visitor.openPanel('Devices');
  await visitor.button('Connect a board').click();
  await visitor.play('n [1 2]*4 # serial any');
  await expect.poll(() => page.evaluate(() => ports.serial)).toMatch(/^.*1.*\n.*2.*\n/);
});

test("`strd web` gives the page a folder's scores and samples @main", async ({ visitor, page }) => {
  const folder = folderWith({ 'song.strd': 's hum\n', 'samples/hum.wav': wavOf(64) });
  await whileServing(folder, async (address) => {
    await visitor.open(address);
    expect(await visitor.text()).toBe('s hum\n');
    await visitor.button('Play').click();
    await visitor.hears(64);
    writeFileSync(join(folder, 'samples/hum.wav'), wavOf(72));
    await page.evaluate(() => dispatchEvent(new Event('focus')));
    await visitor.hears(72);
  });
});

test('`strd web` passes OSC on, but not to another computer', async ({ visitor, page }) => {
  const receiver = createSocket('udp4').bind(0, '127.0.0.1').unref();
  await once(receiver, 'listening');
  await whileServing(folderWith({}), async (address) => {
    await visitor.open(address);
    const arrival = once(receiver, 'message');
    await visitor.play(`s bd*4 # osc '127.0.0.1:${receiver.address().port}'`);
    expect(String((await arrival)[0])).toMatch(/^#bundle.*\/dirt\/play.*bd/s);
    await visitor.write("s bd # osc 'classroom.test:57120'");
    await expect(page.getByRole('group', { name: 'Error' })).toContainText('--allow-osc');
  });
  receiver.close();
});
