// The connection to a room. It is made again whenever it breaks, and keeps reading the room's clock.

import { Signal } from '../engine/signal.ts';
import type { RoomMusic } from '../engine/types.ts';
import type { News, Request } from './protocol.ts';

/** In milliseconds. The clock is read quickly until there are so many readings, and then steadily. */
const QUICK = 25;
const STEADY = 250;
const FIRST_READINGS = 20;
const MOST_READINGS = 64;
const RETRY = 500;
/** With so many readings unanswered, the connection is taken for dead. */
const MOST_UNANSWERED = 40;

export class Line {
  readonly news = new Signal<News>();
  /** It has been made, or has broken. */
  readonly changed = new Signal();
  /** Their own times are by `performance.now()`. */
  readings: RoomMusic['readings'] = [];
  /** Why it has ended for good. */
  goodbye?: string;
  readonly #address: string;
  readonly #hello: Request;
  #socket?: WebSocket;
  #unanswered = 0;

  constructor(secret: string, token: string, name: string) {
    const address = new URL(`room/socket?secret=${encodeURIComponent(secret)}`, location.href);
    this.#address = address.href.replace(/^http/, 'ws');
    this.#hello = { do: 'hello', token, name };
    this.#connect();
    this.#readClock();
  }

  get isOpen(): boolean {
    return this.#socket?.readyState === WebSocket.OPEN;
  }

  /** The second of the room's clock, roughly. */
  get seconds(): number {
    const [, seconds, arrived] = this.readings.at(-1) ?? [0, 0, performance.now()];
    return seconds + (performance.now() - arrived) / 1000;
  }

  /** While it is broken, nothing is sent. */
  send(request: Request): void {
    if (this.isOpen) this.#socket?.send(JSON.stringify(request));
  }

  #connect(): void {
    const socket = new WebSocket(this.#address);
    this.#socket = socket;
    socket.onopen = () => {
      // A server that has been started again has another clock.
      this.readings = [];
      this.#unanswered = 0;
      this.send(this.#hello);
      this.changed.emit();
    };
    socket.onmessage = ({ data, timeStamp }: MessageEvent<string>) => this.#hear(JSON.parse(data) as News, timeStamp);
    socket.onclose = () => this.#break();
  }

  #break(): void {
    if (!this.#socket) return;
    Object.assign(this.#socket, { onopen: null, onmessage: null, onclose: null }).close();
    this.#socket = undefined;
    if (!this.goodbye) setTimeout(() => this.#connect(), RETRY * (1 + Math.random()));
    this.changed.emit();
  }

  #hear(news: News, arrived: number): void {
    this.#unanswered = 0;
    if (news.is === 'time')
      this.readings = [...this.readings.slice(1 - MOST_READINGS), [news.asked, news.seconds, arrived]];
    if (news.is === 'goodbye') {
      this.goodbye = news.reason;
      this.#break();
    }
    this.news.emit(news);
  }

  #readClock(): void {
    if (this.isOpen && ++this.#unanswered > MOST_UNANSWERED) this.#break();
    this.send({ do: 'time', asked: performance.now() });
    const isEarly = this.readings.length + this.#unanswered < FIRST_READINGS;
    if (!this.goodbye) setTimeout(() => this.#readClock(), isEarly ? QUICK : STEADY);
  }
}
