// Completion, hover and the hint for the parameter that is being written. The module knows all that they say.

import { autocompletion, type CompletionContext, type CompletionResult } from '@codemirror/autocomplete';
import { StateEffect, StateField, type EditorState, type Extension } from '@codemirror/state';
import { EditorView, hoverTooltip, keymap, showTooltip, type Tooltip } from '@codemirror/view';

import type { Engine } from '../engine/engine.ts';
import { coalesced } from '../engine/signal.ts';
import type { HelpEntry, Range, ScoreDocument } from '../engine/types.ts';
import { HUES } from '../strd.js';
import { element, prose } from './dom.ts';
import { Offsets } from './offsets.ts';

/** A longer text gets no hints, since each would read all of it. */
const LONGEST_TEXT = 200_000;

interface Completions {
  start: number;
  options: { text: string; hue: number; about: string | null }[];
}

interface Hover extends Range {
  entry: HelpEntry | null;
  definition: string[];
  timeline: string[];
}

interface Signature {
  name: string;
  parameters: string[];
  active: number;
  hint: string;
}

const setHint = StateEffect.define<Tooltip | null>();

const hintField = StateField.define<Tooltip | null>({
  create: () => null,
  update(hint, transaction) {
    const effect = transaction.effects.find((each) => each.is(setHint));
    if (effect) return effect.value;
    if (!transaction.docChanged) return transaction.selection ? null : hint;
    return hint && { ...hint, pos: transaction.changes.mapPos(hint.pos) };
  },
  provide: (field) => showTooltip.from(field),
});

export function hideHint(view: EditorView): boolean {
  if (!view.state.field(hintField)) return false;
  view.dispatch({ effects: setHint.of(null) });
  return true;
}

function hoverCard({ entry, definition, timeline }: Hover): HTMLElement {
  return element(
    'div',
    { class: 'strd-card' },
    entry && element('pre', { class: 'strd-form' }, entry.forms.join('\n')),
    entry && element('p', {}, ...prose(entry.paragraphs[0] ?? '')),
    definition.length > 0 && element('pre', {}, definition.join('\n')),
    timeline.length > 0 && element('pre', { class: 'strd-timeline' }, timeline.join('\n')),
  );
}

function signatureCard({ name, parameters, active, hint }: Signature): HTMLElement {
  const written = parameters.flatMap((parameter, index) => [
    ' ',
    index === active ? element('strong', {}, parameter) : parameter,
  ]);
  return element(
    'div',
    { class: 'strd-card strd-signature' },
    element('code', {}, name, ...written),
    ' ',
    ...prose(hint),
  );
}

export function hints(engine: Engine, documentOf: (state: EditorState) => ScoreDocument): Extension {
  /** A hint that cannot be had is simply not shown. */
  async function askAt<T>(helper: 'assistant' | 'checker', question: string, state: EditorState, at: number) {
    if (state.doc.length > LONGEST_TEXT) return undefined;
    const document = documentOf(state);
    const offsets = new Offsets(document.text);
    const request = { assist: { [question]: { document, at: offsets.toByte(at) } } };
    const reply = await engine[helper].ask<T | null>(request).catch(() => null);
    return reply ? { reply, offsets } : undefined;
  }

  async function complete(context: CompletionContext): Promise<CompletionResult | null> {
    if (!context.explicit && !context.matchBefore(/[\p{L}_][\p{L}\p{N}_.:#^]*/u)) return null;
    const answer = await askAt<Completions>('assistant', 'complete', context.state, context.pos);
    if (!answer) return null;
    const from = answer.offsets.toUnit(answer.reply.start);
    // Enter must still end a line whose last word is whole.
    const typed = context.state.sliceDoc(from, context.pos);
    if (!context.explicit && answer.reply.options.some(({ text }) => text === typed)) return null;
    const options = answer.reply.options.map(({ text, hue, about }) => ({
      label: text,
      type: HUES[hue],
      detail: about?.replaceAll('`', ''),
    }));
    return { from, options, filter: false };
  }

  async function hover(view: EditorView, at: number): Promise<Tooltip | null> {
    const answer = await askAt<Hover>('checker', 'hover', view.state, at);
    if (!answer) return null;
    const { from, to } = answer.offsets.toSpan(answer.reply);
    return { pos: from, end: to, above: true, create: () => ({ dom: hoverCard(answer.reply) }) };
  }

  let typedIn: EditorView;
  const showSignature = coalesced(async () => {
    const { state } = typedIn;
    const { head } = state.selection.main;
    const request = { assist: { signature: { text: state.sliceDoc(0, head) } } };
    const found = head > LONGEST_TEXT ? null : await engine.assistant.ask<Signature | null>(request).catch(() => null);
    if (typedIn.state.doc !== state.doc || typedIn.state.selection.main.head !== head) return;
    typedIn.dispatch({
      effects: setHint.of(found && { pos: head, above: true, create: () => ({ dom: signatureCard(found) }) }),
    });
  });

  return [
    autocompletion({ override: [complete], icons: false, optionClass: ({ type }) => `strd-option-${type}` }),
    hoverTooltip(hover, { hoverTime: 400, hideOnChange: true }),
    hintField,
    keymap.of([{ key: 'Escape', run: hideHint }]),
    EditorView.focusChangeEffect.of((_, isFocused) => (isFocused ? null : setHint.of(null))),
    EditorView.updateListener.of(({ view, transactions }) => {
      const isTyped = transactions.some(
        (each) =>
          ['input.type', 'input.complete', 'delete'].some((event) => each.isUserEvent(event)) &&
          !each.isUserEvent('input.type.slide'),
      );
      if (!isTyped) return;
      typedIn = view;
      void showSignature();
    }),
  ];
}
