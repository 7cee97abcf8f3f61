// Runs programs in the real Strudel. It answers each line of JSON that it reads with one of its own:
//   {code, cycles, windows} with {onsets, seconds}, the least CPU time of a pass over those cycles
//   {code, cycles}          with {events}, each as [begin, end, value]
//   {examples}              with the code of each example in its documentation
// or with {error}. Only give it code that you trust, since that is run.
import { readFileSync, readdirSync } from 'node:fs';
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

// What a song may call that needs a browser, and changes no event.
const nothing = () => core.silence;
await core.evalScope(core, mini, tonal, { samples: nothing, sliderWithID: (/** @type {string} */ _, /** @type {number} */ value) => core.pure(value) });
for (const name of 'scope pianoroll punchcard spiral spectrum pitchwheel osc midi'.split(' ')) {
  core.Pattern.prototype[name] = core.Pattern.prototype[`_${name}`] = function () { return this; };
}
// Its website, and not its packages, has this one.
core.Pattern.prototype.piano = function () {
  const pan = (/** @type {any} */ value) => (value.pan || 1) * (0.25 + 0.5 * Math.min(Math.round(core.valueToMidi(value)) / 108, 1));
  return this.s('piano').release(0.1).fmap((/** @type {any} */ value) => ({ clip: 1, ...value, pan: pan(value) }));
};

/** @returns {string[]} */
function examples() {
  const files = ['core', 'mini', 'tonal'].flatMap((name) => {
    const folder = new URL(`node_modules/@strudel/${name}/`, import.meta.url);
    return readdirSync(folder).filter((file) => file.endsWith('.mjs')).map((file) => readFileSync(new URL(file, folder), 'utf8'));
  });
  const comments = files.flatMap((text) => text.match(/\/\*\*[^]*?\*\//g) ?? []);
  const tags = comments.flatMap((comment) => comment.slice(3, -2).replace(/^\s*\* ?/gm, '').split(/^\s*@/m));
  return tags.filter((tag) => tag.startsWith('example')).map((tag) => tag.slice('example'.length).trim());
}

/**
 * As its editor would, with labels and tempo.
 * @param {string} code
 */
async function play(code) {
  tonal.resetVoicings();
  const player = core.repl({ defaultOutput: nothing, getTime: () => 0, transpiler: transpiler.transpiler });
  const pattern = await player.evaluate(code, false);
  if (!pattern) throw new Error(player.state.evalError);
  return { pattern, cps: player.scheduler.cps };
}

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
 * @param {{pattern: any, cps: number}} song
 * @param {number} cycles
 */
function list({ pattern, cps }, cycles) {
  const haps = Array.from({ length: cycles }, (_, cycle) => pattern.queryArc(cycle, cycle + 1, { _cps: cps })).flat();
  const complaint = logged.find((line) => /error/i.test(line));
  if (complaint) return { error: complaint };
  return { events: haps.filter((hap) => hap.hasOnset()).map((hap) => [Number(hap.whole.begin), Number(hap.whole.end), hap.value]) };
}

/** @param {{code: string, cycles: number, windows?: number, examples?: boolean}} question */
async function answer({ code, cycles, windows, examples: wantsExamples }) {
  if (wantsExamples) return examples();
  logged.length = 0;
  try {
    const song = await play(code);
    return windows ? time(song.pattern, cycles, windows) : list(song, cycles);
  } catch (error) {
    return { error: String(error) };
  }
}

for await (const line of createInterface({ input: process.stdin })) {
  const plain = (/** @type {string} */ _, /** @type {any} */ value) => (value?.toFraction || typeof value === 'bigint' ? Number(value) : value);
  process.stdout.write(`${JSON.stringify(await answer(JSON.parse(line)), plain)}\n`);
}
