// The package in Node.

import { spawn } from 'node:child_process';
import { readFileSync } from 'node:fs';

import { Sound } from '../engine/sound.ts';
import type { News } from '../engine/types.ts';
import { Strd, type Host } from '../strd.js';
import {
  ScoreError,
  type CheckResult,
  type Files,
  type Playing,
  type QueryOptions,
  type QueryResult,
  type RenderOptions,
  type RenderResult,
} from './types.ts';

export * from './types.ts';

export interface PlayOptions {
  /** Frames a second. It is 48,000 by default. */
  rate?: number;
  /** Is given the sound as it is due, left and right in turn. Without it, the sound goes to SoX's `play`. */
  onSound?: (samples: Float32Array) => void;
  /** Is told what goes wrong while the music plays. By default that is a warning of the process. */
  onNotice?: (notice: string) => void;
}

const BLOCK_FRAMES = 512;
/** The sound is made this many seconds ahead. After a longer stall than the second, the time is not made up. */
const LEAD = 0.1;
const LONGEST_STALL = 1;

const texts: Record<string, string> = {};
const sounds = new Map<string, Uint8Array>();
let module: WebAssembly.Module | undefined;
let library: Strd | undefined;

function compiled(): WebAssembly.Module {
  return (module ??= new WebAssembly.Module(readFileSync(new URL('./strd.wasm', import.meta.url))));
}

function instance(host: Host = {}): Strd {
  const known = new Map(sounds);
  const file: Host['file'] = (path) => {
    const bytes = known.get(path);
    return bytes && { size: bytes.length, read: (from) => bytes.subarray(from) };
  };
  const strd = new Strd(compiled(), { ...host, file });
  strd.ask({ files: { listing: { texts, sounds: [...known.keys()] }, changed: [] } });
  return strd;
}

/** An instance that has failed may be spoilt, so it is kept only if it answers. */
async function withLibrary<T>(work: (strd: Strd) => T): Promise<T> {
  const strd = library ?? instance();
  library = undefined;
  const answer = work(strd);
  library = strd;
  return answer;
}

/** Gives later scores these files, for `use` and as samples. */
export function addFiles(files: Files): void {
  for (const [path, contents] of Object.entries(files)) {
    if (typeof contents === 'string') texts[path] = contents;
    else sounds.set(path, contents);
  }
  library = undefined;
}

/** Looks for mistakes without making a sound. */
export function check(score: string): Promise<CheckResult> {
  return withLibrary((strd) => strd.check(score));
}

/** The events that touch some whole cycles. */
export function query(score: string, { from = 0, to = from + 1 }: QueryOptions = {}): Promise<QueryResult> {
  return withLibrary((strd) => strd.query(score, { from, to }));
}

/** The sound of a score's first seconds. */
export function render(score: string, options: RenderOptions): Promise<RenderResult> {
  return withLibrary((strd) => strd.render(score, options));
}

/** Node has no sound of its own. */
function openSpeakers(
  rate: number,
  tell: (notice: string) => void,
): { write(samples: Float32Array): void; close(): void } {
  const sox = spawn('play', ['-q', '--buffer', '4096', '-t', 'f32', '-c', '2', '-r', String(rate), '-'], {
    stdio: ['pipe', 'ignore', 'ignore'],
  });
  sox.on(
    'close',
    (status) =>
      status &&
      tell('SoX is missing or has no sound device, so time is kept in silence. `onSound` takes the sound instead.'),
  );
  // Each only comes before the closing.
  sox.on('error', () => undefined);
  sox.stdin.on('error', () => undefined);
  return {
    write: (samples) => void (sox.stdin.writableLength < rate * 8 && sox.stdin.write(new Uint8Array(samples.buffer))),
    close: () => void sox.stdin.end(),
  };
}

/** Plays a score in real time, until it is stopped. */
export async function play(
  score: string,
  { rate = 48_000, onSound, onNotice = process.emitWarning }: PlayOptions = {},
): Promise<Playing> {
  const sound = new Sound(compiled(), rate);
  const session = instance({ clock: () => sound.seconds, write: (stream, bytes) => sound.receive({ stream, bytes }) });
  const ask = (live: object): void => {
    for (const update of (session.ask({ live }) as News).updates) {
      if (update.is === 'refused') throw new ScoreError(update.mistakes);
      if (update.is === 'notice') onNotice(update.text);
      if (update.is === 'mistake') onNotice(update.mistake.message);
    }
  };
  const update = async (text: string): Promise<void> => ask({ command: { do: 'play', name: 'score', text } });
  session.ask({ start: { rate, generation: 0, checks_ports: true } });
  sound.onTick = ({ report }) => ask({ tick: report ? JSON.parse(new TextDecoder().decode(report)) : null });
  await update(score);

  const speakers = onSound ? { write: onSound, close: () => undefined } : openSpeakers(rate, onNotice);
  const sides = [new Float32Array(BLOCK_FRAMES), new Float32Array(BLOCK_FRAMES)];
  let began = performance.now() / 1000;
  let isStopped = false;
  const timer = setInterval(() => {
    began = Math.max(began, performance.now() / 1000 - sound.seconds - LONGEST_STALL);
    const until = performance.now() / 1000 - began + LEAD;
    while (sound.seconds < until && !isStopped) {
      sound.render(sides[0], sides[1]);
      speakers.write(Float32Array.from({ length: 2 * BLOCK_FRAMES }, (_, at) => sides[at % 2][at >> 1]));
    }
  }, 10);
  const stop = (): void => {
    isStopped = true;
    clearInterval(timer);
    speakers.close();
  };
  return { update, stop };
}
