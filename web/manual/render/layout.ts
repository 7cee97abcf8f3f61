// What surrounds the text of each page.

import type { Entry, Section } from './contents.ts';
import { escaped, toHtml } from './markdown.ts';
import { CONTENTS, EXAMPLES, addressOf, pathOf, type Page } from './pages.ts';

/** The files that every page needs, by their paths in the site. */
export interface Assets {
  style: string;
  script: string;
  player: string;
  lean: string;
  full: string;
}

/** A page with fewer headings than this has no list of them. */
const FEWEST_LISTED = 3;

export function layOut(page: Page, contents: Section[], assets: Assets): string {
  const to = (path: string): string => addressOf(path, page);
  const link = (source: string, label: string): string =>
    `<a href="${to(pathOf(source))}"${source === page.source ? ' aria-current="page"' : ''}>${label}</a>`;
  return `<!doctype html>
<html lang="en">
<head>
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<meta name="referrer" content="no-referrer">
<meta name="strd-lean" content="${to(assets.lean)}">
<meta name="strd-full" content="${to(assets.full)}">
<title>${escaped(page.title)} · strd</title>
<link rel="icon" href="${to('icon.svg')}">
<link rel="stylesheet" href="${to(assets.style)}">
<script src="${to(assets.script)}" data-player="${to(assets.player)}" data-offline="${to('offline.js')}"></script>
</head>
<body>
<header>
<a class="skip" href="#_text">Skip to the text</a>
<a class="name" href="${to(pathOf('README.md'))}">strd</a>
<nav aria-label="Site">${link(CONTENTS, 'Contents')}${link(EXAMPLES, 'Examples')}</nav>
<a class="editor" href="${to('index.html')}">Editor</a>
</header>
<div class="columns">
<nav class="pages" aria-label="Manual">${contents.map((section) => sectionList(section, page)).join('\n')}</nav>
<main id="_text">
${toHtml(page.tokens)}${neighbours(page, contents)}
</main>
${headingList(page)}
</div>
</body>
</html>
`;
}

function sectionList({ title, entries }: Section, current: Page): string {
  return `<p>${escaped(title)}</p>${entryList(entries, current)}`;
}

function entryList(entries: Entry[], current: Page): string {
  const items = entries.map(({ label, page, inside }) => {
    const isOpen = inside.length > 0 && (page === current || inside.some((entry) => entry.page === current));
    const mark = page === current ? ' aria-current="page"' : '';
    const link = `<a href="${addressOf(page.path, current)}"${mark}>${escaped(label)}</a>`;
    return `<li>${link}${isOpen ? entryList(inside, current) : ''}</li>`;
  });
  return `<ul>${items.join('')}</ul>`;
}

function headingList({ headings, source }: Page): string {
  const listed = headings.filter(({ level }) => level === 2);
  if (listed.length < FEWEST_LISTED || source === CONTENTS) return '';
  const items = listed.map(({ id, text }) => `<li><a href="#${escaped(id)}">${escaped(text)}</a></li>`);
  return `<nav class="headings" aria-label="On this page"><p>On this page</p><ul>${items.join('')}</ul></nav>`;
}

function neighbours(page: Page, contents: Section[]): string {
  const order = contents.flatMap(({ entries }) => entries).flatMap((entry) => [entry, ...entry.inside]);
  const at = order.findIndex((entry) => entry.page === page);
  if (at < 0) return '';
  const link = (entry: Entry | undefined, relation: string, word: string): string =>
    entry
      ? `<a rel="${relation}" href="${addressOf(entry.page.path, page)}"><small>${word}</small> ${escaped(entry.label)}</a>`
      : '';
  const links = link(order[at - 1], 'prev', 'Previous') + link(order[at + 1], 'next', 'Next');
  return `<nav class="neighbours" aria-label="Previous and next">${links}</nav>`;
}
