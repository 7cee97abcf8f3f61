// The example pieces.

import pieces from 'examples:all';

import { button, element, icon, prose } from '../../editor/dom.ts';
import type { App } from '../app.ts';
import type { Panel, Panels } from './panels.ts';

export function examplesPanel({ scores, editor, engine }: App, panels: Panels): Panel {
  const rows = pieces.map(({ name, style, shows, text }) => {
    const open = (): void => {
      scores.open({ name, text });
      panels.uncoverScore();
    };
    const play = (): void => {
      open();
      engine.player.stop();
      void editor.play();
    };
    const label = [element('strong', {}, name), element('span', {}, ...prose(`${style}: ${shows}`))];
    return element(
      'li',
      {},
      button(icon('play'), play, { class: 'round', 'aria-label': `Play ${name}` }),
      button(label, open, { class: 'item' }),
    );
  });
  const about = element('p', { class: 'quiet' }, 'Open one and change it. Your own score stays in Scores.');
  return {
    title: 'Examples',
    icon: 'examples',
    element: element('div', {}, about, element('ul', { class: 'list' }, ...rows)),
  };
}
