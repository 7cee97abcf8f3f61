// Reads Markdown as GitHub does, and writes it as HTML.

import Slugger from 'github-slugger';
import markdownIt, { type Token } from 'markdown-it';

export interface Heading {
  level: number;
  id: string;
  text: string;
}

export interface Parsed {
  title: string;
  headings: Heading[];
  tokens: Token[];
}

const markdown = markdownIt({ html: true });
const { rules } = markdown.renderer;

export const escaped = markdown.utils.escapeHtml;

/** Raw HTML is recognised only so that its comments can be left out. The rest is shown as text. */
function rawAsText({ content }: Token): string {
  return escaped(content.replace(/<!--.*?-->/gs, '').trim());
}

rules.html_inline = (tokens, at) => rawAsText(tokens[at]);
rules.html_block = (tokens, at) => rawAsText(tokens[at]).replace(/.+/s, '<p>$&</p>\n');
rules.table_open = () => '<div class="table"><table>\n';
rules.table_close = () => '</table></div>\n';
rules.fence = (tokens, at) => {
  const { meta, info, content } = tokens[at];
  if (typeof meta?.html === 'string') return meta.html;
  // Few fonts of fixed width have the Braille dots that curves are drawn with, so each is given its width.
  const text = escaped(content).replace(/[\u2800-\u28ff]/g, '<span class="dots">$&</span>');
  return `<pre${info === 'text' ? ' class="drawing"' : ''}><code>${text}</code></pre>\n`;
};
rules.heading_close = (tokens, at) => {
  const { tag } = tokens[at];
  const id = escaped(String(tokens[at - 2].attrGet('id')));
  // It is only for the pointer. The list of a page's headings has the same links.
  const mark = `<a class="mark" href="#${id}" aria-hidden="true" tabindex="-1"></a>`;
  return `${tag === 'h1' ? '' : mark}</${tag}>\n`;
};

export function textOf(tokens: Token[]): string {
  return tokens.map(({ type, content }) => (type === 'text' || type === 'code_inline' ? content : '')).join('');
}

export function parse(text: string): Parsed {
  const tokens = markdown.parse(text, {});
  const slugger = new Slugger();
  const headings: Heading[] = [];
  for (const [at, token] of tokens.entries()) {
    // Markdown has no table without headings, so they are left empty. An empty one heads nothing.
    if (token.type === 'th_open' && !tokens[at + 1].content) token.tag = tokens[at + 2].tag = 'td';
    if (token.type !== 'heading_open') continue;
    const words = textOf(tokens[at + 1].children ?? []);
    const id = slugger.slug(words);
    token.attrSet('id', id);
    headings.push({ level: Number(token.tag.slice(1)), id, text: words });
  }
  return { title: headings.at(0)?.text ?? '', headings, tokens };
}

/** A fence whose `meta` has `html` is written as that. */
export function toHtml(tokens: Token[]): string {
  return markdown.renderer.render(tokens, markdown.options, {});
}

/** The tokens of a link round some code. */
export function linkedCode(code: string, address: string): Token[] {
  return markdown.parseInline(`[\`${code}\`](<${address}>)`, {})[0].children ?? [];
}
