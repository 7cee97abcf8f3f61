// Answers questions off the page's thread, and away from the music. A worker that traps or hangs is replaced.

import { Thread, type Answer } from './thread.ts';
import type { Surroundings } from './types.ts';

export class Helper {
  onProgress?: (share: number) => void;
  readonly #module: () => Promise<WebAssembly.Module>;
  readonly #surroundings: () => Surroundings;
  readonly #patience: number;
  #thread?: Thread;

  /** `patience` is the seconds that an answer may take. */
  constructor(module: () => Promise<WebAssembly.Module>, surroundings: () => Surroundings, patience = Infinity) {
    this.#module = module;
    this.#surroundings = surroundings;
    this.#patience = patience;
  }

  async ask<T>(request: object): Promise<T> {
    return (await this.askForFiles<T>(request)).reply;
  }

  async askForFiles<T>(request: object): Promise<Answer<T>> {
    const module = await this.#module();
    if (!this.#thread || this.#thread.hasEnded) this.#thread = new Thread(module);
    const thread = this.#thread;
    thread.onProgress = this.onProgress;
    thread.tellOf(this.#surroundings());
    const giveUp = (): void => thread.end(new Error(`it took more than ${this.#patience} seconds`));
    const timer = Number.isFinite(this.#patience) ? setTimeout(giveUp, this.#patience * 1000) : undefined;
    try {
      const answer = await thread.ask<T>(request);
      if (answer.isBloated && thread.isIdle) thread.end();
      return answer;
    } finally {
      clearTimeout(timer);
    }
  }

  /** Gives up whatever it is working on. */
  abandon(): void {
    if (this.#thread?.isIdle === false) this.#thread.end();
  }
}
