// Puts what has been captured into the score, and keeps a loop from the microphone as a sample.

import { messageOf } from '../engine/signal.ts';
import type { App } from './app.ts';
import { SAMPLES_FOLDER } from './sounds.ts';

/** One channel of 32-bit floats. */
function wavOf(samples: Float32Array, rate: number): Blob {
  const [floatsInMono, fourBytesOf32Bits] = [0x1_0003, 0x20_0004];
  const format = Uint32Array.of(16, floatsInMono, rate, 4 * rate, fourBytesOf32Bits);
  const [whole, data] = [36 + samples.byteLength, samples.byteLength].map((bytes) => Uint32Array.of(bytes));
  return new Blob(['RIFF', whole, 'WAVEfmt ', format, 'data', data, samples as Float32Array<ArrayBuffer>]);
}

export function takeCaptures({ engine, editor, sounds, devices, notices }: App): void {
  let kept: Promise<unknown> = Promise.resolve();

  async function keep(name: string, seconds: [number, number]): Promise<void> {
    const { latency = 0 } = (devices.microphone?.getSettings() ?? {}) as { latency?: number };
    const blob = wavOf(await engine.player.record(seconds, latency), engine.context.sampleRate);
    await sounds.add([{ path: `${SAMPLES_FOLDER}/${name}.wav`, blob }]);
  }

  function add(code: string): void {
    editor.replace(`${editor.text.trimEnd()}\n$: ${code}\n`, { isEdit: true });
    notices.tell('It is at the end of the score. Play the score to hear it.');
  }

  engine.player.updates.listen(({ update }) => {
    if (update.is === 'capturing') {
      notices.tell(`Listening from the next cycle, ${update.cycles[0]}, until ${update.cycles[1]}.`);
      if (update.sample) kept = keep(update.sample, update.seconds);
    } else if (update.is === 'captured') {
      kept = kept.then(
        () => add(update.code),
        (error: unknown) => notices.tell(`I can't keep that: ${messageOf(error)}.`),
      );
    }
  });
}
