// Takes in files that are dropped on the page or chosen in a panel: scores, lessons, sounds, folders and SoundFonts.

import { messageOf } from '../engine/signal.ts';
import type { App } from './app.ts';
import { MOST_SCORE_BYTES, megabytes, textOf } from './bytes.ts';
import { tidyName, type Score } from './scores.ts';
import { SAMPLES_FOLDER, type NamedBlob } from './sounds.ts';

const FONT_ENDINGS = ['sf2', 'sf3'];
export const SOUND_ENDINGS = [
  ...'wav wave rf64 aif aiff aifc flac ogg oga mp3 m4a aac opus sfz'.split(' '),
  ...FONT_ENDINGS,
];
const SFZ_PART_ENDINGS = ['sfzh', 'inc', 'txt'];
const MOST_FILES = 20_000;
const MOST_SCORES = 200;
/** Deeper than sounds are played from, so that the library can tell of what lies too deep. */
const DEEPEST = 12;
const NO_LESSON = /(^|\/)(readme|licen[cs]e|changelog|contributing|credits)[^/]*$/i;

function endingOf({ path }: NamedBlob): string {
  return path.split('.').at(-1)?.toLowerCase() ?? '';
}

export function chosenFiles(input: HTMLInputElement): NamedBlob[] {
  const files = [...(input.files ?? [])].map((file) => ({ path: file.webkitRelativePath || file.name, blob: file }));
  // The same file can then be chosen again.
  input.value = '';
  return files;
}

async function walk(entry: FileSystemEntry, depth: number, found: NamedBlob[]): Promise<void> {
  if (entry.isFile) {
    const blob = await new Promise<File>((resolve, reject) => (entry as FileSystemFileEntry).file(resolve, reject));
    found.push({ path: entry.fullPath.slice(1), blob });
    return;
  }
  const reader = (entry as FileSystemDirectoryEntry).createReader();
  // It gives a hundred at a time.
  const next = (): Promise<FileSystemEntry[]> => new Promise((resolve, reject) => reader.readEntries(resolve, reject));
  for (let batch; depth < DEEPEST && found.length <= MOST_FILES && (batch = await next()).length > 0;) {
    for (const inner of batch.filter(({ name }) => !name.startsWith('.'))) await walk(inner, depth + 1, found);
  }
}

async function droppedFiles(transfer: DataTransfer): Promise<NamedBlob[]> {
  // The list is gone once the event is over.
  const items = [...transfer.items].map((item) => ({ entry: item.webkitGetAsEntry(), file: item.getAsFile() }));
  const found: NamedBlob[] = [];
  for (const { entry, file } of items) {
    if (entry?.isDirectory) await walk(entry, 0, found);
    else if (file) found.push({ path: file.name, blob: file });
  }
  return found;
}

async function addScores({ scores, notices }: App, files: NamedBlob[]): Promise<void> {
  let last: Score | undefined;
  for (const { path, blob } of files) {
    const name = tidyName(
      path
        .split('/')
        .at(-1)
        ?.replace(/\.txt$/i, '') ?? '',
    );
    const text = blob.size > MOST_SCORE_BYTES ? undefined : (await textOf(blob)).replace(/\r\n?/g, '\n');
    if (text === undefined || text.includes('\0')) {
      notices.tell(
        text
          ? `\`${path}\` is not a score: it is not text.`
          : `\`${path}\` is too long: the limit is ${megabytes(MOST_SCORE_BYTES)}.`,
      );
      continue;
    }
    last = scores.saved.find((saved) => saved.name === name && saved.text === text) ?? { name, text };
    if (!last.stamp) await scores.keep(last);
  }
  if (last) scores.open(last);
}

