import fc from 'fast-check';
import { expect, test } from 'vitest';
import { createSimulatedNetwork } from '../../../../net/transports/simulated/index.ts';

const numbered = (n: number) => Uint8Array.of(n >> 8, n & 255);
const numbers = (transport) => [...transport.receive()].map(({ data }) => data[0] * 256 + data[1]);
const upTo = (count: number) => Array.from({ length: count }, (_, n) => n);
const mean = (values: number[]) => values.reduce((sum, value) => sum + value, 0) / values.length;

function pair(options = {}) {
  const network = createSimulatedNetwork({ seed: 1, ...options });
  return { network, a: network.connect('a'), b: network.connect('b') };
}

/** Sends packet n at time n * gap, and lists what arrives with its delay, to the millisecond. */
function stream(options, count = 20_000, lane = 'unreliable', gap = 1) {
  const { network, a, b } = pair(options);
  const arrivals = [];
  for (let time = 0; time < count * gap + 30_000; time++) {
    if (time % gap === 0 && time / gap < count) a.send('b', numbered(time / gap), lane);
    for (const n of numbers(b)) arrivals.push({ n, delay: time - n * gap });
    network.advance(1);
  }
  return { network, order: arrivals.map(({ n }) => n), delays: arrivals.map(({ delay }) => delay) };
}

test('latency is one way and exact, and the bytes are a copy', () => {
  const { network, a, b } = pair({ latency: 50 });
  const data = Buffer.from([1, 2]);
  a.send('b', data, 'unreliable');
  data[0] = 9;
  network.advance(49);
  expect([...b.receive()]).toEqual([]);
  expect(network.advance(1)).toBe(50);
  expect([...b.receive()]).toEqual([{ from: 'a', data: Uint8Array.of(1, 2) }]);
  expect([...b.receive()]).toEqual([]);
});

test('jitter is spread evenly about the latency', () => {
  const { delays } = stream({ latency: 50, jitter: 30 });
  expect([Math.min(...delays), Math.max(...delays)]).toEqual([21, 80]);
  expect(Math.abs(mean(delays) - 50.5)).toBeLessThan(0.5);
  // A uniform spread of width 60 has variance 60 * 60 / 12.
  expect(Math.abs(mean(delays.map((delay) => (delay - 50.5) ** 2)) - 300)).toBeLessThan(10);
});

test('loss, duplication and reordering happen at their rates, and are counted', () => {
  const lossy = stream({ loss: 0.25 });
  expect(Math.abs(lossy.order.length - 15_000)).toBeLessThan(250);
  expect(lossy.network.traffic()).toEqual({ packets: 20_000, bytes: 40_000, lost: 20_000 - lossy.order.length });
  expect(Math.abs(stream({ duplication: 0.1 }).order.length - 22_000)).toBeLessThan(170);
  const { order, delays } = stream({ reordering: 0.1 });
  expect(Math.abs(delays.filter((delay) => delay > 0).length - 2000)).toBeLessThan(170);
  expect(order).not.toEqual(upTo(20_000));
  expect(order.sort((x, y) => x - y)).toEqual(upTo(20_000));
});

test('a burst loses its whole length in a row', () => {
  const { order } = stream({ burstChance: 0.02, burstLength: 5 });
  const gaps = order.slice(1).map((n, index) => n - order[index] - 1);
  expect(gaps.every((gap) => gap % 5 === 0)).toBe(true);
  expect(Math.abs(1 - order.length / 20_000 - (0.02 * 5) / (0.02 * 5 + 0.98))).toBeLessThan(0.015);
});

test('the reliable lane delivers everything once and in order, whatever the conditions', () => {
  const chance = fc.double({ min: 0, max: 0.5, noNaN: true });
  const conditions = fc.record({
    seed: fc.nat(),
    latency: fc.nat(150),
    jitter: fc.nat(60),
    loss: chance,
    duplication: chance,
    reordering: chance,
  });
  fc.assert(
    fc.property(conditions, (options) => void expect(stream(options, 200, 'reliable').order).toEqual(upTo(200))),
    { numRuns: 25 },
  );
});

