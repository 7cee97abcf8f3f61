// The other players' panes. For a teacher they are a list of how each pupil is getting on.

import { button, element, fill, prose } from '../editor/dom.ts';
import { Editor } from '../editor/editor.ts';
import type { App } from '../page/app.ts';
import { previewButton } from '../page/panels/panels.ts';
import { SHARED_PANE, type PaneView, type Progress } from './protocol.ts';
import type { Room } from './room.ts';
import { toneOf, type SharedText } from './texts.ts';

/** How long the teacher listens to one pupil. */
const LISTENED_CYCLES = 8;
/** How often, in milliseconds, the times in the teacher's list are brought up to date. */
const REFRESH = 10_000;

interface Card {
  element: HTMLElement;
  head: HTMLElement;
  progress: HTMLElement;
  editor: Editor;
  text: SharedText;
  /** What its head was made from. */
  drawn?: string;
}

export class Panes {
  readonly element = element('div', { class: 'panes' });
  readonly #app: App;
  readonly #room: Room;
  readonly #cards = new Map<number, Card>();

  constructor(app: App, room: Room) {
    this.#app = app;
    this.#room = room;
    room.changed.listen(() => this.#draw());
    room.cursorsMoved.listen(() => this.#drawCursors());
    setInterval(() => this.#draw(), REFRESH);
    this.#draw();
  }

  #draw(): void {
    const { view, texts, progress, line } = this.#room;
    const isTeacher = view.is_host && view.rules.is_class;
    for (const [pane, card] of this.#cards) {
      if (texts.get(pane) === card.text) continue;
      card.editor.destroy();
      card.element.remove();
      this.#cards.delete(pane);
    }
    const shown = view.panes.filter(({ pane }) => pane !== view.you && texts.has(pane));
    const now = line.seconds;
    const waiting = ({ pane, is_here: isHere }: PaneView): number => {
      const own = progress.get(pane);
      return isTeacher && isHere && own && (own.lesson || !own.is_mended) && own.since > 0 ? now - own.since : 0;
    };
    const rank = (each: PaneView): number => (each.pane === view.rules.shown ? Number.MAX_VALUE : waiting(each));
    for (const [place, each] of shown.sort((a, b) => rank(b) - rank(a)).entries()) {
      const card = this.#cards.get(each.pane) ?? this.#add(each);
      // Moving its element would take the focus from someone who is typing.
      card.element.style.order = String(place);
      // A pupil who plays alone has no use for the shared pane.
      card.element.hidden = each.pane === SHARED_PANE && !this.#room.isTogether;
      card.element.classList.toggle('is-shown', each.pane === view.rules.shown);
      const about = JSON.stringify([each, view.rules.shown]);
      if (card.drawn !== about) this.#drawHead(card, each);
      card.drawn = about;
      if (isTeacher) this.#drawProgress(card, progress.get(each.pane), waiting(each));
    }
    this.#drawCursors();
  }

  #add({ pane, name, can_edit: canEdit }: PaneView): Card {
    const { engine, notices } = this.#app;
    const [head, progress, parent] = [element('div', { class: 'actions' }), element('p'), element('div')];
    const tell = (notice: string): void => notices.tell(notice);
    const showLesson = (code: string): void => tell(`The Reference has a lesson on \`${code}\`.`);
    const editor = new Editor(engine, { parent, label: `Pane of ${name}`, isQuiet: true, showLesson, tell });
    const text = this.#room.texts.get(pane)!;
    const play = (played: string): void => this.#room.line.send({ do: 'play', pane, text: played });
    editor.instead = { play: () => play(editor.text), stop: () => play('') };
    editor.open(`pane ${pane}`, text.toString());
    editor.share(text.binding(canEdit, tell));
    const whole = element(
      'section',
      { class: `pane ${toneOf(pane)}`, 'aria-label': `${name}, ${pane}` },
      head,
      progress,
      parent,
    );
    const card = { element: whole, head, progress, editor, text };
    this.#cards.set(pane, card);
    this.element.append(whole);
    return card;
  }

  #drawHead({ head, editor }: Card, { pane, name, is_here: isHere, can_edit: canEdit }: PaneView): void {
    const { view, line } = this.#room;
    const isPlayer = pane !== SHARED_PANE;
    const isShown = view.rules.shown === pane;
    const action = (label: string, run: () => unknown): HTMLElement =>
      button(label, run, { 'aria-label': `${label}: ${name}` });
    const listen = (): void => previewButton(this.#app, name, editor.text, LISTENED_CYCLES).click();
    const remove = (): unknown =>
      confirm(`Remove ${name} and their pane from the room?`) && line.send({ do: 'remove', pane });
    const isPupil = isPlayer && view.is_host && view.rules.is_class;
    fill(
      head,
      element('h2', {}, name),
      isPlayer && !isHere && element('span', { class: 'quiet' }, 'away'),
      isPupil ? action('Listen', listen) : canEdit && action('Play', () => editor.play()),
      isPupil && action(isShown ? 'Hide' : 'Show to all', () => line.send({ do: 'show', pane: isShown ? null : pane })),
      isPlayer && view.is_host && action('Remove', remove),
    );
  }

  #drawProgress(card: Card, progress: Progress | undefined, seconds: number): void {
    const { lesson = '', mistake = '', is_mended: isMended } = progress ?? {};
    const time = seconds >= 60 ? ` for ${Math.floor(seconds / 60)} min` : '';
    // A lesson goes by the name of its file, such as `01-first-drum.md`.
    const title = lesson.replaceAll(/^\d+-|\.md$/g, '').replaceAll('-', ' ');
    fill(
      card.progress,
      lesson ? `On the lesson ${title}${time}. ` : time && `Stuck${time}. `,
      mistake &&
        element('span', { class: isMended ? 'quiet' : 'is-failing' }, isMended ? 'Mended: ' : '', ...prose(mistake)),
    );
  }

  #drawCursors(): void {
    const room = this.#room;
    const isHere = (player: number): boolean => room.view.panes.some((each) => each.pane === player && each.is_here);
    const all = [...room.cursors].filter(([player]) => isHere(player));
    const editors = [...this.#cards].map(([pane, { editor }]) => [pane, editor] as const);
    for (const [pane, { view }] of [[room.view.you, this.#app.editor] as const, ...editors]) {
      const own = all.filter(([, cursor]) => cursor.pane === pane);
      const carets = own.map(([player, { place }]) => ({ player, place, name: room.nameOf(player) }));
      if (carets.length > 0 || view.dom.querySelector('.caret')) room.texts.get(pane)?.drawCursors(view, carets);
    }
  }
}
