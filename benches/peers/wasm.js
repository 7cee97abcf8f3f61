// Runs programs in the WebAssembly module that `scripts/web build` made. As strudel.js does, it answers each line
// {code, cycles, windows} with {onsets, seconds}.
import { readFileSync } from 'node:fs';
import { createInterface } from 'node:readline';

import { Strd } from '../../web/strd.js';

const PASSES = 8;
/** A pass is this many times as long as was asked, so that compiling the score is lost in it. */
const REPEATS = 20;

const strd = new Strd(new WebAssembly.Module(readFileSync(new URL('../../web/build/full.wasm', import.meta.url))));

/**
 * @param {() => unknown} work
 * @returns {number}
 */
function cpuSeconds(work) {
  const began = process.cpuUsage();
  work();
  const { user, system } = process.cpuUsage(began);
  return (user + system) / 1e6;
}

for await (const line of createInterface({ input: process.stdin })) {
  const { code, cycles, windows } = JSON.parse(line);
  const { onsets } = strd.count(code, { to: cycles, windows });
  const pass = () => cpuSeconds(() => strd.count(code, { to: cycles * REPEATS, windows }));
  const seconds = Math.min(...Array.from({ length: PASSES }, pass)) / REPEATS;
  process.stdout.write(`${JSON.stringify({ onsets, seconds })}\n`);
}
