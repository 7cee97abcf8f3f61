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
 * @property {(rate: number) => void} strd_sound_start
 * @property {() => void} strd_sound_receive
 * @property {(count: number) => number} strd_sound_input
 * @property {(count: number) => number} strd_sound_render
 * @property {(seconds: number) => void} strd_sound_took
 * @property {() => void} strd_sound_hush
 * @property {() => number} strd_sound_levels
 * @property {() => number} strd_sound_report
 */

/**
 * @typedef {object} HostFile
 * @property {number} size
 * @property {(from: number) => Uint8Array} read Some bytes from there on, or none at the end. It may throw.
 */

/**
 * @typedef {object} Host What the module may call. `src/host.rs` says what each is for.
 * @property {() => number} [clock]
 * @property {(stream: number, bytes: Uint8Array<ArrayBuffer>) => void} [write]
 * @property {(path: string) => HostFile | undefined} [file]
 */

/** As `Stream` in `src/host.rs`. */
export const STREAMS = { commands: 0, recordings: 1, file: 2, progress: 3 };

/** By the numbers that `src/request.rs` gives them. */
export const HUES = [
  'keyword',
  'function',
  'control',
  'variable',
  'label',
  'number',
  'word',
  'rest',
  'operator',
  'bracket',
  'comment',
];

/** A request that makes no sense. Any other error from an instance is a trap, which spoils it. */
export class Refusal extends Error {}

/**
 * Joins the parts of a render.
 * @param {Uint8Array<ArrayBuffer>[]} parts
 * @returns {Float32Array}
 */
export function samplesOf(parts) {
  const bytes = new Uint8Array(parts.reduce((sum, part) => sum + part.length, 0));
  let filled = 0;
  for (const part of parts) {
    bytes.set(part, filled);
    filled += part.length;
  }
  return new Float32Array(bytes.buffer);
}

/** An instance, and the bytes in its memory. It needs nothing that an AudioWorklet lacks, until the module reads a file. */
export class Instance {
  /** @type {Exports} */
  exports;

  /**
   * @param {WebAssembly.Module} module
   * @param {Host} host
   */
  constructor(module, host) {
    /** @type {(at: number, length: number) => HostFile | undefined} */
    const file = (at, length) => host.file?.(new TextDecoder().decode(this.bytes(at, length)));
    /** @type {Record<string, (...numbers: number[]) => number | void>} */
    const imports = {
      clock: () => host.clock?.() ?? 0,
      write: (stream, at, length) => host.write?.(stream, this.bytes(at, length).slice()),
      file_length: (path, length) => file(path, length)?.size ?? -1,
      read_file: (path, pathLength, from, into, room) => {
        try {
          const part = file(path, pathLength)
            ?.read(from)
            .subarray(0, room >>> 0);
          if (part) this.bytes(into, room).set(part);
          return part?.length ?? -1;
        } catch {
          // The module reports a file that has gone. An error that passed through it would spoil it.
          return -1;
        }
      },
    };
    this.exports = /** @type {Exports} */ (new WebAssembly.Instance(module, { host: imports }).exports);
  }

  /**
   * A view that lasts until the next call into the module, whose memory may then grow.
   * @param {number} at An address comes back as a signed number.
   * @param {number} length
   * @returns {Uint8Array<ArrayBuffer>}
   */
  bytes(at, length) {
    return new Uint8Array(this.exports.memory.buffer, at >>> 0, length >>> 0);
  }

  /**
   * Puts bytes where the next call will read them.
   * @param {Uint8Array} bytes
   */
  give(bytes) {
    if (!this.exports.strd_reserve(bytes.length)) throw new Refusal('there is no memory for this request');
    this.message(bytes.length).set(bytes);
  }

  /**
   * @param {number} length
   * @returns {Uint8Array<ArrayBuffer>}
   */
  message(length) {
    return this.bytes(this.exports.strd_message(), length);
  }
}

/** An instance that answers requests. A mistake in a score is a diagnostic; only a request that makes no sense throws. */
export class Strd {
  /** @type {Instance} */
  #instance;
  /** @type {Uint8Array<ArrayBuffer>[]} */
  #files = [];

  /**
   * @param {WebAssembly.Module} module
   * @param {Host} [host]
   */
  constructor(module, host = {}) {
    /** @type {Host['write']} */
    const write = (stream, bytes) => (stream === STREAMS.file ? this.#files.push(bytes) : host.write?.(stream, bytes));
    this.#instance = new Instance(module, { ...host, write });
  }

  /**
   * Looks for mistakes without making a sound.
   * @param {string} score
   * @returns {{ diagnostics: Diagnostic[], tracks: Track[] }}
   */
  check(score) {
    return this.ask({ library: { check: { score } } });
  }

  /**
   * The events that touch some whole cycles. `windows` cuts each cycle into pieces, as the scheduler does.
   * @param {string} score
   * @param {{ from?: number, to?: number, windows?: number }} [options]
   * @returns {{ diagnostics: Diagnostic[], events: Event[] }}
   */
  query(score, { from = 0, to = 1, windows } = {}) {
    return this.ask({ library: { query: { score, from, to, windows } } });
  }

  /**
   * How many events begin in some whole cycles.
   * @param {string} score
   * @param {{ from?: number, to?: number, windows?: number }} [options]
   * @returns {{ diagnostics: Diagnostic[], onsets: number }}
   */
  count(score, { from = 0, to = 1, windows } = {}) {
    return this.ask({ library: { count: { score, from, to, windows } } });
  }

  /**
   * The sound that `strd render --seconds` writes: left and right samples in turn.
   * @param {string} score
   * @param {{ seconds: number, rate?: number }} options
   * @returns {{ diagnostics: Diagnostic[], notices: string[], samples: Float32Array }}
   */
  render(score, { seconds, rate = 48_000 }) {
    const { diagnostics, notices } = this.ask({ library: { render: { score, seconds, rate } } });
    return { diagnostics, notices, samples: samplesOf(this.takeFiles()) };
  }

  /**
   * Translates a song into a score.
   * @param {string} song
   * @param {'strudel' | 'tidal'} language
   * @returns {{ diagnostics: Diagnostic[], score: string }}
   */
  import(song, language) {
    return this.ask({ library: { import: { song, language } } });
  }

  /**
   * @param {object} request As `src/request.rs` has it.
   * @returns {any} The reply, whose shape depends on the request.
   */
  ask(request) {
    this.#files = [];
    // Half of a surrogate pair has no UTF-8.
    const json = JSON.stringify(request, (_, value) => (typeof value === 'string' ? value.toWellFormed() : value));
    this.#instance.give(new TextEncoder().encode(json));
    const reply = JSON.parse(new TextDecoder().decode(this.#instance.message(this.#instance.exports.strd_answer())));
    if (reply.error) throw new Refusal(reply.error);
    return reply.ok;
  }

  /** @returns {Uint8Array<ArrayBuffer>[]} The files that the last request made. */
  takeFiles() {
    return this.#files.splice(0);
  }

  /** @returns {number} Its memory in bytes, which never shrinks. */
  get size() {
    return this.#instance.exports.memory.buffer.byteLength;
  }
}
