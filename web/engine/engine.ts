// All that the editors of one page share: the modules, the files, the audio context and the threads.

import { ContextClock } from './clock.ts';
import { Helper } from './helper.ts';
import { Player } from './player.ts';
import { once } from './signal.ts';
import type { Surroundings } from './types.ts';

export interface ModuleSources {
  /** It only plays the built-in sounds and colours text, and is small enough to come first. */
  lean?: () => Promise<BufferSource>;
  full: () => Promise<BufferSource>;
}

/** The seconds that a check may take, and a question that is asked while typing. */
const CHECK_PATIENCE = 30;
const TYPING_PATIENCE = 10;

export async function fetchModule(address: string | URL): Promise<ArrayBuffer> {
  const response = await fetch(address);
  if (!response.ok) throw new Error(`the server answered ${response.status}`);
  return response.arrayBuffer();
}

export class Engine {
  surroundings: Surroundings = { texts: {}, sounds: new Map(), packs: {}, hasEveryFolder: false, ports: {} };
  readonly full: () => Promise<WebAssembly.Module>;
  /** Each has a thread of its own, so that a slow check holds up neither colours nor completion. */
  readonly painter: Helper;
  readonly assistant: Helper;
  readonly checker: Helper;
  readonly player = new Player(this);
  /** For examples and sounds, which must not take the place of the music. */
  readonly previewer = new Player(this);
  readonly #lean: () => Promise<WebAssembly.Module>;
  #hasFull = false;
  #output?: AnalyserNode;
  #clock?: ContextClock;

  constructor({ lean, full }: ModuleSources) {
    this.full = once(async () => {
      const module = await WebAssembly.compile(await full());
      this.#hasFull = true;
      return module;
    });
    this.#lean = lean ? once(async () => WebAssembly.compile(await lean())) : this.full;
    this.painter = new Helper(this.#lean, () => this.surroundings, TYPING_PATIENCE);
    this.assistant = this.helper(TYPING_PATIENCE);
    this.checker = this.helper(CHECK_PATIENCE);
  }

  helper(patience?: number): Helper {
    return new Helper(this.full, () => this.surroundings, patience);
  }

  /** The best module for playing that need not be waited for. Only the full one reads sound files. */
  async moduleToPlay(): Promise<{ module: WebAssembly.Module; isFull: boolean }> {
    const isFull = this.#hasFull || this.#lean === this.full || this.surroundings.sounds.size > 0;
    return { module: await (isFull ? this.full() : this.#lean()), isFull };
  }

  /** What all sound goes through on its way to the speakers. */
  get output(): AnalyserNode {
    if (!this.#output) {
      const context = new AudioContext({ latencyHint: 'interactive' });
      this.#output = new AnalyserNode(context, { fftSize: 4096, smoothingTimeConstant: 0.7 });
      this.#output.connect(context.destination);
    }
    return this.#output;
  }

  get context(): AudioContext {
    return this.output.context as AudioContext;
  }

  get clock(): ContextClock {
    return (this.#clock ??= new ContextClock(this.context));
  }

  change(parts: Partial<Surroundings>): void {
    this.surroundings = { ...this.surroundings, ...parts };
    this.player.takeIn(parts);
    this.previewer.takeIn(parts);
  }
}
