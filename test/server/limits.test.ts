import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { client, dial, member, mount, PATIENT, pause } from './support.ts';

const offer = (dst: string, payload: unknown = {}) => ({ type: 'OFFER', dst, payload });
const from = (address: string) => ({ headers: { 'x-forwarded-for': address } });
const refusal = (status: number) => ({ type: 'ERROR', payload: { msg: expect.any(String), status } });

async function expectWorking(url: string, receiver, id: string) {
  receiver.messages.length = 0;
  (await client(url, 'witness')).send(offer(id, 'still there'));
  await expect.poll(() => receiver.messages.at(-1)?.payload, PATIENT).toBe('still there');
}

describe('a client that misbehaves is cut off, and its target is not', () => {
  const repeat = (count: number, work: () => void) => Array.from({ length: count }, work);
  const breaches = {
    '8,000 nested arrays': (bad) =>
      bad.socket.send(`{"type":"OFFER","dst":"b","payload":${'['.repeat(8000)}${']'.repeat(8000)}}`),
    'nested objects': (bad) =>
      bad.socket.send(`{"type":"ANSWER","dst":"b","payload":${'{"":'.repeat(3000)}0${'}'.repeat(3000)}}`),
    'an address that is not text': (bad) => bad.send(offer({ toString: 1 })),
    'a message above 16 KiB': (bad) => bad.send(offer('b', 'x'.repeat(20_000))),
    'a flood of heartbeats': (bad) => repeat(2001, () => bad.send({ type: 'HEARTBEAT' })),
    'a flood of invalid JSON': (bad) => repeat(2001, () => bad.socket.send('{')),
    'a flood of pings': (bad) => repeat(2001, () => bad.socket.ping()),
    'a flood of pongs': (bad) => repeat(32_000, () => bad.socket.pong()),
    'a flood of bytes': (bad) => repeat(300, () => bad.send(offer('b', 'x'.repeat(15_000)))),
    'a message in endless pieces': (bad) => repeat(100, () => bad.socket.send('x', { fin: false })),
    'a malformed relay frame': (bad) => bad.socket.send(Uint8Array.of(0, 200, 1)),
    'a malformed ticket': (bad) => bad.send({ type: 'QUEUE', payload: { game: 'g', size: 1e9 } }),
  };
  test.for(Object.keys(breaches))('%s', async (name, context) => {
    const { url, lines } = await mount(context);
    const [bad, b] = [await member(url, 'bad'), await member(url, 'b')];
    breaches[name](bad);
    await bad.closed;
    await expectWorking(url, b, 'b');
    expect(lines).toEqual([expect.stringMatching(/^cut off 127\.0\.0\.1: /)]);
  });
});

test('what is sent to a client that has stopped reading is dropped, and it goes on once it reads', async (context) => {
  const { url, metric } = await mount(context);
  const deaf = await client(url, 'deaf');
  deaf.socket.pause();
  for (let n = 0; n < 8; n++) {
    const sender = await client(url, `sender${n}`);
    for (let sent = 0; sent < 250; sent++) sender.send(offer('deaf', 'x'.repeat(15_000)));
  }
  await expect.poll(() => metric('signals_total'), PATIENT).toBe(2000);
  // Of these 30 MB, the two kernel buffers take about 10 at most.
  const dropped = await metric('drops_total{cause="backlog"}');
  expect(dropped).toBeGreaterThan(1200);
  deaf.socket.resume();
  await expect.poll(() => deaf.messages.length, PATIENT).toBe(2000 - dropped);
  await expectWorking(url, deaf, 'deaf');
});

test('what waits for absent ids is bounded', async (context) => {
  const { url, metric } = await mount(context);
  const a = await client(url, 'a');
  for (let n = 0; n < 100; n++) a.send(offer(`absent${n}`, 'x'.repeat(15_000)));
  await expect.poll(() => metric('signals_total'), PATIENT).toBe(100);
  expect(await metric('drops_total{cause="backlog"}')).toBeGreaterThan(60);
});

test('a reconnect gets OPEN and ends the old socket, on a full server too, and is counted once', async (context) => {
  const { url, metric, lines } = await mount(context, { maxClients: 2 });
  let [a] = [await client(url, 'a'), await client(url, 'b')];
  for (let n = 0; n < 5; n++) {
    const old = a;
    a = await client(url, 'a');
    await old.closed;
  }
  expect(await metric('clients')).toBe(2);
  for (const id of ['c', 'd']) expect(await dial(url, { id }).next()).toEqual(refusal(503));
  expect(lines).toEqual(['refused 127.0.0.1: Server has reached its concurrent user limit']);
});

test('the relay keeps a sender to its rate, and inputs get through beside a flood of large frames', async (context) => {
  const { url } = await mount(context, { relayRate: 50_000 });
  const [a, b] = [await member(url, 'a'), await member(url, 'b')];
  const startedAt = performance.now();
  for (let n = 0; n < 1000; n++) a.relay('b', new Uint8Array(n % 20 === 19 ? 10 : 1000));
  const sizes = (size: number) => b.frames.filter(({ payload }) => payload.length === size).length;
  await expect.poll(() => sizes(10), PATIENT).toBe(50);
  expect(sizes(1000) * 1000).toBeLessThan(50_000 * (1 + (performance.now() - startedAt) / 1000));
});

