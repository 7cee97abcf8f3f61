// When a moment of an audio context is heard. `getOutputTimestamp` would tell, but it can freeze Firefox for good.

/** The seconds from making sound to hearing it, where the browser cannot be asked. */
const USUAL_LATENCY = 0.04;
/** The two clocks drift apart by less than this share. A context that falls behind by more milliseconds has stalled. */
const DRIFT = 0.002;
const STALL = 100;

export class ContextClock {
  readonly #context: AudioContext;
  /** `performance.now()` at the context's time zero. */
  #origin = Infinity;
  #readAt = 0;

  constructor(context: AudioContext) {
    this.#context = context;
  }

  /** When the context's `seconds` come out of the speakers, as `performance.now()` counts. */
  timeOf(seconds: number): number {
    const context = this.#context;
    const now = performance.now();
    // The context's time moves in steps, so the earliest reading is the truest.
    const reading = now - context.currentTime * 1000;
    const drifted = this.#origin + DRIFT * (now - this.#readAt);
    this.#origin = reading > drifted + STALL ? reading : Math.min(reading, drifted);
    this.#readAt = now;
    return this.#origin + (seconds + this.latency) * 1000;
  }

  /** The seconds from making sound to hearing it. */
  get latency(): number {
    const context = this.#context;
    // Firefox has no base latency, and reading its output latency is the call that freezes it.
    return context.baseLatency > 0 ? context.baseLatency + (context.outputLatency ?? 0) : USUAL_LATENCY;
  }
}
