import { defineConfig } from '@playwright/test';

export default defineConfig({
  testDir: 'tests/page',
  // The tests listen in real time, so each must have the machine alone.
  workers: 1,
  // A machine that stalls leaves a gap in the sound too. A fault of the page's leaves one every time.
  retries: 2,
  forbidOnly: true,
  timeout: 60_000,
  expect: { timeout: 15_000 },
  reporter: 'list',
  use: { actionTimeout: 15_000 },
  projects: [
    { name: 'chromium', use: { browserName: 'chromium' } },
    { name: 'firefox', use: { browserName: 'firefox', channel: 'moz-firefox' }, grep: /@main/ },
  ],
});
