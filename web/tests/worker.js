// Answers one question after another with one instance, so that a trap cannot go unseen.

import { parentPort, workerData } from 'node:worker_threads';

import { Strd } from '../strd.js';

/**
 * @typedef {{ score: string } | { song: string, language: 'strudel' | 'tidal' }} Question
 * @typedef {object} Answer
 * @property {import('../strd.js').Diagnostic[]} diagnostics Those that a query or an import gives.
 * @property {import('../strd.js').Diagnostic[]} checked Those that a check gives.
 * @property {number} onsets How many events start in the first cycle.
 */

const strd = new Strd(workerData);

/**
 * @param {Question} question
 * @returns {Answer}
 */
function answer(question) {
  if ('song' in question) {
    const { diagnostics, score } = strd.import(question.song, question.language);
    return { ...answer({ score }), diagnostics };
  }
  const { diagnostics, events } = strd.query(question.score);
  const onsets = events.filter(({ whole, part }) => whole?.[0] === part[0]).length;
  return { diagnostics, checked: strd.check(question.score).diagnostics, onsets };
}

parentPort?.on('message', (question) => parentPort?.postMessage(answer(question)));
