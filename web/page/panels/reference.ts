// The reference, with examples that play, and the lesson for each kind of mistake.

import { button, element, prose, type Child } from '../../editor/dom.ts';
import { coalesced } from '../../engine/signal.ts';
import type { HelpEntry } from '../../engine/types.ts';
import type { App } from '../app.ts';
import { fillWith, previewButton, searchBox, type Panel, type Panels } from './panels.ts';

const EXAMPLE_CYCLES = 4;

interface Summary {
  name: string;
  about: string;
}

interface Lesson {
  text: string;
  wrong: string;
  right: string;
  is_playable: boolean;
}

export interface ReferencePanel extends Panel {
  showLesson(code: string): void;
}

export function referencePanel(app: App, panels: Panels): ReferencePanel {
  const ask = <T>(assist: object | string): Promise<T> => app.engine.assistant.ask<T>({ assist });
  const page = element('div', { class: 'reference' });
  const showList = coalesced(() => fillWith(page, search.value.trim() ? found(search.value) : contents()));
  const search = searchBox('Search: echo, faster, chord…', showList);

  const address = { href: 'manual/index.html', target: '_blank' };
  const manual =
    !app.isOneFile &&
    element('p', {}, element('a', address, 'The manual'), ' has a guide to read in order, and recipes for styles.');

  function list(summaries: Summary[]): HTMLElement {
    const row = ({ name, about }: Summary): HTMLElement =>
      element(
        'li',
        {},
        button([element('code', {}, name), element('span', {}, ...prose(about))], () => showPage(entry(name)), {
          class: 'item',
        }),
      );
    return element('ul', { class: 'list' }, ...summaries.map(row));
  }

  async function contents(): Promise<Child[]> {
    const groups = await ask<{ purpose: string; members: Summary[] }[]>('contents');
    return groups.map(({ purpose, members }) => element('details', {}, element('summary', {}, purpose), list(members)));
  }

  async function found(question: string): Promise<Child[]> {
    const summaries = await ask<Summary[]>({ find: { question } });
    const count =
      summaries.length > 0
        ? `${summaries.length} found, best first.`
        : 'I found nothing about that. Try another word for it.';
    return [element('p', { class: 'quiet', role: 'status' }, count), list(summaries)];
  }

  function example(code: string, audible?: string, timeline: string[] = []): HTMLElement {
    const picture =
      timeline.length > 0 && element('pre', { class: 'timeline', 'aria-hidden': 'true' }, timeline.join('\n'));
    const line = element(
      'div',
      {},
      audible !== undefined && previewButton(app, code, audible, EXAMPLE_CYCLES),
      element('pre', {}, code),
    );
    return element('div', { class: 'example' }, line, picture);
  }

  async function entry(name: string): Promise<Child[]> {
    const { forms, paragraphs, parameters, examples, source } = await ask<HelpEntry>({ entry: { name } });
    const terms = parameters.flatMap(([term, purpose]) => [
      element('dt', {}, element('code', {}, term)),
      element('dd', {}, ...prose(purpose)),
    ]);
    return [
      element('h3', { tabindex: -1 }, element('code', {}, name)),
      element('pre', { class: 'forms' }, forms.join('\n')),
      ...paragraphs.map((paragraph) => element('p', {}, ...prose(paragraph))),
      terms.length > 0 && element('dl', {}, ...terms),
      ...examples.map(({ code, audible, timeline }) => example(code, audible, timeline)),
      source && element('h4', {}, 'Its code, to copy and change'),
      source && example(source),
    ];
  }

  async function lesson(code: string): Promise<Child[]> {
    const { text, wrong, right, is_playable: isPlayable } = await ask<Lesson>({ lesson: { code } });
    return [
      element('h3', { tabindex: -1 }, `Lesson: ${code.replaceAll('-', ' ')}`),
      element('p', {}, ...prose(text)),
      wrong && element('h4', {}, 'This has the mistake'),
      wrong && example(wrong),
      element('h4', {}, 'This is right'),
      example(right, isPlayable ? right : undefined),
    ];
  }

  async function showPage(contents: Promise<Child[]>): Promise<void> {
    const back = button('← Back', () => showList().then(() => search.focus()), { class: 'plain' });
    await fillWith(
      page,
      contents.then((parts) => [back, ...parts]),
    );
    page.querySelector('h3')?.focus();
  }

  const panel: ReferencePanel = {
    title: 'Reference',
    icon: 'reference',
    element: element('div', {}, search, manual, page),
    show: () => page.childElementCount === 0 && void showList(),
    showLesson(code) {
      void showPage(lesson(code));
      panels.open(panel);
    },
  };
  return panel;
}
