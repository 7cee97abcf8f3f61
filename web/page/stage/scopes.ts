// The scope and the spectrum of all that reaches the speakers.

import { element } from '../../editor/dom.ts';
import type { Engine } from '../../engine/engine.ts';
import { cleared, colourOf } from './canvas.ts';

const SCOPE_FRAMES = 1024;
const LOWEST_HZ = 35;
const HIGHEST_HZ = 16_000;
const BAR_WIDTH = 5;
const LOUDEST_DECIBELS = -18;
const RANGE_DECIBELS = 66;
/** Music falls off towards the top, so each octave is drawn this much higher than the last. */
const TILT_DECIBELS = 3;

export class Scopes {
  readonly #scope = element('canvas', { class: 'tone-1', role: 'img', 'aria-label': 'Scope' });
  readonly #spectrum = element('canvas', { class: 'tone-2', role: 'img', 'aria-label': 'Spectrum' });
  readonly element = element('div', { class: 'scopes' }, this.#scope, this.#spectrum);
  readonly #analyser: AnalyserNode;
  readonly #wave: Float32Array<ArrayBuffer>;
  readonly #bins: Float32Array<ArrayBuffer>;

  constructor({ output }: Engine) {
    this.#analyser = output;
    this.#wave = new Float32Array(output.fftSize);
    this.#bins = new Float32Array(output.frequencyBinCount);
  }

  draw(): void {
    this.#drawScope();
    this.#drawSpectrum();
  }

  #drawScope(): void {
    const surface = cleared(this.#scope);
    if (!surface) return;
    const { pen, width, height } = surface;
    const wave = this.#wave;
    this.#analyser.getFloatTimeDomainData(wave);
    // From a rising zero, so that a held note stands still.
    const rise = wave.subarray(0, -SCOPE_FRAMES).findLastIndex((sample, at) => sample <= 0 && wave[at + 1] > 0);
    pen.beginPath();
    for (let frame = 0; frame < SCOPE_FRAMES; frame += 2) {
      pen.lineTo(
        (frame / SCOPE_FRAMES) * width,
        (0.5 - 0.48 * Math.tanh(2 * wave[Math.max(rise, 0) + frame])) * height,
      );
    }
    Object.assign(pen, { strokeStyle: colourOf(this.#scope), lineWidth: 2, lineJoin: 'round' });
    pen.stroke();
  }

  #drawSpectrum(): void {
    const surface = cleared(this.#spectrum);
    if (!surface) return;
    const { pen, width, height } = surface;
    this.#analyser.getFloatFrequencyData(this.#bins);
    const bars = Math.floor(width / BAR_WIDTH);
    const hzOf = (bar: number): number => LOWEST_HZ * (HIGHEST_HZ / LOWEST_HZ) ** (bar / bars);
    const binOf = (bar: number): number =>
      Math.floor((hzOf(bar) * this.#analyser.fftSize) / this.#analyser.context.sampleRate);
    pen.fillStyle = colourOf(this.#spectrum);
    for (let bar = 0; bar < bars; bar++) {
      const peak =
        Math.max(...this.#bins.subarray(binOf(bar), binOf(bar + 1) + 1)) + TILT_DECIBELS * Math.log2(hzOf(bar) / 250);
      const tall = Math.max(1, Math.min(1, 1 + (peak - LOUDEST_DECIBELS) / RANGE_DECIBELS) * height);
      pen.fillRect(bar * BAR_WIDTH, height - tall, BAR_WIDTH - 1.5, tall);
    }
  }
}
