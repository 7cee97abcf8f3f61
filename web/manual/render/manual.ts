// Renders the manual's Markdown as pages of the site. `build.js` calls it.

import { readContents } from './contents.ts';
import { Examples } from './examples.ts';
import { layOut, type Assets } from './layout.ts';
import { Links } from './links.ts';
import { readPages } from './pages.ts';

/** Gives the pages and their images, by their paths in the site. It throws if a link is broken. */
export function renderManual(
  repository: string,
  fullModule: BufferSource,
  assets: Assets,
): Record<string, string | Buffer> {
  const pages = readPages(repository);
  const contents = readContents(pages);
  const links = new Links(repository, pages);
  for (const page of pages.values()) links.rewrite(page);
  if (links.broken.length > 0) throw new Error(`The manual has broken links:\n${links.broken.join('\n')}`);
  const examples = new Examples(fullModule);
  for (const page of pages.values()) examples.rewrite(page);
  const written = [...pages.values()].map((page) => [page.path, layOut(page, contents, assets)]);
  return { ...Object.fromEntries(written), ...links.images };
}
