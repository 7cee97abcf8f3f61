// The signs that a touch keyboard hides, and the keys that it lacks.

import { cursorCharLeft, cursorCharRight, undo } from '@codemirror/commands';

import { button, element } from '../editor/dom.ts';
import type { Editor } from '../editor/editor.ts';

const SIGNS = {
  '[': 'open square',
  ']': 'close square',
  '<': 'open angle',
  '>': 'close angle',
  '~': 'rest',
  '#': 'hash',
  '*': 'star',
  ':': 'colon',
  '(': 'open round',
  ')': 'close round',
};

export function keyRow({ view }: Editor): HTMLElement {
  const key = (face: string, name: string, press: () => unknown): HTMLElement => {
    const pressAndReturn = (): void => {
      press();
      view.focus();
    };
    // If the editor lost its focus, the keyboard would slide away.
    return button(face, pressAndReturn, {
      'aria-label': `${face} ${name}`,
      onmousedown: (event: Event) => event.preventDefault(),
    });
  };
  const type = (sign: string): void =>
    view.dispatch(view.state.replaceSelection(sign), { scrollIntoView: true, userEvent: 'input.type' });
  return element(
    'div',
    { class: 'key-row', role: 'group', 'aria-label': 'Signs' },
    ...Object.entries(SIGNS).map(([sign, name]) => key(sign, name, () => type(sign))),
    key('←', 'left', () => cursorCharLeft(view)),
    key('→', 'right', () => cursorCharRight(view)),
    key('↶', 'undo', () => undo(view)),
  );
}
