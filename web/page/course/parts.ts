// Lays out the parts of a lesson. They are plain data, so a teacher's text cannot become markup.

import { element, type Child } from '../../editor/dom.ts';
import type { Part, Prose, Run } from './types.ts';

function run({ text, is_code: isCode, is_bold: isBold, is_italic: isItalic, link }: Run): Child {
  let shown: Child = isCode ? element('code', {}, text) : text;
  if (isItalic) shown = element('em', {}, shown);
  if (isBold) shown = element('strong', {}, shown);
  return link ? element('a', { href: link, target: '_blank', rel: 'noopener noreferrer' }, shown) : shown;
}

function table([head = [], ...rows]: Run[][][]): HTMLElement {
  const row = (tag: 'th' | 'td', cells: Run[][]): HTMLElement =>
    element('tr', {}, ...cells.map((cell) => element(tag, {}, ...cell.map(run))));
  return element('table', {}, row('th', head), ...rows.map((cells) => row('td', cells)));
}

/** `example` lays out a score that can be played. */
export function layOut(parts: Part[], example: (code: string) => HTMLElement): HTMLElement[] {
  const shown: HTMLElement[] = [];
  /** The lists that the next item may go into, outermost first. */
  let lists: HTMLElement[] = [];

  function addProse({ role, runs }: Prose): void {
    if (role.is !== 'item') {
      const tag = ({ title: 'h4', heading: 'h4', paragraph: 'p', quote: 'blockquote' } as const)[role.is];
      shown.push(element(tag, {}, ...runs.map(run)));
      return;
    }
    const tag = role.number === null ? 'ul' : 'ol';
    lists = lists.slice(0, role.depth + 1);
    if (lists[role.depth]?.localName !== tag) {
      lists = lists.slice(0, role.depth);
      const [list, outer] = [element(tag), lists.at(-1)?.lastElementChild];
      if (outer) outer.append(list);
      else shown.push(list);
      lists.push(list);
    }
    lists.at(-1)?.append(element('li', { value: role.number ?? undefined }, ...runs.map(run)));
  }

  for (const part of parts) {
    if (!('prose' in part) || part.prose.role.is !== 'item') lists = [];
    if ('prose' in part) addProse(part.prose);
    else if ('table' in part) shown.push(table(part.table));
    else if ('code' in part) shown.push(example(part.code));
    else shown.push(element('pre', { class: 'example' }, part.text));
  }
  return shown;
}
