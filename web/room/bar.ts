// The row above the panes: whom to hear, and all that a host can do.

import { strToU8, zipSync } from 'fflate';

import { button, element, fill } from '../editor/dom.ts';
import type { App } from '../page/app.ts';
import { download } from '../page/bytes.ts';
import { qrCode } from '../page/panels/link-view.ts';
import type { Hearing, Playing } from './playing.ts';
import { SHARED_PANE } from './protocol.ts';
import type { Room } from './room.ts';
import { toneOf } from './texts.ts';

const HEARINGS: Record<Hearing, string> = { everyone: 'Hear everyone', me: 'Hear only me', nothing: 'Hear nothing' };

/** A name is a stranger's, so only its letters and digits go into that of a file. */
function takeSongs({ view, texts }: Room): void {
  const files = view.panes.map(({ pane, name }) => {
    const plain = pane === SHARED_PANE ? 'shared' : `${pane}-${name.replace(/[^\p{L}\p{N}]+/gu, '-')}`;
    return [`${plain}.strd`, strToU8(texts.get(pane)?.toString() ?? '')];
  });
  download('songs.zip', zipSync(Object.fromEntries(files)) as Uint8Array<ArrayBuffer>);
}

function invitation(secret: string): HTMLElement {
  const link = `${location.origin}${location.pathname}#${secret}`;
  const isLocal = ['127.0.0.1', 'localhost'].includes(location.hostname);
  return element(
    'details',
    {},
    element('summary', {}, 'Invite'),
    element('input', { readonly: true, value: link, 'aria-label': "The guests' link", class: 'link' }),
    isLocal
      ? element('p', {}, 'This address works only on this computer. The terminal has the link for others.')
      : qrCode(link),
  );
}

function hostTools({ editor, notices }: App, room: Room): HTMLElement[] {
  const { line, view } = room;
  const rule = (label: string, what: 'lock' | 'open', isOn: () => boolean): HTMLElement => {
    const box: HTMLInputElement = element('input', {
      type: 'checkbox',
      onchange: () => line.send({ do: what, is_on: box.checked }),
    });
    const follow = (): unknown => (box.checked = isOn());
    room.changed.listen(follow);
    follow();
    return element('label', {}, box, label);
  };
  const sendStarter = (): void => {
    line.send({ do: 'starter', text: editor.text });
    notices.tell('Your score has gone to everyone. What they had is kept among their scores.');
  };
  const forClass = [
    button('Send my score to all', sendStarter),
    rule('Pupils see each other', 'open', () => room.view.rules.is_open),
  ];
  return [
    button('Hush the room', () => line.send({ do: 'hush' })),
    button('Save all songs', () => takeSongs(room)),
    ...(view.rules.is_class ? forClass : []),
    rule('No newcomers', 'lock', () => room.view.rules.is_locked),
    invitation(view.guest_secret ?? ''),
  ];
}

export function roomBar(app: App, room: Room, playing: Playing): HTMLElement {
  const state = element('span', { role: 'status' });
  const options = Object.entries(HEARINGS).map(
    ([value, label]) => new Option(label, value, false, value === playing.hearing),
  );
  const hearing: HTMLSelectElement = element(
    'select',
    { 'aria-label': 'Whom to hear', onchange: () => playing.hear(hearing.value as Hearing) },
    ...options,
  );
  const follow = (): void => {
    const { line, view } = room;
    const trouble = line.isOpen ? '' : 'The room is out of reach. Keep typing: nothing is lost.';
    const words = line.goodbye ?? trouble;
    if (state.textContent !== words) fill(state, words);
    hearing.hidden = !room.isTogether && playing.hearing === 'me';
    own.textContent = room.nameOf(view.you);
  };
  const own = element('strong', { class: toneOf(room.view.you) });
  room.changed.listen(follow);
  follow();
  return element(
    'div',
    { class: 'actions room-bar' },
    own,
    hearing,
    ...(room.view.is_host ? hostTools(app, room) : []),
    state,
  );
}
