// What a page has only if `strd web` serves it on the user's own computer: a folder, and OSC.

import { Signal, coalesced } from '../engine/signal.ts';
import type { SoundFile } from '../engine/types.ts';

export interface ServedSound {
  path: string;
  size: number;
  changed: number;
}

/** The files that a route gives in parts, by their paths within `folder`. */
export function servedSounds(sounds: ServedSound[], route: string, folder = ''): Map<string, SoundFile> {
  return new Map(
    sounds.map(({ path, size, changed }) => {
      const source = new URL(route, location.href);
      source.searchParams.set('path', path);
      return [folder + path, { source: source.href, size, stamp: `${size} ${changed}` }];
    }),
  );
}

interface Listing {
  texts: Record<string, string>;
  sounds: ServedSound[];
  is_cut_short: boolean;
}

export interface OscEvent {
  address: string;
  date: number;
  arguments: unknown[];
}

/** The milliseconds that the page waits for its server before it goes on without a folder. */
const PATIENCE = 5000;

export class Home {
  readonly changed = new Signal();
  readonly name: string;
  /** The other computers that a score may send OSC to. */
  readonly allowedHosts: string[];
  texts: Record<string, string> = {};
  sounds = new Map<string, SoundFile>();
  isCutShort = false;
  #listed = '';

  private constructor(name: string, allowedHosts: string[]) {
    this.name = name;
    this.allowedHosts = allowedHosts;
  }

  /** A static host has an empty `host.json`. */
  static async find(): Promise<Home | undefined> {
    if (!['127.0.0.1', 'localhost'].includes(location.hostname)) return undefined;
    const host = await fetch('host.json', { signal: AbortSignal.timeout(PATIENCE) })
      .then((response) => response.json() as Promise<{ folder?: string; osc: string[] }>)
      .catch(() => undefined);
    if (host?.folder === undefined) return undefined;
    const home = new Home(host.folder, host.osc);
    await home.refresh();
    // Whoever changes a file leaves the page to do so.
    addEventListener('focus', () => void home.refresh());
    return home;
  }

  /** If the server has gone, the folder stays as it was. */
  readonly refresh = coalesced(async () => {
    const listed = await fetch('folder').then(
      (response) => (response.ok ? response.text() : undefined),
      () => undefined,
    );
    if (!listed || listed === this.#listed) return;
    this.#listed = listed;
    const listing = JSON.parse(listed) as Listing;
    this.texts = listing.texts;
    this.isCutShort = listing.is_cut_short;
    this.sounds = servedSounds(listing.sounds, 'folder/part');
    this.changed.emit();
  });

  /** Gives what there is to tell. */
  async sendOsc(events: OscEvent[]): Promise<string[]> {
    try {
      const response = await fetch('osc', {
        method: 'POST',
        headers: { 'content-type': 'application/json' },
        body: JSON.stringify(events),
      });
      return response.ok
        ? ((await response.json()) as string[])
        : ['There are too many OSC events, so some are left out.'];
    } catch {
      return ['The server has stopped, so no OSC is sent. Start it again, and the music goes on.'];
    }
  }
}
