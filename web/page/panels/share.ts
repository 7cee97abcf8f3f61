// A link that holds the score, and its QR code.

import { encode } from 'uqr';

import { button, element, svg, type Child } from '../../editor/dom.ts';
import { coalesced } from '../../engine/signal.ts';
import type { Checked } from '../../engine/types.ts';
import type { App } from '../app.ts';
import { linkTo } from '../link.ts';
import { fillWith, type Panel } from './panels.ts';

/** The most that a QR code holds. */
const LONGEST_QR = 2953;
/** Browsers refuse longer addresses. */
const LONGEST_LINK = 1_000_000;

function qrCode(link: string): SVGElement {
  const { data, size } = encode(link, { ecc: 'L', border: 4 });
  const squares = data.flatMap((row, y) => row.map((isDark, x) => (isDark ? `M${x} ${y}h1v1h-1z` : '')));
  const about = {
    viewBox: `0 0 ${size} ${size}`,
    class: 'qr',
    role: 'img',
    'aria-label': 'QR code of the link',
    'shape-rendering': 'crispEdges',
  };
  return svg('svg', about, svg('path', { d: squares.join('') }));
}

export function sharePanel({ editor, engine, notices }: App): Panel {
  const body = element('div');

  async function contents(): Promise<Child[]> {
    if (location.protocol === 'file:') {
      return [
        element(
          'p',
          {},
          'This page is a file, so a link to it would work for no one else. Send the file itself, or save your score from Scores.',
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
    if (link.length > LONGEST_LINK)
      return [element('p', {}, 'This score is too long for a link. Save it to a file from Scores.')];
    const field: HTMLInputElement = element('input', {
      readonly: true,
      value: link,
      'aria-label': 'Link',
      class: 'link',
      onfocus: () => field.select(),
    });
    const copy = async (): Promise<void> => {
      field.select();
      // Over plain http there is no clipboard to write to.
      const isCopied = await navigator.clipboard?.writeText(link).then(
        () => true,
        () => false,
      );
      notices.tell(isCopied ? 'The link is copied.' : 'The link is selected. Press Ctrl-C to copy it.');
    };
    const isLocal = ['127.0.0.1', 'localhost'].includes(location.hostname);
    return [
      element('p', {}, 'The score is inside the link. Whoever opens it gets a copy of their own.'),
      element('div', { class: 'actions' }, field, button('Copy', copy, { class: 'primary' })),
      link.length <= LONGEST_QR
        ? qrCode(link)
        : element('p', { class: 'quiet' }, 'The score is too long for a QR code.'),
      isLocal && element('p', {}, 'This page is only on your computer, so the link works only here.'),
      element('p', { class: 'quiet' }, 'A link has no samples. To send those too, choose Web page under Export.'),
    ];
  }

  const show = coalesced(() => (body.isConnected ? fillWith(body, contents()) : Promise.resolve()));
  editor.checked.listen(() => void show());
  return { title: 'Share', icon: 'share', element: body, show: () => void show() };
}
