import { createSimulatedNetwork, networkPresets } from 'tickback/net';
import { expect, test } from 'vitest';

function connect(options, ...ids) {
  const network = createSimulatedNetwork({ seed: 1, ...options });
  return [network, ...ids.map((id) => network.connect(id))];
}

/** When each packet arrives at the transport, to the millisecond. */
function arrivals(network, transport, ms, eachMs = () => {}) {
  const times = [];
  for (let i = 0; i < ms; i++) {
    eachMs();
    network.advance(1);
    for (const _ of transport.receive()) times.push(network.now);
  }
  return times;
}

/** With its header, it takes 10 ms at 800 kbit/s. */
const packet = new Uint8Array(910);
const send = (from, to, count, lane = 'unreliable') => Array.from({ length: count }, () => from.send(to, packet, lane));

test('an uplink sends data and headers at its rate, and all links share it', () => {
  const [network, a, , c] = connect({ latency: 5 }, 'a', 'b', 'c');
  network.configurePeer('a', { uplinkKbps: 800 });
  send(a, 'b', 2);
  send(a, 'c', 2);
  expect(arrivals(network, c, 100)).toEqual([35, 45]);
});

test('a downlink is shared by all who send to it', () => {
  const [network, a, b, c] = connect({ latency: 5, headerBytes: 1090 }, 'a', 'b', 'c');
  network.configurePeer('c', { downlinkKbps: 800 });
  send(a, 'c', 1);
  send(b, 'c', 2);
  expect(arrivals(network, c, 100)).toEqual([25, 45, 65]);
});

test.each(['uplinkKbps', 'downlinkKbps'])(
  'a full queue drops unreliable packets and keeps reliable ones, with %s',
  (rate) => {
    const [network, a, b] = connect({ [rate]: 800, queueMs: 95 }, 'a', 'b');
    send(a, 'b', 30);
    send(a, 'b', 5, 'reliable');
    expect(arrivals(network, b, 1000)).toEqual(Array.from({ length: 15 }, (_, i) => 10 * (i + 1)));
    expect(network.traffic().lost).toBe(20);
  },
);

test('a hold keeps packets back both ways, and then lets them all through', () => {
  const [network, a, b] = connect({ latency: 5 }, 'a', 'b');
  network.hold('a', 50);
  send(a, 'b', 2);
  send(b, 'a', 1);
  expect(arrivals(network, a, 52)).toEqual([50]);
  expect(arrivals(network, b, 50)).toEqual([55, 55]);
});

test('holds come about as often and last as long as they are set to, and lose nothing', () => {
  const [network, a, b] = connect({}, 'a', 'b');
  network.configurePeer('a', { holdEveryMs: 900, holdMs: 100 });
  const times = arrivals(network, b, 60_000, () => a.send('b', Uint8Array.of(1), 'unreliable'));
  const gaps = times
    .slice(1)
    .map((time, i) => time - times[i])
    .filter((gap) => gap > 1);
  expect(gaps.length).toBeCloseTo(60, -1);
  for (const gap of gaps) expect(gap).toBeCloseTo(100, -0.7);
  expect(network.traffic().lost).toBe(0);
});

test('a preset replaces every condition, for the whole network or for one peer', () => {
  const [network, a, b, c] = connect({ loss: 1, uplinkKbps: 1 }, 'a', 'b', 'c');
  network.configure(networkPresets.lan);
  network.configurePeer('c', { ...networkPresets.mobile, jitter: 0, loss: 0, burstChance: 0, downlinkKbps: 800 });
  send(a, 'b', 1);
  send(a, 'c', 1);
  expect(arrivals(network, b, 10)).toEqual([1]);
  expect(arrivals(network, c, 100)).toEqual([networkPresets.mobile.latency + 10]);
});

test('mistakes are named', () => {
  const [network] = connect({});
  expect(() => network.configure({ uplinkKbps: 0 })).toThrow('uplinkKbps');
  expect(() => network.configurePeer('a', { uplinkKbs: 1 })).toThrow('did you mean "uplinkKbps"');
  expect(() => network.configureLink('a', 'b', networkPresets.wifi)).toThrow('set it with configurePeer');
  expect(() => network.hold('a', -1)).toThrow('hold needs 0 or more milliseconds');
  expect(() => network.configure('wifi')).toThrow('networkPresets');
});

test('an endpoint lists the others that are connected', () => {
  const [, a, b] = connect({}, 'a', 'b', 'c');
  b.close();
  expect([...a.peers()]).toEqual(['c']);
});
