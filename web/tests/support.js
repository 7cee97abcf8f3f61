// What the tests share: the module that `scripts/test-wasm` built, and the repository's cases.

import assert from 'node:assert/strict';
import { readFileSync } from 'node:fs';
import { fileURLToPath } from 'node:url';

/**
 * @param {string} name
 * @returns {string}
 */
export function setting(name) {
  const value = process.env[name];
  assert.ok(value, `${name} is not set. Run scripts/test-wasm`);
  return value;
}

export const wasm = new WebAssembly.Module(readFileSync(setting('STRD_WASM')));

/**
 * @param {string} path From the top of the repository.
 * @returns {string}
 */
export function repository(path) {
  return fileURLToPath(new URL(`../../${path}`, import.meta.url));
}

/**
 * @param {string} file In `tests/cases`.
 * @returns {string}
 */
export function readCases(file) {
  return readFileSync(repository(`tests/cases/${file}`), 'utf8');
}

/**
 * @param {import('../strd.js').Diagnostic[]} diagnostics
 * @returns {import('../strd.js').Diagnostic[]}
 */
export function errors(diagnostics) {
  return diagnostics.filter((each) => each.severity === 'error');
}
