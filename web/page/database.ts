// What the browser keeps for the page. `docs/formats.md` has the format, which every later version must open.

import { openDB, type DBSchema, type IDBPDatabase } from 'idb';

import { once } from '../engine/signal.ts';

const FORMAT = 1;

export interface StoredScore {
  name: string;
  text: string;
  /** The files that came with it, by their paths. */
  uses?: Record<string, string>;
  /** It changes with each save, so that a tab can tell that another has saved since. */
  stamp: string;
  /** In milliseconds since 1970. */
  changed: number;
}

export interface StoredSound {
  path: string;
  blob: Blob;
  stamp: string;
}

interface Schema extends DBSchema {
  scores: { key: string; value: StoredScore };
  sounds: { key: string; value: StoredSound };
  packs: { key: string; value: { address: string; folder: string } };
}

export const database = once((): Promise<IDBPDatabase<Schema>> =>
  openDB<Schema>('strd', FORMAT, {
    upgrade(made) {
      made.createObjectStore('scores', { keyPath: 'name' });
      made.createObjectStore('sounds', { keyPath: 'path' });
      made.createObjectStore('packs', { keyPath: 'address' });
    },
    // A newer page in another tab is waiting to migrate it.
    blocking: (_, __, event) => (event.target as IDBDatabase).close(),
  }),
);

/** Tells the other tabs which store has changed. */
export const otherTabs = new BroadcastChannel('strd');

/** `crypto.randomUUID` is missing over plain http. */
export function newStamp(): string {
  return crypto.getRandomValues(new Uint32Array(2)).join('-');
}

/** Small things that may be lost. A browser that blocks storage throws at the mere mention of it. */
export function remembered(where: 'localStorage' | 'sessionStorage', key: string): string | undefined {
  try {
    return window[where].getItem(`strd.${key}`) ?? undefined;
  } catch {
    return undefined;
  }
}

export function remember(where: 'localStorage' | 'sessionStorage', key: string, value: string): void {
  try {
    window[where].setItem(`strd.${key}`, value);
  } catch {
    // The page works without it.
  }
}
