// An editor for one score, joined to the engine. The page has one, and each `<strd-editor>` is one.

import { acceptCompletion, closeCompletion, completionStatus } from '@codemirror/autocomplete';
import { defaultKeymap, history, historyKeymap } from '@codemirror/commands';
import { bracketMatching } from '@codemirror/language';
import {
  Annotation,
  Compartment,
  EditorState,
  Prec,
  type Extension,
  type StateEffect,
  type Text,
} from '@codemirror/state';
import { EditorView, highlightSpecialChars, keymap, lineNumbers, placeholder, type ViewUpdate } from '@codemirror/view';

import type { Engine } from '../engine/engine.ts';
import { Signal, coalesced, delay, messageOf } from '../engine/signal.ts';
import { Abandoned } from '../engine/thread.ts';
import type { Checked, Mistake, Range, ScoreDocument, Slider, Update } from '../engine/types.ts';
import { HUES } from '../strd.js';
import { hideHint, hints } from './hints.ts';
import { Layer, marked } from './marks.ts';
import { mistakeField, mistakes, placed, setMistakes, spoken } from './mistakes.ts';
import { Offsets } from './offsets.ts';
import { pasteOffers } from './paste.ts';
import { setSliders, sliders } from './sliders.ts';

/** The milliseconds without typing after which the text is checked. */
const CHECK_PAUSE = 450;
/** A check of an older text that has run for this many milliseconds gives way to the new one. */
const STALE_CHECK = 1000;
/** A score that is checked within this many milliseconds has its sounds made before it is played. */
const QUICK_CHECK = 100;
/** The least milliseconds between two moves of a slider that the music is told of. */
const SLIDE_PAUSE = 25;
/** Only so much of a text is coloured, and a longer one has no lit steps. */
const LONGEST_COLOURED = 200_000;
/** The pixels that a note under a line usually takes. */
const NOTE_HEIGHT = 150;

const colours = new Layer();
const lights = new Layer();
const origins = new Layer();
/** Marks a change that the user did not make. */
const fromOutside = Annotation.define<true>();

export interface EditorOptions {
  parent: Element;
  root?: ShadowRoot;
  /** What a screen reader calls it, if it is not the score. */
  label?: string;
  /** It is someone else's, so it looks for mistakes only while it has the focus. */
  isQuiet?: boolean;
  showLesson(code: string): void;
  tell(notice: string): void;
}

export class Editor {
  readonly view: EditorView;
  /** The user has changed the text. */
  readonly edited = new Signal();
  readonly checked = new Signal<Checked>();
  /** A play has been taken, or refused. */
  readonly played = new Signal<boolean>();
  /** What the score is called, and where its paths start. */
  name = 'score';
  /** In a room, these take the place of its own playing and stopping. */
  instead: { play?(): void; stop?(): void } = {};
  readonly #sharing = new Compartment();
  #isShared = false;
  readonly #engine: Engine;
  readonly #options: EditorOptions;
  readonly #extensions: Extension;
  readonly #stopListening: (() => void)[];
  readonly #slides = new Map<string, number>();
  #checkTimer?: ReturnType<typeof setTimeout>;
  #checkBegan?: number;
  #checkedDoc?: Text;
  /** The text that the session's lit steps lie in. */
  #lit?: { doc: Text; offsets: Offsets };
  #announced = '';

