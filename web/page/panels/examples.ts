// The example pieces.

import { button, element, icon, prose } from '../../editor/dom.ts';
import type { App } from '../app.ts';
import { fillWith, type Panel, type Panels } from './panels.ts';

interface Piece {
  name: string;
  style: string;
  shows: string;
  text: string;
}

export function examplesPanel({ scores, editor, engine }: App, panels: Panels): Panel {
  function row({ name, style, shows, text }: Piece): HTMLElement {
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
  }

  const about = element('p', { class: 'quiet' }, 'Open one and change it. Your own score stays in Scores.');
  async function contents(): Promise<HTMLElement[]> {
    const pieces = await engine.assistant.ask<Piece[]>({ course: 'pieces' });
    return [about, element('ul', { class: 'list' }, ...pieces.map(row))];
  }

  const body = element('div');
  return { title: 'Examples', icon: 'examples', element: body, show: () => void fillWith(body, contents()) };
}
