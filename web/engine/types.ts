// The data that passes between the page and the module. The Rust types of the same names say what each field means.

/** A stretch of a text. From the module it counts bytes of UTF-8. */
export interface Range {
  start: number;
  end: number;
}

export interface Fix {
  title: string;
  edits: [Range, string][];
  is_sure: boolean;
}

export interface Mistake {
  is_error: boolean;
  code: string;
  message: string;
  help: string | null;
  bytes: Range;
  is_elsewhere: boolean;
  fixes: Fix[];
}

export interface ScoreDocument {
  name: string;
  text: string;
  path?: string;
}

export interface Track {
  name: string;
  channel: number;
  is_muted_in_score: boolean;
  is_muted: boolean;
  is_soloed: boolean;
  is_heard: boolean;
}

export type Capture =
  | { from: 'keys'; cycles: number; grid: number }
  | { from: 'mic'; cycles: number; name: string }
  | { from: 'track'; name: string };

export interface RoomMusic {
  parts: { pane: number }[];
  pulses: object[];
  readings: [asked: number, room: number, arrived: number][];
}

export type Command =
  | ({ do: 'play' } & ScoreDocument)
  | { do: 'play_statement'; document: ScoreDocument; at: number }
  | ({ do: 'capture' } & Capture)
  | ({ do: 'room' } & RoomMusic)
  | { do: 'replay' | 'hush' | 'stop' | 'pause' | 'resume' | 'refresh_samples' }
  | { do: 'seek'; to: number }
  | { do: 'seek_section'; name: string }
  | { do: 'mute' | 'solo'; channel: number; is_on: boolean }
  | { do: 'slide'; slider: string; to: number }
  | { do: 'light'; text: string | null };

export type Update =
  | { is: 'played'; text: string; cycle: number; cause: string }
  | { is: 'refused'; mistakes: Mistake[] }
  | { is: 'declined'; reason: string }
  | { is: 'reviewed'; new: Mistake[] }
  | { is: 'mistake'; mistake: Mistake }
  | { is: 'notice'; text: string }
  | { is: 'capturing'; cycles: [number, number]; seconds: [number, number]; sample: string | null }
  | { is: 'captured'; code: string }
  | { is: 'moved'; cycle: number }
  | { is: 'status'; tracks: Track[]; is_paused: boolean; is_stopped: boolean }
  | { is: 'lit'; steps: Range[] }
  | { is: 'journal'; entry: { at: number; do: string } };

/** A message for a port, which has one of the last three fields. */
export interface Due {
  port: string;
  seconds: number;
  midi?: number[];
  serial?: number[];
  osc?: unknown[];
}

/** What a live session answers with. */
export interface News {
  updates: Update[];
  due: Due[];
  seconds: number;
  cycle: number;
  cps: number | null;
  playback: { seconds: number; is_over: boolean } | null;
}

export interface RollEvent {
  begin: number;
  end: number;
  channel: number;
  height: number | null;
  /** If its pitch moves, the semitones above `height` at even steps through it. */
  bend: number[];
  label: string | null;
  colour: [number, number, number] | null;
  values: { name: string; text: string; origin: number }[];
}

export interface Slider extends Range {
  id: string;
  label: string;
  value: number;
  least: number;
  most: number;
  step: number;
}

export interface KnownPack {
  /** With no size, it is too large to fetch whole. */
  pack: { name: string; address: string; megabytes: number | null };
  /** Its size and licence, in words. */
  terms: string;
  /** Whether the score names a sound of it that is missing. */
  is_wanted: boolean;
}

export interface Checked {
  mistakes: Mistake[];
  /** The addresses of the packs that it names and that have not been fetched. */
  packs: string[];
  known: KnownPack[];
  /** The scores that it uses, by their paths. */
  used: Record<string, string>;
}

export interface HelpEntry {
  name: string;
  group: string;
  forms: string[];
  paragraphs: string[];
  parameters: [name: string, purpose: string][];
  examples: { code: string; timeline: string[]; audible: string }[];
  /** The code of something on the shelf. */
  source: string | null;
}

/** A file of sound, whose bytes are in a blob or come from an address a part at a time. */
export interface SoundFile {
  source: Blob | string;
  size: number;
  /** It changes when the bytes do. */
  stamp: string;
}

/** All that a score can reach. A part is replaced, never changed, so that a thread can tell what it lacks. */
export interface Surroundings {
  texts: Record<string, string>;
  sounds: Map<string, SoundFile>;
  packs: Record<string, string>;
  hasEveryFolder: boolean;
  ports: { midi?: string[]; serial?: string[]; osc?: string[] };
}

/** From a session to its sound. */
export interface Packet {
  stream: number;
  bytes: Uint8Array;
}

/** From the sound to its session. */
export interface Tick {
  seconds: number;
  /** `Date.now()` then, which is the one clock that every thread has. */
  date: number;
  report?: Uint8Array;
}

/** From the page to the sound. */
export type ToSound = { session: MessagePort } | { hush: true } | { record: [number, number]; reply: MessagePort };

/** From the sound to the page. */
export interface Levels {
  seconds: number;
  /** Of the load, of the mix, and then of each channel. */
  peaks: Float32Array;
}

/** From the page to a worker. */
export type ToWorker =
  | { module: WebAssembly.Module; sound?: MessagePort }
  | { surroundings: Partial<Surroundings> }
  | { id: number; request: object };

/** From a worker to the page. */
export type FromWorker =
  | { id: number; reply: unknown; files: Uint8Array<ArrayBuffer>[]; isBloated: boolean }
  | { id: number; refusal: string }
  | { news: News }
  | { progress: number }
  | { trap: string };
