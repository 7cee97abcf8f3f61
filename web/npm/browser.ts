// The package in a browser. Its work is done in workers, so the page never waits for it.

import type { Helper } from '../engine/helper.ts';
import type { Mistake } from '../engine/types.ts';
import { samplesOf } from '../strd.js';
import { sharedEngine } from './shared-engine.ts';
import {
  ScoreError,
  type CheckResult,
  type Files,
  type Playing,
  type QueryOptions,
  type QueryResult,
  type RenderOptions,
  type RenderResult,
} from './types.ts';

export { setWasmAddress } from './shared-engine.ts';
export * from './types.ts';

let helper: Helper | undefined;
let additions = 0;

function library(): Helper {
  return (helper ??= sharedEngine().helper());
}

/** Gives every score these files, for `use` and as samples. */
export function addFiles(files: Files): void {
  const engine = sharedEngine();
  const texts = { ...engine.surroundings.texts };
  const sounds = new Map(engine.surroundings.sounds);
  for (const [path, contents] of Object.entries(files)) {
    if (typeof contents === 'string') texts[path] = contents;
    else
      sounds.set(path, {
        source: new Blob([new Uint8Array(contents)]),
        size: contents.length,
        stamp: String(++additions),
      });
  }
  engine.change({ texts, sounds });
}

/** Looks for mistakes without making a sound. */
export function check(score: string): Promise<CheckResult> {
  return library().ask({ library: { check: { score } } });
}

/** The events that touch some whole cycles. */
export function query(score: string, { from = 0, to = from + 1 }: QueryOptions = {}): Promise<QueryResult> {
  return library().ask({ library: { query: { score, from, to } } });
}

/** The sound of a score's first seconds. */
export async function render(score: string, { seconds, rate = 48_000 }: RenderOptions): Promise<RenderResult> {
  const { reply, files } = await library().askForFiles<RenderResult>({ library: { render: { score, seconds, rate } } });
  return { diagnostics: reply.diagnostics, notices: reply.notices, samples: samplesOf(files) };
}

/** Plays a score in place of any other on the page. A browser allows that only after a click or a key. */
export async function play(score: string): Promise<Playing> {
  const { player } = sharedEngine();
  const playing: Playing = {
    async update(text) {
      let mistakes: Mistake[] = [];
      const stopListening = player.updates.listen(
        ({ update }) => update.is === 'refused' && (mistakes = update.mistakes),
      );
      const isTaken = await player.play({ name: 'score', text }, { owner: playing }).finally(stopListening);
      if (!isTaken) throw new ScoreError(mistakes);
    },
    stop() {
      if (player.owner === playing) player.stop();
    },
  };
  await playing.update(score);
  return playing;
}
