// The side panel, and the buttons that choose what it shows.

import { button, element, fill, icon, type Child, type IconName } from '../../editor/dom.ts';
import { Abandoned } from '../../engine/thread.ts';
import { messageOf } from '../../engine/signal.ts';
import type { App } from '../app.ts';

export interface Panel {
  title: string;
  icon: IconName;
  element: HTMLElement;
  /** Is called each time that it is opened. */
  show?(): void;
}

/** Below this width a panel covers the score. `page.css` has the same. */
const covers = matchMedia('(max-width: 52rem)');

export class Panels {
  readonly buttons = element('nav', { class: 'tabs', 'aria-label': 'Panels' });
  readonly #title = element('h2', { id: 'panel-title', tabindex: -1 });
  readonly #body = element('div', {
    class: 'panel-body',
    tabindex: 0,
    role: 'group',
    'aria-labelledby': 'panel-title',
  });
  readonly element = element(
    'aside',
    {
      class: 'panel',
      hidden: true,
      'aria-labelledby': 'panel-title',
      onkeydown: ({ key }: KeyboardEvent) => key === 'Escape' && this.close(),
    },
    element(
      'div',
      { class: 'panel-head' },
      this.#title,
      button(icon('close'), () => this.close(), { class: 'plain', 'aria-label': 'Close the panel' }),
    ),
    this.#body,
  );
  readonly #tabs = new Map<Panel, HTMLElement>();
  #open?: Panel;

  add(...panels: Panel[]): void {
    for (const panel of panels) {
      const toggle = (): void => (this.#open === panel ? this.close() : this.open(panel));
      const tab = button([icon(panel.icon), element('span', {}, panel.title)], toggle, {
        'aria-expanded': 'false',
        title: panel.title,
      });
      this.#tabs.set(panel, tab);
      this.buttons.append(tab);
    }
  }

  open(panel: Panel): void {
    this.#show(panel);
    this.#title.textContent = panel.title;
    fill(this.#body, panel.element);
    this.#body.scrollTop = 0;
    this.#title.focus();
    panel.show?.();
  }

  close(): void {
    const tab = this.#open && this.#tabs.get(this.#open);
    this.#show(undefined);
    tab?.focus();
  }

  /** For when something has been done to the score. */
  uncoverScore(): void {
    if (covers.matches) this.close();
  }

  #show(shown?: Panel): void {
    this.#open = shown;
    this.element.hidden = !shown;
    for (const [panel, tab] of this.#tabs) tab.ariaExpanded = String(panel === shown);
  }
}

/** Fills an element once its contents have come, or with why they have not. */
export async function fillWith(parent: Element, contents: Promise<Child[]>): Promise<void> {
  if (parent.childElementCount === 0) fill(parent, element('p', { class: 'quiet' }, 'One moment…'));
  try {
    fill(parent, ...(await contents));
  } catch (error) {
    if (!(error instanceof Abandoned))
      fill(parent, element('p', { role: 'alert' }, `That didn't work: ${messageOf(error)}.`));
  }
}

/** A button that plays some cycles of code over the music. */
export function previewButton({ engine, notices }: App, name: string, code: string, cycles: number): HTMLElement {
  const play = async (): Promise<void> => {
    try {
      if (!(await engine.previewer.demonstrate(code, cycles)))
        notices.tell('That example needs something that this page lacks, such as a port or a file.');
    } catch (error) {
      notices.tell(`I can't play: ${messageOf(error)}.`);
    }
  };
  return button(icon('play'), play, { class: 'round', 'aria-label': `Hear ${name}`, title: 'Hear it' });
}

export function searchBox(label: string, oninput: () => unknown): HTMLInputElement {
  return element('input', {
    type: 'search',
    placeholder: label,
    'aria-label': label,
    autocapitalize: 'off',
    spellcheck: 'false',
    oninput,
  });
}

/** A button that opens the browser's dialogue for files. */
export function fileButton(
  label: string,
  attributes: Record<string, string | boolean>,
  take: (input: HTMLInputElement) => unknown,
): HTMLElement {
  const input: HTMLInputElement = element('input', {
    type: 'file',
    hidden: true,
    'aria-label': label,
    ...attributes,
    onchange: () => take(input),
  });
  return element(
    'span',
    {},
    button(label, () => input.click()),
    input,
  );
}
