// MIDI, serial, OSC and the microphone. No port is open until the user connects it, so a stranger's score can reach none.

import type { Engine } from '../engine/engine.ts';
import { Signal, coalesced, delay } from '../engine/signal.ts';
import type { Due } from '../engine/types.ts';
import type { Home, OscEvent } from './home.ts';

/** Web Serial, which TypeScript's library lacks. */
interface SerialPort {
  writable: WritableStream<Uint8Array>;
  open(options: { baudRate: number }): Promise<void>;
  close(): Promise<void>;
}

interface SerialLine {
  port: SerialPort;
  writer: WritableStreamDefaultWriter<Uint8Array>;
  unwritten: number;
}

const serial = (navigator as { serial?: { requestPort(): Promise<SerialPort> } }).serial;

/** A board that does not read has further messages dropped. */
const MOST_UNWRITTEN = 256;
const MOST_UNHEARD = 1024;
/** The least milliseconds between two turns of the knobs that the music is told of. */
const TURN_PAUSE = 10;
const CONTROL_CHANGE = 0xb0;
const ALL_NOTES_OFF = 123;

export class Devices {
  readonly changed = new Signal();
  readonly notices = new Signal<string>();
  readonly hasMidi = 'requestMIDIAccess' in navigator;
  readonly hasSerial = serial !== undefined;
  readonly lines = new Map<string, SerialLine>();
  readonly clocked = new Set<string>();
  midi?: MIDIAccess;
  microphone?: MediaStreamTrack;
  /** Whether the music is others' too, and so may reach no port. */
  readonly isSealed: boolean;
  readonly #engine: Engine;
  readonly #home?: Home;
  readonly #usedOutputs = new Set<MIDIOutput>();
  #keyboards: string[] = [];
  #heard: number[][] = [];
  #linesOpened = 0;

  constructor(engine: Engine, home: Home | undefined, { isSealed }: { isSealed: boolean }) {
    this.isSealed = isSealed;
    this.#engine = engine;
    this.#home = home;
    engine.player.due.listen((all) => this.#send(all));
    addEventListener('pagehide', () => this.#endNotes());
    this.#publish();
  }

  get outputs(): MIDIOutput[] {
    return [...(this.midi?.outputs.values() ?? [])].filter(({ state }) => state === 'connected');
  }

  get inputs(): MIDIInput[] {
    return [...(this.midi?.inputs.values() ?? [])].filter(({ state }) => state === 'connected');
  }

  async connectMidi(): Promise<void> {
    this.midi = await navigator.requestMIDIAccess();
    this.midi.onstatechange = () => this.#publish();
    this.#publish();
  }

  async openMicrophone(): Promise<void> {
    // These are for speech, and would take the music for an echo.
    const audio = { echoCancellation: false, noiseSuppression: false, autoGainControl: false };
    const mediaStream = await navigator.mediaDevices.getUserMedia({ audio });
    [this.microphone] = mediaStream.getAudioTracks();
    this.microphone.onended = () => this.closeMicrophone();
    this.#engine.player.useMicrophone(new MediaStreamAudioSourceNode(this.#engine.context, { mediaStream }));
    this.changed.emit();
  }

  closeMicrophone(): void {
    this.microphone?.stop();
    this.microphone = undefined;
    this.#engine.player.useMicrophone(undefined);
    this.changed.emit();
  }

  async connectSerial(baudRate: number): Promise<void> {
    if (!serial) return;
    const port = await serial.requestPort();
    await port.open({ baudRate });
    this.lines.set(`board${++this.#linesOpened}`, { port, writer: port.writable.getWriter(), unwritten: 0 });
    this.#publish();
  }

  async disconnectSerial(name: string): Promise<void> {
    const line = this.lines.get(name);
    if (!line) return;
    this.lines.delete(name);
    this.#publish();
    // Neither works on a port that has been unplugged, which is closed already.
    await line.writer.abort().catch(() => undefined);
    line.writer.releaseLock();
    await line.port.close().catch(() => undefined);
  }

  sendClock(port: string, isOn: boolean): void {
    if (isOn) this.clocked.add(port);
    else this.clocked.delete(port);
    this.#engine.player.sendClockTo([...this.clocked]);
  }

  #publish(): void {
    for (const input of this.inputs)
      input.onmidimessage = ({ data }) => this.#hear(input.name ?? '', [...(data ?? [])]);
    const plugged = this.inputs.map(({ name }) => name ?? '');
    for (const port of this.#keyboards.filter((name) => !plugged.includes(name)))
      this.#engine.player.pressKey(port, [CONTROL_CHANGE, ALL_NOTES_OFF, 0]);
    this.#keyboards = plugged;
    const midi = this.midi && this.outputs.map(({ name }) => name ?? '');
    const serial = this.lines.size > 0 ? [...this.lines.keys()] : undefined;
    this.#engine.change({ ports: this.isSealed ? {} : { midi, serial, osc: this.#home?.allowedHosts } });
    this.changed.emit();
  }

  #hear(port: string, message: number[]): void {
    // Clocks and the like are no keys, and come many times a second.
    if (message.length === 3) this.#engine.player.pressKey(port, message);
    if ((message[0] & 0xf0) !== CONTROL_CHANGE) return;
    this.#heard = [...this.#heard.slice(-MOST_UNHEARD), message];
    void this.#passOn();
  }

  readonly #passOn = coalesced(async () => {
    await Promise.all([this.#engine.player.hearMidi(this.#heard.splice(0)), delay(TURN_PAUSE)]);
  });

  #send(all: Due[]): void {
    const events: OscEvent[] = [];
    const origin = this.#engine.player.timeOf(0);
    for (const { port, seconds, midi, serial: bytes, osc } of all) {
      const time = origin + seconds * 1000;
      if (midi) this.#sendMidi(port, midi, time);
      if (bytes) setTimeout(() => this.#write(port, bytes), time - performance.now());
      if (osc) events.push({ address: port, date: Date.now() + time - performance.now(), arguments: osc });
    }
    if (events.length > 0)
      void this.#home?.sendOsc(events).then((lines) => lines.forEach((line) => this.notices.emit(line)));
  }

  /** Web MIDI orders messages by their times, so the jitter of the clock must not put a note's end before its start. */
  #lastMidiTime = 0;

  #sendMidi(port: string, message: number[], time: number): void {
    const output = this.outputs.find(({ name }) => name === port);
    if (!output) return;
    this.#usedOutputs.add(output);
    this.#lastMidiTime = Math.max(this.#lastMidiTime, time);
    try {
      output.send(message, this.#lastMidiTime);
    } catch {
      this.notices.emit(`\`${port}\` refused a message. A page cannot send system exclusive ones.`);
    }
  }

  #write(name: string, bytes: number[]): void {
    const line = this.lines.get(name);
    if (!line) return;
    if (line.unwritten >= MOST_UNWRITTEN)
      return this.notices.emit(`\`${name}\` is not reading, or its baud rate is too low.`);
    line.unwritten++;
    line.writer.write(Uint8Array.from(bytes)).then(
      () => line.unwritten--,
      () => {
        this.notices.emit(`\`${name}\` has been unplugged. The rest plays on.`);
        return this.disconnectSerial(name);
      },
    );
  }

  /** A tab that closes can send no more ends of notes. */
  #endNotes(): void {
    for (const output of this.outputs.filter((each) => this.#usedOutputs.has(each))) {
      for (let channel = 0; channel < 16; channel++) output.send([CONTROL_CHANGE | channel, ALL_NOTES_OFF, 0]);
    }
  }
}
