import { expect, test } from 'vitest';
import { launchBrowser, startServe } from '../support/index.ts';
import { enter, gather, setUp } from './play.ts';

test('an unknown room, a full room, failed ICE and an unreachable server are told apart', async (context) => {
  const [{ url, serve, options }, chromium] = await Promise.all([
    setUp(context, ['--no-relay']),
    launchBrowser(context),
  ]);
  const [a, b, late] = [await chromium.open(url), await chromium.open(url), await chromium.open(url)];
  const code = await gather([a, b], options);
  const failure = (kind: string, words: string) => ({
    name: 'RoomError',
    kind,
    message: expect.stringContaining(words),
  });

  expect(await enter(late, options, 'NOROOM')).toEqual(failure('unknown-room', 'no room NOROOM'));
  expect(await enter(late, options, code)).toEqual(failure('room-full', `${code} is full`));
  expect(await enter(late, { ...options, code })).toEqual(failure('taken', code));
  // With nothing to relay through, there is no path at all.
  const walledIn = { ...options, spectate: true, relayOnly: true, timeoutMs: 8000 };
  expect(await enter(late, walledIn, code)).toEqual(failure('ice-failed', 'TURN'));
  const noPassword = { ...options, iceServers: [{ urls: 'turn:127.0.0.1' }] };
  expect(await enter(late, noPassword, code)).toMatchObject({
    name: 'TypeError',
    message: expect.stringContaining('iceServers'),
  });
  expect(chromium.errors).toEqual([]);

  await serve.stop();
  for (const given of [options, { ...options, iceServers: [] }]) {
    expect(await enter(late, given)).toEqual(failure('server-unreachable', serve.url));
    expect(await enter(late, given, code)).toEqual(failure('server-unreachable', serve.url));
  }

  // A server that comes back has forgotten the room, so its host must register the code again.
  await startServe(context, ['--port', new URL(serve.url).port]);
  await expect.poll(() => enter(late, { ...options, spectate: true }, code), { timeout: 60_000 }).toEqual({ code });
});
