// Makes an example into an editor where it stands, and plays it. All on a page share one engine, so one plays at a time.

import { button, element, fill, icon, prose } from '../editor/dom.ts';
import { Editor } from '../editor/editor.ts';
import { Engine } from '../engine/engine.ts';
import { coalesced, messageOf } from '../engine/signal.ts';
import { linkTo } from '../page/link.ts';
import { moduleSources } from '../page/modules.ts';

const engine = new Engine(moduleSources());
const examples = new Map<HTMLElement, LiveExample>();
/** The example that has been asked to play, and is not yet heard. */
let starting: LiveExample | undefined;

class LiveExample {
  readonly #editor: Editor;
  readonly #block: HTMLElement;
  readonly #label: HTMLElement;
  readonly #remark: HTMLElement;
  readonly #link: HTMLAnchorElement;
  readonly #original: string;
  readonly #update = button('Update', () => this.#editor.play(), { title: 'Ctrl-Enter', hidden: true });
  readonly #reset = button('Reset', () => this.#restore(), { hidden: true });
  #hasBeenEdited = false;

  /** `render/examples.ts` writes the block. */
  constructor(block: HTMLElement) {
    const part = <T extends HTMLElement>(selector: string): T => block.querySelector(selector) as T;
    this.#block = block;
    this.#label = part('.play span');
    this.#remark = part('.tools p');
    this.#link = part('.tools a');
    this.#original = block.dataset.score ?? part('pre').textContent;
    const code = element('div', { class: 'code' });
    part('pre').replaceWith(code);
    part('.play').after(this.#update, this.#reset);
    this.#editor = new Editor(engine, {
      parent: code,
      tell: (words) => this.#tell(words),
      showLesson: (name) => void this.#showLesson(name),
    });
    this.#editor.open('example', this.#original);
    this.#editor.edited.listen(() => {
      this.#hasBeenEdited = true;
      this.show();
      void this.#relink();
    });
    this.#editor.played.listen((isTaken) => isTaken && this.#tell(''));
    engine.player.changed.listen(() => this.show());
    engine.player.updates.listen(
      ({ update }) => update.is === 'notice' && engine.player.owner === this.#editor && this.#tell(update.text),
    );
  }

  get isOn(): boolean {
    return starting ? starting === this : this.#editor.isPlaying;
  }

  play(): Promise<boolean> {
    return this.#editor.play();
  }

  show(): void {
    const label = this.isOn ? 'Stop' : 'Play';
    if (this.#label.textContent !== label) this.#label.textContent = label;
    this.#block.classList.toggle('is-playing', this.isOn);
    this.#reset.hidden = this.#editor.text === this.#original;
    this.#update.hidden = !this.isOn || !this.#hasBeenEdited;
  }

  #restore(): void {
    this.#editor.replace(this.#original, { isEdit: true });
    // The button has gone, and the focus must not go with it.
    this.#label.parentElement?.focus();
    if (this.#editor.isPlaying) void this.play();
  }

  /** The link takes the reader's changes along. */
  readonly #relink = coalesced(async () => {
    const [page] = this.#link.href.split('#');
    const name = this.#block.dataset.name ?? 'example';
    this.#link.href = await linkTo({ name, text: this.#editor.text }, page);
  });

  async #showLesson(code: string): Promise<void> {
    try {
      const { text } = await engine.assistant.ask<{ text: string }>({ assist: { lesson: { code } } });
      this.#tell(text);
    } catch (error) {
      this.#tell(`I can't explain it: ${messageOf(error)}.`);
    }
  }

  #tell(words: string): void {
    fill(this.#remark, ...prose(words));
  }
}

/** It is for music whose example has been scrolled out of sight. */
const stopButton = button([icon('stop'), 'Stop'], stop, { class: 'primary', hidden: true });

function setStarting(example?: LiveExample): void {
  starting = example;
  examples.forEach((each) => each.show());
}

function stop(): void {
  engine.player.stop();
  setStarting(undefined);
}

/** Plays an example, or stops it. */
export async function toggle(block: HTMLElement): Promise<void> {
  const example = examples.get(block) ?? new LiveExample(block);
  examples.set(block, example);
  if (example.isOn) return stop();
  setStarting(example);
  await example.play();
  if (starting === example) setStarting(undefined);
}

document.querySelector('header .editor')?.before(stopButton);
engine.player.changed.listen(() => (stopButton.hidden = !engine.player.isPlaying));
addEventListener('keydown', ({ key, ctrlKey, metaKey }) => key === '.' && (ctrlKey || metaKey) && stop());
// A browser may keep the page for its Back button, and it must not come back playing.
addEventListener('pagehide', stop);
