// The course: its list of lessons, a teacher's own, and the lesson that is being taken.

import { button, element, fill, type Child } from '../../editor/dom.ts';
import { messageOf } from '../../engine/signal.ts';
import type { App } from '../app.ts';
import { Course, givenFiles, keepGiven } from '../course/course.ts';
import { LessonView, type Ways } from '../course/lesson.ts';
import type { Files, Lesson } from '../course/types.ts';
import { remember, remembered } from '../database.ts';
import { addLessons, chosenFiles } from '../dropping.ts';
import { linkToCourse } from '../link.ts';
import { linkView } from './link-view.ts';
import { fileButton, fillWith, type Panel, type Panels } from './panels.ts';

export interface LearnPanel extends Panel {
  /** Goes back to the lesson that this tab had open before a reload, if it had one. */
  resume(): void;
}

export function learnPanel(app: App, panels: Panels, share: Panel): LearnPanel {
  const body = element('div', { class: 'learn' });
  let files = givenFiles();
  let view: LessonView | undefined;

  function leaveLesson(): void {
    view?.close();
    view = undefined;
    remember('sessionStorage', 'lesson', '');
  }

  function take(course: Course, index: number): void {
    const ways: Ways = {
      toLesson: (other) => take(course, other),
      toList: () => void showList(),
      toShare: () => panels.open(share),
      toScore() {
        panels.uncoverScore();
        app.editor.view.focus();
      },
      back() {
        panels.open(panel);
        body.querySelector('.verdict')?.scrollIntoView({ block: 'center' });
      },
    };
    leaveLesson();
    app.engine.player.stop();
    app.engine.previewer.stop();
    view = new LessonView(app, course, index, ways);
    remember('sessionStorage', 'lesson', course.lessons[index].key);
    fill(body, view.element);
    body.parentElement?.scrollTo(0, 0);
    body.querySelector('h3')?.focus({ preventScroll: true });
  }

  function row(course: Course, { key, title }: Lesson, index: number): HTMLElement {
    const mark = course.marks[key];
    const label = [element('strong', {}, `${index + 1}. ${title}`), mark && element('span', { class: mark }, mark)];
    return element(
      'li',
      {},
      button(label, () => take(course, index), { class: 'item' }),
    );
  }

  async function linkAndProblems(course: Course, given: Files): Promise<Child[]> {
    const problems = await course.problems();
    return [
      element('p', {}, problems.length > 0 ? 'These need mending:' : 'Every example and answer works.'),
      ...problems.map((problem) => element('pre', { class: 'example' }, problem)),
      ...(location.protocol === 'file:'
        ? []
        : linkView(app, await linkToCourse(given, location.origin + location.pathname), 'The course')),
    ];
  }

  function forTeachers(course?: Course): HTMLElement {
    const report = element('div');
    const open = fileButton('Open lessons…', { accept: '.md,.txt', multiple: true }, (input) =>
      addLessons(app, chosenFiles(input)),
    );
    const forget = (): void => {
      course?.forget();
      void showList();
    };
    const toggled = (): void => void (course?.files && fillWith(report, linkAndProblems(course, course.files)));
    return element(
      'details',
      { ontoggle: toggled },
      element('summary', {}, 'For teachers'),
      element('p', {}, 'Open Markdown lessons of your own here, and you get one link for your class.'),
      element('div', { class: 'actions' }, open, course && button('Forget the progress', forget)),
      report,
    );
  }

  function list(course: Course): Child[] {
    const isBegun = Object.keys(course.marks).length > 0;
    const start = isBegun ? `Go on with lesson ${course.next + 1}` : 'Start lesson 1';
    return [
      element('p', {}, 'Each lesson plays an example and sets a task. You cannot break anything.'),
      button(start, () => take(course, course.next), { class: 'primary' }),
      element('ul', { class: 'list lessons' }, ...course.lessons.map((lesson, index) => row(course, lesson, index))),
    ];
  }

  async function contents(): Promise<Child[]> {
    const builtIn = files && button("Take strd's own course", () => give(undefined));
    try {
      const course = await Course.read(app.engine, files);
      return [...list(course), builtIn, forTeachers(course)];
    } catch (error) {
      const faults = element('pre', { class: 'example', role: 'alert' }, messageOf(error));
      return [element('p', {}, "I can't read these lessons."), faults, builtIn, forTeachers()];
    }
  }

  function showList(): Promise<void> {
    leaveLesson();
    fill(body);
    return fillWith(body, contents());
  }

  function give(given?: Files): void {
    files = given;
    keepGiven(given);
    leaveLesson();
    panels.open(panel);
  }

  async function resume(key: string): Promise<void> {
    const course = await Course.read(app.engine, files).catch(() => undefined);
    const index = course?.lessons.findIndex((lesson) => lesson.key === key) ?? -1;
    if (!course || index < 0) return;
    take(course, index);
    panels.open(panel);
  }

  const panel: LearnPanel = {
    title: 'Learn',
    icon: 'learn',
    element: body,
    show: () => void (view ?? showList()),
    resume() {
      const key = remembered('sessionStorage', 'lesson');
      if (key && app.scores.current.name.startsWith('Lesson: ')) void resume(key);
    },
  };
  app.lessons.listen(give);
  return panel;
}
