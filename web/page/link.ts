// Links that hold a score or a course, in the part after `#`, which no server is sent. `docs/formats.md` has the formats.

import { MOST_SCORE_BYTES, collected, fromBase64, toBase64 } from './bytes.ts';
import type { Files } from './course/types.ts';
import type { Score } from './scores.ts';

const FORMAT = 1;
/** Room for the longest score and the files that it uses, however much of them is escaped. */
const MOST_BYTES = 4 * MOST_SCORE_BYTES;

export interface Linked {
  score?: Score;
  lessons?: Files;
}

async function pack(contents: object): Promise<string> {
  const json = new Blob([JSON.stringify(contents)]);
  const packed = await new Response(json.stream().pipeThrough(new CompressionStream('deflate'))).arrayBuffer();
  return toBase64(new Uint8Array(packed)).replaceAll('+', '-').replaceAll('/', '_').replace(/=+$/, '');
}

async function unpack(written: string): Promise<Record<string, unknown>> {
  // Chat programs take in the full stop or the bracket that follows a link.
  const letters = written.replace(/%\w\w|[^\w-]/g, '');
  const packed = fromBase64(letters.replaceAll('-', '+').replaceAll('_', '/'));
  const json = await collected(new Blob([packed]).stream().pipeThrough(new DecompressionStream('deflate')), MOST_BYTES);
  return JSON.parse(await json.text()) as Record<string, unknown>;
}

export async function linkTo({ name, text, uses }: Score, page: string): Promise<string> {
  return `${page}#s${FORMAT}=${await pack({ name, text, uses })}`;
}

export async function linkToCourse(lessons: Files, page: string): Promise<string> {
  return `${page}#c${FORMAT}=${await pack({ lessons })}`;
}

/** What the end of an address holds. It throws if that cannot be read. */
export async function linkedIn(hash: string): Promise<Linked> {
  const [, kind, written] = /^#(score|[sc]\d+)=(.*)$/s.exec(hash) ?? [];
  if (!kind) return {};
  if (kind === 'score') {
    // A lone `%`, as in `{a b}%4`, stays as it is, and so does `+`.
    const text = new URLSearchParams(`text=${written.replace(/[+&]/g, encodeURIComponent)}`).get('text') ?? '';
    return { score: { name: 'shared', text } };
  }
  if (kind.slice(1) !== String(FORMAT)) throw new Error('it was made by a newer strd');
  try {
    const contents = await unpack(written);
    return kind.startsWith('c') ? { lessons: textsIn(contents.lessons) } : { score: checked(contents) };
  } catch (cause) {
    throw cause instanceof RangeError
      ? cause
      : new Error('it is damaged, or was cut short. Ask for all of it again', { cause });
  }
}

function textsIn(files: unknown): Record<string, string> {
  const texts = Object.entries(files ?? {}).filter((entry): entry is [string, string] => typeof entry[1] === 'string');
  return Object.fromEntries(texts);
}

function checked({ name, text, uses }: Record<string, unknown>): Score {
  if (typeof name !== 'string' || typeof text !== 'string') throw new TypeError('it has no score');
  return { name, text, uses: textsIn(uses) };
}