  constructor(engine: Engine, options: EditorOptions) {
    this.#engine = engine;
    this.#options = options;
    this.#extensions = this.#configure();
    this.view = new EditorView({ parent: options.parent, root: options.root, extensions: this.#extensions });
    this.#stopListening = [
      engine.player.updates.listen(({ update, seconds }) => this.#isOwner && this.#hear(update, seconds)),
      engine.player.changed.listen(() => void this.#followPlayer()),
    ];
  }

  get text(): string {
    return this.view.state.doc.toString();
  }

  get isPlaying(): boolean {
    return this.#isOwner && this.#engine.player.isPlaying;
  }

  get #isOwner(): boolean {
    return this.#engine.player.owner === this;
  }

  document(state = this.view.state): ScoreDocument {
    return { name: this.name, text: state.doc.toString(), path: `${this.name}.strd` };
  }

  /** Shows another score, with a history of its own. */
  open(name: string, text: string): void {
    this.name = name;
    if (this.#isShared) return this.replace(text, { isEdit: true });
    this.view.setState(EditorState.create({ doc: text, extensions: this.#extensions }));
    void this.#paint();
    void this.#followPlayer();
  }

  /** Ties its text to others' copies. From now on, opening a score is an edit of that text. */
  share(binding: Extension): void {
    this.#isShared = true;
    this.view.dispatch({ effects: this.#sharing.reconfigure(binding) });
  }

  /** Changes only what differs, so that the cursor and the marks stay where they are. */
  replace(text: string, { isEdit = false } = {}): void {
    const old = this.text;
    const wanted = this.view.state.toText(text).toString();
    const shortest = Math.min(old.length, wanted.length);
    let head = 0;
    while (head < shortest && old[head] === wanted[head]) head++;
    let tail = 0;
    while (tail < shortest - head && old.at(-1 - tail) === wanted.at(-1 - tail)) tail++;
    const changes = { from: head, to: old.length - tail, insert: wanted.slice(head, wanted.length - tail) };
    if (old !== wanted) this.view.dispatch({ changes, annotations: isEdit ? [] : fromOutside.of(true) });
  }

  /** Plays the score, or the statement at the cursor. Gives whether it had no error. */
  async play(what: 'score' | 'statement' = 'score'): Promise<boolean> {
    if (this.instead.play) {
      this.instead.play();
      this.#flash();
      return true;
    }
    const document = this.document();
    const at =
      what === 'statement' ? new Offsets(document.text).toByte(this.view.state.selection.main.head) : undefined;
    this.#engine.player.takeOver();
    const outcome = this.#engine.player.play(document, { owner: this, at });
    closeCompletion(this.view);
    hideHint(this.view);
    const isTaken = await outcome.catch((error: unknown) => this.#options.tell(`I can't play: ${messageOf(error)}.`));
    this.played.emit(Boolean(isTaken));
    if (isTaken) this.#flash();
    return Boolean(isTaken);
  }

  stop(): void {
    if (this.instead.stop) this.instead.stop();
    else this.#engine.player.stop();
  }

  async format(): Promise<void> {
    const { doc } = this.view.state;
    try {
      const text = await this.#engine.checker.ask<string | null>({ assist: { format: this.document() } });
      if (text === null) this.#options.tell('Mend the errors first, and then I can lay the score out.');
      else if (this.view.state.doc === doc) this.replace(text, { isEdit: true });
    } catch (error) {
      this.#options.tell(`I can't lay the score out: ${messageOf(error)}.`);
    }
  }

  /** Lights the places that made some values, each in a colour of its own. Gives the line of each. */
  async showOrigins(numbers: number[]): Promise<(number | undefined)[]> {
    const { doc } = this.view.state;
    const places = numbers.length > 0 ? await this.#engine.player.places(this.text, numbers) : [];
    if (this.view.state.doc !== doc) return [];
    const offsets = new Offsets(this.text);
    const spans = places.map((place) => place && offsets.toSpan(place));
    const first = spans.find((span) => span !== null);
    const marks = spans.flatMap((span, index) => (span ? marked(`strd-origin tone-${index % 8}`, span) : []));
    this.view.dispatch({ effects: [origins.set(marks), ...(first ? [EditorView.scrollIntoView(first.from)] : [])] });
    return spans.map((span) => (span ? doc.lineAt(span.from).number : undefined));
  }

  /** Looks for mistakes now, as is needed when the files or ports have changed. */
  check(): Promise<void> {
    clearTimeout(this.#checkTimer);
    if (this.#options.isQuiet && !this.view.hasFocus) return Promise.resolve(this.#showMistakes([]));
    if (this.#checkBegan !== undefined && performance.now() > this.#checkBegan + STALE_CHECK)
      this.#engine.checker.abandon();
    return this.#runCheck();
  }

  destroy(): void {
    if (this.isPlaying) this.stop();
    clearTimeout(this.#checkTimer);
    this.#stopListening.forEach((stop) => stop());
    this.view.destroy();
  }

  #configure(): Extension {
    const run = (action: () => unknown) => (): boolean => {
      action();
      return true;
    };
    const keys = [
      { key: 'Ctrl-Enter', run: run(() => this.play()) },
      { key: 'Cmd-Enter', run: run(() => this.play()) },
      { key: 'Shift-Enter', run: run(() => this.play('statement')) },
      { key: 'Ctrl-.', run: run(() => this.stop()) },
      { key: 'Cmd-.', run: run(() => this.stop()) },
      { key: 'Shift-Alt-f', run: run(() => this.format()) },
      { key: 'Tab', run: acceptCompletion },
    ];
    return [
      Prec.highest(keymap.of(keys)),
      this.#sharing.of([]),
      lineNumbers(),
      highlightSpecialChars(),
      history(),
      bracketMatching({ brackets: '()[]{}<>' }),
      placeholder('s [bd sd]'),
      EditorView.lineWrapping,
      EditorView.contentAttributes.of({ 'aria-label': this.#options.label ?? 'Score', tabindex: '0' }),
      EditorState.languageData.of(() => [{ commentTokens: { line: '//' } }]),
      // Earlier layers lie inside later ones.
      colours.extension,
      lights.extension,
      origins.extension,
      mistakes((code) => this.#options.showLesson(code)),
      hints(this.#engine, (state) => this.document(state)),
      pasteOffers(this.#engine),
      sliders((id, value) => {
        this.#slides.set(id, value);
        void this.#sendSlides();
      }),
      keymap.of([...defaultKeymap, ...historyKeymap]),
      EditorView.updateListener.of((update) => update.docChanged && this.#followChange(update)),
    ];
  }

  #followChange({ transactions }: ViewUpdate): void {
    void this.#paint();
    void this.#followPlayer();
    const isFix = transactions.some((each) => each.isUserEvent('input.fix'));
    this.#checkAfter(isFix ? 0 : CHECK_PAUSE);
    if (!transactions.every((each) => each.annotation(fromOutside))) this.edited.emit();
  }

  readonly #paint = coalesced(async () => {
    const { doc } = this.view.state;
    const text = doc.sliceString(0, LONGEST_COLOURED);
    const found = await this.#engine.painter
      .ask<{ tokens: number[]; sliders: Slider[] }>({ colours: { text } })
      .catch(() => undefined);
    if (!found || this.view.state.doc !== doc) return;
    const offsets = new Offsets(text);
    const ranges = [];
    for (let at = 0; at < found.tokens.length; at += 3) {
      const [start, end, hue] = found.tokens.slice(at, at + 3);
      ranges.push(...marked(`strd-${HUES[hue]}`, offsets.toSpan({ start, end })));
    }
    const placedSliders = found.sliders.map((slider) => ({
      ...slider,
      start: offsets.toUnit(slider.start),
      end: offsets.toUnit(slider.end),
    }));
    this.view.dispatch({ effects: [colours.set(ranges), setSliders.of(placedSliders)] });
  });

  readonly #runCheck = coalesced(async () => {
    const { doc } = this.view.state;
    const document = this.document();
    try {
      await this.#engine.full();
      this.#checkBegan = performance.now();
      const found = await this.#engine.checker.ask<Checked>({ assist: { check: document } });
      if (this.view.state.doc !== doc) return;
      this.#checkedDoc = doc;
      this.#showMistakes(found.mistakes);
      this.checked.emit(found);
      const isQuick = performance.now() < this.#checkBegan + QUICK_CHECK;
      this.#engine.player.standInFor(found.mistakes);
      if (isQuick && this.#isOwner && !found.mistakes.some((each) => each.is_error))
        void this.#engine.player.prepare(document);
    } catch (error) {
      if (!(error instanceof Abandoned)) this.#options.tell(`I can't look for mistakes: ${messageOf(error)}.`);
    } finally {
      this.#checkBegan = undefined;
    }
  });

  #showMistakes(found: Mistake[], { isAdded = false } = {}): void {
    const offsets = new Offsets(this.text);
    const known = isAdded ? this.view.state.field(mistakeField) : [];
    const isNew = ({ code, bytes }: Mistake): boolean =>
      !known.some((each) => each.mistake.code === code && each.from === offsets.toUnit(bytes.start));
    const all = [...known, ...found.filter(isNew).map((each) => placed(each, offsets))];
    const first = all.find((each) => each.mistake.is_error) ?? all.at(0);
    const news = first ? spoken(this.view.state, first) : '';
    const announcements = news === this.#announced ? [] : [EditorView.announce.of(news || 'No mistakes.')];
    this.#announced = news;
    this.view.dispatch({ effects: [setMistakes.of(all), ...announcements, ...this.#keepingCursorInView()] });
  }

  /** A note that appears must not push the line that is being typed out of sight, nor itself lie below the edge. */
  #keepingCursorInView(): StateEffect<unknown>[] {
    const { view } = this;
    const { head } = view.state.selection.main;
    const [cursor, frame] = [view.coordsAtPos(head), view.scrollDOM.getBoundingClientRect()];
    const isInView = view.hasFocus && cursor && cursor.top >= frame.top && cursor.top < frame.bottom;
    const scrolls = view.scrollDOM.scrollHeight > view.scrollDOM.clientHeight;
    return isInView && scrolls
      ? [EditorView.scrollIntoView(head, { yMargin: Math.min(NOTE_HEIGHT, frame.height / 3) })]
      : [];
  }

  /** A word that is still being chosen from the list is no mistake yet. */
  #checkAfter(milliseconds: number): void {
    clearTimeout(this.#checkTimer);
    const isChoosing = (): boolean => completionStatus(this.view.state) === 'active';
    this.#checkTimer = setTimeout(
      () => (isChoosing() ? this.#checkAfter(CHECK_PAUSE) : void this.check()),
      milliseconds,
    );
  }

  readonly #sendSlides = coalesced(async () => {
    const slides = this.isPlaying ? [...this.#slides] : [];
    this.#slides.clear();
    await Promise.all([
      ...slides.map(([slider, to]) => this.#engine.player.send({ do: 'slide', slider, to })),
      delay(SLIDE_PAUSE),
    ]);
  });

  /** Has the session light the text as it now is, or else puts the lights out. */
  readonly #followPlayer = coalesced(async () => {
    const { doc } = this.view.state;
    this.#lit = undefined;
    if (!this.isPlaying || doc.length > LONGEST_COLOURED) {
      await Promise.resolve();
      return this.view.dispatch({ effects: lights.set([]) });
    }
    const text = doc.toString();
    await this.#engine.player.send({ do: 'light', text });
    this.#lit = { doc, offsets: new Offsets(text) };
  });

  #hear(update: Update, seconds: number): void {
    const { player } = this.#engine;
    if (update.is === 'lit') {
      const wait = player.timeOf(seconds) - performance.now();
      setTimeout(this.#light.bind(this, update.steps, this.#lit), wait);
    } else if (update.is === 'refused') {
      this.#showRefusal(update.mistakes);
    } else if (update.is === 'mistake' && player.playedText === this.text) {
      this.#showMistakes([update.mistake], { isAdded: true });
    } else if (update.is === 'mistake') {
      this.#options.tell(`${update.mistake.message}.`);
    } else if (update.is === 'declined') {
      this.#options.tell(`${update.reason}.`);
    }
  }

  #light(steps: Range[], lit?: { doc: Text; offsets: Offsets }): void {
    if (!this.isPlaying || lit?.doc !== this.view.state.doc) return;
    this.view.dispatch({ effects: lights.set(steps.flatMap((step) => marked('strd-lit', lit.offsets.toSpan(step)))) });
  }

  /** The check has the best fixes, but a statement that is played alone may have a mistake that the whole does not. */
  #showRefusal(found: Mistake[]): void {
    const errors = found.filter((each) => each.is_error);
    const hasErrors = (): boolean => this.view.state.field(mistakeField).some((each) => each.mistake.is_error);
    const checked = this.#checkedDoc === this.view.state.doc ? Promise.resolve() : this.check();
    void checked.then(() => {
      const first = this.view.state.field(mistakeField).find((each) => each.mistake.is_error);
      if (first) this.view.dispatch({ effects: EditorView.scrollIntoView(first.from, { yMargin: 120 }) });
      if (!hasErrors() && errors.length > 0) this.#options.tell(`${errors[0].message}. ${errors[0].help ?? ''}`);
    });
  }

  #flash(): void {
    if (matchMedia('(prefers-reduced-motion: reduce)').matches) return;
    this.view.contentDOM.animate([{ backgroundColor: 'var(--flash)' }, { backgroundColor: 'transparent' }], 350);
  }
}
