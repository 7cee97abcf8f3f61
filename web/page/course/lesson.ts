// One lesson beside the editor. It has a score of its own, which is judged each time that it is played.

import { button, element, fill, icon, prose, type Child } from '../../editor/dom.ts';
import { coalesced } from '../../engine/signal.ts';
import type { App } from '../app.ts';
import { previewButton } from '../panels/panels.ts';
import { tidyName, type Score } from '../scores.ts';
import type { Course } from './course.ts';
import { layOut } from './parts.ts';
import { timelines } from './timelines.ts';
import type { Lesson, Verdict } from './types.ts';

const EXAMPLE_CYCLES = 8;
const TASK_CYCLES = 4;

/** The ways out of a lesson. */
export interface Ways {
  toLesson(index: number): void;
  toList(): void;
  toShare(): void;
  toScore(): void;
  /** Shows this lesson again, after another panel or none. */
  back(): void;
}

export class LessonView {
  readonly element: HTMLElement;
  readonly #app: App;
  readonly #course: Course;
  readonly #index: number;
  readonly #lesson: Lesson;
  readonly #ways: Ways;
  readonly #comparison = element('div');
  readonly #verdict = element('div', { class: 'verdict', role: 'status' });
  readonly #helps = element('div', { class: 'helps', 'aria-live': 'polite' });
  readonly #stopListening: (() => void)[];
  #score?: Score;
  #hintsGiven = 0;
  /** It has been played since it was last judged. */
  #isTried = false;

  constructor(app: App, course: Course, index: number, ways: Ways) {
    [this.#app, this.#course, this.#index, this.#ways] = [app, course, index, ways];
    this.#lesson = course.lessons[index];
    const { title, parts, task } = this.#lesson;
    const example = (code: string): HTMLElement => this.#example(code);
    this.element = element(
      'div',
      { class: 'lesson' },
      this.#steps(),
      element('h3', { tabindex: -1 }, title),
      ...layOut(parts.slice(0, task), example),
      element(
        'section',
        { class: 'task', 'aria-label': 'Task' },
        element('h4', {}, 'Task'),
        ...layOut(parts.slice(task), example),
        this.#comparison,
        this.#verdict,
        this.#actions(),
        this.#helps,
      ),
    );
    const { editor, scores } = app;
    this.#stopListening = [
      editor.checked.listen(() => void this.#judge()),
      editor.played.listen(() => this.#try()),
      scores.opened.listen(({ isSame }) => isSame || this.#followScore()),
    ];
    this.#openScore();
  }

  close(): void {
    this.#score = undefined;
    this.#stopListening.forEach((stop) => stop());
  }

  get #scoreName(): string {
    return this.#score?.name ?? tidyName(`Lesson: ${this.#lesson.title}`);
  }

  get #hasItsScore(): boolean {
    return this.#app.scores.current === this.#score;
  }

  /** What the learner wrote here before comes back. */
  #openScore(): void {
    const name = this.#scoreName;
    const { scores, editor } = this.#app;
    scores.open(scores.saved.find((score) => score.name === name) ?? { name, text: this.#lesson.starter });
    editor.view.dispatch({ selection: { anchor: editor.view.state.doc.length } });
  }

  #followScore(): void {
    const { current } = this.#app.scores;
    if (current.name === this.#scoreName) {
      this.#score = current;
      this.#say('', 'Change the score, then press Play or Ctrl-Enter.');
      void this.#judge();
    } else {
      const back = button("Open the lesson's score", () => this.#openScore());
      fill(this.#comparison);
      this.#say('', 'Another score is open.', back);
    }
  }

  #steps(): HTMLElement {
    const count = this.#course.lessons.length;
    const isLast = this.#index + 1 === count;
    const skip = (): void => {
      this.#course.mark(this.#lesson, 'skipped');
      this.#ways.toLesson(this.#index + 1);
    };
    return element(
      'div',
      { class: 'steps' },
      button('←', () => this.#ways.toLesson(this.#index - 1), {
        class: 'plain',
        'aria-label': 'The lesson before',
        disabled: this.#index === 0,
      }),
      button(`Lesson ${this.#index + 1} of ${count}`, () => this.#ways.toList(), {
        class: 'plain',
        title: 'All lessons',
      }),
      button('→', skip, { class: 'plain', 'aria-label': 'Skip to the next lesson', disabled: isLast }),
    );
  }

  /** An example is heard alone, since a beginner cannot tell two pieces apart. */
  #alone(control: HTMLElement): HTMLElement {
    control.addEventListener('click', () => this.#app.engine.player.stop());
    return control;
  }

