// The page's end of a live session: its thread, its speakers, and what is known of both.

import type { Engine } from './engine.ts';
import { Signal, delay, messageOf, once } from './signal.ts';
import { openSpeakers, type Speakers } from './speakers.ts';
import { Abandoned, Thread } from './thread.ts';
import type {
  Capture,
  Command,
  Due,
  Levels,
  Mistake,
  News,
  Range,
  RollEvent,
  RoomMusic,
  ScoreDocument,
  Surroundings,
  Track,
  Update,
} from './types.ts';

/** The seconds for which the session may be silent before it is replaced. While it plays, it has sent ten ahead. */
const PLAYING_PATIENCE = 8;
const STOPPED_PATIENCE = 60;
/** A session that is lost again within this many seconds does not get the same score a third time. */
const LEAST_LIFE = 20;
/** The milliseconds that the browser gets to start its sound. */
const SOUND_PATIENCE = 5000;
const MOST_JOURNAL_LETTERS = 64 << 20;

interface SessionOptions {
  /** The cycle from which no event starts. */
  end?: number;
  /** It is for a journal, in which a missing port must cost only its own tracks. */
  isPlayback?: boolean;
}

export class Player {
  /** Each update, with the second of the sound's clock at which it was made. */
  readonly updates = new Signal<{ update: Update; seconds: number }>();
  readonly levels = new Signal<Levels>();
  readonly due = new Signal<Due[]>();
  /** Whether it plays, its tracks, or whose it is. */
  readonly changed = new Signal();
  /** The editor whose score it has. */
  owner?: object;
  isPlaying = false;
  isPaused = true;
  tracks: Track[] = [];
  news?: News;
  playedText = '';
  readonly #engine: Engine;
  #speakers?: Speakers;
  #session?: { thread: Thread; isFull: boolean; isLive: boolean };
  #microphone?: AudioNode;
  #hasFullSpeakers = false;
  #generation = 0;
  #document: ScoreDocument = { name: 'score', text: '' };
  #clocked: string[] = [];
  #journal: string[] = [];
  #journalLetters = 0;
  /** The seconds of the journal that passed on the clocks of earlier speakers. */
  #journalShift = 0;
  #silentSeconds = 0;
  #lastLevelsAt = 0;
  #lostAt = -Infinity;
  /** Each step waits for the last, so that a stop cannot be overtaken by the play before it. */
  #steps: Promise<unknown> = Promise.resolve();
  #stops = 0;

  constructor(engine: Engine) {
    this.#engine = engine;
  }

  /** Starts its threads, and makes the sounds that a score opens with. Nothing is heard. */
  async prepare(document: ScoreDocument): Promise<void> {
    await this.#inTurn(() => this.#open());
    await this.#ask({ prepare: document });
  }

  /** Plays a score, or with `at` the statement at that byte. Gives whether it had no error. Call it within a click. */
  play(document: ScoreDocument, { owner, at }: { owner?: object; at?: number } = {}): Promise<boolean> {
    const isOwn = owner === this.owner;
    return this.#whenAudible(async () => {
      await this.#outgrowLean(document.text);
      const startsOver = !this.isPlaying || !isOwn;
      if (startsOver && (at !== undefined || this.isPlaying)) await this.#command({ do: 'hush' });
      this.owner = owner;
      const stops = this.#stops;
      const updates = await this.#command(
        at === undefined ? { do: 'play', ...document } : { do: 'play_statement', document, at },
      );
      if (!updates.some((update) => update.is === 'played')) return false;
      this.#document = document;
      if (stops !== this.#stops) return true;
      this.#setPlaying(true);
      if (startsOver || this.isPaused)
        await Promise.all([this.#command({ do: 'seek', to: 0 }), this.#command({ do: 'resume' })]);
      return true;
    });
  }

