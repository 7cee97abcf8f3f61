// Asks before a pack that the score names is fetched, and shows how far that is.

import { button, element, fill } from '../editor/dom.ts';
import { messageOf } from '../engine/signal.ts';
import type { App } from './app.ts';
import { fetchPack, placesOf } from './packs.ts';

export function packOffer({ editor, sounds, notices }: App): HTMLElement {
  const bar = element('div', { class: 'bar pack-offer', role: 'status' });
  const declined = new Set<string>();
  let isFetching = false;
  let lacking: string[] = [];

  async function fetchIt(address: string): Promise<void> {
    const stopper = new AbortController();
    const progress = element('progress', { 'aria-label': 'Files fetched' });
    isFetching = true;
    fill(
      bar,
      element('p', {}, 'Fetching ', element('code', {}, address)),
      progress,
      button('Cancel', () => stopper.abort()),
    );
    try {
      const onProgress = (value: number, max: number): unknown => Object.assign(progress, { max, value });
      const missing = await fetchPack(address, sounds, { signal: stopper.signal, text: editor.text, onProgress });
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
    if (isFetching || (address && bar.querySelector('.is-asking code')?.textContent === address)) return;
    if (!address) return fill(bar);
    const decline = (): void => {
      declined.add(address);
      show();
    };
    fill(
      bar,
      element(
        'p',
        { class: 'is-asking' },
        'This score uses the pack ',
        element('code', {}, address),
        `. Fetch its sounds from ${hostOf(address)}?`,
      ),
      button('Fetch', () => fetchIt(address), { class: 'primary' }),
      button('Not now', decline),
    );
  }

  editor.checked.listen(({ packs }) => {
    lacking = packs;
    show();
  });
  return bar;
}
