// Makes files of the score, or of all that has been played.

import { zipSync } from 'fflate';

import { button, element, fill, prose } from '../../editor/dom.ts';
import { messageOf } from '../../engine/signal.ts';
import { Abandoned } from '../../engine/thread.ts';
import type { App } from '../app.ts';
import { download } from '../bytes.ts';
import type { Panel } from './panels.ts';

const NOTHING_PLAYED = 'nothing has been played yet';

export function exportPanel({ engine, editor }: App, template: () => Promise<string>): Panel {
  const helper = engine.helper();
  const cycles = element('input', { type: 'number', min: 1, max: 10_000, value: 8, 'aria-label': 'Cycles' });
  const ofScore = element('input', { type: 'radio', name: 'source', checked: true });
  const isLevelled = element('input', { type: 'checkbox' });
  const lufs = element('input', { type: 'number', min: -60, max: -5, value: -14, 'aria-label': 'LUFS' });
  const outcome = element('div', { role: 'status' });
  const choices = element('fieldset', { class: 'choices' }, element('legend', {}, 'As'));

  function source(): object {
    if (ofScore.checked) {
      if (!(cycles.valueAsNumber > 0)) throw new Error('give a number of cycles above zero');
      return { score: { document: editor.document(), cycles: cycles.valueAsNumber } };
    }
    return { performance: { name: editor.name, journal: journal() } };
  }

  function loudness(): number | null {
    if (!isLevelled.checked) return null;
    if (Number.isNaN(lufs.valueAsNumber)) throw new Error('give a loudness, such as -14');
    return lufs.valueAsNumber;
  }

  function journal(): string {
    const text = engine.player.journal();
    if (!text) throw new Error(NOTHING_PLAYED);
    return text;
  }

  async function make(format: object | string, ending: string): Promise<string[]> {
    const { reply, files } = await helper.askForFiles<{ names: string[]; notices: string[] }>({
      export: { source: source(), format, lufs: loudness() },
    });
    const named = Object.fromEntries(reply.names.map((name, index) => [name, files[index]]));
    download(
      `${editor.name}.${ending}`,
      ending === 'zip' ? (zipSync(named, { level: 0 }) as Uint8Array<ArrayBuffer>) : files[0],
    );
    return reply.notices;
  }

  async function makePage(): Promise<string[]> {
    return make({ page: { template: await template() } }, 'html');
  }

  function saveJournal(): string[] {
    download(`${editor.name}.journal`, journal());
    return [];
  }

  function choice(name: string, about: string, work: () => Promise<string[]> | string[]): HTMLElement {
    const run = async (): Promise<void> => {
      if (choices.ariaBusy === 'true') return;
      const progress = element('progress', { 'aria-label': 'Done so far' });
      helper.onProgress = (share) => (progress.value = share);
      choices.ariaBusy = 'true';
      fill(
        outcome,
        element(
          'div',
          { class: 'actions' },
          progress,
          button('Cancel', () => helper.abandon()),
        ),
      );
      try {
        const notices = await work();
        fill(
          outcome,
          element('p', {}, 'Done. It is with your downloads.'),
          ...notices.map((notice) => element('p', { class: 'quiet' }, ...prose(notice))),
        );
      } catch (error) {
        fill(
          outcome,
          element(
            'p',
            {},
            ...prose(error instanceof Abandoned ? 'Cancelled.' : `I can't export it: ${messageOf(error)}.`),
          ),
        );
      }
      choices.ariaBusy = 'false';
    };
    return button([element('strong', {}, name), element('span', {}, about)], run, { class: 'item' });
  }

  choices.append(
    choice('WAV', 'The sound, as one file', () => make('wav', 'wav')),
    choice('Opus', 'The sound, small enough to send to someone', () => make('opus', 'opus')),
    choice('Stems', 'A WAV file for each track, in a zip', () => make('stems', 'zip')),
    choice('MIDI file', 'The notes, for another music program', () => make('midi', 'mid')),
    choice('Web page', 'One file with its samples, that plays and can be edited offline', makePage),
    choice('Journal', 'Every edit with its time, for strd at a terminal', saveJournal),
  );
  const what = element(
    'fieldset',
    {},
    element('legend', {}, 'What'),
    element('div', { class: 'actions' }, element('label', {}, ofScore, 'The score, for'), cycles, 'cycles'),
    element('label', {}, element('input', { type: 'radio', name: 'source' }), 'All that I have played, edits and all'),
    element('div', { class: 'actions' }, element('label', {}, isLevelled, 'At a loudness of'), lufs, 'LUFS'),
  );
  return { title: 'Export', icon: 'export', element: element('div', {}, what, choices, outcome) };
}
