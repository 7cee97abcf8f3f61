// A poor network on loopback, which can be cut.

import { once } from 'node:events';
import { connect, createServer, type AddressInfo, type Socket } from 'node:net';

/** Each way, in milliseconds. */
const DELAY = 50;
const JITTER = 20;

export class Relay {
  #isCut = false;
  readonly #sockets = new Set<Socket>();
  readonly #server = createServer({ noDelay: true }, (near) => this.#join(near));
  readonly #to: URL;

  constructor(link: string) {
    this.#to = new URL(link);
  }

  /** Gives the same link by way of the relay. */
  async start(): Promise<string> {
    await once(this.#server.listen(0, '127.0.0.1'), 'listening');
    return this.#to.href.replace(this.#to.port, String((this.#server.address() as AddressInfo).port));
  }

  cut(isCut: boolean): void {
    this.#isCut = isCut;
    if (isCut) this.#sockets.forEach((socket) => socket.destroy());
  }

  stop(): void {
    this.cut(true);
    this.#server.close();
  }

  #join(near: Socket): void {
    if (this.#isCut) return void near.destroy();
    const far = connect({ host: this.#to.hostname, port: Number(this.#to.port), noDelay: true });
    this.#pass(near, far);
    this.#pass(far, near);
  }

  #pass(from: Socket, to: Socket): void {
    let last: Promise<unknown> = Promise.resolve();
    const later = (step: () => unknown): void => {
      const due = new Promise((resolve) => setTimeout(resolve, DELAY + JITTER * (2 * Math.random() - 1)));
      last = Promise.all([last, due]).then(step);
    };
    this.#sockets.add(from);
    from.on('data', (bytes) => later(() => to.write(bytes)));
    from.on('close', () => later(() => to.end()));
    from.on('error', () => to.destroy());
  }
}
