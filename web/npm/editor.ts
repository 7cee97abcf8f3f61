// `<strd-editor>`: an editor with Play and Stop, for any page. Importing this defines the element.

import { button, element, fill, icon, prose } from '../editor/dom.ts';
import editorStyle from '../editor/editor.css';
import { Editor } from '../editor/editor.ts';
import { sharedEngine } from './shared-engine.ts';
import ownStyle from './element.css';

export { setWasmAddress } from './shared-engine.ts';

/** As a score that is written inside the element would be without the page's own indentation. */
function unindented(text: string): string {
  const lines = text
    .replace(/^\s*\n/, '')
    .trimEnd()
    .split('\n');
  const indent = Math.min(...lines.filter((line) => line.trim()).map((line) => line.search(/\S/)));
  return lines.map((line) => line.slice(indent)).join('\n');
}

/**
 * Its score is its `code` attribute, or else the text inside it. All on one page share one engine, so one plays at a time.
 * It sends `input` when the user edits, and `play` and `stop` when its music starts and ends.
 */
export class StrdEditor extends HTMLElement {
  static readonly observedAttributes = ['code'];
  readonly #root = this.attachShadow({ mode: 'open' });
  #editor?: Editor;
  #text?: string;
  #stopListening: (() => void)[] = [];

  /** The score. */
  get value(): string {
    return this.#editor?.text ?? this.#text ?? unindented(this.textContent);
  }

  set value(text: string) {
    this.#text = text;
    this.#editor?.replace(text);
  }

  get playing(): boolean {
    return this.#editor?.isPlaying ?? false;
  }

  /** Gives whether the score had no error. */
  async play(): Promise<boolean> {
    return (await this.#editor?.play()) ?? false;
  }

  stop(): void {
    if (this.playing) this.#editor?.stop();
  }

  attributeChangedCallback(_: string, __: string | null, code: string | null): void {
    if (code !== null) this.value = code;
  }

  connectedCallback(): void {
    // While the page is being read, the text inside has not come yet.
    if (document.readyState === 'loading')
      document.addEventListener('DOMContentLoaded', () => this.#build(), { once: true });
    else this.#build();
  }

  disconnectedCallback(): void {
    this.#text = this.#editor?.text ?? this.#text;
    this.#editor?.destroy();
    this.#editor = undefined;
    this.#stopListening.splice(0).forEach((stop) => stop());
  }

  #build(): void {
    if (!this.isConnected || this.#editor) return;
    const engine = sharedEngine();
    const text = this.value;
    const label = element('span', {}, 'Play');
    const notice = element('p', { role: 'status' });
    const code = element('div', { class: 'code' });
    const bar = element(
      'div',
      { class: 'bar' },
      button([icon('play'), label], () => this.play(), { class: 'primary' }),
      button([icon('stop'), 'Stop'], () => this.stop()),
      notice,
    );
    this.#root.replaceChildren(element('style', {}, editorStyle + ownStyle), bar, code);
    const tell = (words: string): void => fill(notice, ...prose(words));
    const showLesson = (name: string): void =>
      void engine.assistant
        .ask<{ text: string }>({ assist: { lesson: { code: name } } })
        .then((lesson) => tell(lesson.text));
    const editor = new Editor(engine, { parent: code, root: this.#root, tell, showLesson });
    this.#editor = editor;
    editor.open('score', text);
    editor.edited.listen(() => this.dispatchEvent(new Event('input', { bubbles: true })));
    editor.played.listen((isTaken) => isTaken && tell(''));
    // The editor's own event would come before its text has changed.
    code.addEventListener('input', (event) => event.stopPropagation());
    this.#stopListening = [
      engine.player.updates.listen(
        ({ update }) => update.is === 'notice' && engine.player.owner === editor && tell(update.text),
      ),
      engine.player.changed.listen(() => {
        if (this.hasAttribute('playing') === this.playing) return;
        this.toggleAttribute('playing', this.playing);
        label.textContent = this.playing ? 'Update' : 'Play';
        this.dispatchEvent(new Event(this.playing ? 'play' : 'stop'));
      }),
    ];
  }
}

declare global {
  interface HTMLElementTagNameMap {
    'strd-editor': StrdEditor;
  }
}

if (!customElements.get('strd-editor')) customElements.define('strd-editor', StrdEditor);
