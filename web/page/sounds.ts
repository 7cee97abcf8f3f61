// The sound files and packs that the browser keeps.

import { Signal } from '../engine/signal.ts';
import type { SoundFile } from '../engine/types.ts';
import { database, newStamp, otherTabs } from './database.ts';

export const SAMPLES_FOLDER = 'samples';
export const PACKS_FOLDER = 'packs';

export interface NamedBlob {
  path: string;
  blob: Blob;
}

export class KeptSounds {
  readonly changed = new Signal();
  files = new Map<string, SoundFile>();
  /** The folder of each, by its address. */
  packs: Record<string, string> = {};

  constructor() {
    otherTabs.addEventListener('message', ({ data }) => data === 'sounds' && void this.refresh());
  }

  /** A browser that keeps nothing has no sounds, and says so when one is added. */
  async refresh(): Promise<void> {
    const opened = await database().catch(() => undefined);
    const [sounds, packs] = await Promise.all([opened?.getAll('sounds') ?? [], opened?.getAll('packs') ?? []]);
    this.files = new Map(sounds.map(({ path, blob, stamp }) => [path, { source: blob, size: blob.size, stamp }]));
    this.packs = Object.fromEntries(packs.map(({ address, folder }) => [address, folder]));
    this.changed.emit();
  }

  /** All of them are kept, or none. */
  async add(files: NamedBlob[], pack?: { address: string; folder: string }): Promise<void> {
    const transaction = (await database()).transaction(['sounds', 'packs'], 'readwrite');
    const writes = files.map((file) => transaction.objectStore('sounds').put({ ...file, stamp: newStamp() }));
    await Promise.all([...writes, pack && transaction.objectStore('packs').put(pack), transaction.done]);
    await this.#tell();
  }

  /** Removes a file, or a folder with all that is in it. */
  async remove(path: string): Promise<void> {
    const transaction = (await database()).transaction(['sounds', 'packs'], 'readwrite');
    const sounds = transaction.objectStore('sounds');
    const packs = Object.keys(this.packs).filter((address) => this.packs[address] === path);
    // `0` follows `/`.
    const inside = IDBKeyRange.bound(`${path}/`, `${path}0`, false, true);
    await Promise.all([
      sounds.delete(path),
      sounds.delete(inside),
      ...packs.map((it) => transaction.objectStore('packs').delete(it)),
      transaction.done,
    ]);
    await this.#tell();
  }

  /** Each file or folder that was added, with the bytes in it. */
  summary(): Map<string, number> {
    const sizes = new Map<string, number>();
    for (const [path, { size }] of this.files) {
      const top = path.split('/', 2).join('/');
      sizes.set(top, (sizes.get(top) ?? 0) + size);
    }
    return sizes;
  }

  #tell(): Promise<void> {
    otherTabs.postMessage('sounds');
    return this.refresh();
  }
}
