// A course, and how far this browser has come in it. `docs/formats.md` has what is stored.

import type { Engine } from '../../engine/engine.ts';
import type { ScoreDocument } from '../../engine/types.ts';
import { remember, remembered } from '../database.ts';
import type { Files, Lesson, Mark, Marks, Verdict } from './types.ts';

const FORMAT = 1;

interface Progress {
  format: number;
  courses: Record<string, Marks | undefined>;
}

interface Contents {
  lessons: Lesson[];
  marks: Marks;
  next: number;
}

function stored<T>(key: string): T | undefined {
  try {
    return (JSON.parse(remembered('localStorage', key) ?? 'null') as T | null) ?? undefined;
  } catch {
    return undefined;
  }
}

function progress(): Progress {
  const kept = stored<Progress>('progress');
  return kept?.courses ? kept : { format: FORMAT, courses: {} };
}

/** The teacher's lessons that this browser was last given. */
export function givenFiles(): Files | undefined {
  return stored<Files>('lessons');
}

export function keepGiven(files?: Files): void {
  remember('localStorage', 'lessons', JSON.stringify(files ?? null));
}

export class Course {
  /** The built-in course has none. */
  readonly files?: Files;
  lessons: Lesson[] = [];
  marks: Marks = {};
  /** The lesson to go on with. */
  next = 0;
  readonly #engine: Engine;

  private constructor(engine: Engine, files?: Files) {
    this.#engine = engine;
    this.files = files;
  }

  /** It throws if a file is not laid out as a lesson. */
  static async read(engine: Engine, files?: Files): Promise<Course> {
    const course = new Course(engine, files);
    await course.#take({});
    await course.refresh();
    return course;
  }

  /** A teacher's course keeps its progress when lessons are added to its end. */
  get #name(): string {
    return this.files ? `course: ${this.lessons[0].title}` : 'built-in';
  }

  /** Takes in what other tabs have marked. */
  async refresh(): Promise<void> {
    const kept = Object.entries(progress().courses[this.#name] ?? this.marks);
    await this.#take(Object.fromEntries(kept.filter(([, mark]) => mark === 'done' || mark === 'skipped')));
  }

  /** A lesson that is done stays done. */
  mark({ key }: Lesson, mark: Mark): void {
    const kept = progress().courses[this.#name];
    if (this.marks[key] === 'done' || kept?.[key] === 'done') return;
    this.marks[key] = mark;
    this.#store({ ...kept, [key]: mark });
  }

  forget(): void {
    this.marks = {};
    this.#store({});
  }

  judge(lesson: number, document: ScoreDocument): Promise<Verdict> {
    return this.#engine.checker.ask({ course: { judge: { files: this.files, lesson, document } } });
  }

  /** What its teacher should mend. */
  problems(): Promise<string[]> {
    return this.#engine.checker.ask({ course: { check: { files: this.files } } });
  }

  async #take(marks: Marks): Promise<void> {
    const contents = await this.#engine.assistant.ask<Contents>({ course: { read: { files: this.files, marks } } });
    Object.assign(this, contents);
  }

  #store(marks: Marks): void {
    const all = progress();
    // What a later page has stored is not this one's to change.
    if (all.format !== FORMAT) return;
    all.courses[this.#name] = marks;
    remember('localStorage', 'progress', JSON.stringify(all));
  }
}
