// Share links. The score is in the part after `#`, which no server is sent. `docs/sharing.md` has the format.

import { collected, fromBase64, toBase64 } from './bytes.ts';
import { MOST_SCORE_BYTES, type Score } from './scores.ts';

const FORMAT = 1;
/** Room for the longest score and the files that it uses, however much of them is escaped. */
const MOST_BYTES = 4 * MOST_SCORE_BYTES;

export async function linkTo({ name, text, uses }: Score, page: string): Promise<string> {
  const json = new Blob([JSON.stringify({ name, text, uses })]);
  const packed = await new Response(json.stream().pipeThrough(new CompressionStream('deflate'))).arrayBuffer();
  const letters = toBase64(new Uint8Array(packed)).replaceAll('+', '-').replaceAll('/', '_').replace(/=+$/, '');
  return `${page}#s${FORMAT}=${letters}`;
}

/** The score in the end of an address, if that has one. It throws if it cannot be read. */
export async function scoreIn(hash: string): Promise<Score | undefined> {
  const [, kind, written] = /^#(score|s\d+)=(.*)$/s.exec(hash) ?? [];
  if (!kind) return undefined;
  // A lone `%`, as in `{a b}%4`, stays as it is, and so does `+`.
  if (kind === 'score')
    return {
      name: 'shared',
      text: new URLSearchParams(`text=${written.replace(/[+&]/g, encodeURIComponent)}`).get('text') ?? '',
    };
  if (kind !== `s${FORMAT}`) throw new Error('it was made by a newer strd');
  try {
    // Chat programs take in the full stop or the bracket that follows a link.
    const packed = fromBase64(
      written
        .replace(/%\w\w|[^\w-]/g, '')
        .replaceAll('-', '+')
        .replaceAll('_', '/'),
    );
    const json = await collected(
      new Blob([packed]).stream().pipeThrough(new DecompressionStream('deflate')),
      MOST_BYTES,
    );
    return checked(JSON.parse(await json.text()));
  } catch (cause) {
    throw cause instanceof RangeError
      ? cause
      : new Error('it is damaged, or was cut short. Ask for all of it again', { cause });
  }
}

function checked({ name, text, uses }: Record<string, unknown>): Score {
  if (typeof name !== 'string' || typeof text !== 'string') throw new TypeError('it has no score');
  const texts = Object.entries(uses ?? {}).filter((entry): entry is [string, string] => typeof entry[1] === 'string');
  return { name, text, uses: Object.fromEntries(texts) };
}
