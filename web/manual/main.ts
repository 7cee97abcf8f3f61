// The script of every page of the manual. It is small: the editor and the engine come with the first click on Play.

import { messageOf } from '../engine/signal.ts';
import { remembered } from '../page/database.ts';

/** Keeping the site for offline use waits this many milliseconds, so that the page and a first Play come first. */
const QUIET_START = 3000;

const { player = '', offline = '' } = document.currentScript?.dataset ?? {};

async function press(button: HTMLElement, example: HTMLElement): Promise<void> {
  // A file may fetch no other, but the editor has a way round that.
  if (location.protocol === 'file:') return example.querySelector('a')?.click();
  const remark = example.querySelector('.tools p') as HTMLElement;
  remark.role = 'status';
  button.classList.add('is-waiting');
  try {
    const { toggle } = (await import(new URL(player, location.href).href)) as typeof import('./player.ts');
    await toggle(example);
  } catch (error) {
    remark.textContent = `I can't load the player: ${messageOf(error)}. Reload the page to try again.`;
  } finally {
    button.classList.remove('is-waiting');
  }
}

/** The keyboard must reach what has to be scrolled, and need not stop at the rest. */
function letKeysScroll(): void {
  const observer = new ResizeObserver((changes) => {
    for (const { target } of changes) {
      if (target.scrollWidth > target.clientWidth) target.setAttribute('tabindex', '0');
      else target.removeAttribute('tabindex');
    }
  });
  document.querySelectorAll('main pre, .table').forEach((block) => observer.observe(block));
}

function showPlaceInContents(): void {
  const list = document.querySelector('.pages');
  const current = list?.querySelector<HTMLElement>('[aria-current]');
  if (list && current) list.scrollTop = current.offsetTop - list.clientHeight / 2;
}

// These are the editor's own settings. They are applied before anything is drawn.
for (const name of ['theme', 'text']) document.documentElement.dataset[name] = remembered('localStorage', name) ?? '';

addEventListener('click', ({ target }) => {
  const button = target instanceof Element ? target.closest<HTMLElement>('button.play') : null;
  const example = button?.closest<HTMLElement>('.example');
  if (button && example) void press(button, example);
});
addEventListener('DOMContentLoaded', () => {
  letKeysScroll();
  showPlaceInContents();
});
addEventListener('load', () => {
  // Where a browser refuses, as it does over plain http, the manual only needs the network again next time.
  setTimeout(() => navigator.serviceWorker?.register(offline).catch(() => undefined), QUIET_START);
});
