import { expect, test } from 'vitest';
import {
  addMachine,
  launchBrowser,
  requireIsolation,
  servePage,
  startServe,
  startStockServer,
} from '../support/index.ts';
import { enter, gather, playOn, untilLinks } from './play.ts';

const SERVERS = {
  'our server': (context, address) => startServe(context, ['--host', address]),
  'the stock PeerServer': startStockServer,
};

/** Each has heard the other lately, in one match. */
const isTogether = () => {
  const { session, room } = globalThis.probe;
  const [peer] = session.stats().peers;
  return (
    session.status === 'playing' &&
    peer?.status === 'connected' &&
    room.isOnline &&
    room.members.every(({ present }) => present)
  );
};

test.for(Object.keys(SERVERS))(
  'on %s, players come together after the guest, the host and both change address',
  async (name, context) => {
    const address = requireIsolation(context);
    const machines = [await addMachine(context), await addMachine(context)];
    const [url, server, ...browsers] = await Promise.all([
      servePage(context, 'test/browser/rooms/page.ts', { host: address }),
      SERVERS[name](context, address),
      ...machines.map((machine) => launchBrowser(context, 'chromium', machine)),
    ]);
    const options = { server: server.url, timeoutMs: 60_000 };
    const pages = await Promise.all(browsers.map((browser) => browser.open(url)));
    const code = await gather(pages, options);
    const inAll = (read: () => unknown) => Promise.all(pages.map((page) => page.evaluate(read)));

    for (const movers of [[1], [0], [0, 1]]) {
      await untilLinks(pages, 'direct');
      await playOn(pages, [0, 1], 5);
      const movedAt = performance.now();
      for (const n of movers) machines[n].move();
      const look = async () => {
        expect((await inAll(() => globalThis.probe.room.isHost)).filter(Boolean).length).toBeLessThanOrEqual(1);
        return inAll(isTogether);
      };
      for (const goal of [false, true]) {
        while ((await look()).some((value) => value !== goal)) {
          expect(performance.now() - movedAt).toBeLessThan(60_000);
          await new Promise((resolve) => setTimeout(resolve, 50));
        }
      }
      console.log(`${name}, ${movers} moved: together after ${Math.round(performance.now() - movedAt)} ms`);
    }
    await playOn(pages, [0, 1], 5);
    expect(await inAll(() => globalThis.probe.room.isHost)).toEqual([true, false]);
    expect(await enter(await browsers[1].open(url), { ...options, spectate: true }, code)).toEqual({ code });
  },
);
