// Puts the page together, and opens its first score.

import { element } from '../editor/dom.ts';
import { Editor } from '../editor/editor.ts';
import { Engine } from '../engine/engine.ts';
import { Signal, delay, messageOf } from '../engine/signal.ts';
import type { App } from './app.ts';
import { bundleInPage, pageTemplate, type Bundle } from './bundle.ts';
import { takeCaptures } from './capture.ts';
import { Devices } from './devices.ts';
import { acceptDrops } from './dropping.ts';
import { Home } from './home.ts';
import { keyRow } from './key-row.ts';
import { linkedIn, type Linked } from './link.ts';
import { moduleSources } from './modules.ts';
import { Notices } from './notices.ts';
import { packOffer } from './pack-offer.ts';
import { devicesPanel } from './panels/devices.ts';
import { examplesPanel } from './panels/examples.ts';
import { exportPanel } from './panels/export.ts';
import { learnPanel } from './panels/learn.ts';
import { Panels } from './panels/panels.ts';
import { referencePanel } from './panels/reference.ts';
import { saveToFile, scoresPanel } from './panels/scores.ts';
import { applySettings, settingsPanel } from './panels/settings.ts';
import { sharePanel } from './panels/share.ts';
import { soundsPanel } from './panels/sounds.ts';
import { Replay } from './replay.ts';
import { Scores, type Score } from './scores.ts';
import { KeptSounds } from './sounds.ts';
import { Stage } from './stage/stage.ts';
import { followFiles, type SharedFiles } from './surroundings.ts';
import { Transport } from './transport.ts';
import welcome from './welcome.strd';

/** Unless it is needed sooner, the rest of the download waits this many milliseconds after the page can play. */
const QUIET_START = 3000;
/** With nothing playing, the pictures are drawn this often, in milliseconds. */
const IDLE_FRAME = 200;
/** The milliseconds that the meters and the spectrum take to fall after a stop. */
const SETTLING = 1500;

/** What a room adds to the page. */
export interface Company {
  /** The visitor's pane. */
  first(scores: Scores): Score;
  files: SharedFiles;
  /** Gives what stands below the score. */
  attach(app: App): HTMLElement;
}

async function build(company?: Company): Promise<void> {
  const isOneFile = document.getElementById('strd-module') !== null;
  // A file may fetch no other, so it hands over to the one that has everything inside.
  if (location.protocol === 'file:' && !isOneFile) return location.replace(`share.html${location.hash}`);
  const template = pageTemplate(isOneFile);
  applySettings();
  const engine = new Engine(moduleSources());
  const scores = new Scores();
  const sounds = new KeptSounds();
  const notices = new Notices();
  const bundle = bundleInPage();
  const [home] = await Promise.all([Home.find(), scores.refresh(), sounds.refresh()]);
  scores.reserved = Object.keys(home?.texts ?? {}).map((path) => path.replace(/\.strd$/i, ''));

  const panels = new Panels();
  const code = element('div', { class: 'code' });
  const editor = new Editor(engine, {
    parent: code,
    showLesson: (name) => reference.showLesson(name),
    tell: (text) => notices.tell(text),
  });
  const devices = new Devices(engine, home, { isSealed: company !== undefined });
  const app: App = { engine, editor, scores, sounds, notices, home, isOneFile, devices, lessons: new Signal() };
  const reference = referencePanel(app, panels);
  const share = sharePanel(app);
  const learn = learnPanel(app, panels, share);
  panels.add(learn, scoresPanel(app, panels), examplesPanel(app, panels), reference, soundsPanel(app, panels));
  panels.add(share, exportPanel(app, template), devicesPanel(app), settingsPanel(app));
  followFiles(app, bundle, company?.files);
  joinScores(app, company === undefined);
  const linked = await readLink(app);
  const first = company?.first(scores) ?? linked.score ?? firstScore(app, bundle);
  scores.open(first);

  const replay = bundle?.performance ? new Replay(app, bundle, bundle.performance) : undefined;
  const others = company?.attach(app);
  const transport = new Transport(app, replay);
  const stage = new Stage(app);
  document.body.append(
    element('header', {}, element('h1', {}, 'strd'), transport.controls, transport.naming, panels.buttons),
    element(
      'main',
      {},
      element('div', { class: 'desk' }, replay?.element, packOffer(app), code, others, notices.element, keyRow(editor)),
      panels.element,
      stage.element,
    ),
  );
  scores.changed.emit();
  if (!matchMedia('(pointer: coarse)').matches) editor.view.focus();
  listen(app, transport);
  const lessons = linked.lessons ?? bundle?.lessons;
  if (lessons) app.lessons.emit(lessons);
  else learn.resume();
  animate(app, (cycle) => [transport, stage].forEach((part) => part.draw(cycle)));
  await getReady(app, first.text === welcome);
}