  #example(code: string): HTMLElement {
    const play = this.#alone(previewButton(this.#app, code, code, EXAMPLE_CYCLES));
    return element('div', { class: 'example' }, element('div', {}, play, element('pre', {}, code)));
  }

  #actions(): HTMLElement {
    const { answer, starter, is_open: isOpen, is_by_ear: isByEar } = this.#lesson;
    const label = isOpen ? 'Hear one way' : 'Hear the task';
    const listen = this.#alone(previewButton(this.#app, label, answer, TASK_CYCLES));
    fill(listen, icon('play'), label);
    listen.className = isByEar ? 'primary' : '';
    listen.removeAttribute('aria-label');
    const showAnswer = (): void => {
      this.#helps.querySelector('.answer')?.remove();
      this.#help(element('div', { class: 'answer' }, element('p', {}, 'Here is one answer:'), this.#example(answer)));
    };
    const startAgain = (): void => {
      if (!this.#hasItsScore) this.#openScore();
      this.#app.editor.replace(starter, { isEdit: true });
      this.#say('', 'The score is as it began. Ctrl-Z in the score brings yours back.');
    };
    return element(
      'div',
      { class: 'actions' },
      button('Go to the score', () => this.#ways.toScore(), { class: 'primary when-covered' }),
      listen,
      button('Hint', () => this.#hint()),
      button('Answer', showAnswer),
      button('Start again', startAgain),
    );
  }

  #hint(): void {
    const { hints } = this.#lesson;
    if (this.#hintsGiven > hints.length) return;
    const hint = hints.at(this.#hintsGiven++) ?? 'There are no more hints. Answer shows one way to do it.';
    this.#help(element('p', {}, ...prose(hint)));
  }

  #help(help: HTMLElement): void {
    this.#helps.append(help);
    help.scrollIntoView({ block: 'nearest' });
  }

  #try(): void {
    if (!this.#hasItsScore) return;
    this.#app.engine.previewer.stop();
    this.#isTried = true;
    void this.#judge();
  }

  /** The timelines follow the typing, but only what has been played passes. */
  readonly #judge = coalesced(async () => {
    const { editor } = this.#app;
    if (!this.#hasItsScore) return;
    const document = editor.document();
    const isTried = this.#isTried;
    const verdict = await this.#course.judge(this.#index, document).catch(() => undefined);
    if (!verdict || !this.#hasItsScore) return;
    if (!verdict.has_errors || this.#comparison.childElementCount === 0) this.#compare(verdict);
    if (!isTried) return;
    this.#isTried = false;
    if (verdict.has_errors) this.#say('is-miss', 'Not yet. First mend the mistake that is marked in the score.');
    else if (verdict.fault) this.#announce('is-miss', `Not yet. ${verdict.fault}`);
    else this.#pass();
  });

  #compare({ conditions, timelines: both }: Verdict): void {
    const row = ([condition, isMet]: [string, boolean]): HTMLElement =>
      element(
        'li',
        { class: isMet ? 'is-met' : undefined },
        ...prose(condition),
        element('span', { class: 'unseen' }, isMet ? ' (met)' : ' (not yet)'),
      );
    const list = conditions.length > 0 && element('ul', { class: 'conditions' }, ...conditions.map(row));
    fill(this.#comparison, list, timelines(both));
  }

  #pass(): void {
    this.#course.mark(this.#lesson, 'done');
    const isLast = this.#index + 1 === this.#course.lessons.length;
    const onward = isLast
      ? button('Share your song', () => this.#ways.toShare(), { class: 'primary' })
      : button('Next lesson', () => this.#ways.toLesson(this.#index + 1), { class: 'primary' });
    const more = isLast ? 'That was the last lesson.' : 'Play with it for as long as you like.';
    this.#announce('is-pass', `That's it! ${more}`, onward);
  }

  #say(kind: string, text: string, ...more: Child[]): void {
    this.#verdict.className = `verdict ${kind}`;
    fill(this.#verdict, element('p', {}, ...prose(text)), ...more);
  }

  /** On a small screen the lesson is out of sight while the score is played. */
  #announce(kind: string, text: string, ...more: Child[]): void {
    this.#say(kind, text, ...more);
    const start = text.split(/(?<=[.!]) /, 2).join(' ');
    if (this.element.checkVisibility()) this.#verdict.scrollIntoView({ block: 'nearest' });
    else this.#app.notices.tell(start, { label: 'Lesson', run: () => this.#ways.back(), replaces: 'verdict' });
  }
}
