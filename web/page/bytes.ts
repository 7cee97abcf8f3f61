// Bytes to and from text, streams and files.

import { element } from '../editor/dom.ts';

export const MOST_SCORE_BYTES = 5 << 20;

export function fromBase64(text: string): Uint8Array<ArrayBuffer> {
  const letters = atob(text);
  const bytes = new Uint8Array(letters.length);
  for (let at = 0; at < letters.length; at++) bytes[at] = letters.charCodeAt(at);
  return bytes;
}

export function toBase64(bytes: Uint8Array): string {
  return btoa(Array.from(bytes, (byte) => String.fromCharCode(byte)).join(''));
}

export function megabytes(bytes: number): string {
  return `${Math.round(bytes / 2 ** 20)} MB`;
}

/** All of a stream, which fails as soon as it passes `most` bytes. */
export async function collected(stream: ReadableStream<Uint8Array<ArrayBuffer>>, most: number): Promise<Blob> {
  const reader = stream.getReader();
  const chunks = [];
  let size = 0;
  for (let next = await reader.read(); !next.done; next = await reader.read()) {
    size += next.value.length;
    if (size > most) {
      await reader.cancel();
      throw new RangeError(`it is larger than ${megabytes(most)}`);
    }
    chunks.push(next.value);
  }
  return new Blob(chunks);
}

/** Unlike `Blob.text`, this follows the mark that Windows puts before UTF-16. */
export function textOf(file: Blob): Promise<string> {
  return new Promise((resolve, reject) => {
    const reader = new FileReader();
    reader.onload = () => resolve(reader.result as string);
    reader.onerror = () => reject(reader.error ?? new Error('it cannot be read'));
    reader.readAsText(file);
  });
}

export function download(name: string, ...parts: BlobPart[]): void {
  const href = URL.createObjectURL(new Blob(parts, { type: 'application/octet-stream' }));
  element('a', { href, download: name.replace(/[^\p{L}\p{N} ._-]/gu, '_').replace(/^\.+/, '') }).click();
  // The download has long begun by then.
  setTimeout(() => URL.revokeObjectURL(href), 60_000);
}
