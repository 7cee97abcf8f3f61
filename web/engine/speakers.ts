// The two ways to the speakers: an AudioWorklet, or where a page may not have one, blocks that are played end to end.

import blocksSource from 'source:./blocks.worker.ts';
import workletSource from 'source:./sound.worklet.ts';

import type { ToBlocks } from './blocks.worker.ts';
import { startWorker } from './thread.ts';
import type { Levels, ToSound } from './types.ts';

export interface Speakers {
  /** The context's time at which the sound's clock began, once it has. */
  origin?: number;
  onLevels?: (levels: Levels) => void;
  onFailure?: () => void;
  /** What a microphone is connected to, if these can take one. */
  input?: AudioNode;
  send(order: ToSound, transfer?: Transferable[]): void;
  close(): void;
}

const worklets = new WeakMap<BaseAudioContext, Promise<void>>();

export async function openSpeakers(module: WebAssembly.Module, output: AudioNode): Promise<Speakers> {
  const { context } = output;
  // A page has none if it comes over plain http from another computer.
  if (!context.audioWorklet) return new BlockSpeakers(module, output);
  // A page in a file may load it from a `data:` address, but not from a blob.
  const address = `data:text/javascript;charset=utf-8,${encodeURIComponent(workletSource)}`;
  if (!worklets.has(context)) worklets.set(context, context.audioWorklet.addModule(address));
  try {
    await worklets.get(context);
  } catch {
    // The policy of an embedding page may forbid such addresses.
    return new BlockSpeakers(module, output);
  }
  return new WorkletSpeakers(module, output);
}

class WorkletSpeakers implements Speakers {
  origin?: number;
  onLevels?: (levels: Levels) => void;
  onFailure?: () => void;
  readonly #node: AudioWorkletNode;

  constructor(module: WebAssembly.Module, output: AudioNode) {
    const mono = { channelCount: 1, channelCountMode: 'explicit' } as const;
    const options = { ...mono, outputChannelCount: [2], processorOptions: { module } };
    this.#node = new AudioWorkletNode(output.context, 'strd', options);
    this.#node.onprocessorerror = () => this.onFailure?.();
    this.#node.port.onmessage = ({ data }: MessageEvent<{ levels: Levels; origin: number }>) => {
      this.origin = data.origin;
      this.onLevels?.(data.levels);
    };
    this.#node.connect(output);
  }

  get input(): AudioNode {
    return this.#node;
  }

  send(order: ToSound, transfer: Transferable[] = []): void {
    this.#node.port.postMessage(order, transfer);
  }

  close(): void {
    this.#node.disconnect();
    this.#node.port.close();
  }
}

const BLOCK_FRAMES = 1024;
/** The seconds of blocks that wait to be played. More ride out a busier page, and delay an edit by as much. */
const LEAST_LEAD = 0.1;
const MOST_LEAD = 1.25;
/** After a gap the lead grows by this factor. It shrinks back by this many seconds for each block. */
const GROWTH = 2;
const SHRINKING = 0.0001;

class BlockSpeakers implements Speakers {
  origin?: number;
  onLevels?: (levels: Levels) => void;
  onFailure?: () => void;
  readonly #worker = startWorker(blocksSource);
  readonly #output: AudioNode;
  readonly #waiting = new Set<AudioBufferSourceNode>();
  /** The context's frame at which the next block starts. */
  #next = 0;
  #ordered = 0;
  #lead = LEAST_LEAD;

  constructor(module: WebAssembly.Module, output: AudioNode) {
    this.#output = output;
    this.#worker.onerror = () => this.onFailure?.();
    this.#worker.onmessage = ({
      data,
    }: MessageEvent<{ levels: Levels } | { seconds: number; sides: Float32Array<ArrayBuffer>[] }>) =>
      'levels' in data ? this.onLevels?.(data.levels) : this.#play(data.seconds, data.sides);
    this.#tell({ module, rate: output.context.sampleRate });
    output.context.addEventListener('statechange', this.#order);
    this.#order();
  }

  send(order: ToSound, transfer: Transferable[] = []): void {
    this.#tell(order, transfer);
    // A second of blocks may be waiting, and a stop must not wait for them.
    if ('hush' in order && this.#lead > 2 * LEAST_LEAD) this.#silence();
  }

  close(): void {
    this.#worker.terminate();
    this.#output.context.removeEventListener('statechange', this.#order);
    this.#silence();
  }

  #tell(message: ToBlocks, transfer: Transferable[] = []): void {
    this.#worker.postMessage(message, transfer);
  }

  #silence(): void {
    for (const source of this.#waiting) source.disconnect();
  }

  /** The end of each block orders more, so no timer is needed, which a hidden tab would slow. */
  readonly #order = (): void => {
    const { currentTime, sampleRate, state } = this.#output.context;
    const lead = document.hidden ? MOST_LEAD : this.#lead;
    const playedUntil = Math.max(currentTime * sampleRate, this.#next);
    while (state === 'running' && playedUntil + this.#ordered * BLOCK_FRAMES < (currentTime + lead) * sampleRate) {
      this.#ordered++;
      this.#tell({ frames: BLOCK_FRAMES });
    }
  };

  #play(seconds: number, sides: Float32Array<ArrayBuffer>[]): void {
    const { context } = this.#output;
    const { currentTime, sampleRate } = context;
    this.#lead = Math.max(LEAST_LEAD, this.#lead - SHRINKING);
    if (this.#next < currentTime * sampleRate || this.origin === undefined) {
      if (this.origin !== undefined) this.#lead = Math.min(MOST_LEAD, this.#lead * GROWTH);
      this.#next = Math.ceil((currentTime + LEAST_LEAD / 2) * sampleRate);
    }
    const buffer = context.createBuffer(sides.length, BLOCK_FRAMES, sampleRate);
    sides.forEach((side, index) => buffer.copyToChannel(side, index));
    const source = new AudioBufferSourceNode(context, { buffer });
    source.onended = () => {
      this.#waiting.delete(source);
      this.#order();
    };
    source.connect(this.#output);
    source.start(this.#next / sampleRate);
    this.#waiting.add(source);
    this.origin = this.#next / sampleRate - seconds;
    this.#next += BLOCK_FRAMES;
    this.#ordered--;
    this.#order();
  }
}
