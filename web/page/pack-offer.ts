// Asks before a pack that the score names, or whose sounds it lacks, is fetched, and shows how far that is.

import { button, element, fill } from '../editor/dom.ts';
import { messageOf } from '../engine/signal.ts';
import type { KnownPack } from '../engine/types.ts';
import type { App } from './app.ts';
import { fetchPack, placesOf } from './packs.ts';

export function packOffer({ editor, sounds, notices }: App): HTMLElement {
  const bar = element('div', { class: 'bar pack-offer', role: 'status' });
  const declined = new Set<string>();
  let isFetching = false;
  let lacking: string[] = [];
  let known: KnownPack[] = [];
  let asked: string | undefined;

  const knownAt = (address: string): KnownPack | undefined =>
    known.find(({ pack }) => pack.address.toLowerCase() === address.toLowerCase());
  const isHuge = (address: string): boolean => knownAt(address)?.pack.megabytes === null;
  const nameOf = (address: string): HTMLElement => element('code', {}, knownAt(address)?.pack.name ?? address);

  async function fetchIt(address: string): Promise<void> {
    const stopper = new AbortController();
    const progress = element('progress', { 'aria-label': 'Files fetched' });
    isFetching = true;
    asked = undefined;
    fill(
      bar,
      element('p', {}, 'Fetching ', nameOf(address)),
      progress,
      button('Cancel', () => stopper.abort()),
    );
    try {
      const onProgress = (value: number, max: number): unknown => Object.assign(progress, { max, value });
      const fetching = { signal: stopper.signal, text: editor.text, takesOnlyNamed: isHuge(address), onProgress };
      const missing = await fetchPack(address, sounds, fetching);
      notices.tell(
        missing > 0
          ? `The pack is kept, but its server lacks ${missing} of its files.`
          : 'The pack is kept, and plays offline too.',
      );
      lacking = lacking.filter((other) => other !== address);
    } catch (error) {
      if (!stopper.signal.aborted) notices.tell(`I can't fetch the pack: ${messageOf(error)}.`);
    }
    isFetching = false;
    fill(bar);
    show();
  }

  function hostOf(address: string): string | undefined {
    try {
      return placesOf(address)[0].host;
    } catch {
      return undefined;
    }
  }

  function show(): void {
    const address = lacking.find((each) => !declined.has(each) && hostOf(each));
    if (isFetching || address === asked) return;
    asked = address;
    if (!address) return fill(bar);
    const terms = knownAt(address)?.terms;
    const decline = (): void => {
      declined.add(address);
      show();
    };
    fill(
      bar,
      element(
        'p',
        {},
        'This score uses the pack ',
        nameOf(address),
        terms ? ` (${terms})` : '',
        `. Fetch ${isHuge(address) ? 'the sounds that it names' : 'its sounds'} from ${hostOf(address)}?`,
      ),
      button('Fetch', () => fetchIt(address), { class: 'primary' }),
      button('Not now', decline),
    );
  }

  editor.checked.listen((checked) => {
    known = checked.known;
    const wanted = known.filter((each) => each.is_wanted && !checked.packs.some((other) => knownAt(other) === each));
    // A pack that is already kept would only bring the same files again.
    lacking = [...checked.packs, ...wanted.map(({ pack }) => pack.address).filter((address) => !sounds.packs[address])];
    show();
  });
  return bar;
}
