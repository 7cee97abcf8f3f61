// Offers Strudel or Tidal that has been pasted, or a link to Strudel, as strd.

import { Prec, StateEffect, StateField, type Extension } from '@codemirror/state';
import { EditorView, keymap, showPanel, type Panel } from '@codemirror/view';

import type { Engine } from '../engine/engine.ts';
import { messageOf } from '../engine/signal.ts';
import { button, element, prose } from './dom.ts';

const LONGEST_PASTE = 256_000;
const MOST_REMARKS = 3;

interface Translation {
  language: string;
  score: string;
  remarks: string[];
}

/** What was pasted where, and its translation or why it has none. */
interface Offer {
  from: number;
  to: number;
  outcome: Translation | string;
}

const setOffer = StateEffect.define<Offer | null>();

const offerField = StateField.define<Offer | null>({
  create: () => null,
  update: (offer, { effects, docChanged }) => {
    const effect = effects.find((each) => each.is(setOffer));
    return effect ? effect.value : docChanged ? null : offer;
  },
  provide: (field) => showPanel.from(field, (offer) => offer && ((view) => panel(view, offer))),
});

function accept(view: EditorView): boolean {
  const offer = view.state.field(offerField);
  if (!offer || typeof offer.outcome === 'string') return false;
  const ending = /\n*$/.exec(view.state.sliceDoc(offer.from, offer.to))?.[0] ?? '';
  view.dispatch({
    changes: { from: offer.from, to: offer.to, insert: offer.outcome.score.trimEnd() + ending },
    userEvent: 'input.fix',
  });
  view.focus();
  return true;
}

function panel(view: EditorView, { outcome }: Offer): Panel {
  const dismiss = (): void => {
    view.dispatch({ effects: setOffer.of(null) });
    view.focus();
  };
  const dom = element('div', { class: 'strd-offer', role: 'alert' });
  if (typeof outcome === 'string') {
    dom.append(element('p', {}, `${outcome}.`), button('Close', dismiss));
    return { dom, top: true };
  }
  const { language, remarks } = outcome;
  const more = remarks.length > MOST_REMARKS ? [`And ${remarks.length - MOST_REMARKS} more.`] : [];
  const listed = [...remarks.slice(0, MOST_REMARKS), ...more].map((remark) => element('li', {}, ...prose(remark)));
  dom.append(
    element(
      'div',
      {},
      element('p', {}, `That looks like ${language}.`),
      listed.length > 0 && element('ul', {}, ...listed),
    ),
    button('Translate it to strd', () => accept(view), { class: 'strd-first', title: 'Alt-Enter' }),
    button('Leave it', dismiss),
  );
  return { dom, top: true };
}

export function pasteOffers(engine: Engine): Extension {
  async function offer(view: EditorView, from: number, to: number): Promise<void> {
    const { doc } = view.state;
    const request = { assist: { translate: { text: doc.sliceString(from, to) } } };
    const outcome = await engine.assistant.ask<Translation | null>(request).catch(messageOf);
    if (outcome && view.state.doc === doc) view.dispatch({ effects: setOffer.of({ from, to, outcome }) });
  }

  const listener = EditorView.updateListener.of(({ view, transactions, changes }) => {
    if (!transactions.some((each) => each.isUserEvent('input.paste') || each.isUserEvent('input.drop'))) return;
    changes.iterChangedRanges((_, __, from, to) => {
      if (to > from && to - from <= LONGEST_PASTE) void offer(view, from, to);
    });
  });
  return [offerField, listener, Prec.high(keymap.of([{ key: 'Alt-Enter', run: accept }]))];
}
