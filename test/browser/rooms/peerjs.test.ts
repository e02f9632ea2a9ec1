import { expect, test } from 'vitest';
import { launchBrowser, servePage, startServe, startStockServer } from '../support/index.ts';
import { enter, finish, gather, playOn, untilLinks } from './play.ts';

test('the real PeerJS client works on our server', async (context) => {
  const [url, serve, chromium] = await Promise.all([
    servePage(context, 'test/browser/rooms/peerjs-page.ts'),
    startServe(context),
    launchBrowser(context),
  ]);
  const page = await chromium.open(url);
  const echoes = ['first', 'second'].map((data) => [{ from: ['a'] }, data]);
  expect(await page.evaluate(`talk(${new URL(serve.url).port})`)).toEqual([
    ...echoes,
    'peer-unavailable',
    'unavailable-id',
  ]);
});

test('our pages play, reload and name a wrong code on the stock PeerServer', async (context) => {
  const [url, stock, chromium] = await Promise.all([
    servePage(context, 'test/browser/rooms/page.ts'),
    startStockServer(context),
    launchBrowser(context),
  ]);
  const options = { server: stock.url, timeoutMs: 60_000 };
  const pages = [await chromium.open(url), await chromium.open(url)];
  expect(await enter(pages[1], options, 'NOROOM')).toMatchObject({ kind: 'unknown-room' });
  const code = await gather(pages, options);
  await playOn(pages, [0, 1]);
  await pages[1].reload();
  expect(await enter(pages[1], options, code)).toEqual({ code });
  await playOn(pages, [0, 1]);
  await untilLinks(pages, 'direct');
  await finish(pages);
  expect(chromium.errors.filter((error) => !error.includes('ice.json'))).toEqual([]);
});
