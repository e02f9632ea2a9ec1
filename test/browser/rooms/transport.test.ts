import { join } from 'node:path';
import { expect, test } from 'vitest';
import {
  dropPackets,
  findProgram,
  launchBrowser,
  requireIsolation,
  runUntil,
  scratchFolder,
  unavailable,
} from '../support/index.ts';
import { finish, gather, playOn, setUp, untilLinks } from './play.ts';

test('under real loss the unreliable lane loses packets for good, and the reliable lane loses none', async (context) => {
  requireIsolation(context);
  const [{ url, options }, chromium] = await Promise.all([setUp(context), launchBrowser(context)]);
  const page = await chromium.open(url);
  await page.evaluate(async (given) => {
    const [a, b] = await Promise.all(['a', 'b'].map((id) => globalThis.probe.createPeerTransport({ ...given, id })));
    const pause = (ms) => new Promise((resolve) => setTimeout(resolve, ms));
    // The largest message marks the end of a run.
    globalThis.send = async (lane, count) => {
      const got = [];
      for (let n = 0; n < count; n++) await pause(5).then(() => a.send('b', Uint8Array.of(n), lane));
      a.send('b', new Uint8Array(65_000), 'reliable');
      for (; got.at(-1)?.length !== 65_000; await pause(20)) got.push(...[...b.receive()].map(({ data }) => data));
      return got.slice(0, -1).map((data) => data[0]);
    };
  }, options);
  const send = (lane: string, count: number) => page.evaluate((...args) => globalThis.send(...args), lane, count);
  const all = Array.from({ length: 250 }, (_, n) => n);
  expect(await send('reliable', 1)).toEqual([0]);
  expect(await send('unreliable', 250)).toEqual(all);

  dropPackets(context, 10);
  const { length } = await send('unreliable', 250);
  expect(length).toBeLessThan(245);
  expect(length).toBeGreaterThan(150);
  expect(await send('reliable', 250)).toEqual(all);
});

test('a match goes through coturn, relay only, with passwords from tickback serve', async (context) => {
  const address = requireIsolation(context);
  const coturn = findProgram('turnserver') ?? unavailable(context, 'needs turnserver, from the coturn package');
  const folder = scratchFolder(context);
  const flags = `-n --no-cli --no-tls --no-dtls --log-file=stdout --realm=test --relay-threads=1 --user-quota=32
    --listening-ip=${address} --relay-ip=${address} --use-auth-secret --static-auth-secret=hush`.split(/\s+/);
  const files = [`--pidfile=${join(folder, 'pid')}`, `--userdb=${join(folder, 'db')}`];
  const [{ url, options }, chromium] = await Promise.all([
    setUp(context, ['--turn', `turn:${address}:3478`, '--turn-secret', 'hush', '--relay-only', '--no-relay']),
    launchBrowser(context),
    runUntil(context, /Total \w+ (servers|threads)/, coturn, [...flags, ...files]),
  ]);
  const pages = [await chromium.open(url), await chromium.open(url)];
  await gather(pages, options);
  await playOn(pages, [0, 1]);
  for (const page of pages) {
    expect(await page.evaluate(() => globalThis.probe.paths())).toMatchObject([{ candidate: 'relay' }]);
  }
  await untilLinks(pages, 'turn');
  await finish(pages);
  expect(chromium.errors).toEqual([]);
});
