// The page in a room: it asks for a nickname, joins, and then is the usual page with everyone's panes below the score.

import { element, fill } from '../editor/dom.ts';
import { messageOf } from '../engine/signal.ts';
import { toBase64 } from '../page/bytes.ts';
import { remember, remembered } from '../page/database.ts';
import { servedSounds, type ServedSound } from '../page/home.ts';
import { start } from '../page/page.ts';
import { applySettings } from '../page/panels/settings.ts';
import { SAMPLES_FOLDER } from '../page/sounds.ts';
import { roomBar } from './bar.ts';
import { Line } from './line.ts';
import { Panes } from './panes.ts';
import { Playing } from './playing.ts';
import { Room } from './room.ts';

const secret = location.hash.slice(1).replace(/[^\w-]/g, '');

/** It makes a pane this browser's own again, after a reload or another day. */
function token(): string {
  const own = remembered('localStorage', `room.${secret}`) ?? toBase64(crypto.getRandomValues(new Uint8Array(18)));
  remember('localStorage', `room.${secret}`, own);
  return own;
}

async function enter(name: string): Promise<Room> {
  const answer = await fetch(`room/sounds?secret=${secret}`);
  if (!answer.ok) throw new Error("This link is not one of the room's. Ask for all of it again.");
  const sounds = servedSounds(
    (await answer.json()) as ServedSound[],
    `room/part?secret=${secret}`,
    `${SAMPLES_FOLDER}/`,
  );
  const room = new Room(new Line(secret, token(), name), sounds);
  await new Promise<void>((resolve, reject) => {
    room.changed.listen(() => {
      if (room.line.goodbye) reject(new Error(room.line.goodbye));
      else if (room.texts.has(room.view.you)) resolve();
    });
  });
  return room;
}

function open(room: Room): void {
  const own = room.texts.get(room.view.you)!;
  start({
    files: room.files,
    // The pane is saved in this browser too, and never over another score.
    first: (scores) =>
      scores.saved.find(({ text }) => text === own.toString()) ?? { name: 'room', text: own.toString() },
    attach(app) {
      app.editor.share(own.binding(true, (notice) => app.notices.tell(notice)));
      const bar = roomBar(app, room, new Playing(app, room));
      return element('div', { class: 'company' }, bar, new Panes(app, room).element);
    },
  });
}

function askName(): void {
  const name = element('input', {
    required: true,
    maxlength: 24,
    value: remembered('localStorage', 'nickname'),
    autocomplete: 'off',
  });
  const [join, trouble] = [element('button', { class: 'primary' }, 'Join'), element('p', { role: 'alert' })];
  const onsubmit = async (event: Event): Promise<void> => {
    event.preventDefault();
    join.disabled = true;
    remember('localStorage', 'nickname', name.value);
    try {
      const room = await enter(name.value);
      door.remove();
      open(room);
    } catch (error) {
      fill(trouble, messageOf(error));
      join.disabled = false;
    }
  };
  const advice = element('p', { class: 'quiet' }, 'Others will see it. It need not be your real name.');
  const form = element('form', { onsubmit }, element('label', {}, 'Your nickname ', name), advice, join, trouble);
  const door = element('main', { class: 'door' }, element('h1', {}, 'Join the room'), form);
  document.body.append(door);
  name.focus();
}

applySettings();
askName();
