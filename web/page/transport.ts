// The top of the page: Play, Stop, where the music is, and the score's name.

import { button, element, icon } from '../editor/dom.ts';
import type { App } from './app.ts';
import type { Replay } from './replay.ts';

const BEATS_A_CYCLE = 4;

export class Transport {
  readonly controls: HTMLElement;
  readonly naming: HTMLElement;
  readonly #app: App;
  readonly #replay?: Replay;
  readonly #playLabel = element('span', {}, 'Play');
  readonly #beats = Array.from({ length: BEATS_A_CYCLE }, () => element('i'));
  readonly #readout = element('span', { class: 'readout' });
  readonly #sections = element('select', { 'aria-label': 'Go to a section', hidden: true });
  readonly #state = element('span', { class: 'unseen', role: 'status' });

  constructor(app: App, replay?: Replay) {
    this.#app = app;
    this.#replay = replay;
    const { engine, editor, scores, notices } = app;
    this.controls = element(
      'div',
      { class: 'transport' },
      button([icon('play'), this.#playLabel], () => this.play(), {
        class: 'primary',
        title: 'Ctrl-Enter',
        'aria-keyshortcuts': 'Control+Enter',
      }),
      button([icon('stop'), element('span', {}, 'Stop')], () => this.stop(), {
        title: 'Ctrl-.',
        'aria-keyshortcuts': 'Control+.',
      }),
      element(
        'span',
        { class: 'position', 'aria-hidden': 'true' },
        element('span', { class: 'beats' }, ...this.#beats),
        this.#readout,
      ),
      this.#sections,
      this.#state,
    );
    this.#sections.addEventListener('change', () => {
      void engine.player.send({ do: 'seek_section', name: this.#sections.value });
      this.#sections.selectedIndex = 0;
    });
    editor.played.listen(() => void this.#listSections());

    const name: HTMLInputElement = element('input', {
      class: 'name',
      'aria-label': 'Name of the score',
      spellcheck: 'false',
      onchange: () => scores.rename(name.value),
    });
    const saved = element('span', { class: 'saved' });
    this.naming = element('div', { class: 'naming' }, name, saved);
    scores.changed.listen(() => {
      if (document.activeElement !== name) name.value = scores.current.name;
      saved.textContent = scores.failure ? 'Not saved' : scores.current.stamp ? 'Saved' : '';
      saved.classList.toggle('is-failing', scores.failure !== undefined);
      document.title = `${scores.current.name} · strd`;
    });
    name.addEventListener('keydown', (event) => {
      if (event.key !== 'Enter' || event.isComposing) return;
      // The key would otherwise go on to break a line of the score.
      event.preventDefault();
      editor.view.focus();
    });

    engine.player.changed.listen(() => {
      const label = editor.isPlaying ? 'Update' : 'Play';
      if (this.#playLabel.textContent === label) return;
      this.#playLabel.textContent = label;
      this.#state.textContent = editor.isPlaying ? 'Playing' : 'Stopped';
    });
    editor.played.listen((isTaken) => {
      if (!isTaken && editor.isPlaying) notices.tell('That has a mistake, so the music plays on as it was.');
      else if (!isTaken) notices.tell('There is a mistake to mend before this can play.');
    });
  }

  async #listSections(): Promise<void> {
    const names = await this.#app.engine.player.sections();
    const options = names.map((name) => new Option(name));
    const heading = new Option('Go to…');
    heading.disabled = true;
    this.#sections.replaceChildren(heading, ...options);
    this.#sections.selectedIndex = 0;
    this.#sections.hidden = names.length === 0;
  }

  play(): void {
    void (this.#replay?.isNext ? this.#replay.start() : this.#app.editor.play());
  }

  stop(): void {
    this.#app.editor.stop();
    this.#app.engine.previewer.stop();
  }

  draw(cycle: number): void {
    const { player } = this.#app.engine;
    const beat = player.isPlaying ? Math.floor(cycle * BEATS_A_CYCLE) % BEATS_A_CYCLE : -1;
    this.#beats.forEach((dot, index) => dot.classList.toggle('is-on', index === beat));
    const bpm = Math.round((player.news?.cps ?? 0) * BEATS_A_CYCLE * 600) / 10;
    const text = player.isPlaying ? `cycle ${Math.floor(cycle)} · ${bpm} bpm` : '';
    if (this.#readout.textContent !== text) this.#readout.textContent = text;
  }
}
