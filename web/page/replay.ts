// The bar of a shared performance: it replays the code and the sound, until the listener takes over.

import { button, element, icon } from '../editor/dom.ts';
import { messageOf } from '../engine/signal.ts';
import type { App } from './app.ts';
import type { Bundle, Performance } from './bundle.ts';

function clock(seconds: number): string {
  return `${Math.floor(seconds / 60)}:${String(Math.floor(seconds % 60)).padStart(2, '0')}`;
}

export class Replay {
  readonly element: HTMLElement;
  readonly #app: App;
  readonly #bundle: Bundle;
  readonly #performance: Performance;
  readonly #place: HTMLInputElement;
  readonly #time = element('span', { class: 'readout' });
  readonly #takeOver = button('Take over', () => this.#leave(), { class: 'primary', hidden: true });
  readonly #again = button([icon('play'), 'Replay'], () => this.start());
  /** Whether the editor shows the performance, and not the listener's own changes. */
  #isShown = true;
  #isRunning = false;
  #isScrubbing = false;

  constructor(app: App, bundle: Bundle, performance: Performance) {
    this.#app = app;
    this.#bundle = bundle;
    this.#performance = performance;
    const scrub = (): void => {
      this.#isScrubbing = true;
      this.#showPlace();
    };
    const jump = (): void => {
      this.#isScrubbing = false;
      if (this.#isRunning) void this.start();
    };
    const range = { type: 'range', min: 0, max: Math.ceil(performance.seconds), value: 0 };
    this.#place = element('input', {
      ...range,
      'aria-label': 'Place in the performance',
      oninput: scrub,
      onchange: jump,
    });
    const about = element('p', {}, 'A performance. Change the code at any moment to play on from there.');
    this.element = element(
      'section',
      { class: 'bar replay', 'aria-label': 'Performance' },
      about,
      this.#place,
      this.#time,
      this.#again,
      this.#takeOver,
    );
    this.#showPlace();

    const { engine, editor, scores } = app;
    engine.player.updates.listen(({ update }) => {
      if (update.is !== 'played' || !this.#isRunning) return;
      editor.replace(update.text);
      scores.current.text = update.text;
    });
    engine.player.levels.listen(() => this.#follow());
    editor.edited.listen(() => this.#leave());
    editor.played.listen(() => this.#leave());
    scores.opened.listen(() => this.#leave());
  }

  /** Whether the Play button means the performance. */
  get isNext(): boolean {
    return this.#isShown && !this.#app.editor.isPlaying;
  }

  async start(): Promise<void> {
    const { engine, editor, scores, notices } = this.#app;
    const from = this.#place.valueAsNumber < this.#performance.seconds ? this.#place.valueAsNumber : 0;
    // What the listener has made stays saved under its own name.
    if (!this.#isShown) scores.open(this.#bundle.score);
    this.#isShown = true;
    this.#setRunning(true);
    this.#isScrubbing = true;
    await engine.player
      .perform(this.#performance.journal, from, editor)
      .catch((error: unknown) => notices.tell(`I can't play: ${messageOf(error)}.`));
    this.#isScrubbing = false;
  }

  #follow(): void {
    const { player } = this.#app.engine;
    if (!this.#isRunning || this.#isScrubbing) return;
    const playback = player.news?.playback;
    if (!playback || !player.isPlaying) return this.#setRunning(false);
    this.#place.value = playback.is_over ? this.#place.max : String(Math.floor(playback.seconds));
    this.#showPlace();
    if (playback.is_over) player.stop();
  }

  #leave(): void {
    this.#isShown = false;
    this.#app.engine.player.takeOver();
    if (this.#isRunning) this.#app.editor.view.focus();
    this.#setRunning(false);
  }

  #setRunning(isRunning: boolean): void {
    this.#isRunning = isRunning;
    this.#takeOver.hidden = !isRunning;
    this.#again.hidden = isRunning;
  }

  #showPlace(): void {
    this.#time.textContent = `${clock(this.#place.valueAsNumber)} / ${clock(Math.ceil(this.#performance.seconds))}`;
    this.#place.ariaValueText = clock(this.#place.valueAsNumber);
  }
}
