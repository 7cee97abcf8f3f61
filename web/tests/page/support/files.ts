// Files as a user would have them, and the native program.

import { execFileSync, spawn } from 'node:child_process';
import { once } from 'node:events';
import { mkdirSync, writeFileSync } from 'node:fs';
import { dirname, join, resolve } from 'node:path';
import { createInterface } from 'node:readline';

import { test } from '@playwright/test';

import { WEB } from './host.ts';

const PROGRAM = resolve(WEB, '..', process.env.STRD_BINARY ?? 'target/debug/strd');
const RATE = 44_100;

/** A WAV file of two seconds of a MIDI note. */
export function wavOf(note: number): Buffer {
  const step = (2 * Math.PI * 440 * 2 ** ((note - 69) / 12)) / RATE;
  const samples = Int16Array.from({ length: 2 * RATE }, (_, at) => 12_000 * Math.sin(step * at));
  const numbers = (...all: number[]): Buffer => Buffer.from(Uint32Array.from(all).buffer);
  const text = (letters: string): Buffer => Buffer.from(letters);
  const [pcmInMono, twoBytesOf16Bits] = [0x1_0001, 0x10_0002];
  return Buffer.concat([
    ...[text('RIFF'), numbers(36 + samples.byteLength), text('WAVE')],
    ...[text('fmt '), numbers(16, pcmInMono, RATE, 2 * RATE, twoBytesOf16Bits)],
    ...[text('data'), numbers(samples.byteLength), Buffer.from(samples.buffer)],
  ]);
}

/** Writes files into a folder of the test's own, and gives that. */
export function folderWith(files: Record<string, string | Buffer>): string {
  const folder = test.info().outputPath('music');
  mkdirSync(folder, { recursive: true });
  for (const [path, contents] of Object.entries(files)) {
    mkdirSync(dirname(join(folder, path)), { recursive: true });
    writeFileSync(join(folder, path), contents);
  }
  return folder;
}

function settingsFor(cwd: string): { cwd: string; env: NodeJS.ProcessEnv } {
  return { cwd, env: { STRD_HOME: test.info().outputPath('home'), STRD_PAGE: join(WEB, 'dist') } };
}

export function strd(folder: string, ...options: string[]): string {
  return execFileSync(PROGRAM, options, { ...settingsFor(folder), encoding: 'utf8', stdio: 'pipe' });
}

/** Runs `strd web` while some work is done with its address. */
export async function whileServing(folder: string, work: (address: string) => Promise<void>): Promise<void> {
  const server = spawn(PROGRAM, ['web', '--port', '0'], settingsFor(folder));
  try {
    const [printed] = await once(server.stdout, 'data');
    await work(String(printed).trim());
  } finally {
    server.kill();
  }
}

export interface Hosted {
  hostLink: string;
  guestLink: string;
  /** Ends it as a crash would. */
  kill(): Promise<unknown>;
}

/** Runs `strd web` with a room, on loopback. */
export async function hostRoom(folder: string, kind: '--room' | '--class', port = '0'): Promise<Hosted> {
  const server = spawn(PROGRAM, ['web', kind, '--listen', '127.0.0.1', '--port', port], settingsFor(folder));
  const ended = once(server, 'exit');
  const lines = createInterface(server.stdout)[Symbol.asyncIterator]();
  const [hostLink, guestLink] = [(await lines.next()).value, (await lines.next()).value] as string[];
  return { hostLink, guestLink, kill: () => (server.kill('SIGKILL'), ended) };
}
