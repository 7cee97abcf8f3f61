// The one engine of a page that uses the package.

import { Engine, fetchModule } from '../engine/engine.ts';

let engine: Engine | undefined;
let address: string | URL | undefined;

/** Says where `strd.wasm` is, for a bundler that does not carry it along. Call it before anything else. */
export function setWasmAddress(to: string | URL): void {
  address = to;
}

export function sharedEngine(): Engine {
  return (engine ??= new Engine({ full: () => fetchModule(address ?? new URL('./strd.wasm', import.meta.url)) }));
}
