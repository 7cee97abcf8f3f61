// Which files are the manual's pages, and where each goes.

import { readFileSync, readdirSync } from 'node:fs';
import { join, posix, sep } from 'node:path';

import { parse, type Parsed } from './markdown.ts';

export interface Page extends Parsed {
  /** Its Markdown file, from the top of the repository. */
  source: string;
  /** From the top of the site. */
  path: string;
}

/** By their sources. */
export type Pages = Map<string, Page>;

export const CONTENTS = 'docs/README.md';
export const EXAMPLES = 'examples/README.md';

const OUTSIDE_DOCS: Record<string, string> = {
  'README.md': 'manual/about.html',
  'CONTRIBUTING.md': 'manual/contributing.html',
  [EXAMPLES]: 'manual/examples.html',
};

/** Where a file of the repository goes in the site. */
export function pathOf(source: string): string {
  const inside = source.replace(/^docs\//, '').replace(/(^|\/)README\.md$/, '$1index.md');
  return OUTSIDE_DOCS[source] ?? `manual/${inside.replace(/\.md$/, '.html')}`;
}

/** The address of a file of the site, as one page must write it. */
export function addressOf(path: string, from: Page): string {
  return posix.relative(posix.dirname(from.path), path).split('/').map(encodeURIComponent).join('/');
}

export function readPages(repository: string): Pages {
  const files = readdirSync(join(repository, 'docs'), { recursive: true, encoding: 'utf8' });
  const docs = files.filter((file) => file.endsWith('.md')).map((file) => `docs/${file.replaceAll(sep, '/')}`);
  const pages: Pages = new Map();
  for (const source of [...Object.keys(OUTSIDE_DOCS), ...docs.sort()]) {
    const path = pathOf(source);
    const rival = [...pages.values()].find((page) => page.path === path);
    if (rival) throw new Error(`${rival.source} and ${source} would both be ${path}`);
    pages.set(source, { source, path, ...parse(readFileSync(join(repository, source), 'utf8')) });
  }
  return pages;
}
