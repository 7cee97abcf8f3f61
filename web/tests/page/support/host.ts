// A static host as plain as they come: no special headers, and the site deep in a folder.

import { readFile } from 'node:fs/promises';
import { createServer, type Server } from 'node:http';
import type { AddressInfo } from 'node:net';
import { extname, join } from 'node:path';
import { fileURLToPath } from 'node:url';

export const WEB = fileURLToPath(new URL('../../..', import.meta.url));
const FOLDERS = { '/school/music/': join(WEB, 'dist'), '/package/': join(WEB, 'npm/dist') };
const TYPES: Record<string, string> = {
  '.css': 'text/css',
  '.html': 'text/html',
  '.js': 'text/javascript',
  '.svg': 'image/svg+xml',
};

export class Host {
  /** Further files, by their paths. Pages of other origins may read these. */
  readonly files = new Map<string, string | Buffer>();
  /** The path of each request. */
  readonly asked: string[] = [];
  readonly #server: Server = createServer((request, response) => {
    const { pathname } = new URL(request.url ?? '/', 'http://host');
    const path = pathname.replace(/\/$/, '/index.html');
    this.asked.push(path);
    if (this.files.has(path)) response.setHeader('access-control-allow-origin', '*');
    this.#read(path).then(
      (body) => response.setHeader('content-type', TYPES[extname(path)] ?? 'application/octet-stream').end(body),
      () => response.writeHead(404).end(),
    );
  });

  static async start(): Promise<Host> {
    const host = new Host();
    await new Promise<void>((resolve) => host.#server.listen(0, '127.0.0.1', resolve));
    return host;
  }

  get origin(): string {
    return `http://127.0.0.1:${(this.#server.address() as AddressInfo).port}`;
  }

  get site(): string {
    return `${this.origin}/school/music/`;
  }

  /** The same site by a name that a browser does not trust, as in a classroom. */
  get classroom(): string {
    return this.site.replace('127.0.0.1', 'classroom.test');
  }

  stop(): void {
    this.#server.close();
    this.#server.closeAllConnections();
  }

  async #read(path: string): Promise<string | Buffer> {
    const [start, folder] = Object.entries(FOLDERS).find(([each]) => path.startsWith(each)) ?? [];
    const contents = start && folder ? await readFile(join(folder, path.slice(start.length))) : this.files.get(path);
    if (contents === undefined) throw new Error(`there is no ${path}`);
    return contents;
  }
}
