// The service worker. It keeps one whole build of the page, so that the page works offline.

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
  return (await caches.match(address, { cacheName: CACHE })) ?? (await caches.match(address)) ?? fetch(request);
}

on('install', (event) => event.waitUntil(keepAll()));
on('activate', (event) => event.waitUntil(dropOld()));
on('fetch', (event) => {
  const { origin, pathname } = new URL(event.request.url);
  const address = (origin + pathname).replace(/\/index\.html$/, '/');
  const isOwn = ADDRESSES.includes(address) || (address.startsWith(registration.scope) && address.endsWith('.wasm.xz'));
  if (event.request.method === 'GET' && isOwn) event.respondWith(kept(address, event.request));
});

export {};
