import { expect, test } from 'vitest';
import { dropPackets, launchBrowser, requireIsolation } from '../support/index.ts';
import { enter, finish, gather, playOn, setUp } from './play.ts';

test('two Chromium processes play, roll back, mend a broken link and play a rematch', async (context) => {
  const [{ url, options }, ...browsers] = await Promise.all([
    setUp(context),
    launchBrowser(context),
    launchBrowser(context),
  ]);
  const pages = await Promise.all(browsers.map((browser) => browser.open(url)));
  await gather(pages, options);
  await playOn(pages, [0, 1]);
  const rollbacks = await Promise.all(
    pages.map((page) => page.evaluate(() => globalThis.probe.session.stats().rollbacks)),
  );
  expect(Math.max(...rollbacks)).toBeGreaterThan(10);
  for (const page of pages) {
    expect(await page.evaluate(() => globalThis.probe.channels())).toContainEqual({
      ordered: false,
      maxRetransmits: 0,
    });
    const [path] = await page.evaluate(() => globalThis.probe.paths());
    expect(path.messagesSent).toBeGreaterThan(20);
  }

  await pages[1].evaluate(() => globalThis.probe.breakLinks());
  await playOn(pages, [0, 1]);
  await finish(pages);

  const seed = await pages[0].evaluate(() => globalThis.probe.session.seed);
  for (const page of pages) await page.evaluate(() => globalThis.probe.room.rematch());
  for (const page of pages) await page.waitForFunction((old) => globalThis.probe.session.seed !== old, {}, seed);
  await playOn(pages, [0, 1], 5);
  await finish(pages);
  expect(browsers.flatMap(({ errors }) => errors)).toEqual([]);
});

test('a hidden tab keeps its match going', async (context) => {
  const [{ url, options }, chromium] = await Promise.all([setUp(context), launchBrowser(context)]);
  const pages = [await chromium.open(url), await chromium.open(url)];
  await gather(pages, options);
  await playOn(pages, [0, 1], 2);
  // Puppeteer leaves a hidden tab's own timers at full speed, so make sure that the clock is the worker.
  expect(pages[1].workers()).toHaveLength(1);

  await pages[1].evaluate(`void window.open('about:blank')`);
  await expect.poll(() => pages[1].evaluate('document.hidden'), { timeout: 60_000 }).toBe(true);
  await pages[1].evaluate('void requestAnimationFrame(() => { globalThis.refreshed = true; })');
  await playOn([pages[0]], [1], 30);
  expect(await pages[0].evaluate('probe.session.inputStatus(1)')).not.toBe('disconnected');
  await finish(pages);
  expect(await pages[1].evaluate('[document.hidden, globalThis.refreshed ?? false]')).toEqual([true, false]);
  expect(chromium.errors).toEqual([]);
});

test('Chromium plays Firefox', async (context) => {
  const firefox = await launchBrowser(context, 'firefox');
  const [{ url, options }, chromium] = await Promise.all([setUp(context), launchBrowser(context)]);
  const pages = [await chromium.open(url), await firefox.open(url)];
  const code = await gather(pages, options);
  await playOn(pages, [0, 1]);
  expect(await pages[1].evaluate(() => globalThis.probe.channels())).toContainEqual({
    ordered: false,
    maxRetransmits: 0,
  });
  await pages[1].reload();
  expect(await enter(pages[1], options, code)).toEqual({ code });
  await playOn(pages, [0, 1]);
  await finish(pages);
  expect([...chromium.errors, ...firefox.errors]).toEqual([]);
});

test('at 10% packet loss, three players and a spectator finish a match in which one reloads', async (context) => {
  const loss = dropPackets(context, 10);
  const [{ url, options }, ...browsers] = await Promise.all([
    setUp(context),
    launchBrowser(context),
    launchBrowser(context),
  ]);
  const pages = [];
  for (const n of [0, 1, 0, 1]) pages.push(await browsers[n].open(url));
  const [, reloader, , watcher] = pages;
  const code = await gather(pages.slice(0, 3), options);
  await playOn(pages.slice(0, 3), [0, 1, 2]);
  expect(await enter(watcher, { ...options, spectate: true }, code)).toEqual({ code });
  await playOn(pages, [0, 1, 2]);

  await reloader.reload();
  expect(await enter(reloader, options, code)).toEqual({ code });
  await playOn(pages, [0, 1, 2], 40);
  expect(await reloader.evaluate(() => globalThis.probe.session.localPlayers)).toEqual([1]);
  await finish(pages);
  const { seen, dropped } = loss.count();
  expect(seen).toBeGreaterThan(1000);
  expect(dropped / seen).toBeCloseTo(0.1, 1);
  expect(browsers.flatMap(({ errors }) => errors)).toEqual([]);
});

test('on a LAN page, the match outlives its host and then the server', async (context) => {
  const address = requireIsolation(context);
  const [{ url, serve, options }, ...browsers] = await Promise.all([
    setUp(context, ['--host', address], address),
    launchBrowser(context),
    launchBrowser(context),
  ]);
  const [host, b, c, watcher] = await Promise.all([0, 1, 1, 1].map((n) => browsers[n].open(url)));
  expect(await host.evaluate(() => isSecureContext)).toBe(false);
  const code = await gather([host, b, c], options);
  await playOn([host, b, c], [0, 1, 2], 5);

  browsers[0].browser.process().kill('SIGKILL');
  await playOn([b, c], [1, 2]);
  const hosts = () => Promise.all([b, c].map((page) => page.evaluate(() => globalThis.probe.room.isHost)));
  await expect.poll(hosts, { timeout: 60_000, interval: 200 }).toContain(true);
  expect(await enter(watcher, { ...options, spectate: true }, code)).toEqual({ code });
  await playOn([b, c, watcher], [1, 2], 5);
  expect(browsers[1].errors).toEqual([]);

  await serve.stop('SIGKILL');
  await playOn([b, c, watcher], [1, 2]);
  await finish([b, c, watcher]);
});
