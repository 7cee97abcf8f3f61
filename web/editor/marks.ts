// Layers of decorations that are set from outside, and follow the text as it is edited.

import { StateEffect, StateField, type Range } from '@codemirror/state';
import { Decoration, EditorView, type DecorationSet } from '@codemirror/view';

export class Layer {
  readonly #replace = StateEffect.define<DecorationSet>();
  readonly extension = StateField.define<DecorationSet>({
    create: () => Decoration.none,
    update: (set, { changes, effects }) =>
      effects.findLast((effect) => effect.is(this.#replace))?.value ?? set.map(changes),
    provide: (field) => EditorView.decorations.from(field),
  });

  set(ranges: Range<Decoration>[]): StateEffect<DecorationSet> {
    return this.#replace.of(Decoration.set(ranges, true));
  }
}

const marks = new Map<string, Decoration>();

/** Gives no range for an empty span, which a mark cannot have. */
export function marked(name: string, { from, to }: { from: number; to: number }): Range<Decoration>[] {
  const mark = marks.get(name) ?? Decoration.mark({ class: name });
  marks.set(name, mark);
  return from < to ? [mark.range(from, to)] : [];
}
