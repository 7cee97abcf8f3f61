// The parts of the Devices panel for playing in: the computer's keys, the microphone, and capture.

import { button, element, fill, prose } from '../../editor/dom.ts';
import { messageOf } from '../../engine/signal.ts';
import type { Capture } from '../../engine/types.ts';
import type { App } from '../app.ts';

/** By where they lie, so that any layout has the shape of a piano. */
const KEYS = [...'AWSEDFTGYHUJK'];
const BLACK_KEYS = [1, 3, 6, 8, 10];
const PORT = 'computer';
const NOTE_ON = 0x90;
const VELOCITY = 100;

function keyboard({ engine }: App): HTMLElement {
  let lowest = 60;
  /** The note that each key started, which a change of octave must not alter. */
  const held = new Map<number, number>();
  const release = (index: number): void => {
    const note = held.get(index);
    if (note !== undefined) engine.player.pressKey(PORT, [NOTE_ON, note, 0]);
    held.delete(index);
    keys[index]?.classList.remove('is-down');
  };
  const press = (index: number): void => {
    if (index < 0 || held.has(index)) return;
    held.set(index, lowest + index);
    engine.player.pressKey(PORT, [NOTE_ON, lowest + index, VELOCITY]);
    keys[index].classList.add('is-down');
  };
  const keys: HTMLElement[] = KEYS.map((letter, index) =>
    element(
      'span',
      {
        class: BLACK_KEYS.includes(index) ? 'is-black' : '',
        onpointerdown: () => press(index),
        onpointerup: () => release(index),
        onpointerleave: () => release(index),
      },
      letter,
    ),
  );
  const indexOf = ({ code }: KeyboardEvent): number => KEYS.indexOf(code.replace(/^Key/, ''));
  const onkeydown = (event: KeyboardEvent): void => {
    if (event.ctrlKey || event.metaKey || event.altKey || event.repeat) return;
    if (event.code === 'KeyZ') lowest = Math.max(12, lowest - 12);
    if (event.code === 'KeyX') lowest = Math.min(108, lowest + 12);
    press(indexOf(event));
  };
  const attributes = {
    class: 'piano',
    tabindex: 0,
    role: 'application',
    'aria-label': 'Keyboard. The keys from A to K play notes, and Z and X change the octave',
    onkeydown,
    onkeyup: (event: KeyboardEvent) => release(indexOf(event)),
    onblur: () => [...held.keys()].forEach(release),
  };
  return element('div', attributes, ...keys);
}

function microphone({ devices, notices }: App): HTMLElement {
  if (!navigator.mediaDevices)
    return element(
      'p',
      { class: 'quiet' },
      'A browser allows a microphone only on https, or on a page from the same computer.',
    );
  const toggle = button('Open the microphone', async () => {
    if (devices.microphone) return devices.closeMicrophone();
    await devices
      .openMicrophone()
      .catch((error: unknown) => notices.tell(`The microphone is not open: ${messageOf(error)}.`));
  });
  devices.changed.listen(() => (toggle.textContent = `${devices.microphone ? 'Close' : 'Open'} the microphone`));
  return toggle;
}

function capture({ engine: { player }, devices, notices }: App, keys: HTMLElement): HTMLElement[] {
  const number = (value: number, max: number): HTMLInputElement =>
    element('input', { type: 'number', min: 1, max, value });
  const [cycles, grid] = [number(1, 32), number(16, 96)];
  const whole = (input: HTMLInputElement): number => Math.min(1000, Math.max(0, Math.round(input.valueAsNumber || 0)));
  const name = element('input', { value: 'voice', 'aria-label': 'Name of the sample', size: 8 });
  const track = element('select', { 'aria-label': 'Track to capture' });
  player.changed.listen(() => {
    const chosen = track.value;
    fill(track, ...player.tracks.map(({ name }) => new Option(name, name, false, name === chosen)));
  });
  const begin = (what: Capture): void =>
    void player.capture(what).catch((error: unknown) => notices.tell(`I can't capture: ${messageOf(error)}.`));
  const ofKeys = (): void => {
    begin({ from: 'keys', cycles: whole(cycles), grid: whole(grid) });
    keys.focus();
  };
  const ofMicrophone = (): void =>
    devices.microphone
      ? begin({ from: 'mic', cycles: whole(cycles), name: name.value.trim() })
      : notices.tell('Open the microphone first.');
  return [
    [element('label', {}, 'Cycles ', cycles), element('label', {}, 'Steps in each ', grid)],
    [button('Capture the keys', ofKeys)],
    [button('Capture the microphone', ofMicrophone), name],
    [button('Keep the last cycle', () => begin({ from: 'track', name: track.value })), track],
  ].map((row) => element('p', { class: 'actions' }, ...row));
}

export function playingIn(app: App): HTMLElement {
  const said = (text: string): HTMLElement => element('p', {}, ...prose(text));
  const keys = keyboard(app);
  return element(
    'div',
    {},
    element('h3', {}, 'Keys'),
    said('Play `midikeys any # s piano`. Then use a MIDI keyboard, or click here and type. Z and X change the octave.'),
    keys,
    element('h3', {}, 'Microphone'),
    said('`s mic` plays it, through any effect. Use headphones, or it may howl.'),
    microphone(app),
    element('h3', {}, 'Capture'),
    ...capture(app, keys),
  );
}