function joinScores({ editor, scores }: App, dropsLink: boolean): void {
  scores.opened.listen(({ isSame }) => {
    const { name, text } = scores.current;
    if (isSame) return editor.replace(text);
    editor.open(name, text);
    if (text !== welcome) void editor.check();
  });
  scores.changed.listen(() => {
    editor.name = scores.current.name;
    // A link's score has become the visitor's own, and a reload should bring their copy.
    if (dropsLink && scores.current.stamp && location.hash)
      history.replaceState(null, '', location.pathname + location.search);
  });
  editor.edited.listen(() => scores.edit(editor.text));
}

function readLink({ notices }: App): Promise<Linked> {
  return linkedIn(location.hash).catch((error: unknown) => {
    notices.tell(`I can't open this link: ${messageOf(error)}.`);
    return {};
  });
}

async function followLink(app: App): Promise<void> {
  const { score, lessons } = await readLink(app);
  if (score) app.scores.open(score);
  if (lessons) app.lessons.emit(lessons);
}

function firstScore(app: App, bundle?: Bundle): Score {
  const [served] = Object.entries(app.home?.texts ?? {})
    .filter(([path]) => /\.strd$/i.test(path))
    .map(([path, text]) => ({ name: path, text }));
  return bundle?.score ?? app.scores.last ?? served ?? { name: 'welcome', text: welcome };
}

function listen(app: App, transport: Transport): void {
  const { engine, editor, scores, devices, notices } = app;
  for (const player of [engine.player, engine.previewer]) {
    player.updates.listen(({ update }) => update.is === 'notice' && notices.tellOfMusic(update.text));
  }
  scores.notices.listen((text) => notices.tell(text));
  devices.notices.listen((text) => notices.tellOfMusic(text));
  devices.changed.listen(() => void editor.check());
  acceptDrops(app);
  takeCaptures(app);
  addEventListener('hashchange', () => void followLink(app));
  addEventListener('beforeunload', (event) => scores.hasUnsavedWork && event.preventDefault());
  const keys: Record<string, () => void> = {
    Enter: () => transport.play(),
    '.': () => transport.stop(),
    s: () => saveToFile(app),
  };
  const press = (event: KeyboardEvent): void => {
    if (!(event.ctrlKey || event.metaKey) || event.altKey || !Object.hasOwn(keys, event.key)) return;
    // In another's pane of a room, these keys are that pane's.
    if (event.key !== 's' && event.target instanceof Element && event.target.closest('.pane .cm-editor')) return;
    event.preventDefault();
    event.stopPropagation();
    keys[event.key]();
  };
  addEventListener('keydown', press, { capture: true });
}

function animate({ engine: { player, previewer } }: App, draw: (cycle: number) => void): void {
  let drawn = -Infinity;
  let heard = -Infinity;
  const frame = (now: number): void => {
    requestAnimationFrame(frame);
    if (player.isPlaying || previewer.isPlaying) heard = now;
    if (now > heard + SETTLING && now < drawn + IDLE_FRAME) return;
    drawn = now;
    draw(player.heardCycle());
  };
  requestAnimationFrame(frame);
}

/** The sound comes first, and then what checks, helps and keeps the page for offline use. */
async function getReady({ engine, editor, notices, isOneFile }: App, canWait: boolean): Promise<void> {
  try {
    await engine.player.prepare(editor.document());
    document.documentElement.dataset.ready = '';
    if (canWait) await delay(QUIET_START);
    await engine.full();
    await engine.player.useFullIfIdle();
  } catch (error) {
    notices.tell(`I can't load all of strd: ${messageOf(error)}.`, { label: 'Reload', run: () => location.reload() });
    return;
  }
  void editor.check();
  // Where a browser refuses, as it does over plain http, the page only needs the network again next time.
  if (!isOneFile) await navigator.serviceWorker?.register('offline.js').catch(() => undefined);
}

export function start(company?: Company): void {
  build(company).catch((error: unknown) => {
    document.body.append(
      element('p', { class: 'failure', role: 'alert' }, `strd can't start in this browser: ${messageOf(error)}.`),
    );
  });
}