/** A tuning is kept with the score that is open, as the files of a shared page are. */
async function addTunings({ scores, notices }: App, files: NamedBlob[]): Promise<void> {
  for (const { path, blob } of files) {
    if (blob.size > MOST_SCORE_BYTES) throw new Error(`\`${path}\` is longer than ${megabytes(MOST_SCORE_BYTES)}`);
    const name = path.replace(/.*\//, '');
    scores.current.uses = { ...scores.current.uses, [name]: await textOf(blob) };
    await scores.keep(scores.current);
    notices.tell(`Kept with this score. Play in it with \`# xen '${name}'\`.`);
  }
}

async function addSounds({ engine, sounds, notices }: App, files: NamedBlob[]): Promise<void> {
  const names = async (): Promise<{ listed: { from: string }; code: string }[]> =>
    engine.assistant.ask({ assist: { sounds: { question: '' } } });
  const before = new Set((await names()).filter(({ listed }) => listed.from === 'samples').map(({ code }) => code));
  // A folder called `samples`, alone or in a project, holds sounds and is no bank of them.
  const inside = (path: string): string => path.replace(/^([^/]+\/)?samples\//i, '');
  await sounds.add(files.map(({ path, blob }) => ({ path: `${SAMPLES_FOLDER}/${inside(path)}`, blob })));
  const added = (await names()).filter(({ listed, code }) => listed.from === 'samples' && !before.has(code));
  const more = added.length > 1 ? ` The Sounds panel has ${added.length - 1} more.` : '';
  if (added.length > 0) notices.tell(`Kept. Play it with \`${added[0].code}\`.${more}`);
  else if (files.some((file) => FONT_ENDINGS.includes(endingOf(file))))
    notices.tell('Kept. The SoundFont plays the `gm_` sounds, such as `s gm_violin`.');
  else notices.tell('Kept, in place of the sounds of the same name.');
}

export async function addLessons({ lessons, notices }: App, files: NamedBlob[]): Promise<void> {
  if (files.reduce((sum, { blob }) => sum + blob.size, 0) > MOST_SCORE_BYTES)
    return notices.tell(`Those lessons are too long: the limit is ${megabytes(MOST_SCORE_BYTES)}.`);
  const named = files.map(async ({ path, blob }) => [path.replace(/.*\//, ''), await textOf(blob)] as const);
  if (files.length > 0) lessons.emit(Object.fromEntries(await Promise.all(named)));
}

export async function addFiles(app: App, given: NamedBlob[] | Promise<NamedBlob[]>): Promise<void> {
  try {
    const files = await given;
    // A folder of samples often has a few words about itself.
    const lessons = files.filter(({ path }) => /\.md(\.txt)?$/i.test(path) && !NO_LESSON.test(path));
    const isLoneText = files.length === 1 && lessons.length === 0;
    const scores = files.filter(
      ({ path }) => /\.strd(\.txt)?$/i.test(path) || (isLoneText && /\.(txt|js|tidal)$/i.test(path)),
    );
    // An SFZ instrument may include other texts.
    const endings = [...SOUND_ENDINGS, ...(files.some((file) => endingOf(file) === 'sfz') ? SFZ_PART_ENDINGS : [])];
    const sounds = files.filter((file) => endings.includes(endingOf(file)) || /(^|\/)strudel\.json$/.test(file.path));
    const tunings = files.filter((file) => endingOf(file) === 'scl');
    if (files.length > MOST_FILES || scores.length + tunings.length > MOST_SCORES)
      throw new Error(`I take at most ${MOST_FILES} files and ${MOST_SCORES} scores at once`);
    if (sounds.length > 0) await addSounds(app, sounds);
    await addScores(app, scores);
    await addTunings(app, tunings);
    await addLessons(app, lessons);
    if (files.length > 0 && scores.length + sounds.length + lessons.length + tunings.length === 0) {
      app.notices.tell(
        'I take .strd scores, .md lessons, .scl tunings, SoundFonts (.sf2, .sf3), SFZ instruments, and WAV, AIFF, FLAC, Ogg, Opus, MP3 and M4A sounds, or folders of them.',
      );
    }
  } catch (error) {
    app.notices.tell(`I can't keep that: ${messageOf(error)}.`);
  }
}

export function acceptDrops(app: App): void {
  const hasFiles = ({ dataTransfer }: DragEvent): boolean => dataTransfer?.types.includes('Files') ?? false;
  const show = (isOver: boolean): boolean => document.body.classList.toggle('is-dropping', isOver);
  addEventListener('dragover', (event) => show(hasFiles(event)) && event.preventDefault());
  addEventListener('dragleave', (event) => event.relatedTarget ?? show(false));
  const drop = (event: DragEvent): void => {
    show(false);
    if (!hasFiles(event) || !event.dataTransfer) return;
    // The editor would paste the file's bytes into the score.
    event.stopPropagation();
    event.preventDefault();
    void addFiles(app, droppedFiles(event.dataTransfer));
  };
  addEventListener('drop', drop, { capture: true });
}