test('under loss it is late by a round trip or more', () => {
  const late = stream({ latency: 20, loss: 0.1 }, 1000, 'reliable', 300).delays.filter((delay) => delay > 20);
  expect(Math.abs(late.length - 100)).toBeLessThan(35);
  expect(Math.min(...late)).toBeGreaterThanOrEqual(60);
});

test('a seed repeats a run, and traffic on another link does not change it', () => {
  const run = (seed, chatter) => {
    const { network, a, b } = pair({ seed, loss: 0.3, jitter: 20, latency: 20 });
    for (const n of upTo(100)) {
      a.send('b', numbered(n), 'unreliable');
      if (chatter) b.send('a', numbered(n), 'unreliable');
    }
    network.advance(100);
    return numbers(b);
  };
  expect(run('x', true)).toEqual(run('x', false));
  expect(run('y', false)).not.toEqual(run('x', false));
});

test('cuts go one way, partitions both, and healing releases what was reliable', () => {
  const { network, a, b } = pair();
  const peers = [a, b, network.connect('c')];
  const working = () => {
    for (const from of peers) for (const to of peers) if (from !== to) from.send(to.id, numbered(0), 'unreliable');
    return peers.flatMap((to) => [...to.receive()].map(({ from }) => from + to.id)).sort();
  };
  network.cut('a', 'b');
  expect(working()).toEqual(['ac', 'ba', 'bc', 'ca', 'cb']);
  network.partition(['a'], ['b', 'c']);
  expect(working()).toEqual(['bc', 'cb']);
  network.heal('c', 'a');
  a.send('b', numbered(7), 'reliable');
  expect(working()).toEqual(['ac', 'bc', 'ca', 'cb']);
  network.heal();
  expect(numbers(b)).toEqual([7]);
  expect(working()).toHaveLength(6);
});

test("conditions change live, and a link's own outrank the network's", () => {
  const { network, a, b } = pair({ latency: 10 });
  network.configureLink('a', 'b', { latency: 100 });
  network.configure({ latency: 20, jitter: undefined });
  a.send('b', numbered(1), 'unreliable');
  b.send('a', numbered(2), 'unreliable');
  network.configureLink('a', 'b', {});
  a.send('b', numbered(3), 'unreliable');
  network.advance(20);
  expect([numbers(a), numbers(b)]).toEqual([[2], [3]]);
  network.configure({ loss: 1 });
  a.send('b', numbered(4), 'reliable');
  network.advance(60_000);
  expect(numbers(b)).toEqual([1]);
  network.configure({ loss: 0 });
  network.advance(20);
  expect(numbers(b)).toEqual([4]);
  expect(network.traffic({ from: 'a', lane: 'unreliable' }).packets).toBe(2);
});

test('an endpoint that comes back gets nothing that was on its way to the old one', () => {
  const { network, a, b } = pair({ latency: 10 });
  a.send('b', numbered(1), 'reliable');
  b.close();
  a.send('b', numbered(2), 'unreliable');
  a.send('b', numbered(3), 'reliable');
  const again = network.connect('b');
  b.send('a', numbered(4), 'reliable');
  b.close();
  network.advance(10);
  expect([numbers(a), numbers(b), numbers(again)]).toEqual([[], [], [3]]);
});

test('an endpoint that never reads holds only the newest packets, and the reliable ones', () => {
  const { a, b } = pair();
  a.send('b', numbered(0), 'reliable');
  for (let n = 1; n < 10_000; n++) a.send('b', numbered(n), 'unreliable');
  expect(numbers(b)).toEqual([0, ...upTo(4095).map((n) => 5905 + n)]);
});

test('mistakes are named', () => {
  const { network, a } = pair();
  expect(() => createSimulatedNetwork({ loss: 10 })).toThrow('0.1 for 10%');
  expect(() => network.configure({ latncy: 1 })).toThrow('did you mean "latency"');
  expect(() => network.configure({ jitter: Number.NaN })).toThrow('jitter');
  expect(() => network.connect('a')).toThrow('connected already');
  expect(() => network.advance(-1)).toThrow('0 or more');
  expect(() => network.partition('a', 'b')).toThrow('two arrays');
  expect(() => a.send('b', new Uint8Array(65_001), 'reliable')).toThrow('in parts');
  expect(() => a.send('b', numbered(0))).toThrow('a lane is');
});
