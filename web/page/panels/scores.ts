// The saved scores, and those of a served folder.

import { button, element, fill, icon, type Child } from '../../editor/dom.ts';
import type { App } from '../app.ts';
import { download } from '../bytes.ts';
import type { StoredScore } from '../database.ts';
import { addFiles, chosenFiles } from '../dropping.ts';
import type { Score } from '../scores.ts';
import { fileButton, type Panel, type Panels } from './panels.ts';

export function saveToFile({ editor }: App): void {
  download(`${editor.name}.strd`, editor.text);
}

export function scoresPanel(app: App, panels: Panels): Panel {
  const { scores, notices, home, editor } = app;
  const lists = element('div');

  function open(score: Score): void {
    scores.open(score);
    panels.uncoverScore();
    editor.view.focus();
  }

  async function remove(score: StoredScore): Promise<void> {
    await scores.remove(score);
    notices.tell(`Deleted \`${score.name}\`.`, {
      label: 'Undo',
      run: () => scores.keep({ ...score, stamp: undefined }),
    });
  }

  function row(score: Score, about: string, ...more: Child[]): HTMLElement {
    const isOpen = score.name === scores.current.name && score.stamp === scores.current.stamp;
    const label = [element('strong', {}, score.name), about && element('span', {}, about)];
    return element(
      'li',
      {},
      button(label, () => open(score), { class: 'item', 'aria-current': isOpen && 'true' }),
      ...more,
    );
  }

  function show(): void {
    if (!lists.isConnected) return;
    const saved = scores.saved.map((score) => {
      const when = new Date(score.changed).toLocaleString(undefined, { dateStyle: 'medium', timeStyle: 'short' });
      return row(
        score,
        when,
        button(icon('remove'), () => remove(score), {
          class: 'plain',
          'aria-label': `Delete ${score.name}`,
          title: 'Delete',
        }),
      );
    });
    const served = Object.entries(home?.texts ?? {})
      .filter(([path]) => /\.strd$/i.test(path))
      .map(([path, text]) => row({ name: path.replace(/\.strd$/i, ''), text }, ''));
    fill(
      lists,
      home && element('h3', {}, `In the folder ${home.name}`),
      home && element('ul', { class: 'list' }, ...served),
      home &&
        element(
          'p',
          { class: 'quiet' },
          served.length > 0
            ? 'Changes are kept in this browser, as a copy. The files stay as they are.'
            : 'It has no scores.',
        ),
      home?.isCutShort && element('p', {}, 'The folder is too large to list whole.'),
      element('h3', {}, 'In this browser'),
      saved.length > 0
        ? element('ul', { class: 'list' }, ...saved)
        : element('p', { class: 'quiet' }, 'Whatever you change is saved here as you type.'),
    );
  }

  scores.changed.listen(show);
  home?.changed.listen(show);
  const actions = element(
    'div',
    { class: 'actions' },
    button('New', () => open({ name: 'untitled', text: '' }), { class: 'primary' }),
    fileButton('Open a file', { accept: '.strd,.txt,.scl', multiple: true }, (input) =>
      addFiles(app, chosenFiles(input)).then(() => panels.uncoverScore()),
    ),
    button('Save to a file', () => saveToFile(app), { title: 'Ctrl-S' }),
  );
  return { title: 'Scores', icon: 'scores', element: element('div', {}, actions, lists), show };
}
