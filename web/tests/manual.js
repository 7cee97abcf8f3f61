// The manual's examples of the npm package, which the tests run.

import { readFileSync } from 'node:fs';

/**
 * @param {'html' | 'ts'} kind
 * @returns {string}
 */
export function exampleOfEmbedding(kind) {
  const page = readFileSync(new URL('../../docs/embedding.md', import.meta.url), 'utf8');
  return page.split(`\`\`\`${kind}\n`)[1].split('```')[0];
}
