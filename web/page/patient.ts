// Asks a busy server again, after as long as it says.

const BUSY = [408, 429, 500, 502, 503, 504];
const MOST_TRIES = 6;
const LONGEST_WAIT = 5 * 60_000;

/** In milliseconds. `Retry-After` is seconds or a date, and a page sees it only if the server allows. */
function waitAfter({ headers }: Response, tries: number): number {
  const asked = headers.get('retry-after')?.trim() ?? '';
  const wait = /^\d+$/.test(asked) ? 1000 * Number(asked) : Date.parse(asked) - Date.now();
  return Number.isNaN(wait) ? 500 * 2 ** tries : wait;
}

function sleep(milliseconds: number, signal: AbortSignal): Promise<void> {
  return new Promise((resolve) => {
    setTimeout(resolve, milliseconds);
    signal.addEventListener('abort', () => resolve(), { once: true });
  });
}

export async function fetchPatiently(url: URL, signal: AbortSignal): Promise<Response> {
  for (let tries = 1; ; tries++) {
    const response = await fetch(url, { signal, credentials: 'omit' });
    const wait = waitAfter(response, tries);
    if (!BUSY.includes(response.status) || tries === MOST_TRIES || wait > LONGEST_WAIT) return response;
    await sleep(wait, signal);
  }
}
