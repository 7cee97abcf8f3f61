// The JavaScript half of strd's WebAssembly module. It runs as it is in a page, a worker and Node.

/**
 * @typedef {{ start: number, end: number, text: string }} Edit Its offsets count bytes of UTF-8.
 * @typedef {{ title: string, edits: Edit[] }} Fix
 * @typedef {object} Diagnostic As `strd check --json` prints it.
 * @property {'error' | 'warning'} severity
 * @property {string} code
 * @property {string} message
 * @property {string | null} help
 * @property {number} start
 * @property {number} end
 * @property {Fix[]} fixes
 */

/**
 * @typedef {[begin: string, end: string]} Span Exact fractions of a cycle, such as `1/3`.
 * @typedef {{ whole: Span | null, part: Span, value: unknown, track: string | null }} Event As `strd query --json` prints it.
 * @typedef {{ name: string | null, identity: string }} Track
 */

/**
 * @typedef {object} Exports
 * @property {WebAssembly.Memory} memory
 * @property {(bytes: number) => number} strd_reserve
 * @property {() => number} strd_answer
 * @property {() => number} strd_message
 * @property {() => number} strd_frames
 */

/** One instance of the module. A mistake in a score is a diagnostic; only a request that makes no sense throws. */
export class Strd {
  /** @type {Exports} */
  #exports;

  /** @param {WebAssembly.Module} module */
  constructor(module) {
    this.#exports = /** @type {Exports} */ (new WebAssembly.Instance(module).exports);
  }

  /**
   * Looks for mistakes without making a sound.
   * @param {string} score
   * @returns {{ diagnostics: Diagnostic[], tracks: Track[] }}
   */
  check(score) {
    return this.#ask({ request: 'check', score });
  }

  /**
   * The events that touch some whole cycles. `windows` cuts each cycle into pieces, as the scheduler does.
   * @param {string} score
   * @param {{ from?: number, to?: number, windows?: number }} [options]
   * @returns {{ diagnostics: Diagnostic[], events: Event[] }}
   */
  query(score, { from = 0, to = 1, windows } = {}) {
    return this.#ask({ request: 'query', score, from, to, windows });
  }

  /**
   * The sound that `strd render --seconds` writes: left and right samples in turn.
   * @param {string} score
   * @param {{ seconds: number, rate?: number }} options
   * @returns {{ diagnostics: Diagnostic[], notices: string[], samples: Float32Array }}
   */
  render(score, { seconds, rate = 48_000 }) {
    const { diagnostics, notices, frames } = this.#ask({ request: 'render', score, seconds, rate });
    const samples = new Float32Array(this.#exports.memory.buffer, this.#exports.strd_frames() >>> 0, 2 * frames);
    return { diagnostics, notices, samples: samples.slice() };
  }

  /**
   * Translates a song into a score.
   * @param {string} song
   * @param {'strudel' | 'tidal'} language
   * @returns {{ diagnostics: Diagnostic[], score: string }}
   */
  import(song, language) {
    return this.#ask({ request: 'import', song, language });
  }

  /**
   * @param {Record<string, unknown>} request
   * @returns {any} The reply, whose shape depends on the request.
   */
  #ask(request) {
    const bytes = new TextEncoder().encode(JSON.stringify(request));
    if (!this.#exports.strd_reserve(bytes.length)) throw new Error('there is no memory for this request');
    this.#message(bytes.length).set(bytes);
    const length = this.#exports.strd_answer();
    const reply = JSON.parse(new TextDecoder().decode(this.#message(length)));
    if (reply.error) throw new Error(reply.error);
    return reply;
  }

  /**
   * A view that lasts until the next call into the module, whose memory may then grow.
   * @param {number} length
   * @returns {Uint8Array}
   */
  #message(length) {
    // An address comes back as a signed number.
    return new Uint8Array(this.#exports.memory.buffer, this.#exports.strd_message() >>> 0, length);
  }
}
