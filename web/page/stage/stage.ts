// The foot of the page: the tracks with their roll, the scopes, and the values of an event that has been chosen.

import { button, element, fill, icon } from '../../editor/dom.ts';
import type { RollEvent } from '../../engine/types.ts';
import type { App } from '../app.ts';
import { Roll } from './roll.ts';
import { Scopes } from './scopes.ts';
import { TONES, Tracks } from './tracks.ts';

export class Stage {
  readonly element: HTMLElement;
  readonly #app: App;
  readonly #tracks: Tracks;
  readonly #roll: Roll;
  readonly #scopes: Scopes;
  readonly #values = element('div', { class: 'values', role: 'status' });

  constructor(app: App) {
    this.#app = app;
    this.#tracks = new Tracks(app.engine.player);
    this.#roll = new Roll(app.engine.player, this.#tracks);
    this.#scopes = new Scopes(app.engine);
    this.#roll.chosen.listen((event) => void this.#inspect(event));
    app.scores.opened.listen(() => this.#roll.choose());
    const empty = element('p', { class: 'empty' }, 'Each track gets a lane here when you press Play.');
    const lanes = element(
      'div',
      { class: 'lanes' },
      element('div', { class: 'lanes-inside' }, this.#tracks.element, this.#roll.element, empty),
    );
    this.element = element(
      'section',
      { class: 'stage', 'aria-label': 'What is playing' },
      this.#values,
      lanes,
      this.#scopes.element,
    );
  }

  draw(cycle: number): void {
    this.#roll.draw(cycle);
    this.#scopes.draw();
    this.#tracks.draw();
  }

  async #inspect(event?: RollEvent): Promise<void> {
    const lines = await this.#app.editor.showOrigins(event?.values.map(({ origin }) => origin) ?? []);
    if (!event) return fill(this.#values);
    const track = this.#app.engine.player.tracks.find(({ channel }) => channel === event.channel);
    const rounded = (cycle: number): number => Math.round(cycle * 1000) / 1000;
    const values = event.values.map(({ name, text }, index) =>
      element(
        'li',
        { class: `tone-${index % TONES}` },
        `${name} `,
        element('strong', {}, text),
        lines[index] !== undefined && element('span', { class: 'unseen' }, `, from line ${lines[index]}.`),
      ),
    );
    fill(
      this.#values,
      element(
        'p',
        {},
        element('strong', {}, track?.name ?? 'event'),
        element('span', {}, ` cycle ${rounded(event.begin)} to ${rounded(event.end)}`),
      ),
      element('ul', {}, ...values),
      button(icon('close'), () => this.#roll.choose(), { class: 'plain', 'aria-label': 'Close the values' }),
    );
  }
}
