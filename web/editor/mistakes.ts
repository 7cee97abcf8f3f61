// Each mistake underlined, and explained under its line with its fixes and its lesson.

import { Facet, StateEffect, StateField, type ChangeDesc, type EditorState, type Extension } from '@codemirror/state';
import { Decoration, EditorView, WidgetType, keymap, type DecorationSet } from '@codemirror/view';

import type { Mistake } from '../engine/types.ts';
import { button, element, prose } from './dom.ts';
import { marked } from './marks.ts';
import type { Offsets } from './offsets.ts';

/** More notes than this would bury the score. The rest are only underlined. */
const MOST_NOTES = 4;
const MOST_FIXES = 3;

interface Span {
  from: number;
  to: number;
}

/** A mistake at its place in the text as it now is. */
export interface Placed extends Span {
  mistake: Mistake;
  /** The changes of each fix. */
  fixes: (Span & { insert: string })[][];
}

export function placed(mistake: Mistake, offsets: Offsets): Placed {
  const fixes = mistake.fixes.map(({ edits }) =>
    edits.map(([bytes, insert]) => ({ ...offsets.toSpan(bytes), insert })),
  );
  return { ...offsets.toSpan(mistake.bytes), mistake, fixes };
}

export const setMistakes = StateEffect.define<Placed[]>();

const onLesson = Facet.define<(code: string) => void>();

/** A mistake that is being edited goes until the next check, so that no fix is made to other text than it is for. */
function followed(each: Placed, changes: ChangeDesc): Placed[] {
  if ([each, ...each.fixes.flat()].some(({ from, to }) => changes.touchesRange(from, to))) return [];
  const moved = <T extends Span>(span: T): T => ({
    ...span,
    from: changes.mapPos(span.from),
    to: changes.mapPos(span.to),
  });
  return [{ ...moved(each), fixes: each.fixes.map((fix) => fix.map(moved)) }];
}

export const mistakeField = StateField.define<Placed[]>({
  create: () => [],
  update: (all, { changes, effects }) =>
    effects.find((effect) => effect.is(setMistakes))?.value ??
    (changes.empty ? all : all.flatMap((each) => followed(each, changes))),
  provide: (field) => EditorView.decorations.compute([field], decorate),
});

function decorate(state: EditorState): DecorationSet {
  const all = state.field(mistakeField);
  const underlines = all.flatMap(({ from, to, mistake }) =>
    // Something that is missing has no width, so the character before it is marked.
    marked(mistake.is_error ? 'strd-error' : 'strd-warning', { from: from === to ? Math.max(0, from - 1) : from, to }),
  );
  const noted = all.toSorted((a, b) => Number(b.mistake.is_error) - Number(a.mistake.is_error)).slice(0, MOST_NOTES);
  const notes = noted.map(({ from, mistake }) =>
    Decoration.widget({ widget: new Note(mistake), block: true, side: 1 }).range(state.doc.lineAt(from).to),
  );
  return Decoration.set([...underlines, ...notes], true);
}

function applyFix(view: EditorView, each: Placed | undefined, index: number): boolean {
  if (!each?.fixes[index]) return false;
  view.dispatch({ changes: each.fixes[index], userEvent: 'input.fix', effects: EditorView.announce.of('Fixed.') });
  view.focus();
  return true;
}

class Note extends WidgetType {
  readonly #mistake: Mistake;

  constructor(mistake: Mistake) {
    super();
    this.#mistake = mistake;
  }

  override eq(other: Note): boolean {
    return this.#mistake === other.#mistake;
  }

  toDOM(view: EditorView): HTMLElement {
    const { is_error: isError, message, help, fixes, code } = this.#mistake;
    const current = (): Placed | undefined =>
      view.state.field(mistakeField).find((each) => each.mistake === this.#mistake);
    const actions = fixes
      .slice(0, MOST_FIXES)
      .map((fix, index) =>
        button(prose(fix.title), () => applyFix(view, current(), index), { class: index === 0 && 'strd-first' }),
      );
    actions.push(...view.state.facet(onLesson).map((show) => button('Explain', () => show(code))));
    return element(
      'div',
      { class: 'strd-note-row' },
      element(
        'div',
        {
          class: `strd-note ${isError ? 'is-error' : 'is-warning'}`,
          role: 'group',
          'aria-label': isError ? 'Error' : 'Warning',
        },
        element('p', {}, element('strong', {}, isError ? 'Error ' : 'Warning '), ...prose(message)),
        help && element('p', { class: 'strd-help' }, ...prose(help)),
        actions.length > 0 && element('div', { class: 'strd-actions' }, ...actions),
      ),
    );
  }
}

/** What a screen reader says of it. */
export function spoken(state: EditorState, { from, mistake }: Placed): string {
  const fix = mistake.fixes[0] ? `Alt Enter: ${mistake.fixes[0].title}.` : '';
  const kind = mistake.is_error ? 'Error' : 'Warning';
  return `${kind} on line ${state.doc.lineAt(from).number}: ${mistake.message}. ${mistake.help ?? ''} ${fix}`.replaceAll(
    '`',
    '',
  );
}

function goToNext(view: EditorView): boolean {
  const all = view.state.field(mistakeField);
  const next = all.find(({ from }) => from > view.state.selection.main.from) ?? all.at(0);
  const effects = EditorView.announce.of(next ? spoken(view.state, next) : 'No mistakes.');
  view.dispatch({ effects, ...(next && { selection: { anchor: next.from, head: next.to }, scrollIntoView: true }) });
  return true;
}

function fixNearest(view: EditorView): boolean {
  const { head } = view.state.selection.main;
  const distance = ({ from, to }: Span): number => Math.max(from - head, head - to, 0);
  const mendable = view.state.field(mistakeField).filter(({ fixes }) => fixes.length > 0);
  return applyFix(view, mendable.toSorted((a, b) => distance(a) - distance(b)).at(0), 0);
}

export function mistakes(showLesson: (code: string) => void): Extension {
  const keys = [
    { key: 'F8', run: goToNext },
    { key: 'Alt-Enter', run: fixNearest, preventDefault: true },
  ];
  return [mistakeField, onLesson.of(showLesson), keymap.of(keys)];
}
