// Sends what this player plays to the room, and plays what the room sends.

import { coalesced, delay, messageOf } from '../engine/signal.ts';
import type { App } from '../page/app.ts';
import { remembered } from '../page/database.ts';
import { SHARED_PANE } from './protocol.ts';
import type { Room } from './room.ts';

export type Hearing = 'everyone' | 'me' | 'nothing';

/** In milliseconds: how often the session is given the room's clock, and the least time between two plays. */
const RETELL = 1000;
const PLAY_PAUSE = 150;

export class Playing {
  hearing: Hearing;
  readonly #app: App;
  readonly #room: Room;
  /** A pupil plays alone, by every rule of the page, until they choose to hear the others. */
  #isAlone: boolean;
  /** What has been played, until the room has it. */
  #unsent?: string;
  #mistake = '';
  #toldProgress = '';

  constructor(app: App, room: Room) {
    this.#app = app;
    this.#room = room;
    this.#isAlone = room.view.rules.is_class;
    this.hearing = this.#isAlone ? 'me' : 'everyone';
    const { engine, editor, scores, notices } = app;
    engine.player.updates.listen(({ update }) => {
      if (update.is === 'played' && update.cause !== 'replay') this.#play(update.text);
    });
    editor.instead.stop = () => {
      this.#play('');
      if (this.#isAlone) engine.player.stop();
    };
    editor.checked.listen(
      ({ mistakes }) => (this.#mistake = (mistakes.find((it) => it.is_error) ?? mistakes.at(0))?.message ?? ''),
    );
    room.line.news.listen((news) => {
      if (news.is === 'music' || news.is === 'goodbye') void this.#follow();
      if (news.is === 'room') void this.#sendPlay();
      if (news.is === 'refused' && !this.#isAlone) notices.tell(news.reason);
      if (news.is === 'starter') scores.open({ name: 'starter', text: news.text });
      if (news.is === 'hush') [engine.player, engine.previewer].forEach((player) => player.stop());
    });
    room.line.changed.listen(() => (this.#toldProgress = ''));
    setInterval(() => {
      void this.#follow();
      this.#tellProgress();
    }, RETELL);
    void this.#follow();
  }

  hear(hearing: Hearing): void {
    this.hearing = hearing;
    this.#isAlone &&= hearing === 'me';
    void this.#follow();
  }

  #play(text: string): void {
    this.#unsent = text;
    void this.#sendPlay();
  }

  readonly #sendPlay = coalesced(async () => {
    const { line, view } = this.#room;
    if (this.#unsent === undefined || !line.isOpen) return;
    line.send({ do: 'play', pane: view.you, text: this.#unsent });
    this.#unsent = undefined;
    await delay(PLAY_PAUSE);
  });

  readonly #follow = coalesced(async () => {
    const { line, view, music } = this.#room;
    if (this.#isAlone) return;
    const isHeard = ({ pane }: { pane: number }): boolean =>
      !line.goodbye &&
      (this.hearing === 'everyone' || (this.hearing === 'me' && [SHARED_PANE, view.you].includes(pane)));
    const heard = { pulses: music.pulses, parts: music.parts.filter(isHeard), readings: line.readings };
    await this.#app.engine.player
      .followRoom(heard, this.#app.editor)
      .catch((error: unknown) => this.#app.notices.tellOfMusic(`I can't play the room: ${messageOf(error)}.`));
  });

  #tellProgress(): void {
    const progress = { lesson: remembered('sessionStorage', 'lesson') ?? '', mistake: this.#mistake };
    if (!this.#room.view.rules.is_class || JSON.stringify(progress) === this.#toldProgress) return;
    this.#toldProgress = JSON.stringify(progress);
    this.#room.line.send({ do: 'progress', ...progress });
  }
}
