// The page's end of a worker that has an instance of the module.

import source from 'source:./core.worker.ts';

import type { FromWorker, News, Surroundings, ToWorker } from './types.ts';

/** A request whose worker was ended before it answered. */
export class Abandoned extends Error {}

export interface Answer<T> {
  reply: T;
  files: Uint8Array<ArrayBuffer>[];
  isBloated: boolean;
}

interface Waiting {
  resolve(answer: Answer<unknown>): void;
  reject(error: Error): void;
}

const addresses = new Map<string, string>();

/** A worker from a blob starts wherever the page is: on a host, in a file, or inside another's bundle. */
export function startWorker(code: string): Worker {
  const address = addresses.get(code) ?? URL.createObjectURL(new Blob([code], { type: 'text/javascript' }));
  addresses.set(code, address);
  return new Worker(address);
}

export class Thread {
  onNews?: (news: News) => void;
  onProgress?: (share: number) => void;
  /** The thread has ended by then. */
  onTrap?: () => void;
  readonly #worker = startWorker(source);
  readonly #waiting = new Map<number, Waiting>();
  #told: Partial<Surroundings> = {};
  #lastId = 0;
  #hasEnded = false;

  /** With a port to the sound, it can hold a live session. */
  constructor(module: WebAssembly.Module, sound?: MessagePort) {
    this.#worker.onmessage = ({ data }: MessageEvent<FromWorker>) => this.#hear(data);
    this.#worker.onerror = () => this.#hear({ trap: 'its worker did not start' });
    this.#send({ module, sound }, sound ? [sound] : []);
  }

  get hasEnded(): boolean {
    return this.#hasEnded;
  }

  get isIdle(): boolean {
    return this.#waiting.size === 0;
  }

  /** Sends whatever has changed since the last call. */
  tellOf(surroundings: Surroundings): void {
    const isNew = ([part, value]: [string, unknown]): boolean => this.#told[part as keyof Surroundings] !== value;
    const changed = Object.entries(surroundings).filter(isNew);
    if (changed.length > 0) this.#send({ surroundings: Object.fromEntries(changed) });
    this.#told = surroundings;
  }

  ask<T>(request: object): Promise<Answer<T>> {
    if (this.#hasEnded) return Promise.reject(new Abandoned('it was stopped'));
    return new Promise((resolve, reject) => {
      this.#waiting.set(++this.#lastId, { resolve: (answer) => resolve(answer as Answer<T>), reject });
      this.#send({ id: this.#lastId, request });
    });
  }

  end(reason: Error = new Abandoned('it was stopped')): void {
    this.#hasEnded = true;
    this.#worker.terminate();
    for (const { reject } of this.#waiting.values()) reject(reason);
    this.#waiting.clear();
  }

  #send(message: ToWorker, transfer: Transferable[] = []): void {
    this.#worker.postMessage(message, transfer);
  }

  #hear(message: FromWorker): void {
    if (this.#hasEnded) return;
    if ('news' in message) return this.onNews?.(message.news);
    if ('progress' in message) return this.onProgress?.(message.progress);
    if ('trap' in message) {
      this.end(new Error(`it is too much for this browser (${message.trap})`));
      return this.onTrap?.();
    }
    const waiting = this.#waiting.get(message.id);
    this.#waiting.delete(message.id);
    if ('refusal' in message) waiting?.reject(new Error(message.refusal));
    else waiting?.resolve(message);
  }
}
