// The benchmark and the README's picture use what the tests do, but are no tests.

import { defineConfig } from '@playwright/test';

export default defineConfig({ workers: 1, timeout: 600_000, reporter: 'line', outputDir: '../test-results' });
