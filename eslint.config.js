import js from '@eslint/js';
import globals from 'globals';

export default [
  { ignores: ['target/', 'editors/vscode/out/', 'tests/songs/'] },
  js.configs.recommended,
  { languageOptions: { globals: { ...globals.node, ...globals.browser } } },
];
