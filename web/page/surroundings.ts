// Keeps the engine told of the files that a score can reach: the browser's own, a served folder's, and a shared page's.

import type { Signal } from '../engine/signal.ts';
import type { Surroundings } from '../engine/types.ts';
import type { App } from './app.ts';
import type { Bundle } from './bundle.ts';
import { SAMPLES_FOLDER } from './sounds.ts';

/** Those of a room. */
export interface SharedFiles extends Pick<Surroundings, 'texts' | 'sounds'> {
  changed: Signal;
}

export function followFiles({ engine, editor, scores, sounds, home }: App, bundle?: Bundle, room?: SharedFiles): void {
  function texts(): Surroundings['texts'] {
    // The open score is left out, since it changes with every key and cannot use itself.
    const others = scores.saved.filter(({ name }) => name !== scores.current.name);
    return {
      ...Object.fromEntries(others.map(({ name, text }) => [`${name}.strd`, text])),
      ...home?.texts,
      ...scores.current.uses,
      ...room?.texts,
    };
  }

  function updateTexts(): boolean {
    const [before, now] = [engine.surroundings.texts, texts()];
    const isSame =
      Object.keys(before).length === Object.keys(now).length &&
      Object.keys(now).every((path) => before[path] === now[path]);
    if (!isSame) engine.change({ texts: now });
    return !isSame;
  }

  function updateSounds(): void {
    engine.change({
      sounds: new Map([...sounds.files, ...(home?.sounds ?? []), ...(bundle?.sounds ?? []), ...(room?.sounds ?? [])]),
      packs: {
        ...sounds.packs,
        ...Object.fromEntries(bundle?.packs.map((address) => [address, SAMPLES_FOLDER]) ?? []),
      },
      hasEveryFolder: bundle !== undefined,
    });
  }

  function updateAll(): void {
    updateTexts();
    updateSounds();
    void editor.check();
  }

  updateTexts();
  updateSounds();
  scores.opened.listen(updateTexts);
  scores.changed.listen(() => updateTexts() && void editor.check());
  sounds.changed.listen(updateAll);
  home?.changed.listen(updateAll);
  room?.changed.listen(updateAll);
}
