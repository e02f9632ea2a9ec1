import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { FRAME_MS, Table } from './support/table.ts';

/** The most frames a second that the first peer steps, over half a second. */
function peakRate(table, ms) {
  const [{ session }] = table.peers;
  const frames = [];
  table.run(ms, (peer) => peer.session === session && frames.push(session.frame));
  return 2 * Math.max(...frames.slice(30).map((frame, i) => frame - frames[i]));
}

describe('peers that are level never speed up', () => {
  test.each([
    [2, 300, 8],
    [2, 1000, 8],
    [2, 300, 60],
    [4, 300, 8],
  ])('when %d players have had 5 s at %d ms, with a window of %d', (players, latency, predictionWindow) => {
    const table = new Table({ players, network: { latency: 20 }, options: { predictionWindow } });
    table.run(4000);
    table.network.configure({ latency });
    table.run(5000);
    table.network.configure({ latency: 20 });
    expect(peakRate(table, 4000)).toBeLessThanOrEqual(76);
    expect(table.speed(3000)).toBeCloseTo(1, 1);
    table.assertScripted();
  });

  test("when a router's queue drains", () => {
    const table = new Table({ network: { latency: 20 } });
    table.run(3000);
    table.network.configurePeer('b', { uplinkKbps: 12, queueMs: 3000 });
    table.run(6000);
    table.network.configurePeer('b', { uplinkKbps: 1000, queueMs: 3000 });
    expect(peakRate(table, 8000)).toBeLessThanOrEqual(76);
    expect(table.speed(3000)).toBeCloseTo(1, 1);
  });

  test('whatever the latency does in either direction', () => {
    const change = fc.tuple(fc.nat(700), fc.nat(700), fc.integer({ min: 100, max: 3000 }));
    const neverGains = (changes) => {
      const table = new Table({ network: { latency: 20 } });
      table.run(1000);
      for (const [there, back, ms] of [...changes, [20, 20, 3000]]) {
        table.network.configureLink('a', 'b', { latency: there });
        table.network.configureLink('b', 'a', { latency: back });
        const before = Math.max(...table.peers.map(({ session }) => session.frame));
        table.run(ms);
        // The pace may be 4% fast, and 5 frames of a wait are made up.
        for (const { session } of table.peers) expect(session.frame - before).toBeLessThan((1.05 * ms) / FRAME_MS + 8);
      }
    };
    fc.assert(fc.property(fc.array(change, { minLength: 2, maxLength: 6 }), neverGains), { numRuns: 40 });
  });
});

test('a peer that is really behind catches up at once', () => {
  const table = new Table({ network: { latency: 50 }, options: { predictionWindow: 60 } });
  const [a, b] = table.peers;
  table.run(3000);
  b.asleep = true;
  table.run(900);
  b.asleep = false;
  table.run(400);
  expect(Math.abs(a.session.frame - b.session.frame)).toBeLessThanOrEqual(3);
  expect(a.session.stats().waits).toBe(0);
});

describe('at 100 ms one way, with input delays of 0 and 5', () => {
  const framesPredicted = (optionsOfA, optionsOfB) => {
    const table = new Table({ network: { latency: 95 }, absent: ['a', 'b'] });
    table.sit('a', { inputDelay: 0, ...optionsOfA });
    table.sit('b', { inputDelay: 5, ...optionsOfB });
    table.run(8000);
    const sums = { a: 0, b: 0 };
    table.run(2000, ({ id, session }) => {
      sums[id] += session.frame - session.confirmedFrame;
    });
    expect(table.speed(3000)).toBeGreaterThan(0.98);
    return [sums.a / 120, sums.b / 120];
  };
  const near = (...frames) => frames.map((count) => expect.closeTo(count, -0.3));
  const balanced = { balanceDelays: true };

  test('the player with more delay predicts more', () => {
    expect(framesPredicted({}, {})).toEqual(near(1, 6));
  });

  test('with balanceDelays, each predicts the latency less its own delay', () => {
    expect(framesPredicted(balanced, balanced)).toEqual(near(6, 1));
  });

  test('it takes both to balance', () => {
    expect(framesPredicted({}, balanced)).toEqual(near(1, 6));
  });
});