describe('the limit by address', () => {
  const tryFrom = async (url: string, address: string, id: string) =>
    (await dial(url, { id }, from(address)).next()).type;

  test.for([
    ['203.0.113.5', '203.0.113.5:4444', '203.0.113.6'],
    ['198.51.100.1, 203.0.113.5', '198.51.100.2, ::ffff:203.0.113.5', '203.0.113.5, 198.51.100.1'],
    ['2001:db8::1', '[2001:DB8:0:0:ffff::2]:443', '2001:db8:0:1::1'],
    ['nonsense', 'other nonsense', '203.0.113.5'],
  ])('behind a proxy, counts %s with %s, and not with %s', async ([first, same, other], context) => {
    const { url } = await mount(context, { maxPerAddress: 1, trustProxy: ['loopback'] });
    expect([await tryFrom(url, first, 'a'), await tryFrom(url, same, 'b'), await tryFrom(url, other, 'c')]).toEqual([
      'OPEN',
      'ERROR',
      'OPEN',
    ]);
  });

  test('believes no header from a proxy that it was not told of, and says so once', async (context) => {
    const { url, lines } = await mount(context, { maxPerAddress: 1 });
    const first = await client(url, 'a', from('203.0.113.5'));
    expect(await dial(url, { id: 'b' }, from('203.0.113.6')).next()).toEqual(refusal(429));
    expect(lines).toEqual([expect.stringContaining('--trust-proxy'), expect.stringContaining('refused 127.0.0.1')]);
    first.socket.close();
    await first.closed;
    await pause(50);
    await client(url, 'c');
  });

  test('is 256 by default, and none for a private address, which may be a proxy', async (context) => {
    const { url } = await mount(context, { trustProxy: ['loopback'] });
    const opened = async (address: string) => {
      const answers = await Promise.all(
        Array.from({ length: 260 }, (_, n) => tryFrom(url, address, `${address} ${n}`)),
      );
      return answers.filter((type) => type === 'OPEN').length;
    };
    expect([await opened('203.0.113.5'), await opened('10.1.2.3')]).toEqual([256, 260]);
  });

  test('bounds requests too, in an answer that a page can read', async (context) => {
    const { url } = await mount(context, { maxPerAddress: 2 });
    const answers = await Promise.all(Array.from({ length: 12 }, () => fetch(`${url}ice.json`)));
    const refused = answers.filter(({ status }) => status === 429);
    expect(refused.length).toBeGreaterThan(2);
    expect(refused[0].headers.get('access-control-allow-origin')).toBe('*');
  });

  test("leaves most of the relay's pairs to other addresses", async (context) => {
    const { url, metric } = await mount(context, { maxPerAddress: 20 });
    const ids = [...'abcdefghijkl'];
    const members = await Promise.all(ids.map((id) => member(url, id)));
    for (const each of members) for (const id of ids) each.relay(id, Uint8Array.of(1));
    await expect.poll(() => metric('drops_total{cause="pairs"}'), PATIENT).toBeGreaterThan(50);
    expect(await metric('relay_pairs')).toBe(28);
  });
});

test.for([
  [{ id: '' }, 'No id'],
  [{ id: 'a', key: 'other' }, 'Invalid key'],
  [{ id: 'x'.repeat(300) }, 'too long'],
  [{ id: 'é', room: 'ROOM' }, 'letters and digits'],
])('a connection with %o is told what is wrong', async ([query, words], context) => {
  const { url } = await mount(context);
  expect((await dial(url, query).next()).payload.msg).toContain(words);
});

test('random messages and frames end nothing but their sender', async (context) => {
  const { url, lines } = await mount(context);
  const b = await member(url, 'b');
  const type = fc.constantFrom(
    'OFFER',
    'ANSWER',
    'CANDIDATE',
    'LEAVE',
    'EXPIRE',
    'HEARTBEAT',
    'OPEN',
    'ERROR',
    'MATCHED',
  );
  const signal = fc.record({ type, dst: fc.constantFrom('b', '__proto__', 'bad'), payload: fc.jsonValue() });
  const message = fc.oneof(
    { arbitrary: signal.map((value) => JSON.stringify(value)), weight: 20 },
    fc.json(),
    fc.string({ unit: 'binary' }),
    fc.uint8Array().map((rest) => Uint8Array.of(0, 1, 98, ...rest)),
    fc.uint8Array({ maxLength: 4 }),
  );
  for (const burst of fc.sample(fc.array(message, { maxLength: 30, size: 'max' }), 40)) {
    const bad = await member(url, 'bad');
    for (const data of burst) bad.socket.send(data);
    bad.socket.close();
    await bad.closed;
  }
  expect(b.messages.length).toBeGreaterThan(10);
  expect(b.messages.filter(({ type, src }) => src !== 'bad' || /OPEN|ERROR|MATCHED/.test(type))).toEqual([]);
  await expectWorking(url, b, 'b');
  expect(lines.length).toBeLessThanOrEqual(2);
});
