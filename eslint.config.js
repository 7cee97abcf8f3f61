import js from '@eslint/js';
import globals from 'globals';
import typescript from 'typescript-eslint';

export default [
  { ignores: ['target/', 'editors/vscode/out/', 'tests/songs/', 'web/build/', 'web/dist/', 'web/npm/dist/'] },
  js.configs.recommended,
  ...typescript.configs.recommended.map((config) => ({ ...config, files: ['**/*.ts'] })),
  { languageOptions: { globals: { ...globals.node, ...globals.browser } } },
];
