// The piano roll: a lane beside each track, whose events scroll past the present moment.

import { element } from '../../editor/dom.ts';
import type { Player } from '../../engine/player.ts';
import { Signal } from '../../engine/signal.ts';
import type { RollEvent } from '../../engine/types.ts';
import { cleared, colourOf, prefersStillness, type Surface } from './canvas.ts';
import type { Head, Tracks } from './tracks.ts';

const CYCLE_WIDTH = 260;
const FEWEST_CYCLES = 2;
const BEATS_A_CYCLE = 4;
/** The share of the roll that shows the past. */
const PAST = 0.3;
/** Events are asked for this many cycles at a time. */
const STRIDE = 1;
const MOST_EVENTS = 6000;
const TALLEST_ROW = 18;
const LANE_MARGIN = 5;
/** A click this many pixels from an event still means it, since it is moving. */
const REACH = 14;

interface Box {
  event: RollEvent;
  x: number;
  y: number;
  width: number;
  height: number;
}

export class Roll {
  readonly chosen = new Signal<RollEvent | undefined>();
  readonly element = element('canvas', {
    class: 'roll',
    tabindex: 0,
    role: 'application',
    'aria-label': 'Piano roll. The arrow keys choose an event, and tell its values.',
  });
  readonly #player: Player;
  readonly #tracks: Tracks;
  #events: RollEvent[] = [];
  /** The cycle up to which the events are known. */
  #known = 0;
  /** It counts the changes that make an answer stale. */
  #edition = 0;
  #isAsking = false;
  /** The pitches or names that each channel has had since the last edit, so that its rows keep their places. */
  readonly #rows = new Map<number, Set<number | string>>();
  #boxes: Box[] = [];
  #chosen?: RollEvent;
  #cycle = 0;

