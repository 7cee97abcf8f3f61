// The head of each lane: its track's name, meter, mute and solo.

import { button, element, fill } from '../../editor/dom.ts';
import type { Player } from '../../engine/player.ts';
import { peakOf } from '../../engine/sound.ts';
import type { Track } from '../../engine/types.ts';

/** Further tracks play, and are not shown. */
const MOST_TRACKS = 64;
export const TONES = 8;
/** A meter shows this many decibels, and falls by this share of itself with each reading. */
const METER_DECIBELS = 48;
const METER_FALL = 0.04;

export interface Head {
  track: Track;
  element: HTMLElement;
}

interface Row extends Head {
  level: number;
  meter: HTMLElement;
  mute: HTMLElement;
  solo: HTMLElement;
}

export class Tracks {
  readonly element = element('ul', { class: 'tracks', 'aria-label': 'Tracks' });
  readonly #player: Player;
  #rows: Row[] = [];

  constructor(player: Player) {
    this.#player = player;
    player.changed.listen(() => this.#follow());
    player.levels.listen((levels) => {
      for (const row of this.#rows) {
        const level = 1 + (20 * Math.log10(peakOf(levels, row.track.channel))) / METER_DECIBELS;
        row.level = Math.min(1, Math.max(0, level, row.level - METER_FALL));
      }
    });
  }

  get heads(): Head[] {
    return this.#rows;
  }

  draw(): void {
    for (const { meter, level } of this.#rows) meter.style.transform = `scaleX(${level})`;
  }

  /** A row stays through edits, so that its button keeps the focus. */
  #follow(): void {
    const before = this.#rows;
    const rowFor = (track: Track): Row =>
      before.find((row) => row.track.channel === track.channel && row.track.name === track.name) ?? this.#row(track);
    this.#rows = this.#player.tracks.slice(0, MOST_TRACKS).map((track) => Object.assign(rowFor(track), { track }));
    for (const [index, { element: row, track, mute, solo }] of this.#rows.entries()) {
      row.className = `track tone-${index % TONES}${track.is_heard ? '' : ' is-silent'}`;
      mute.ariaPressed = String(track.is_muted || track.is_muted_in_score);
      mute.toggleAttribute('disabled', track.is_muted_in_score);
      solo.ariaPressed = String(track.is_soloed);
    }
    const isSame = before.length === this.#rows.length && before.every((row, index) => row === this.#rows[index]);
    if (!isSame) fill(this.element, ...this.#rows.map((row) => row.element));
  }

  #row(track: Track): Row {
    const { channel, name } = track;
    const meter = element('i');
    const mute = button('M', () => this.#player.send({ do: 'mute', channel, is_on: !row.track.is_muted }), {
      'aria-label': `Mute ${name}`,
      title: 'Mute',
    });
    const solo = button('S', () => this.#player.send({ do: 'solo', channel, is_on: !row.track.is_soloed }), {
      'aria-label': `Solo ${name}`,
      title: 'Solo',
    });
    const label = element(
      'span',
      { class: 'label' },
      element('span', {}, name),
      element('span', { class: 'meter' }, meter),
    );
    const row: Row = { track, level: 0, meter, mute, solo, element: element('li', {}, label, mute, solo) };
    return row;
  }
}
