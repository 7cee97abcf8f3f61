// News that has no place in the score.

import { button, element, icon, prose } from '../editor/dom.ts';

const MOST_SHOWN = 3;
const SHOWN_MILLISECONDS = 12_000;
/** The same words are not shown again for this long, since the music may meet one thing again and again. */
const QUIET_MILLISECONDS = 30_000;
const LONGEST_NOTICE = 400;

export interface Action {
  label: string;
  run(): unknown;
  /** An earlier notice with the same word here is out of date. */
  replaces?: string;
}

export class Notices {
  readonly element = element('div', { class: 'notices', role: 'log', 'aria-label': 'Notices' });
  readonly #recent = new Set<string>();

  tell(text: string, action?: Action): void {
    const words = text.length > LONGEST_NOTICE ? `${text.slice(0, LONGEST_NOTICE)}…` : text;
    if (!action && [...this.element.children].some((shown) => (shown as HTMLElement).dataset.words === words)) return;
    if (action?.replaces) this.element.querySelector(`[data-replaces='${action.replaces}']`)?.remove();
    const act = (): void => {
      notice.remove();
      action?.run();
    };
    const notice: HTMLElement = element(
      'div',
      { class: 'notice', 'data-words': words, 'data-replaces': action?.replaces },
      element('p', {}, ...prose(words)),
      action && button(action.label, act),
      button(icon('close'), () => notice.remove(), { class: 'plain', 'aria-label': 'Dismiss' }),
    );
    this.element.append(notice);
    if (this.element.childElementCount > MOST_SHOWN) this.element.firstElementChild?.remove();
    // One that offers something waits for whoever needs time to reach it.
    if (!action) setTimeout(() => notice.remove(), SHOWN_MILLISECONDS);
  }

  /** For what the music has to tell. Its advice on commands is for a terminal, so the page gives its own. */
  tellOfMusic(text: string): void {
    if (this.#recent.has(text)) return;
    this.#recent.add(text);
    setTimeout(() => this.#recent.delete(text), QUIET_MILLISECONDS);
    const sentences = text.split(/(?<=\.) (?=[A-Z`])/);
    const kept = sentences.filter((sentence) => !/`(strd |sudo |--)/.test(sentence));
    if (/`--soundfont/.test(text)) kept.push('For the real instruments, drop a .sf2 file on this page.');
    this.tell(kept.join(' ') || text);
  }
}
