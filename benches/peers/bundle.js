// Strudel's packages are made for bundlers, and Node cannot import them as they are.
import { fileURLToPath } from 'node:url';

import { buildSync } from 'esbuild';

/**
 * One script that exports each package under a name.
 * @param {Record<string, string>} packages
 * @param {import('esbuild').BuildOptions} options
 * @returns {string}
 */
export function bundle(packages, options) {
  const contents = Object.entries(packages).map(([name, from]) => `export * as ${name} from '${from}';`).join('\n');
  const stdin = { contents, resolveDir: fileURLToPath(new URL('.', import.meta.url)) };
  return buildSync({ ...options, stdin, bundle: true, write: false, mainFields: ['module', 'main'], logLevel: 'error' }).outputFiles[0].text;
}
