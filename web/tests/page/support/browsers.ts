// Starts the system's own browsers, so that they play to a test's speakers and ask nothing of the network.

import { once } from 'node:events';
import { existsSync } from 'node:fs';
import { createServer, type AddressInfo } from 'node:net';
import { delimiter, join } from 'node:path';

import { chromium, type Browser, type LaunchOptions } from '@playwright/test';

import type { Speakers } from './speakers.ts';

function find(setting: string, names: string[]): string {
  const folders = process.env.PATH?.split(delimiter) ?? [];
  const found = process.env[setting] ?? names.flatMap((name) => folders.map((it) => join(it, name))).find(existsSync);
  if (!found) throw new Error(`${names[0]} is not on the PATH. Install it, or set ${setting}`);
  return found;
}

export function launchOptionsFor(browser: string, speakers: Speakers): LaunchOptions {
  const env = { ...process.env, ...speakers.environment };
  if (browser === 'firefox') {
    const firefoxUserPrefs = { 'network.dns.localDomains': 'classroom.test', 'media.volume_scale': '1.0' };
    return {
      env,
      channel: 'moz-firefox',
      executablePath: find('FIREFOX', ['firefox-esr', 'firefox']),
      firefoxUserPrefs,
    };
  }
  return {
    env,
    executablePath: find('CHROMIUM', ['chromium', 'chromium-browser', 'google-chrome']),
    // Playwright would mute it, and spare its hidden tabs.
    ignoreDefaultArgs: [
      '--mute-audio',
      '--disable-background-timer-throttling',
      '--disable-backgrounding-occluded-windows',
      '--disable-renderer-backgrounding',
    ],
    args: [
      '--host-resolver-rules=MAP classroom.test 127.0.0.1, MAP * ~NOTFOUND, EXCLUDE 127.0.0.1',
      '--no-proxy-server',
      '--disable-quic',
      '--autoplay-policy=document-user-activation-required',
    ],
  };
}

/** Playwright has every tab of its own believe that it is in front. In this browser a tab can be hidden. */
export async function unmanagedChromium(speakers: Speakers): Promise<{ browser: Browser; close(): Promise<void> }> {
  const probe = createServer().listen(0, '127.0.0.1');
  await once(probe, 'listening');
  const { port } = probe.address() as AddressInfo;
  await once(probe.close(), 'close');
  const options = launchOptionsFor('chromium', speakers);
  const owner = await chromium.launch({
    ...options,
    args: [...(options.args ?? []), `--remote-debugging-port=${port}`],
  });
  const browser = await chromium.connectOverCDP(`http://127.0.0.1:${port}`, { noDefaults: true });
  return { browser, close: () => owner.close() };
}
