// The sound on the browser's audio thread.

import { Sound } from './sound.ts';
import type { ToSound } from './types.ts';

declare const sampleRate: number;
declare const currentTime: number;
declare function registerProcessor(name: string, processor: unknown): void;
declare class AudioWorkletProcessor {
  readonly port: MessagePort;
}

class Processor extends AudioWorkletProcessor {
  readonly #sound: Sound;

  constructor({ processorOptions }: { processorOptions: { module: WebAssembly.Module } }) {
    super();
    this.#sound = new Sound(processorOptions.module, sampleRate);
    this.#sound.onLevels = (levels) => this.port.postMessage({ levels, origin: currentTime - levels.seconds });
    this.port.onmessage = ({ data }: MessageEvent<ToSound>) => this.#sound.obey(data);
  }

  process([[input]]: Float32Array[][], [[left, right]]: Float32Array[][]): boolean {
    this.#sound.render(left, right, input);
    return true;
  }
}

registerProcessor('strd', Processor);
