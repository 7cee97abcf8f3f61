// The course as the core gives it. `web/src/course.rs` is the other side.

/** A course's files, by their names. */
export type Files = Record<string, string>;
export type Mark = 'done' | 'skipped';
export type Marks = Record<string, Mark>;

export interface Run {
  text: string;
  is_code: boolean;
  is_bold: boolean;
  is_italic: boolean;
  link: string | null;
}

export interface Prose {
  role: { is: 'title' | 'heading' | 'paragraph' | 'quote' } | { is: 'item'; number: number | null; depth: number };
  runs: Run[];
}

export type Part = { prose: Prose } | { table: Run[][][] } | { code: string } | { text: string };

export interface Lesson {
  key: string;
  title: string;
  parts: Part[];
  /** The part at which the task starts. */
  task: number;
  hints: string[];
  starter: string;
  answer: string;
  is_by_ear: boolean;
  is_open: boolean;
}

export interface Bar {
  begin: number;
  length: number;
  label: string;
  differs: boolean;
}

export interface Timelines {
  cycles: number;
  task: Bar[] | null;
  yours: Bar[];
}

export interface Verdict {
  has_errors: boolean;
  fault: string | null;
  conditions: [string, boolean][];
  timelines: Timelines;
}
