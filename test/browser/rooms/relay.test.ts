import { expect, test } from 'vitest';
import { dropPackets, launchBrowser } from '../support/index.ts';
import { finish, gather, playOn, setUp, untilLinks } from './play.ts';

const drops = (pages) => Promise.all(pages.map((page) => page.evaluate('probe.drops')));

test('with all UDP dropped, Chromium plays Firefox; they move to WebRTC when it works, and back', async (context) => {
  const firefox = await launchBrowser(context, 'firefox');
  const [{ url, options }, chromium] = await Promise.all([setUp(context), launchBrowser(context)]);
  const pages = [await chromium.open(url), await firefox.open(url)];
  const wall = dropPackets(context, 100);
  await gather(pages, options);
  await playOn(pages, [0, 1]);
  await untilLinks(pages, 'relay');
  console.log(`playing ${await pages[1].evaluate('Math.round(probe.startedAt - probe.enteredAt)')} ms after join`);

  const waits = () => Promise.all(pages.map((page) => page.evaluate('probe.session.stats().waits')));
  const before = await waits();
  wall.stop();
  await untilLinks(pages, 'direct');
  await playOn(pages, [0, 1]);
  console.log(`waits before and after the move to WebRTC: ${before} and ${await waits()}`);

  dropPackets(context, 100);
  await untilLinks(pages, 'relay');
  await playOn(pages, [0, 1]);
  await finish(pages);
  expect(await drops(pages)).toEqual([0, 0]);
  expect([...chromium.errors, ...firefox.errors]).toEqual([]);
});

test('a page with no WebRTC hosts two that have it, and loads no PeerJS', async (context) => {
  const [{ url, options }, chromium] = await Promise.all([setUp(context), launchBrowser(context)]);
  const pages = [await chromium.open(`${url}?no-webrtc`), await chromium.open(url), await chromium.open(url)];
  await gather(pages, options);
  await playOn(pages, [0, 1, 2]);
  await untilLinks([pages[0]], 'relay');
  await expect
    .poll(() => pages[1].evaluate('probe.ways()'), { timeout: 60_000 })
    .toEqual(['relay', 'relay', 'direct', 'direct']);
  await finish(pages);
  const scripts = (page) =>
    page.evaluate(() => performance.getEntriesByType('resource').filter(({ name }) => /bundler/.test(name)).length);
  expect([await scripts(pages[0]), await scripts(pages[1])]).toEqual([0, 1]);
  expect(chromium.errors).toEqual([]);
});
