// Makes the links and images of a page lead to the right places in the site.

import { existsSync, readFileSync } from 'node:fs';
import { join, posix } from 'node:path';
import { deflateSync } from 'node:zlib';

import type { Token } from 'markdown-it';

import { linkedCode } from './markdown.ts';
import { EXAMPLES, addressOf, pathOf, type Page, type Pages } from './pages.ts';

const OTHER_SITE = /^(https?:\/\/|mailto:)/;
/** The kinds that `strd web` serves. */
const IMAGE = /\.(png|jpe?g|gif|webp|svg)$/;

/** The file of the repository that a link on a page names, and its anchor. */
export function targetOf(link: string, page: Page): { file: string; anchor: string } {
  const [path, anchor = ''] = link.split('#').map(decodeURIComponent);
  const start = path.startsWith('/') ? '.' : posix.dirname(page.source);
  return { file: path ? posix.join(start, path) : page.source, anchor };
}

/** The address that opens a score in the editor. `docs/formats.md` has its format. */
export function editorLink(name: string, text: string, page: Page): string {
  return `${addressOf('index.html', page)}#s1=${deflateSync(JSON.stringify({ name, text })).toString('base64url')}`;
}

export class Links {
  /** Those that the pages show, by their paths in the site. */
  readonly images: Record<string, Buffer> = {};
  readonly broken: string[] = [];
  readonly #repository: string;
  readonly #pages: Pages;

  constructor(repository: string, pages: Pages) {
    this.#repository = repository;
    this.#pages = pages;
  }

  rewrite(page: Page): void {
    for (const line of page.tokens) {
      if (!line.children) continue;
      if (page.source === EXAMPLES) line.children = this.#withPiecesLinked(line.children);
      for (const [at, token] of line.children.entries()) {
        if (token.type === 'image') this.#placeImage(token, page);
        if (token.type !== 'link_open') continue;
        const address = this.#addressFor(String(token.attrGet('href')), page);
        const end = line.children.slice(at).find(({ type }) => type === 'link_close');
        if (address !== undefined) token.attrSet('href', address);
        else if (end) token.hidden = end.hidden = true;
      }
    }
  }

  /** The list of pieces gives only their names. */
  #withPiecesLinked(tokens: Token[]): Token[] {
    return tokens.flatMap((token) => {
      const file = `${token.content}.strd`;
      const isPiece = token.type === 'code_inline' && token.level === 0 && this.#has(`examples/${file}`);
      return isPiece ? linkedCode(token.content, file) : token;
    });
  }

  /** Nothing, if the site has nothing to show for it. */
  #addressFor(link: string, page: Page): string | undefined {
    if (OTHER_SITE.test(link)) return link;
    const { file, anchor } = targetOf(link, page);
    const target = this.#pages.get(file) ?? this.#pages.get(posix.join(file, 'README.md'));
    if (target) {
      if (!anchor) return addressOf(target.path, page);
      if (!target.headings.some(({ id }) => id === anchor))
        this.broken.push(`${page.source}: ${link} names no heading`);
      return `${target === page ? '' : addressOf(target.path, page)}#${encodeURIComponent(anchor)}`;
    }
    if (!this.#has(file)) this.broken.push(`${page.source}: ${link} names no file`);
    else if (file.endsWith('.strd')) return editorLink(posix.basename(file, '.strd'), String(this.#read(file)), page);
    else if (IMAGE.test(file)) return this.#keepImage(file, page);
    else if (file === 'LICENSE') return addressOf('licences.txt', page);
    return undefined;
  }

  #placeImage(token: Token, page: Page): void {
    const link = String(token.attrGet('src'));
    const { file } = targetOf(link, page);
    if (!IMAGE.test(file) || !this.#has(file)) {
      this.broken.push(`${page.source}: ${link} names no image of the repository`);
      return;
    }
    token.attrSet('src', this.#keepImage(file, page));
  }

  #keepImage(file: string, page: Page): string {
    this.images[pathOf(file)] = this.#read(file);
    return addressOf(pathOf(file), page);
  }

  #has(file: string): boolean {
    return !file.startsWith('..') && existsSync(join(this.#repository, file));
  }

  #read(file: string): Buffer {
    return readFileSync(join(this.#repository, file));
  }
}
