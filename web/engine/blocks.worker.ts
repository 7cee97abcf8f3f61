// The sound in a worker, for a page that may not have an AudioWorklet. It makes a block whenever it is asked.

import { Sound } from './sound.ts';
import type { ToSound } from './types.ts';

export type ToBlocks = ToSound | { module: WebAssembly.Module; rate: number } | { frames: number };

let sound: Sound;

onmessage = ({ data }: MessageEvent<ToBlocks>): void => {
  if ('module' in data) {
    sound = new Sound(data.module, data.rate);
    sound.onLevels = (levels) => postMessage({ levels });
  } else if ('frames' in data) {
    const { seconds } = sound;
    const sides = [new Float32Array(data.frames), new Float32Array(data.frames)];
    sound.render(sides[0], sides[1]);
    postMessage({ seconds, sides }, { transfer: sides.map((side) => side.buffer) });
  } else {
    sound.obey(data);
  }
};
