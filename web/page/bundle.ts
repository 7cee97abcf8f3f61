// What `strd share` puts inside a page. `docs/formats.md` has the format.

import type { SoundFile } from '../engine/types.ts';
import { fromBase64 } from './bytes.ts';
import type { Files } from './course/types.ts';
import type { Score } from './scores.ts';

export interface Performance {
  journal: string;
  seconds: number;
}

export interface Bundle {
  score: Score;
  sounds: Map<string, SoundFile>;
  packs: string[];
  performance: Performance | null;
  lessons?: Files;
}

interface Written {
  name: string;
  text: string;
  texts: Record<string, string>;
  sounds: Record<string, string>;
  packs: string[];
  performance: Performance | null;
  lessons?: Files;
}

export function bundleInPage(): Bundle | undefined {
  const holder = document.getElementById('strd-bundle');
  if (!holder) return undefined;
  const { name, text, texts, sounds, packs, performance, lessons = {} } = JSON.parse(holder.textContent) as Written;
  holder.remove();
  const files = Object.entries(sounds).map(([path, letters]): [string, SoundFile] => {
    const source = new Blob([fromBase64(letters)]);
    return [path, { source, size: source.size, stamp: 'bundle' }];
  });
  const course = Object.keys(lessons).length > 0 ? lessons : undefined;
  return { score: { name, text, uses: texts }, sounds: new Map(files), packs, performance, lessons: course };
}

/** Gives the page with a place for a bundle. One that is a single file copies itself, so it must not have changed yet. */
export function pageTemplate(isOneFile: boolean): () => Promise<string> {
  if (!isOneFile) {
    return async () => {
      const response = await fetch('share.html');
      if (!response.ok) throw new Error(`the server answered ${response.status}`);
      return response.text();
    };
  }
  const copy = document.documentElement.cloneNode(true) as HTMLElement;
  copy.querySelector('#strd-bundle')?.replaceWith(document.createComment('strd-bundle'));
  return () => Promise.resolve(`<!doctype html>\n${copy.outerHTML}`);
}
