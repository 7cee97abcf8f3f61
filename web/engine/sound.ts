// Makes the sound of a live session from its packets. It runs in an AudioWorklet, in a worker or in Node.

import { Instance, STREAMS } from '../strd.js';
import type { Levels, Packet, Tick, ToSound } from './types.ts';

/** The seconds of sound between two ticks of the session, and between two readings of the meters. */
const TICK_SECONDS = 0.01;
const LEVEL_SECONDS = 0.03;
const METERS = 128;
/** The bytes of packets that are taken in for each frame that is made, which bounds the time that a block takes. */
const COMMAND_BYTES_A_FRAME = 192;
const RECORDING_BYTES_A_FRAME = 2048;

/** The peak of a track, of the mix, or of the share of real time that the sound takes. */
export function peakOf({ peaks }: Levels, what: number | 'mix' | 'load'): number {
  return peaks[what === 'load' ? 0 : what === 'mix' ? 1 : 2 + (what % METERS)];
}

export class Sound {
  onTick?: (tick: Tick) => void;
  onLevels?: (levels: Levels) => void;
  readonly #instance: Instance;
  readonly #rate: number;
  readonly #commands: Uint8Array[] = [];
  readonly #recordings: Uint8Array[] = [];
  #session?: MessagePort;
  /** The microphone's samples from a frame on, while they are being recorded. */
  #take?: { from: number; samples: Float32Array; reply: MessagePort };
  #frames = 0;
  #ticked = -Infinity;
  #measured = -Infinity;

  constructor(module: WebAssembly.Module, rate: number) {
    this.#instance = new Instance(module, {});
    this.#instance.exports.strd_sound_start(rate);
    this.#rate = rate;
  }

  get seconds(): number {
    return this.#frames / this.#rate;
  }

  obey(order: ToSound): void {
    if ('hush' in order) {
      this.#commands.length = 0;
      return this.#instance.exports.strd_sound_hush();
    }
    if ('record' in order) {
      const [from, to] = order.record.map((seconds) => Math.round(seconds * this.#rate));
      this.#take = { from, samples: new Float32Array(to - from), reply: order.reply };
      return;
    }
    this.#session?.close();
    this.#recordings.length = 0;
    this.#session = order.session;
    order.session.onmessage = ({ data }: MessageEvent<Packet>) => this.receive(data);
    this.onTick = (tick) => order.session.postMessage(tick);
  }

  receive({ stream, bytes }: Packet): void {
    (stream === STREAMS.recordings ? this.#recordings : this.#commands).push(bytes);
  }

  /** Fills both sides with the next frames, of which there may be up to 1024. `input` is the microphone's. */
  render(left: Float32Array, right: Float32Array, input?: Float32Array): void {
    const { exports } = this.#instance;
    const began = Date.now();
    this.#takeIn(this.#recordings, RECORDING_BYTES_A_FRAME * left.length);
    this.#takeIn(this.#commands, COMMAND_BYTES_A_FRAME * left.length);
    if (input) this.#floats(exports.strd_sound_input(input.length), input.length).set(input);
    this.#record(left.length, input);
    const samples = this.#floats(exports.strd_sound_render(left.length), 2 * left.length);
    for (let frame = 0; frame < left.length; frame++) {
      left[frame] = samples[2 * frame];
      right[frame] = samples[2 * frame + 1];
    }
    this.#frames += left.length;
    const date = Date.now();
    exports.strd_sound_took(Math.max(0, date - began) / 1000);
    this.#report(date);
  }

  #record(count: number, input?: Float32Array): void {
    if (!this.#take) return;
    const { from, samples, reply } = this.#take;
    const at = this.#frames - from;
    if (input && at + count > 0 && at < samples.length)
      samples.set(input.subarray(Math.max(0, -at), samples.length - at), Math.max(0, at));
    if (at + count < samples.length) return;
    reply.postMessage(samples, [samples.buffer]);
    this.#take = undefined;
  }

  #takeIn(packets: Uint8Array[], room: number): void {
    for (let packet; room > 0 && (packet = packets.shift()); room -= packet.length) {
      this.#instance.give(packet);
      this.#instance.exports.strd_sound_receive();
    }
  }

  #report(date: number): void {
    const { exports } = this.#instance;
    const { seconds } = this;
    if (seconds >= this.#ticked + TICK_SECONDS) {
      this.#ticked = seconds;
      const length = exports.strd_sound_report();
      this.onTick?.({ seconds, date, report: length ? this.#instance.message(length).slice() : undefined });
    }
    if (seconds >= this.#measured + LEVEL_SECONDS) {
      this.#measured = seconds;
      this.onLevels?.({ seconds, peaks: this.#floats(exports.strd_sound_levels(), 2 + METERS).slice() });
    }
  }

  #floats(at: number, count: number): Float32Array {
    return new Float32Array(this.#instance.exports.memory.buffer, at >>> 0, count);
  }
}
