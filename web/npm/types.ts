// What the package offers alike in a browser and in Node.

import type { Mistake } from '../engine/types.ts';
import type { Diagnostic, Event, Track } from '../strd.js';

export type { Diagnostic, Event, Mistake, Track };

export interface CheckResult {
  /** Errors and warnings, each with its fixes. Their offsets count bytes of UTF-8. */
  diagnostics: Diagnostic[];
  tracks: Track[];
}

export interface QueryOptions {
  /** The first cycle. It is 0 by default. */
  from?: number;
  /** The cycle after the last. It is one after `from` by default. */
  to?: number;
}

export interface QueryResult {
  diagnostics: Diagnostic[];
  events: Event[];
}

export interface RenderOptions {
  seconds: number;
  /** Frames a second. It is 48,000 by default. */
  rate?: number;
}

export interface RenderResult {
  diagnostics: Diagnostic[];
  notices: string[];
  /** Left and right in turn. */
  samples: Float32Array;
}

/** Scores by their paths, such as `kit.strd`, and sound files by theirs, such as `samples/bark.wav`. */
export type Files = Record<string, string | Uint8Array>;

/** Music that is playing. */
export interface Playing {
  /** Plays another score in its place, without losing the beat. If that has an error, the music goes on. */
  update(score: string): Promise<void>;
  stop(): void;
}

/** A score that cannot be played. */
export class ScoreError extends Error {
  readonly mistakes: Mistake[];

  constructor(mistakes: Mistake[]) {
    super(mistakes.find((each) => each.is_error)?.message ?? 'the score cannot be played');
    this.name = 'ScoreError';
    this.mistakes = mistakes;
  }
}
