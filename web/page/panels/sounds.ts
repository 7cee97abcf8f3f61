// Every sound, to search, hear and put in the score, and those that the user has added.

import { button, element, fill, icon, type Child } from '../../editor/dom.ts';
import { coalesced } from '../../engine/signal.ts';
import type { App } from '../app.ts';
import { SOUND_ENDINGS, addFiles, chosenFiles } from '../dropping.ts';
import { PACKS_FOLDER } from '../sounds.ts';
import { fileButton, fillWith, previewButton, searchBox, type Panel, type Panels } from './panels.ts';

/** A longer list asks to be searched. */
const MOST_LISTED = 300;

interface Sound {
  listed: { name: string; variants: number; pitched: boolean; from: string; about: string };
  code: string;
  demonstration: string;
  cycles: number;
}

const isInBank = ({ listed }: Sound): boolean => listed.name.includes('_');

const GROUPS: [title: string, has: (sound: Sound) => boolean][] = [
  ['Your samples', ({ listed }) => listed.from === 'samples'],
  ['Drums and loops', (sound) => sound.listed.from === 'built-in' && !sound.listed.pitched && !isInBank(sound)],
  ['Instruments', ({ listed }) => listed.from === 'built-in' && listed.pitched],
  ['Synths and noise', ({ listed }) => listed.from === 'synth'],
  ['Drum machines', (sound) => sound.listed.from === 'built-in' && isInBank(sound)],
  ['General MIDI', ({ listed }) => listed.from === 'general-midi'],
];

export function soundsPanel(app: App, panels: Panels): Panel {
  const { engine, editor, sounds } = app;
  const found = element('div');
  const kept = element('div');
  const showFound = coalesced(() => fillWith(found, listing(search.value)));
  const search = searchBox('Search: kick, bass, bell…', showFound);

  /** As a track of its own at the end, where it can break nothing. */
  function addTrack({ listed, code }: Sound): void {
    const { view } = editor;
    const insert = `${view.state.doc.line(view.state.doc.lines).text.trim() ? '\n' : ''}$: ${listed.pitched ? `note [c3 e3 g3 e3] # ${code}` : code}\n`;
    const end = view.state.doc.length;
    view.dispatch({
      changes: { from: end, insert },
      selection: { anchor: end + insert.length - 1 },
      scrollIntoView: true,
      userEvent: 'input',
    });
    panels.uncoverScore();
    view.focus();
  }

  function list(all: Sound[]): Child[] {
    const rows = all.slice(0, MOST_LISTED).map((sound) => {
      const { name, variants, about } = sound.listed;
      const label = element(
        'span',
        { class: 'item' },
        element('code', {}, name),
        element('span', {}, variants > 1 && sound.listed.from !== 'samples' ? `${about}; ${variants} variants` : about),
      );
      const add = button('Add', () => addTrack(sound), { class: 'plain', 'aria-label': `Add ${name} to the score` });
      return element('li', {}, previewButton(app, name, sound.demonstration, sound.cycles), label, add);
    });
    return [
      element('ul', { class: 'list' }, ...rows),
      all.length > MOST_LISTED &&
        element('p', { class: 'quiet' }, `Search to find the other ${all.length - MOST_LISTED}.`),
    ];
  }

  async function listing(question: string): Promise<Child[]> {
    const all = await engine.assistant.ask<Sound[]>({ assist: { sounds: { question } } });
    if (question.trim())
      return [
        element(
          'p',
          { class: 'quiet', role: 'status' },
          all.length > 0 ? `${all.length} found.` : 'I have no sound like that.',
        ),
        ...list(all),
      ];
    const groups = GROUPS.map(([title, has]) => ({ title, members: all.filter(has) })).filter(
      ({ members }) => members.length > 0,
    );
    return groups.map(({ title, members }, index) =>
      element(
        'details',
        { open: index === 0 },
        element('summary', {}, `${title} (${members.length})`),
        ...list(members),
      ),
    );
  }

  function showKept(): void {
    const rows = [...sounds.summary()].slice(0, MOST_LISTED).map(([path, bytes]) => {
      const [folder, written] = path.split('/');
      const name = folder === PACKS_FOLDER ? decodeURIComponent(written) : written;
      const size = bytes < 1e6 ? `${Math.ceil(bytes / 1e3)} kB` : `${(bytes / 1e6).toFixed(1)} MB`;
      const remove = (): unknown => confirm(`Remove ${name} from this browser?`) && sounds.remove(path);
      return element(
        'li',
        {},
        element('span', { class: 'item' }, element('strong', {}, name), element('span', {}, size)),
        button(icon('remove'), remove, { class: 'plain', 'aria-label': `Remove ${name}` }),
      );
    });
    fill(kept, rows.length > 0 && element('ul', { class: 'list' }, ...rows));
  }

  function show(): void {
    if (!found.isConnected) return;
    showKept();
    void showFound();
  }

  sounds.changed.listen(show);
  const take = (input: HTMLInputElement): unknown => addFiles(app, chosenFiles(input));
  const own = [
    element('h3', {}, 'Your own sounds'),
    element(
      'p',
      { class: 'quiet' },
      'Drop sound files, folders or a SoundFont anywhere on the page. They are kept in this browser, and play by name.',
    ),
    element(
      'div',
      { class: 'actions' },
      fileButton('Add files', { accept: SOUND_ENDINGS.map((ending) => `.${ending}`).join(), multiple: true }, take),
      fileButton('Add a folder', { webkitdirectory: true }, take),
    ),
  ];
  return { title: 'Sounds', icon: 'sounds', element: element('div', {}, search, found, ...own, kept), show };
}