  constructor(player: Player, tracks: Tracks) {
    this.#player = player;
    this.#tracks = tracks;
    player.updates.listen(({ update }) => {
      if (!player.isPlaying) return;
      if (update.is === 'moved') this.#forgetFrom(-Infinity);
      if (update.is === 'played' && update.cause !== 'slide') this.#rows.clear();
      if (update.is === 'journal' && update.entry.do !== 'wait') this.#forgetFrom(player.news?.cycle ?? 0);
    });
    this.element.addEventListener('pointerdown', ({ offsetX, offsetY }) =>
      this.choose(this.#nearest(offsetX, offsetY)),
    );
    this.element.addEventListener('keydown', (event) => this.#press(event));
  }

  choose(event?: RollEvent): void {
    this.#chosen = event;
    this.chosen.emit(event);
  }

  /** Once the music has stopped, the roll stays as it was. */
  draw(cycle: number): void {
    const surface = cleared(this.element);
    if (!surface) return;
    if (this.#player.isPlaying) this.#cycle = cycle;
    const span = Math.max(FEWEST_CYCLES, Math.round(surface.width / CYCLE_WIDTH));
    const first = prefersStillness.matches ? Math.floor(this.#cycle / span) * span : this.#cycle - span * PAST;
    const xOf = (at: number): number => ((at - first) / span) * surface.width;
    if (this.#player.isPlaying) void this.#gather(first, first + span);
    const ink = colourOf(this.element);
    this.#drawGrid(surface, ink, first, first + span, xOf);
    this.#boxes = this.#tracks.heads.flatMap((head) => this.#drawLane(surface, head, xOf));
    const { pen } = surface;
    Object.assign(pen, { globalAlpha: 1, fillStyle: ink, strokeStyle: ink, lineWidth: 2 });
    pen.fillRect(xOf(this.#cycle) - 1, 0, 2, surface.height);
    const chosen = this.#boxes.find(({ event }) => event === this.#chosen);
    if (chosen) pen.strokeRect(chosen.x - 2, chosen.y - 2, chosen.width + 4, chosen.height + 4);
  }

  #forgetFrom(cycle: number): void {
    this.#events = this.#events.filter(({ begin }) => begin < cycle);
    this.#known = Math.min(this.#known, cycle);
    this.#edition++;
  }

  async #gather(first: number, last: number): Promise<void> {
    if (this.#isAsking || this.#known >= last) return;
    const from = Math.max(this.#known, first, 0);
    const to = Math.ceil(last / STRIDE) * STRIDE;
    const edition = this.#edition;
    this.#isAsking = true;
    const found = await this.#player.roll(from, to).finally(() => (this.#isAsking = false));
    if (edition !== this.#edition) return;
    this.#events = [...this.#events.filter(({ end }) => end >= first), ...found].slice(-MOST_EVENTS);
    this.#known = to;
  }

  #drawGrid({ pen, height }: Surface, ink: string, first: number, last: number, xOf: (at: number) => number): void {
    pen.fillStyle = ink;
    for (let beat = Math.max(0, Math.ceil(first * BEATS_A_CYCLE)); beat < last * BEATS_A_CYCLE; beat++) {
      pen.globalAlpha = beat % BEATS_A_CYCLE === 0 ? 0.28 : 0.08;
      pen.fillRect(xOf(beat / BEATS_A_CYCLE), 0, 1, height);
    }
  }

  #drawLane({ pen, width: room }: Surface, { track, element: head }: Head, xOf: (at: number) => number): Box[] {
    const events = this.#events.filter(
      ({ channel, begin, end }) => channel === track.channel && xOf(begin) < room && xOf(end) >= 0,
    );
    const tall = head.offsetHeight - 2 * LANE_MARGIN;
    const { count, rowOf } = this.#layOut(track.channel, events);
    const height = Math.max(3, Math.min(TALLEST_ROW, tall / count - 1));
    const spacing = count > 1 ? Math.min(TALLEST_ROW + 2, (tall - height) / (count - 1)) : 0;
    const bottom = head.offsetTop + LANE_MARGIN + (tall - height + spacing * (count - 1)) / 2;
    const colour = colourOf(head);
    const paper = getComputedStyle(this.element).backgroundColor;
    pen.font = `600 ${Math.min(height, 13)}px ui-monospace, monospace`;
    pen.textBaseline = 'middle';
    return events.map((event) => {
      const x = xOf(event.begin);
      const box = { event, x, y: bottom - rowOf(event) * spacing, width: Math.max(2, xOf(event.end) - x - 2), height };
      const isSounding = event.begin <= this.#cycle && this.#cycle < event.end;
      pen.globalAlpha = isSounding ? 1 : event.begin > this.#cycle ? 0.62 : 0.3;
      pen.fillStyle = event.colour ? `rgb(${event.colour.join(' ')})` : colour;
      pen.beginPath();
      pen.roundRect(box.x, box.y, box.width, box.height, 3);
      pen.fill();
      if (event.bend.length > 0) {
        const [top, foot] = [head.offsetTop + LANE_MARGIN, head.offsetTop + LANE_MARGIN + tall];
        pen.beginPath();
        event.bend.forEach((semitones, step) => {
          const y = box.y + height / 2 - semitones * Math.max(spacing, 1);
          pen.lineTo(box.x + (box.width * step) / (event.bend.length - 1), Math.min(foot, Math.max(top, y)));
        });
        Object.assign(pen, { strokeStyle: pen.fillStyle, lineWidth: 2 });
        pen.stroke();
      }
      if (event.label && height >= 10 && box.width > event.label.length * 8 + 6) {
        Object.assign(pen, { fillStyle: paper, globalAlpha: 1 });
        pen.fillText(event.label, box.x + 4, box.y + height / 2 + 1);
      }
      return box;
    });
  }

  /** Named sounds have a row each at the bottom, and above them pitches lie as far apart as they are. */
  #layOut(channel: number, events: RollEvent[]): { count: number; rowOf(event: RollEvent): number } {
    const keyOf = ({ height, label }: RollEvent): number | string => label ?? height ?? '';
    const known = this.#rows.get(channel);
    const keys = known && known.size < 256 ? known : new Set<number | string>();
    this.#rows.set(channel, keys);
    events.forEach((event) => keys.add(keyOf(event)));
    const names = [...keys].filter((key) => typeof key === 'string').sort(byName);
    const pitches = [...keys].filter((key) => typeof key === 'number');
    const lowest = Math.min(...pitches);
    const rowOf = (event: RollEvent): number => {
      const key = keyOf(event);
      return typeof key === 'string' ? names.indexOf(key) : names.length + key - lowest;
    };
    return { count: Math.max(1, names.length + (pitches.length > 0 ? Math.max(...pitches) - lowest + 1 : 0)), rowOf };
  }

  #nearest(x: number, y: number): RollEvent | undefined {
    const distance = (box: Box): number =>
      Math.hypot(Math.max(box.x - x, x - box.x - box.width, 0), Math.max(box.y - y, y - box.y - box.height, 0));
    return this.#boxes
      .filter((box) => distance(box) <= REACH)
      .sort((a, b) => distance(a) - distance(b))
      .at(0)?.event;
  }

  #press(key: KeyboardEvent): void {
    const [along, across] =
      { ArrowLeft: [-1, 0], ArrowRight: [1, 0], ArrowUp: [0, -1], ArrowDown: [0, 1] }[key.key] ?? [];
    if (key.key === 'Escape') this.choose();
    if (along === undefined || across === undefined) return;
    key.preventDefault();
    const channels = this.#tracks.heads.map(({ track }) => track.channel);
    const lane = this.#chosen ? channels.indexOf(this.#chosen.channel) + across : 0;
    const events = this.#events.filter(({ channel }) => channel === channels[lane]).sort((a, b) => a.begin - b.begin);
    const place = this.#chosen ? events.indexOf(this.#chosen) : -1;
    const next = place >= 0 ? events[place + along] : events.find(({ end }) => end > this.#cycle);
    if (next) this.choose(next);
  }
}

const byName = new Intl.Collator('en', { numeric: true }).compare;
