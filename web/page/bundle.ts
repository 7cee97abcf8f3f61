// What `strd share` puts inside a page. `docs/sharing.md` has the format.

import type { SoundFile } from '../engine/types.ts';
import { fromBase64 } from './bytes.ts';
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
}

interface Written {
  name: string;
  text: string;
  texts: Record<string, string>;
  sounds: Record<string, string>;
  packs: string[];
  performance: Performance | null;
}

export function bundleInPage(): Bundle | undefined {
  const holder = document.getElementById('strd-bundle');
  if (!holder) return undefined;
  const { name, text, texts, sounds, packs, performance } = JSON.parse(holder.textContent) as Written;
  holder.remove();
  const files = Object.entries(sounds).map(([path, letters]): [string, SoundFile] => {
    const source = new Blob([fromBase64(letters)]);
    return [path, { source, size: source.size, stamp: 'bundle' }];
  });
  return { score: { name, text, uses: texts }, sounds: new Map(files), packs, performance };
}
