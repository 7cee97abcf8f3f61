// How the page looks, its keys, and the score in words.

import { button, element } from '../../editor/dom.ts';
import type { App } from '../app.ts';
import { remember, remembered } from '../database.ts';
import { fillWith, type Panel } from './panels.ts';

/** Each becomes an attribute of the page, for `page.css`. The first choice is the default. */
const SETTINGS = {
  theme: ['Colours', { system: 'As the system', light: 'Light', dark: 'Dark' }],
  text: ['Text', { normal: 'Normal', large: 'Large', huge: 'Huge' }],
  stage: ['Pictures', { normal: 'Normal', large: 'Large', none: 'None' }],
} as const;

const KEYS = [
  ['Ctrl-Enter', 'Play the score'],
  ['Shift-Enter', 'Play the statement at the cursor'],
  ['Ctrl-.', 'Stop'],
  ['Ctrl-Space', 'Complete a name'],
  ['F8', 'Go to the next mistake'],
  ['Alt-Enter', 'Make the nearest fix'],
  ['Shift-Alt-F', 'Lay the score out'],
  ['Ctrl-/', 'Turn lines into comments, or back'],
  ['Ctrl-S', 'Save to a file'],
  ['Tab', 'Go on to a slider, a fix or a button'],
];

export function applySettings(): void {
  for (const [name, [, choices]] of Object.entries(SETTINGS)) {
    document.documentElement.dataset[name] = remembered('localStorage', name) ?? Object.keys(choices)[0];
  }
}

export function settingsPanel({ editor, engine }: App): Panel {
  const { dataset } = document.documentElement;
  const fields = Object.entries(SETTINGS).map(([name, [title, choices]]) => {
    const options = Object.entries(choices).map(([value, label]) => {
      const onchange = (): void => {
        dataset[name] = value;
        remember('localStorage', name, value);
      };
      return element(
        'label',
        {},
        element('input', { type: 'radio', name, checked: dataset[name] === value, onchange }),
        label,
      );
    });
    return element('fieldset', {}, element('legend', {}, title), element('div', { class: 'actions' }, ...options));
  });
  const words = element('div', { role: 'status' });
  const describe = (): Promise<void> => {
    const told = engine.checker.ask<string>({ assist: { describe: editor.document() } });
    return fillWith(
      words,
      told.then((text) => text.split(/\n{2,}/).map((paragraph) => element('p', {}, paragraph))),
    );
  };
  const keys = KEYS.flatMap(([key, effect]) => [element('dt', {}, element('kbd', {}, key)), element('dd', {}, effect)]);
  const body = element(
    'div',
    {},
    ...fields,
    element('h3', {}, 'The score'),
    element(
      'div',
      { class: 'actions' },
      button('Lay it out', () => editor.format()),
      button('Describe it in words', describe),
    ),
    words,
    element('h3', {}, 'Keys'),
    element('dl', {}, ...keys),
    element(
      'p',
      { class: 'quiet' },
      'On a Mac, Cmd does as well as Ctrl. strd is free software under the GNU AGPL, version 3 or later.',
    ),
  );
  return { title: 'Settings', icon: 'settings', element: body };
}
