// Fetches a pack: a `strudel.json`, and every file that it names. Only a click comes here, never a score.

import { collected } from './bytes.ts';
import { fetchPatiently } from './patient.ts';
import { PACKS_FOLDER, type KeptSounds, type NamedBlob } from './sounds.ts';

const GITHUB_FILES = 'https://raw.githubusercontent.com';
const INDEX = 'strudel.json';
const CONNECTIONS = 6;
const MOST_INDEX_BYTES = 16 << 20;
const MOST_FILE_BYTES = 200 << 20;
const MOST_PACK_BYTES = 2000 << 20;
const MOST_FILES = 20_000;

type Entry = string | string[] | { [note: string]: string | string[] };

interface Wanted {
  sound: string;
  url: URL;
  /** Where it is if its base is the start of its name, instead of a folder that lacks its slash. */
  joined?: URL;
  path: string;
}

export interface Fetching {
  signal: AbortSignal;
  /** The sounds that this text names come first, and play before the rest are there. */
  text: string;
  /** For a pack that is too large to keep whole. */
  takesOnlyNamed?: boolean;
  onProgress(done: number, all: number): void;
}

/** Where an address may have its index, in order. As in Strudel, a user alone means their repository `samples`. */
export function placesOf(written: string): URL[] {
  const address = written
    .replace(/^bubo:/, 'github:Bubobubobubobubo/dough-')
    .replace(/^https:\/\/github\.com\/([\w.-]+\/[\w.-]+)\/blob\//, `${GITHUB_FILES}/$1/`);
  const repository =
    /^github:([\w.+/-]+)$/.exec(address) ?? /^https:\/\/github\.com\/([\w.-]+\/[\w.-]+)\/?$/.exec(address);
  if (!repository) {
    const url = URL.canParse(address) ? new URL(address) : undefined;
    if (!url || !isWeb(url)) throw new Error('its address must start with https://, http:// or github:');
    return [url.pathname.endsWith('/') ? new URL(INDEX, url) : url];
  }
  const [user, name = 'samples', ...branch] = repository[1].split('/').filter(Boolean);
  const branches = branch.length > 0 ? [branch.join('/')] : ['main', 'master'];
  return branches.map((each) => new URL(`${GITHUB_FILES}/${user}/${name}/${each}/${INDEX}`));
}

function isWeb({ protocol }: URL): boolean {
  return protocol === 'https:' || protocol === 'http:';
}

/** This computer or its own network, as far as the name tells. */
function isNear({ hostname }: URL): boolean {
  return /^(\[.*|(0|10|127|169\.254|192\.168|172\.(1[6-9]|2\d|3[01]))(\.\d+)+|[^.]*|.*\.(localhost|local|internal)\.?)$/.test(
    hostname,
  );
}

async function get(url: URL, most: number, signal: AbortSignal): Promise<Blob | undefined> {
  const response = await fetchPatiently(url, signal).catch((cause: unknown) => {
    throw signal.aborted ? cause : new Error(`${url.host} can't be reached, or does not let pages read it`, { cause });
  });
  if (response.status === 404) return undefined;
  if (!response.ok || !response.body) throw new Error(`${url.host} answered ${response.status}`);
  return collected(response.body, most);
}

async function readIndex(address: string, signal: AbortSignal): Promise<{ url: URL; entries: Record<string, Entry> }> {
  for (const url of placesOf(address)) {
    const blob = await get(url, MOST_INDEX_BYTES, signal);
    if (!blob) continue;
    const entries: unknown = await new Response(blob).json().catch(() => undefined);
    if (entries && typeof entries === 'object' && !Array.isArray(entries))
      return { url, entries: entries as Record<string, Entry> };
    throw new Error(`it is no ${INDEX}. Download it yourself, unpack it, and drop its folder on this page`);
  }
  throw new Error(`there is no ${INDEX} at that address`);
}

/** The same index with each file under a number, and where those files are to be had. */
function relocated(index: URL, entries: Record<string, Entry>): { entries: Record<string, Entry>; wanted: Wanted[] } {
  const wanted: Wanted[] = [];
  const own = (sound: string, base: unknown, written: unknown): string[] =>
    [written]
      .flat()
      .filter((path) => typeof path === 'string')
      .map((path) => {
        const start =
          typeof base !== 'string' || base === ''
            ? './'
            : base.startsWith('github:')
              ? new URL('.', placesOf(base)[0]).href
              : base.replace(/\/*$/, '/');
        // A sharp is part of a note's name, never the start of a fragment.
        const url = new URL(
          (path.includes('://') ? path : start + path.replace(/^\/+/, '')).replaceAll('#', '%23'),
          index,
        );
        if (!isWeb(url) || (isNear(url) && url.origin !== index.origin))
          throw new Error(`it leads to ${url.protocol}//${url.host}, which I won't fetch`);
        if (wanted.length === MOST_FILES) throw new Error(`it has more than ${MOST_FILES} files`);
        const asWritten = typeof base === 'string' && /[^/]$/.test(base) ? (base + path).replaceAll('#', '%23') : '';
        const joined = asWritten && URL.canParse(asWritten, index) ? new URL(asWritten, index) : url;
        const isOther = joined.origin === url.origin && joined.href !== url.href && !path.includes('://');
        wanted.push({ sound, url, joined: isOther ? joined : undefined, path: `${wanted.length}.sample` });
        return wanted[wanted.length - 1].path;
      });
  const named = <T>(all: Record<string, T>): [string, T][] =>
    Object.entries(all).filter(([name]) => !name.startsWith('_'));
  const moved = named(entries).map(([sound, entry]): [string, Entry] => {
    if (!entry || typeof entry !== 'object' || Array.isArray(entry)) return [sound, own(sound, entries._base, entry)];
    return [
      sound,
      Object.fromEntries(named(entry).map(([note, files]) => [note, own(sound, entry._base ?? entries._base, files)])),
    ];
  });
  return { entries: Object.fromEntries(moved), wanted };
}

/** Gives how many of its files the server did not have. If it fails, nothing of the pack is kept. */
export async function fetchPack(
  address: string,
  kept: KeptSounds,
  { signal, text, takesOnlyNamed, onProgress }: Fetching,
): Promise<number> {
  const index = await readIndex(address, signal);
  const { entries, wanted } = relocated(index.url, index.entries);
  if (wanted.length === 0) throw new Error('it names no sounds');
  const words = new Set(text.toLowerCase().split(/[^\p{L}\p{N}_]+/u));
  const isUrgent = ({ sound }: Wanted): boolean =>
    [[sound], sound.split('_')].some((parts) => parts.every((part) => words.has(part.toLowerCase())));
  const queues = [wanted.filter(isUrgent), takesOnlyNamed ? [] : wanted.filter((each) => !isUrgent(each))];
  const count = queues.flat().length;
  if (count === 0) throw new Error('it has none of the sounds that this score names');
  // Each part of a pack has its own folder, so that fetching another leaves it as it is.
  const part = takesOnlyNamed ? ` (${[...new Set(queues[0].map(({ sound }) => sound))].join(', ')})` : '';
  const folder = `${PACKS_FOLDER}/${encodeURIComponent(address + part)}`;
  const failure = new AbortController();
  const arrived = new Set<string>();
  let done = 0;
  let bytes = 0;
  let missing = 0;

  async function fetchInto(files: NamedBlob[], queue: Wanted[]): Promise<void> {
    for (let next; (next = queue.pop());) {
      const from = (url: URL): Promise<Blob | undefined> =>
        get(url, MOST_FILE_BYTES, AbortSignal.any([signal, failure.signal]));
      const blob = (next.joined && (await from(next.joined).catch(() => undefined))) ?? (await from(next.url));
      bytes += blob?.size ?? 0;
      if (bytes > MOST_PACK_BYTES) throw new Error('it is larger than 2 GB');
      if (blob) files.push({ path: `${folder}/${next.path}`, blob });
      else missing++;
      arrived.add(next.sound);
      onProgress(++done, count);
    }
  }

  try {
    for (const queue of queues.filter((each) => each.length > 0)) {
      const files: NamedBlob[] = [];
      await Promise.all(Array.from({ length: CONNECTIONS }, () => fetchInto(files, queue)));
      const listed = Object.entries(entries).filter(([sound]) => arrived.has(sound));
      files.push({ path: `${folder}/${INDEX}`, blob: new Blob([JSON.stringify(Object.fromEntries(listed))]) });
      // Only a whole pack is known by its address, so one that a closed tab cut short is asked for again.
      await kept.add(files, done === wanted.length ? { address, folder } : undefined);
    }
  } catch (error) {
    failure.abort();
    await kept.remove(folder);
    throw error;
  }
  return missing;
}
