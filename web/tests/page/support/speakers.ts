// Speakers that a test can listen to: a PulseAudio server of its own, whose only device is recorded.

import { spawn, type ChildProcess } from 'node:child_process';
import { existsSync, mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { setTimeout as delay } from 'node:timers/promises';

export const RATE = 48_000;
/** Below this a sample counts as silent. */
const QUIET = 1e-4;

export class Speakers {
  /** What a browser needs in its environment to play here. */
  readonly environment: Record<string, string>;
  readonly #folder = mkdtempSync(join(tmpdir(), 'strd-speakers-'));
  readonly #processes: ChildProcess[] = [];
  readonly #listeners = new Set<(samples: Float32Array) => void>();

  private constructor() {
    this.environment = { PULSE_SERVER: `unix:${this.#folder}/socket`, PULSE_COOKIE: join(this.#folder, 'cookie') };
  }

  static async start(): Promise<Speakers> {
    const speakers = new Speakers();
    const socket = join(speakers.#folder, 'socket');
    speakers.#run('pulseaudio', [
      ...['-n', '--daemonize=no', '--exit-idle-time=-1', '--use-pid-file=no', '--disable-shm'],
      ...['-L', `module-null-sink sink_name=speakers rate=${RATE} format=float32le norewinds=1`],
      ...['-L', `module-native-protocol-unix socket=${socket} auth-anonymous=1`],
    ]);
    for (let tries = 0; !existsSync(socket); tries++) {
      if (tries > 500) throw new Error('PulseAudio did not start');
      await delay(20);
    }
    const format = ['--format=float32le', `--rate=${RATE}`, '--channels=1', '--latency-msec=10'];
    let rest = Buffer.alloc(0);
    speakers.#run('parec', ['--device=speakers.monitor', ...format]).stdout?.on('data', (chunk: Buffer) => {
      const bytes = Buffer.concat([rest, chunk]);
      const samples = Float32Array.from({ length: bytes.length >> 2 }, (_, at) => bytes.readFloatLE(4 * at));
      rest = bytes.subarray(4 * samples.length);
      for (const listener of speakers.#listeners) listener(samples);
    });
    await speakers.listen(0.1);
    return speakers;
  }

  /** Hands over the sound as it comes. Gives what ends that. */
  follow(listener: (samples: Float32Array) => void): () => void {
    this.#listeners.add(listener);
    return () => this.#listeners.delete(listener);
  }

  /** All that is heard while something is done. */
  async during(work: () => Promise<unknown>): Promise<Float32Array> {
    const parts: Float32Array[] = [];
    const stop = this.follow((samples) => parts.push(samples));
    await work().finally(stop);
    return Float32Array.from(parts.flatMap((part) => [...part]));
  }

  listen(seconds: number): Promise<Float32Array> {
    return this.during(async () => {
      let frames = 0;
      await new Promise<void>((resolve) => {
        const stop = this.follow(({ length }) => {
          if ((frames += length) < seconds * RATE) return;
          stop();
          resolve();
        });
      });
    });
  }

  stop(): void {
    for (const child of this.#processes) child.kill();
    rmSync(this.#folder, { recursive: true, force: true, maxRetries: 5 });
  }

  #run(program: string, options: string[]): ChildProcess {
    const own = { HOME: this.#folder, XDG_RUNTIME_DIR: this.#folder, XDG_CONFIG_HOME: this.#folder };
    const env = { PATH: process.env.PATH, ...own, ...this.environment };
    const child = spawn(program, options, { env, stdio: ['ignore', 'pipe', 'ignore'] });
    this.#processes.push(child);
    return child;
  }
}

export function isSilent(samples: Float32Array): boolean {
  return samples.every((sample) => Math.abs(sample) < QUIET);
}

export function loudness(samples: Float32Array): number {
  return Math.sqrt(samples.reduce((sum, sample) => sum + sample * sample, 0) / samples.length);
}

/** The MIDI note of a plain tone, from the usual time between its rises through zero. */
export function noteOf(samples: Float32Array): number | 'silence' {
  const rises: number[] = [];
  for (let at = 1; at < samples.length; at++) {
    if (samples[at - 1] < 0 && samples[at] >= 0 && samples[at] - samples[at - 1] > QUIET) rises.push(at);
  }
  if (rises.length < 4) return 'silence';
  const periods = rises.slice(1).map((at, index) => at - rises[index]);
  const usual = periods.sort((a, b) => a - b)[periods.length >> 1];
  return Math.round(69 + 12 * Math.log2(RATE / usual / 440));
}

/** The milliseconds of each silence that is longer than two. */
export function gapsIn(samples: Float32Array): number[] {
  const gaps = [];
  let quietFor = 0;
  for (const sample of [...samples, 1]) {
    if (Math.abs(sample) < QUIET) {
      quietFor++;
      continue;
    }
    if (quietFor > RATE / 500) gaps.push(Math.round((1000 * quietFor) / RATE));
    quietFor = 0;
  }
  return gaps;
}
