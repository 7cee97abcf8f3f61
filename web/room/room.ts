// All that this page knows of its room.

import { Signal } from '../engine/signal.ts';
import type { RoomMusic } from '../engine/types.ts';
import type { SharedFiles } from '../page/surroundings.ts';
import type { Line } from './line.ts';
import type { News, Progress, View } from './protocol.ts';
import { SharedText } from './texts.ts';

export class Room {
  readonly line: Line;
  readonly files: SharedFiles;
  /** Who is there, what they may do, or how they are getting on. */
  readonly changed = new Signal();
  readonly cursorsMoved = new Signal();
  readonly texts = new Map<number, SharedText>();
  readonly progress = new Map<number, Progress>();
  /** By their players. */
  readonly cursors = new Map<number, { pane: number; place: string }>();
  music: Omit<RoomMusic, 'readings'> = { parts: [], pulses: [] };
  view: View = {
    you: -1,
    is_host: false,
    rules: { is_class: false, is_open: false, is_locked: false, shown: null },
    panes: [],
    guest_secret: null,
  };

  constructor(line: Line, sounds: SharedFiles['sounds']) {
    this.line = line;
    this.files = { texts: {}, sounds, changed: new Signal() };
    line.news.listen((news) => this.#hear(news));
    line.changed.listen(() => this.changed.emit());
  }

  /** Whether this player may hear the others. */
  get isTogether(): boolean {
    return !this.view.rules.is_class || this.view.rules.is_open || this.view.is_host;
  }

  nameOf(pane: number): string {
    return this.view.panes.find((each) => each.pane === pane)?.name ?? '';
  }

  #hear(news: News): void {
    if (news.is === 'room') {
      this.view = news;
      for (const pane of this.texts.keys()) if (!news.panes.some((each) => each.pane === pane)) this.texts.delete(pane);
    } else if (news.is === 'pane') {
      const text = this.texts.get(news.pane) ?? new SharedText(news.pane, this.line);
      this.texts.set(news.pane, text);
      text.catchUp(
        news.update,
        this.view.panes.some(({ pane, can_edit: canEdit }) => pane === news.pane && canEdit),
      );
    } else if (news.is === 'edit') {
      this.texts.get(news.pane)?.hear(news.update);
    } else if (news.is === 'cursor') {
      this.cursors.set(news.player, news);
      this.cursorsMoved.emit();
    } else if (news.is === 'music') {
      const others = this.music.parts.filter(({ pane }) => news.pane !== null && pane !== news.pane);
      this.music = { parts: [...others, ...news.parts], pulses: news.pulses };
    } else if (news.is === 'shared') {
      this.files.texts = { 'shared.strd': news.text };
      this.files.changed.emit();
    } else if (news.is === 'progress') {
      this.progress.set(news.pane, news.progress);
    }
    if (['room', 'pane', 'progress'].includes(news.is)) this.changed.emit();
  }
}
