// The service worker. It keeps one whole build of the page and its manual, so that they work offline.

/** `build.js` fills these in. */
declare const FILES: string[];
declare const VERSION: string;
declare const registration: ServiceWorkerRegistration;
declare const clients: { claim(): Promise<void> };
declare function skipWaiting(): Promise<void>;

interface WorkerEvent extends Event {
  request: Request;
  waitUntil(work: Promise<unknown>): void;
  respondWith(response: Promise<Response>): void;
}

/** Several copies of the page may share a host, each in its own folder. */
const PREFIX = `strd ${registration.scope} `;
const CACHE = PREFIX + VERSION;
const ADDRESSES = FILES.map((file) => new URL(file, registration.scope).href);
/** A file that is named by its contents, which may be of an earlier build. */
const HASHED = /-[0-9a-f]{10}\.(js|css|wasm\.xz)$/;

function on(name: string, listener: (event: WorkerEvent) => void): void {
  addEventListener(name, listener as EventListener);
}

async function keepAll(): Promise<void> {
  const cache = await caches.open(CACHE);
  await cache.addAll(ADDRESSES.map((address) => new Request(address, { cache: 'no-cache' })));
  await skipWaiting();
}

/** The build before stays, since a tab that is open may yet ask for one of its files. */
async function dropOld(): Promise<void> {
  const others = (await caches.keys()).filter((name) => name.startsWith(PREFIX) && name !== CACHE);
  await Promise.all(others.slice(0, -1).map((name) => caches.delete(name)));
  await clients.claim();
}

async function kept(address: string, request: Request): Promise<Response> {
  const response = (await caches.match(address, { cacheName: CACHE })) ?? (await caches.match(address));
  if (!response) return fetch(request);
  // Some hosts send `a.html` on to `a`, and a browser will not open a kept answer that was redirected.
  return response.redirected ? new Response(response.body, response) : response;
}

/** The address under which a file is kept. A folder stands for its index, and a page may lack its ending. */
function keptAddress(asked: string): string | undefined {
  if (asked.startsWith(registration.scope) && HASHED.test(asked)) return asked;
  const forms = [asked, asked.replace(/\/index\.html$/, '/'), asked.replace(/\/$/, '/index.html'), `${asked}.html`];
  return forms.find((form) => ADDRESSES.includes(form));
}

on('install', (event) => event.waitUntil(keepAll()));
on('activate', (event) => event.waitUntil(dropOld()));
on('fetch', (event) => {
  const { origin, pathname } = new URL(event.request.url);
  const address = keptAddress(origin + pathname);
  if (event.request.method === 'GET' && address) event.respondWith(kept(address, event.request));
});

export {};
