// Connects MIDI and serial ports, and says what this page can reach.

import { button, element, fill, prose, type Child } from '../../editor/dom.ts';
import { messageOf } from '../../engine/signal.ts';
import type { App } from '../app.ts';
import type { Panel } from './panels.ts';
import { playingIn } from './playing-in.ts';

const BAUD_RATES = [9600, 19_200, 38_400, 57_600, 115_200, 230_400, 1_000_000];
const USUAL_BAUD = 115_200;

export function devicesPanel(app: App): Panel {
  const { devices, notices, home } = app;
  const body = element('div');
  const baud = element(
    'select',
    { 'aria-label': 'Baud rate' },
    ...BAUD_RATES.map((rate) => element('option', { value: rate, selected: rate === USUAL_BAUD }, `${rate} baud`)),
  );
  const said = (text: string): HTMLElement => element('p', {}, ...prose(text));
  const lacking = (what: string): HTMLElement =>
    element(
      'p',
      { class: 'quiet' },
      isSecureContext
        ? `This browser has no ${what}. Chrome and Edge do.`
        : `A browser allows ${what} only on https, or on a page from the same computer.`,
    );
  const attempt = (what: string, connect: () => Promise<void>) => (): Promise<void> =>
    connect().catch((error: unknown) =>
      notices.tell(`${what} is not connected: ${messageOf(error).replace(/\.$/, '')}.`),
    );

  function midi(): Child[] {
    if (!devices.hasMidi) return [lacking('Web MIDI')];
    const about = said('`# midi any` sends a track to an instrument, and `knob 74` follows a controller.');
    if (!devices.midi)
      return [
        about,
        button(
          'Connect MIDI',
          attempt('MIDI', () => devices.connectMidi()),
        ),
      ];
    const outputs = devices.outputs.map(({ name }) => {
      const port = name ?? '';
      const clock: HTMLInputElement = element('input', {
        type: 'checkbox',
        checked: devices.clocked.has(port),
        'aria-label': `Send clock to ${port}`,
        onchange: () => devices.sendClock(port, clock.checked),
      });
      return element(
        'li',
        {},
        element('span', { class: 'item' }, element('strong', {}, port), element('span', {}, 'output')),
        element('label', {}, clock, 'Send clock'),
      );
    });
    const inputs = devices.inputs.map(({ name }) =>
      element('li', {}, element('span', { class: 'item' }, element('strong', {}, name), element('span', {}, 'input'))),
    );
    const ports = [...outputs, ...inputs];
    return [
      about,
      ports.length > 0
        ? element('ul', { class: 'list' }, ...ports)
        : element('p', { class: 'quiet' }, 'Nothing is plugged in yet.'),
    ];
  }

  function serial(): Child[] {
    if (!devices.hasSerial) return [lacking('Web Serial')];
    const lines = [...devices.lines.keys()].map((name) =>
      element(
        'li',
        {},
        element('code', { class: 'item' }, name),
        button('Disconnect', () => devices.disconnectSerial(name), { 'aria-label': `Disconnect ${name}` }),
      ),
    );
    const connect = button(
      'Connect a board',
      attempt('The board', () => devices.connectSerial(Number(baud.value))),
    );
    return [
      said('`# serial any` sends a line of text for each event.'),
      element('div', { class: 'actions' }, connect, baud),
      element('ul', { class: 'list' }, ...lines),
    ];
  }

  function show(): void {
    const osc = home
      ? '`# osc superdirt` sends a track to SuperDirt on this computer.'
      : 'A page cannot send OSC by itself. Start it with `strd web` to play SuperDirt.';
    fill(
      body,
      devices.isSealed && said('In a room, a keyboard plays in, but no music goes out to a port.'),
      element('h3', {}, 'MIDI'),
      ...midi(),
      element('h3', {}, 'Serial'),
      ...serial(),
      element('h3', {}, 'OSC'),
      said(osc),
    );
  }

  devices.changed.listen(show);
  return { title: 'Devices', icon: 'devices', element: element('div', {}, playingIn(app), body), show };
}
