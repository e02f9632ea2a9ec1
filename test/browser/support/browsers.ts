import { mkdirSync } from 'node:fs';
import { dirname, join } from 'node:path';
import puppeteer, { type LaunchOptions, type Page, type Viewport } from 'puppeteer-core';
import type { TestContext } from 'vitest';
import type { Machine } from './machine.ts';
import { findProgram, repositoryRoot, unavailable } from './programs.ts';

export type BrowserName = 'chromium' | 'firefox';

const BROWSERS = {
  chromium: {
    setting: 'TICKBACK_CHROMIUM',
    programs: [
      'chromium',
      'chromium-browser',
      'google-chrome',
      'google-chrome-stable',
      '/Applications/Google Chrome.app/Contents/MacOS/Google Chrome',
      'C:\\Program Files\\Google\\Chrome\\Application\\chrome.exe',
    ],
    options: {
      browser: 'chrome',
      args: [
        '--use-angle=swiftshader',
        '--enable-unsafe-swiftshader',
        '--disable-features=WebRtcHideLocalIpsWithMdns',
        '--disable-background-networking',
        '--disable-component-update',
        '--disable-sync',
        '--disable-quic',
        '--no-proxy-server',
        // Chromium refuses to sandbox itself as root.
        ...(process.getuid?.() === 0 ? ['--no-sandbox'] : []),
      ],
    },
  },
  firefox: {
    setting: 'TICKBACK_FIREFOX',
    programs: ['firefox', 'firefox-esr', '/Applications/Firefox.app/Contents/MacOS/firefox'],
    options: {
      browser: 'firefox',
      extraPrefsFirefox: {
        'media.peerconnection.ice.obfuscate_host_addresses': false,
        'media.peerconnection.ice.loopback': true,
        'network.manage-offline-status': false,
        'network.proxy.type': 0,
      },
    },
  },
} satisfies Record<BrowserName, { setting: string; programs: string[]; options: LaunchOptions }>;

/** Generous, because a loaded machine is no failure. */
const PATIENCE_MS = 90_000;

function locate(context: TestContext, name: BrowserName) {
  const { setting, programs } = BROWSERS[name];
  const chosen = process.env[setting];
  const path = chosen ? findProgram(chosen) : findProgram(...programs);
  if (path) return path;
  if (chosen) throw new Error(`${setting} is ${chosen}, but there is no such program`);
  const reason = `no ${name} on PATH; install it, or set ${setting} to its path`;
  // Without Chromium there are no browser tests at all, and skipping every one would look like a pass.
  if (name === 'chromium') throw new Error(reason);
  return unavailable(context, reason);
}

/** Launches a browser process of its own, which closes when the test ends. */
export async function launchBrowser(context: TestContext, name: BrowserName = 'chromium', machine?: Machine) {
  const program = locate(context, name);
  // Another namespace's debugging port is out of reach, so a pipe is used.
  const how = machine ? { executablePath: machine.wrap(program), pipe: true } : { executablePath: program };
  // Puppeteer takes `--disable-features` out of the array that it is given, so each launch gets a copy.
  const browser = await puppeteer.launch({ ...structuredClone(BROWSERS[name].options), ...how, timeout: PATIENCE_MS });
  const close = async () => void (browser.connected && (await browser.close()));
  context.onTestFinished(close);
  /** The console errors and uncaught exceptions of all its pages. */
  const errors: string[] = [];

  /** Opens a page in a window of its own, so that it is never a hidden tab. */
  async function open(url: string, viewport: Viewport = { width: 960, height: 540 }) {
    const page = await browser.newPage({ type: 'window' });
    page.setDefaultTimeout(PATIENCE_MS);
    page.on('pageerror', (error) => errors.push(error instanceof Error ? (error.stack ?? error.message) : `${error}`));
    page.on('console', (message) => {
      if (message.type() === 'error') errors.push(`${message.text()} (${message.location().url})`);
      if (process.env.TICKBACK_CONSOLE) console.log(`[${name}] ${message.text()}`);
    });
    await page.setViewport(viewport);
    await page.goto(url);
    return page;
  }

  return { browser, errors, open, close };
}

/** Saves test-output/NAME.png, and returns its path. */
export async function screenshot(page: Page, name: string) {
  const path = join(repositoryRoot, 'test-output', `${name}.png`) as `${string}.png`;
  mkdirSync(dirname(path), { recursive: true });
  await page.screenshot({ path });
  return path;
}
