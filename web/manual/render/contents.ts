// The order of the pages, which is that of the links on the contents page.

import { posix } from 'node:path';

import { targetOf } from './links.ts';
import { textOf } from './markdown.ts';
import { CONTENTS, type Page, type Pages } from './pages.ts';

export interface Entry {
  label: string;
  page: Page;
  /** If it is the index of a folder, the other pages there. */
  inside: Entry[];
}

export interface Section {
  title: string;
  entries: Entry[];
}

/** It must be called before the links are rewritten. */
export function readContents(pages: Pages): Section[] {
  const contents = pages.get(CONTENTS);
  if (!contents) throw new Error(`there is no ${CONTENTS}`);
  const sections = sectionsOf(contents, pages);
  for (const entry of sections.flatMap(({ entries }) => entries)) {
    if (posix.basename(entry.page.path) !== 'index.html') continue;
    const linked = sectionsOf(entry.page, pages).flatMap(({ entries }) => entries);
    entry.inside = linked.filter(({ page }) => posix.dirname(page.path) === posix.dirname(entry.page.path));
  }
  return sections;
}

/** The first link to each other page, under the headings of an index. */
function sectionsOf(index: Page, pages: Pages): Section[] {
  const sections: Section[] = [];
  const seen = new Set([index]);
  for (const [at, token] of index.tokens.entries()) {
    if (token.type === 'heading_open' && token.tag === 'h2')
      sections.push({ title: textOf(index.tokens[at + 1].children ?? []), entries: [] });
    const [section, line] = [sections.at(-1), token.children ?? []];
    for (const [start, link] of line.entries()) {
      const page = link.type === 'link_open' && pages.get(targetOf(String(link.attrGet('href')), index).file);
      if (!section || !page || seen.has(page)) continue;
      seen.add(page);
      const end = line.findIndex(({ type }, place) => place > start && type === 'link_close');
      section.entries.push({ label: textOf(line.slice(start, end)), page, inside: [] });
    }
  }
  return sections.filter(({ entries }) => entries.length > 0);
}
