// The text of each pane as a Yjs document, and what ties one to an editor.

import { EditorState, Prec, type Extension } from '@codemirror/state';
import { Decoration, EditorView, WidgetType, keymap } from '@codemirror/view';
import { yCollab, yUndoManagerKeymap } from 'y-codemirror.next';
import * as Y from 'yjs';

import { element } from '../editor/dom.ts';
import { Layer } from '../editor/marks.ts';
import { coalesced, delay } from '../engine/signal.ts';
import { fromBase64, toBase64 } from '../page/bytes.ts';
import type { Line } from './line.ts';

const MOST_BYTES = 32 << 10;
/** The least milliseconds between two messages about one pane. */
const PAUSE = 20;

const cursors = new Layer();

export function toneOf(pane: number): string {
  return `tone-${pane % 8}`;
}

class Caret extends WidgetType {
  readonly player: number;
  readonly name: string;

  constructor(player: number, name: string) {
    super();
    this.player = player;
    this.name = name;
  }

  override eq(other: Caret): boolean {
    return other.player === this.player && other.name === this.name;
  }

  toDOM(): HTMLElement {
    return element('span', { class: `caret ${toneOf(this.player)}`, 'data-name': this.name, 'aria-hidden': 'true' });
  }
}

export class SharedText {
  readonly #document = new Y.Doc();
  readonly #text = this.#document.getText('text');
  readonly #pane: number;
  readonly #line: Line;
  #unsent: Uint8Array[] = [];
  #cursor?: Y.RelativePosition;

  constructor(pane: number, line: Line) {
    this.#pane = pane;
    this.#line = line;
    this.#document.on('update', (update: Uint8Array, origin: unknown) => {
      if (origin === line) return;
      this.#unsent.push(update);
      void this.#send();
    });
  }

  toString(): string {
    return this.#text.toJSON();
  }

  hear(update: string): void {
    Y.applyUpdate(this.#document, fromBase64(update), this.#line);
  }

  /** Takes the server's whole text. What that lacks was typed while the line was broken, and is sent now. */
  catchUp(whole: string, canEdit: boolean): void {
    const known = Y.encodeStateVectorFromUpdate(fromBase64(whole));
    this.hear(whole);
    if (!canEdit) return;
    this.#unsent = [Y.encodeStateAsUpdate(this.#document, known)];
    void this.#send();
  }

  binding(canEdit: boolean, tell: (notice: string) => void): Extension {
    const fits = EditorState.changeFilter.of(({ newDoc }) => {
      const isFromOthers = newDoc.length === this.#text.length;
      if (isFromOthers || new Blob([newDoc.toString()]).size <= MOST_BYTES) return true;
      tell(`A pane holds at most ${MOST_BYTES >> 10} KB.`);
      return false;
    });
    const follow = EditorView.updateListener.of(({ view, state, selectionSet, focusChanged }) => {
      if (!(selectionSet || focusChanged) || !view.hasFocus) return;
      this.#cursor = Y.createRelativePositionFromTypeIndex(this.#text, state.selection.main.head);
      void this.#send();
    });
    const undoing = canEdit ? Prec.high(keymap.of(yUndoManagerKeymap)) : [];
    return [yCollab(this.#text, null), undoing, EditorState.readOnly.of(!canEdit), fits, follow, cursors.extension];
  }

  drawCursors(view: EditorView, all: { player: number; name: string; place: string }[]): void {
    const carets = all.flatMap(({ player, name, place }) => {
      const at = this.#indexOf(place);
      const widget = Decoration.widget({ widget: new Caret(player, name), side: 1 });
      return at === undefined ? [] : widget.range(Math.min(at, view.state.doc.length));
    });
    view.dispatch({ effects: cursors.set(carets) });
  }

  /** A place comes from a stranger, and may be anything. */
  #indexOf(place: string): number | undefined {
    try {
      const relative = Y.createRelativePositionFromJSON(JSON.parse(place));
      return Y.createAbsolutePositionFromRelativePosition(relative, this.#document)?.index;
    } catch {
      return undefined;
    }
  }

  readonly #send = coalesced(async () => {
    const pane = this.#pane;
    const updates = this.#unsent.splice(0);
    if (updates.length > 0) this.#line.send({ do: 'edit', pane, update: toBase64(Y.mergeUpdates(updates)) });
    if (this.#cursor)
      this.#line.send({ do: 'cursor', pane, place: JSON.stringify(Y.relativePositionToJSON(this.#cursor)) });
    this.#cursor = undefined;
    await delay(PAUSE);
  });
}
