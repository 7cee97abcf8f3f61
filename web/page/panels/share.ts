// A link that holds the score.

import { element, type Child } from '../../editor/dom.ts';
import { coalesced } from '../../engine/signal.ts';
import type { Checked } from '../../engine/types.ts';
import type { App } from '../app.ts';
import { linkTo } from '../link.ts';
import { linkView } from './link-view.ts';
import { fillWith, type Panel } from './panels.ts';

export function sharePanel(app: App): Panel {
  const { editor, engine } = app;
  const body = element('div');

  async function contents(): Promise<Child[]> {
    if (location.protocol === 'file:') {
      return [
        element(
          'p',
          {},
          'This page is a file, so a link to it would work for no one else. To send your score, choose Web page under Export.',
        ),
      ];
    }
    const document = editor.document();
    const used = /\buse\b/.test(document.text)
      ? (await engine.checker.ask<Checked>({ assist: { check: document } })).used
      : {};
    const link = await linkTo(
      { ...document, uses: Object.keys(used).length > 0 ? used : undefined },
      location.origin + location.pathname,
    );
    return [
      ...linkView(app, link, 'The score'),
      element('p', { class: 'quiet' }, 'A link has no samples. To send those too, choose Web page under Export.'),
    ];
  }

  const show = coalesced(() => (body.isConnected ? fillWith(body, contents()) : Promise.resolve()));
  editor.checked.listen(() => void show());
  return { title: 'Share', icon: 'share', element: body, show: () => void show() };
}
