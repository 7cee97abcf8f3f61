// Runs programs in the real Strudel. It answers each line of JSON that it reads with one of its own:
//   {code, cycles, windows} with {onsets, seconds}, the least CPU time of a pass over those cycles
//   {code, cycles}          with {events}, each as [begin, end, value]
// or with {error}. Only give it code that you trust, since that is run.
import { createInterface } from 'node:readline';

import { bundle } from './bundle.js';

const WARM_UPS = 2;
const PASSES = 4;

/** @type {string[]} */
const logged = [];
console.log = console.warn = console.error = (/** @type {unknown} */ line) => void logged.push(String(line));

const names = ['core', 'mini', 'tonal', 'transpiler'];
const script = bundle(Object.fromEntries(names.map((name) => [name, `@strudel/${name}`])), { format: 'esm', platform: 'node' });
const { core, mini, tonal, transpiler } = await import(`data:text/javascript;base64,${Buffer.from(script).toString('base64')}`);
await core.evalScope(core, mini, tonal);

/** @returns {number} */
function cpuSeconds() {
  const { user, system } = process.cpuUsage();
  return (user + system) / 1e6;
}

/**
 * @param {any} pattern
 * @param {number} cycles
 * @param {number} windows
 */
function time(pattern, cycles, windows) {
  const edges = Array.from({ length: cycles * windows + 1 }, (_, index) => core.Fraction(index).div(windows));
  let best = { onsets: 0, seconds: Infinity };
  for (let pass = -WARM_UPS; pass < PASSES; pass++) {
    const began = cpuSeconds();
    let onsets = 0;
    for (let index = 1; index < edges.length; index++) {
      for (const hap of pattern.queryArc(edges[index - 1], edges[index])) onsets += Number(hap.hasOnset());
    }
    const seconds = cpuSeconds() - began;
    if (pass >= 0 && seconds < best.seconds) best = { onsets, seconds };
  }
  return best;
}

/**
 * A cycle at a time, as it would be played.
 * @param {any} pattern
 * @param {number} cycles
 */
function list(pattern, cycles) {
  const haps = Array.from({ length: cycles }, (_, cycle) => pattern.queryArc(cycle, cycle + 1, { _cps: 0.5 })).flat();
  const complaint = logged.find((line) => /error/i.test(line));
  if (complaint) return { error: complaint };
  return { events: haps.filter((hap) => hap.hasOnset()).map((hap) => [Number(hap.whole.begin), Number(hap.whole.end), hap.value]) };
}

/** @param {{code: string, cycles: number, windows?: number}} question */
async function answer({ code, cycles, windows }) {
  logged.length = 0;
  try {
    const { pattern } = await core.evaluate(code, transpiler.transpiler);
    return windows ? time(pattern, cycles, windows) : list(pattern, cycles);
  } catch (error) {
    return { error: String(error) };
  }
}

for await (const line of createInterface({ input: process.stdin })) {
  const plain = (/** @type {string} */ _, /** @type {any} */ value) => (value?.toFraction || typeof value === 'bigint' ? Number(value) : value);
  process.stdout.write(`${JSON.stringify(await answer(JSON.parse(line)), plain)}\n`);
}
