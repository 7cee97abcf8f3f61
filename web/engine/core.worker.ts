// A worker with one instance of the module. Given a port to the sound, it is the thread of a live session.

import { Refusal, STREAMS, Strd, type HostFile } from '../strd.js';
import type { FromWorker, News, SoundFile, Surroundings, Tick, ToWorker } from './types.ts';

declare class FileReaderSync {
  readAsArrayBuffer(blob: Blob): ArrayBuffer;
}

const PART_BYTES = 1 << 20;
/** A worker that has needed more memory than this can give it back only by ending. */
const BLOATED_BYTES = 256 << 20;
/** A tick that has waited this many milliseconds has others behind it. */
const STALE_TICK = 50;
/** The page is told where the music is at least this often, in seconds. */
const NEWS_SECONDS = 0.05;

let strd: Strd;
let sound: MessagePort | undefined;
let surroundings: Surroundings = { texts: {}, sounds: new Map(), packs: {}, hasEveryFolder: false, ports: {} };
/** The part of a file that was read last. */
let part: { file: SoundFile; from: number; bytes: Uint8Array } | undefined;
/** The sound's second at the last tick, and `performance.now()` then. */
let lastTick: { seconds: number; at: number } | undefined;
let toldAt = -Infinity;

function tell(message: FromWorker, transfer: Transferable[] = []): void {
  postMessage(message, { transfer });
}

/** Until the sound starts, its clock stands still. */
function clock(): number {
  return lastTick ? lastTick.seconds + (performance.now() - lastTick.at) / 1000 : 0;
}

function readPart({ source }: SoundFile, from: number): ArrayBuffer {
  if (typeof source !== 'string') return new FileReaderSync().readAsArrayBuffer(source.slice(from, from + PART_BYTES));
  const request = new XMLHttpRequest();
  request.open('GET', `${source}&from=${from}`, false);
  request.responseType = 'arraybuffer';
  request.send();
  if (request.status !== 200) throw new Error(request.statusText);
  return request.response as ArrayBuffer;
}

function hostFile(path: string): HostFile | undefined {
  const file = surroundings.sounds.get(path);
  if (!file) return undefined;
  const read = (from: number): Uint8Array => {
    if (from >= file.size) return new Uint8Array();
    if (part?.file !== file || from < part.from || from >= part.from + part.bytes.length) {
      part = { file, from, bytes: new Uint8Array(readPart(file, from)) };
    }
    return part.bytes.subarray(from - part.from);
  };
  return { size: file.size, read };
}

function write(stream: number, bytes: Uint8Array<ArrayBuffer>): void {
  if (stream === STREAMS.progress) tell({ progress: bytes[0] / 100 });
  else sound?.postMessage({ stream, bytes }, [bytes.buffer]);
}

function takeIn({ ports, ...files }: Partial<Surroundings>): void {
  if (ports) strd.ask({ ports });
  if (Object.keys(files).length === 0) return;
  const before = surroundings.sounds;
  surroundings = { ...surroundings, ...files };
  const { texts, sounds, packs, hasEveryFolder } = surroundings;
  const paths = new Set([...before.keys(), ...sounds.keys()]);
  const changed = [...paths].filter((path) => before.get(path)?.stamp !== sounds.get(path)?.stamp);
  strd.ask({
    files: { listing: { texts, sounds: [...sounds.keys()], packs, has_every_folder: hasEveryFolder }, changed },
  });
}

function tick({ seconds, date, report }: Tick): void {
  const age = Math.max(0, Date.now() - date);
  lastTick = { seconds, at: performance.now() - age };
  if (age > STALE_TICK && !report) return;
  const news: News = strd.ask({ live: { tick: report ? JSON.parse(new TextDecoder().decode(report)) : null } });
  if (news.updates.length > 0 || news.due.length > 0 || news.seconds >= toldAt + NEWS_SECONDS) {
    toldAt = news.seconds;
    tell({ news });
  }
}

function answer(id: number, request: object): void {
  try {
    const reply: unknown = strd.ask(request);
    const files = strd.takeFiles();
    const buffers = files.map((file) => file.buffer);
    tell({ id, reply, files, isBloated: strd.size > BLOATED_BYTES }, buffers);
  } catch (error) {
    if (!(error instanceof Refusal)) throw error;
    tell({ id, refusal: error.message });
  }
}

/** After a trap nothing more is done, and the page starts another worker. */
function guarded<T>(handle: (data: T) => void): (event: MessageEvent<T>) => void {
  return ({ data }) => {
    try {
      handle(data);
    } catch (error) {
      tell({ trap: String(error) });
      close();
    }
  };
}

onmessage = guarded((data: ToWorker) => {
  if ('module' in data) {
    strd = new Strd(data.module, { clock, write, file: hostFile });
    sound = data.sound;
  } else if ('surroundings' in data) {
    takeIn(data.surroundings);
  } else {
    answer(data.id, data.request);
    // Only now is there a session to tick.
    if (sound && 'start' in data.request) sound.onmessage = guarded(tick);
  }
});
