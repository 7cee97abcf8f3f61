// A link to copy, and its QR code.

import { encode } from 'uqr';

import { button, element, svg, type Child } from '../../editor/dom.ts';
import type { App } from '../app.ts';

/** The most that a QR code holds. */
const LONGEST_QR = 2953;
/** Browsers refuse longer addresses. */
const LONGEST_LINK = 1_000_000;

export function qrCode(link: string): SVGElement {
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

/** `what` is inside it, and starts a sentence. */
export function linkView({ notices }: App, link: string, what: string): Child[] {
  if (link.length > LONGEST_LINK) return [element('p', {}, `${what} is too long for a link. Send it as a file.`)];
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
    element('p', {}, `${what} is inside the link. Whoever opens it gets a copy of their own.`),
    element('div', { class: 'actions' }, field, button('Copy', copy, { class: 'primary' })),
    link.length <= LONGEST_QR ? qrCode(link) : element('p', { class: 'quiet' }, `${what} is too long for a QR code.`),
    isLocal && element('p', {}, 'This page is only on your computer, so the link works only here.'),
  ];
}
