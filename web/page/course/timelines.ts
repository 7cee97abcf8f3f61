// The task's timeline over the learner's own.

import { element } from '../../editor/dom.ts';
import type { Bar, Timelines } from './types.ts';

const MOST_ROWS = 8;
const MOST_SPOKEN = 16;
/** Times are fractions that have been rounded. */
const SLACK = 1e-6;

/** Sounds that overlap go in different rows. */
function rowsOf(bars: Bar[]): Bar[][] {
  const rows: Bar[][] = [];
  for (const bar of [...bars].sort((a, b) => a.begin - b.begin || b.length - a.length)) {
    const isFree = (row: Bar[]): boolean => row.every(({ begin, length }) => begin + length <= bar.begin + SLACK);
    const free = rows.filter(isFree);
    const row = free.find((each) => each.at(-1)?.label === bar.label) ?? free.at(0);
    if (row) row.push(bar);
    else rows.push([bar]);
  }
  return rows.slice(0, MOST_ROWS);
}

function lane(name: string, bars: Bar[], cycles: number): HTMLElement {
  const share = (time: number): string => `${(100 * time) / cycles}%`;
  const drawn = ({ begin, length, label, differs }: Bar): HTMLElement => {
    const bar = element('span', { class: differs ? 'differs' : undefined, title: label }, label);
    Object.assign(bar.style, { left: share(begin), width: share(Math.min(length, cycles - begin)) });
    return bar;
  };
  const spoken = bars.slice(0, MOST_SPOKEN).map(({ label, differs }) => (differs ? `${label} (differs)` : label));
  const rows = element(
    'div',
    { class: 'rows', role: 'img', 'aria-label': `${name}: ${spoken.join(', ') || 'silence'}` },
    ...rowsOf(bars).map((row) => element('div', {}, ...row.map(drawn))),
  );
  rows.style.setProperty('--cycle', share(1));
  return element('div', { class: 'lane' }, element('span', { 'aria-hidden': 'true' }, name), rows);
}

export function timelines({ cycles, task, yours }: Timelines): HTMLElement {
  return element(
    'div',
    { class: 'timelines' },
    task && lane('Task', task, cycles),
    lane('Yours', yours, cycles),
    element('small', { class: 'quiet' }, cycles === 1 ? 'one cycle' : `${cycles} cycles`),
  );
}
