// Turns each block of strd into an example that can be played. strd itself colours it, and says whether it can be heard.

import type { Checked, HelpEntry } from '../../engine/types.ts';
import { HUES, Strd } from '../../strd.js';
import { editorLink } from './links.ts';
import { escaped } from './markdown.ts';
import type { Page } from './pages.ts';

/** What an example needs that the manual cannot give it, by the code of its mistake. */
const NEEDS: Record<string, string> = {
  'output-not-available': 'It plays through another instrument or program.',
  'missing-file': 'It needs a file of your own.',
  'missing-folder': 'It needs a folder of your own.',
  'missing-pack': 'It needs a pack of sounds.',
};
/** An event with none of these is only a message, or a plain value. */
const SOUNDING = ['s', 'note', 'n', 'freq'];
const CYCLES_LOOKED_AT = 4;

export class Examples {
  readonly #strd: Strd;

  constructor(fullModule: BufferSource) {
    this.#strd = new Strd(new WebAssembly.Module(fullModule));
  }

  rewrite(page: Page): void {
    let heading = '';
    let count = 0;
    for (const [at, token] of page.tokens.entries()) {
      if (token.type === 'heading_open') heading = page.tokens[at + 1].content;
      if (token.type === 'fence' && token.info.trim() === 'strd')
        token.meta = { html: this.#html(token.content.trimEnd(), ++count, heading, page) };
    }
  }

  #html(code: string, number: number, heading: string, page: Page): string {
    const score = this.#audible(code, heading);
    const hindrance = this.#hindrance(score);
    const name = page.headings.find(({ text }) => text === heading)?.id || 'example';
    const link = editorLink(name, score, page);
    // A screen reader's list of a page's buttons would otherwise say only "Play".
    const which = `<span class="unseen"> example ${number}</span>`;
    const play = `<button type="button" class="play"><span>Play</span>${which}</button>`;
    const remark = hindrance ?? (score === code ? '' : 'Play turns these values into sound.');
    return `<div class="example" data-name="${escaped(name)}"${score === code ? '' : ` data-score="${escaped(score)}"`}>
<pre><code>${this.#coloured(code)}</code></pre>
<div class="tools">${hindrance ? '' : play}<p>${remark}</p><a href="${link}">Open${which} in the editor</a></div>
</div>\n`;
  }

  /** Some examples in the reference are bare values. The help has a way to hear each. */
  #audible(code: string, heading: string): string {
    const bare = code.replace(/\n\/\/ same as: .*/s, '');
    // A name with an ending, such as `add.in`, has no heading of its own.
    const names = [heading, ...(bare.match(/[a-z]+\.[a-z]+/g) ?? [])];
    const entries = names.map((name) => this.#strd.ask({ assist: { entry: { name } } }) as HelpEntry | null);
    const audible = entries.flatMap((entry) => entry?.examples ?? []).find((each) => each.code === bare)?.audible;
    return audible && audible !== bare ? audible : code;
  }

  /** Why it cannot be heard here. Any other mistake is for the editor to explain. */
  #hindrance(text: string): string | undefined {
    const { mistakes } = this.#strd.ask({ assist: { check: { name: 'example', text } } }) as Checked;
    const need = mistakes.find(({ code }) => code in NEEDS);
    if (need) return NEEDS[need.code];
    const { events } = this.#strd.query(text, { to: CYCLES_LOOKED_AT });
    const sounds = events.some(({ value }) => SOUNDING.some((control) => control in Object(value)));
    return events.length > 0 && !sounds ? 'It makes no sound by itself.' : undefined;
  }

  #coloured(text: string): string {
    const { tokens } = this.#strd.ask({ colours: { text } }) as { tokens: number[] };
    const bytes = Buffer.from(text);
    const part = (start: number, end?: number): string => escaped(bytes.toString('utf8', start, end));
    let html = '';
    let done = 0;
    for (let at = 0; at < tokens.length; at += 3) {
      const [start, end, hue] = tokens.slice(at, at + 3);
      html += `${part(done, start)}<span class="strd-${HUES[hue]}">${part(start, end)}</span>`;
      done = end;
    }
    return html + part(done);
  }
}