  /** Plays some cycles of code in a session of its own. */
  demonstrate(text: string, cycles: number): Promise<boolean> {
    this.#speakers?.send({ hush: true });
    return this.#whenAudible(async () => {
      await this.#outgrowLean(text);
      await this.#startOver({ end: cycles });
      const updates = await this.#command({ do: 'play', name: 'example', text });
      this.#setPlaying(updates.some((update) => update.is === 'played'));
      await this.#command({ do: 'resume' });
      return this.isPlaying;
    });
  }

  /** Performs a journal, from so many seconds after its first sound. */
  perform(journal: string, from: number, owner: object): Promise<void> {
    this.#speakers?.send({ hush: true });
    return this.#whenAudible(async () => {
      await this.#moveToFull();
      await this.#startOver({ isPlayback: true });
      this.owner = owner;
      await this.#ask({ perform: { journal, from } });
      this.#setPlaying(true);
    });
  }

  /** Plays a room's music, or takes in a change of it. Its readings are by `performance.now()`. */
  followRoom({ readings, ...music }: RoomMusic, owner: object): Promise<void> {
    return this.#whenAudible(async () => {
      await this.#moveToFull();
      const origin = this.timeOf(0);
      const heard = (time: number): number => (time - origin) / 1000;
      const known = this.#speakers?.origin === undefined ? [] : readings;
      await this.#command({ do: 'room', ...music, readings: known.map(([a, room, b]) => [heard(a), room, heard(b)]) });
      if (this.isPlaying && !this.isPaused) return;
      this.owner = owner;
      this.#setPlaying(true);
      await Promise.all([this.#command({ do: 'replay' }), this.#command({ do: 'resume' })]);
    });
  }

  /** Only the full module can write down what is played. */
  capture(what: Capture): Promise<void> {
    return this.#whenAudible(async () => {
      await this.#moveToFull();
      await this.#command({ do: 'capture', ...what });
    });
  }

  /** Has `s mic` play this from now on, or nothing. */
  useMicrophone(microphone?: AudioNode): void {
    this.#microphone?.disconnect();
    this.#microphone = microphone;
    if (this.#speakers?.input) microphone?.connect(this.#speakers.input);
  }

  /** What the microphone hears while these seconds come out of the speakers. Its own delay is `latency`. */
  record(seconds: [number, number], latency: number): Promise<Float32Array> {
    const { port1, port2 } = new MessageChannel();
    const delay = this.#engine.clock.latency + latency;
    this.#speakers?.send({ record: [seconds[0] + delay, seconds[1] + delay], reply: port2 }, [port2]);
    return new Promise((resolve) => (port1.onmessage = ({ data }: MessageEvent<Float32Array>) => resolve(data)));
  }

  /** Ends a performance from a journal, and lets its music play on. */
  takeOver(): void {
    if (this.news?.playback) void this.#ask('take_over');
  }

  stop(): void {
    // The session may be busy with a slow score, and the sound must not wait for it.
    this.#speakers?.send({ hush: true });
    this.#stops++;
    this.#setPlaying(false);
    void this.#inTurn(async () => {
      this.#setPlaying(false);
      this.takeOver();
      await Promise.all(
        [{ do: 'stop' } as const, { do: 'pause' } as const, { do: 'seek', to: 0 } as const].map((each) =>
          this.#command(each),
        ),
      );
    });
  }

  /** For a command that does not start or stop the music. */
  async send(command: Command): Promise<void> {
    await this.#command(command);
  }

  async roll(from: number, to: number): Promise<RollEvent[]> {
    return (await this.#query<RollEvent[]>({ roll: { from, to } })) ?? [];
  }

  async sections(): Promise<string[]> {
    return (await this.#query<string[]>('sections')) ?? [];
  }

  /** The bytes of `text` at which some values were written. */
  async places(text: string, origins: number[]): Promise<(Range | null)[]> {
    return (await this.#query<(Range | null)[]>({ places: { text, origins } })) ?? [];
  }

  async hearMidi(messages: number[][]): Promise<void> {
    await this.#ask({ midi: messages });
  }

  pressKey(port: string, message: number[]): void {
    void this.#ask({ key: [port, message] });
  }

  sendClockTo(ports: string[]): void {
    this.#clocked = ports;
    void this.#ask({ clock: ports });
  }

  /** The journal of all that has been played, or nothing if there has been none. */
  journal(): string | undefined {
    if (!this.news || !this.playedText) return undefined;
    const end = JSON.stringify({ at: this.news.seconds + this.#journalShift, cycle: this.news.cycle, do: 'end' });
    return `${[...this.#journal, end].join('\n')}\n`;
  }

  /** The second of the sound's clock that is coming out of the speakers. */
  heardSeconds(): number {
    return (performance.now() - this.timeOf(0)) / 1000;
  }

  /** When a second of the sound's clock is heard, as `performance.now()` counts. */
  timeOf(seconds: number): number {
    return this.#engine.clock.timeOf((this.#speakers?.origin ?? 0) + seconds);
  }

  heardCycle(): number {
    if (!this.news) return 0;
    const { cycle, seconds, cps } = this.news;
    return this.isPaused ? cycle : Math.max(0, cycle + (this.heardSeconds() - seconds) * (cps ?? 0));
  }

  /** Passes on a change of the engine's surroundings. */
  takeIn({ sounds, packs }: Partial<Surroundings>): void {
    if (!this.#session) return;
    if (sounds?.size && !this.#session.isFull) {
      void this.#inTurn(() => this.#replaceSession()).catch((error: unknown) => this.#tell(messageOf(error)));
    } else {
      this.#session.thread.tellOf(this.#engine.surroundings);
      if ((sounds || packs) && this.isPlaying) void this.#command({ do: 'refresh_samples' });
    }
  }

  /** Only the full module knows what stands in for a missing sound, so it takes over when a score has one. */
  standInFor(mistakes: Mistake[]): void {
    if (mistakes.some(({ code }) => code === 'unknown-sound')) this.#handOverToFull();
  }

  #handOverToFull(): void {
    const isLean = (): boolean => Boolean(this.#session?.isLive && !this.#session.isFull);
    if (!isLean()) return;
    // Without the full module the rest plays on, and the page has already said that it could not be loaded.
    this.#engine
      .full()
      .then(() => this.#inTurn(async () => (isLean() ? this.#replaceSession() : undefined)))
      .catch(() => undefined);
  }

  /** Takes up the full module now, unless that would be heard. */
  async useFullIfIdle(): Promise<void> {
    await this.#inTurn(async () => (this.#speakers && !this.isPlaying ? this.#moveToFull() : undefined));
  }

  async #outgrowLean(text: string): Promise<void> {
    if (!this.#hasFullSpeakers && (await this.#query<boolean>({ needs_full: text }))) await this.#moveToFull();
  }

  /** New speakers cut the notes that are sounding, but the music keeps its place. */
  async #moveToFull(): Promise<void> {
    if (this.#hasFullSpeakers) return;
    await this.#engine.full();
    await this.#openSpeakers();
    await (this.playedText ? this.#replaceSession(true) : this.#startOver({}));
  }

  readonly #openSpeakers = async (): Promise<void> => {
    const { module, isFull } = await this.#engine.moduleToPlay();
    this.#speakers?.close();
    this.#speakers = await openSpeakers(module, this.#engine.output);
    this.#hasFullSpeakers = isFull;
    this.useMicrophone(this.#microphone);
    this.#speakers.onLevels = (levels) => this.#hearLevels(levels);
    this.#speakers.onFailure = () =>
      this.#recover('The sound met a fault of its own, and has been started again.', true);
  };

  readonly #open = once(async () => {
    await this.#openSpeakers();
    await this.#startOver({});
  });

  #inTurn<T>(step: () => Promise<T>): Promise<T> {
    const outcome = this.#steps.then(step);
    this.#steps = outcome.catch(() => undefined);
    return outcome;
  }

  #whenAudible<T>(step: () => Promise<T>): Promise<T> {
    // A browser allows this only during a click or a key, so nothing may be waited for first.
    const { context } = this.#engine;
    const isStarting = context.state !== 'running';
    if (isStarting) void context.resume();
    return this.#inTurn(async () => {
      await this.#open();
      if (isStarting || !this.news || this.news.seconds === 0) await this.#untilTicking();
      return step();
    });
  }

  /** A session knows the time only once the sound has ticked. */
  async #untilTicking(): Promise<void> {
    const ticked = new Promise<true>((resolve) => (this.#onTick = () => resolve(true)));
    if (!(await Promise.race([ticked, delay(SOUND_PATIENCE)]))) {
      throw new Error('the browser has not started its sound. Check that this site may play sound, and try again');
    }
  }

  #onTick?: () => void;

  /** A new session with a new journal. */
  async #startOver(options: SessionOptions): Promise<void> {
    this.#journal = [];
    this.#journalLetters = 0;
    this.#journalShift = 0;
    this.playedText = '';
    await this.#startSession(options);
    const header = await this.#query<object>('journal_header');
    this.#journal.unshift(JSON.stringify({ ...header, started: new Date().toISOString().replace(/\.\d+/, '') }));
  }

  async #startSession({ end, isPlayback }: SessionOptions): Promise<void> {
    const { module, isFull } = await this.#engine.moduleToPlay();
    const { port1, port2 } = new MessageChannel();
    const thread = new Thread(module, port1);
    this.#session?.thread.end();
    this.#session = { thread, isFull, isLive: end === undefined && !isPlayback };
    this.#speakers?.send({ session: port2 }, [port2]);
    this.#silentSeconds = 0;
    thread.onTrap = () => this.#recover('That was too much for this browser, so I have gone back to the last score.');
    thread.onNews = (news) => {
      this.#hear(news);
      this.#onTick?.();
    };
    thread.tellOf(this.#engine.surroundings);
    await thread.ask({
      start: { rate: this.#engine.context.sampleRate, generation: ++this.#generation, end, checks_ports: !isPlayback },
    });
    if (this.#engine.context.state === 'running') await this.#untilTicking();
    await this.#ask({ clock: this.#clocked });
    await this.#command({ do: 'pause' });
  }

  /** Another session takes over the music, in step with what this one has sent ahead. */
  async #replaceSession(hasNewClock = false): Promise<void> {
    const { news, tracks, playedText } = this;
    if (hasNewClock) this.#journalShift += news?.seconds ?? 0;
    await this.#startSession({});
    if (!this.isPlaying || !news) return;
    const beat = [hasNewClock ? 0 : news.seconds, news.cycle, news.cps ?? 0];
    await this.#ask({ carry_on: { document: { ...this.#document, text: playedText }, beat } });
    for (const { name, channel } of this.tracks) {
      const before = tracks.find((track) => track.name === name);
      if (before?.is_muted) void this.#command({ do: 'mute', channel, is_on: true });
      if (before?.is_soloed) void this.#command({ do: 'solo', channel, is_on: true });
    }
    this.changed.emit();
  }

  #recover(notice: string, needsSpeakers = false): void {
    this.#session?.thread.end();
    this.#silentSeconds = 0;
    const now = performance.now() / 1000;
    // With no edit between two losses, it is the playing score itself that is at fault.
    const isHopeless = now < this.#lostAt + LEAST_LIFE;
    this.#lostAt = now;
    if (isHopeless) this.stop();
    this.#tell(isHopeless ? 'This score, or one of its sound files, is too much for this browser.' : notice);
    const restart = async (): Promise<void> => {
      if (needsSpeakers) await this.#openSpeakers();
      await this.#replaceSession(needsSpeakers);
    };
    this.#inTurn(restart).catch((error: unknown) => this.#tell(`I can't start the sound again: ${messageOf(error)}.`));
  }

  #tell(text: string): void {
    this.updates.emit({ update: { is: 'notice', text }, seconds: this.news?.seconds ?? 0 });
  }

  #setPlaying(isPlaying: boolean): void {
    this.isPlaying = isPlaying;
    this.changed.emit();
  }

  async #command(command: Command): Promise<Update[]> {
    if (command.do === 'play' || command.do === 'play_statement') this.#lostAt = -Infinity;
    return (await this.#ask({ command }))?.updates ?? [];
  }

  async #ask(request: object | string): Promise<News | undefined> {
    const news = await this.#query<News>(request);
    if (news) this.#hear(news);
    return news;
  }

  /** Gives nothing if the session is lost, which `#recover` tells of. */
  async #query<T>(request: object | string): Promise<T | undefined> {
    const thread = this.#session?.thread;
    try {
      return (await thread?.ask<T>({ live: request }))?.reply;
    } catch (error) {
      if (error instanceof Abandoned || thread?.hasEnded) return undefined;
      throw error;
    }
  }

  #hear(news: News): void {
    this.news = news;
    this.#silentSeconds = 0;
    if (news.due.length > 0) this.due.emit(news.due);
    for (const update of news.updates) {
      if (update.is === 'played') this.playedText = update.text;
      // The full module has closer stand-ins for General MIDI.
      if (update.is === 'played' && update.text.includes('gm_')) this.#handOverToFull();
      if (update.is === 'reviewed') this.standInFor(update.new);
      if (update.is === 'mistake') this.standInFor([update.mistake]);
      if (update.is === 'journal') this.#keep(update.entry);
      if (update.is === 'status') {
        this.tracks = update.tracks;
        this.isPaused = update.is_paused;
        this.changed.emit();
      }
      this.updates.emit({ update, seconds: news.seconds });
    }
  }

  #keep(entry: { at: number }): void {
    const line = JSON.stringify({ ...entry, at: entry.at + this.#journalShift });
    const hadRoom = this.#journalLetters <= MOST_JOURNAL_LETTERS;
    this.#journalLetters += line.length;
    if (this.#journalLetters <= MOST_JOURNAL_LETTERS) this.#journal.push(line);
    else if (hadRoom) this.#tell('The journal is full, so it ends here. The music goes on.');
  }

  /** Only time in which this thread was listening counts as the session's silence. */
  #hearLevels(levels: Levels): void {
    const now = performance.now() / 1000;
    this.#silentSeconds += Math.min(now - this.#lastLevelsAt, 0.1);
    this.#lastLevelsAt = now;
    if (this.#silentSeconds > (this.isPlaying ? PLAYING_PATIENCE : STOPPED_PATIENCE)) {
      this.#recover('That took too long, so I have gone back to the last score.');
    }
    this.levels.emit(levels);
  }
}
