// Where the page gets its WebAssembly.

import { XzReadableStream } from 'xz-decompress';

import { fetchModule, type ModuleSources } from '../engine/engine.ts';
import { fromBase64 } from './bytes.ts';

/** They are packed with xz, which is a quarter smaller than gzip, and needs nothing of the host. */
function unpacked(bytes: BlobPart): Promise<ArrayBuffer> {
  return new Response(new XzReadableStream(new Blob([bytes]).stream())).arrayBuffer();
}

/** A page in one file has the full module inside it, and any other names its two modules. */
export function moduleSources(): ModuleSources {
  const inside = document.getElementById('strd-module');
  if (inside) return { full: () => unpacked(fromBase64(inside.textContent)) };
  const from = (name: string) => async (): Promise<ArrayBuffer> => {
    const address = document.querySelector<HTMLMetaElement>(`meta[name="strd-${name}"]`)?.content ?? '';
    return unpacked(await fetchModule(address));
  };
  return { lean: from('lean'), full: from('full') };
}
