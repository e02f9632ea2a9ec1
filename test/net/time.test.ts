import { getHeapStatistics, setFlagsFromString } from 'node:v8';
import { runInNewContext } from 'node:vm';
import { defineGame } from 'tickback';
import { describe, expect, test } from 'vitest';
import { scripted, Table } from './support/table.ts';

/** The widest gap between the first two peers' frames, looked at whenever both have had their update. */
function widestGap(table, ms) {
  const [a, b] = table.peers;
  let widest = 0;
  table.run(ms, (peer) => {
    if (peer === b) widest = Math.max(widest, Math.abs(a.session.frame - b.session.frame));
  });
  return widest;
}

describe('play resumes', () => {
  test.each([
    ['three packets in a row are lost', 50, true],
    ['two seconds of packets are lost', 2000, true],
    ['one direction is lost for two seconds', 2000, false],
  ])('after %s', (_, ms, bothWays) => {
    const table = new Table({ network: { latency: 50 } });
    table.run(2000);
    table.network.cut('a', 'b');
    if (bothWays) table.network.cut('b', 'a');
    table.run(ms);
    expect(table.peers[1].session.status).toBe(ms > 500 ? 'interrupted' : 'playing');
    table.network.heal();
    table.run(500);
    expect(table.speed(4000)).toBeGreaterThan(0.98);
    const events = ms > 500 ? [{ peer: 'a', players: [0] }] : [];
    expect(table.peers[1].heard).toMatchObject({ interrupted: events, resumed: events, dropped: [] });
    if (ms < 500) expect(table.peers[1].session.stats().waits).toBe(0);
    table.assertScripted();
  });
});

describe.each([{ latency: 50, jitter: 10, loss: 0.05 }, { latency: 100, jitter: 30, loss: 0.1 }, { latency: 10 }])(
  'on %j: within 5 seconds the peers are within a frame, and stay so',
  (network) => {
    const expectFair = (table) => {
      table.run(5000);
      const resimulated = () => table.peers.map((peer) => peer.session.stats().resimulatedSteps);
      const before = resimulated();
      expect(widestGap(table, 30_000)).toBeLessThanOrEqual(1);
      const [a, b] = resimulated().map((steps, i) => steps - before[i]);
      if (network.latency > 30) expect(Math.min(a, b) / Math.max(a, b)).toBeGreaterThan(0.6);
      table.assertScripted();
    };

    test('when one is created 2 seconds late', () => {
      const table = new Table({ network, absent: ['b'] });
      table.run(2000);
      expect(table.peers[0].session).toMatchObject({ status: 'connecting', frame: 0 });
      table.sit('b');
      expectFair(table);
    });

    test('when one stalls for 2 seconds after the handshake', () => {
      const table = new Table({ network });
      table.run(500);
      table.peers[1].asleep = true;
      table.run(2000);
      table.peers[1].asleep = false;
      expectFair(table);
    });

    test('when one clock runs 0.5% fast', () => {
      const table = new Table({ network });
      Object.assign(table.peers[0], { clockRate: 1.005, clock: 1.7e12 });
      expectFair(table);
    });
  },
);

describe('the pace is steady', () => {
  test('jitter of 30 ms does not make the pace wobble', () => {
    const table = new Table({ network: { latency: 50, jitter: 30 } });
    const [a] = table.peers;
    table.run(5000);
    let [uneven, last] = [0, a.session.frame];
    table.run(60_000, (peer) => {
      if (peer !== a) return;
      if (a.session.frame - last !== 1) uneven++;
      last = a.session.frame;
      expect(Math.abs(a.session.stats().pace - 1)).toBeLessThan(0.01);
    });
    expect(uneven).toBeLessThanOrEqual(6);
  });

  test.each([30, 60, 144, 240])('update at %d Hz gives 60 steps a second', (hz) => {
    const table = new Table({ network: { latency: 30, jitter: 5 } });
    const [a] = table.peers;
    a.hz = hz;
    table.run(3000);
    const { frame } = a.session;
    let drawn = 0;
    table.run(20_000, () => {
      expect(a.session.frame + a.session.alpha).toBeGreaterThanOrEqual(drawn);
      drawn = a.session.frame + a.session.alpha;
    });
    expect(Math.abs(a.session.frame - frame - 1200)).toBeLessThanOrEqual(2);
    table.assertScripted();
  });
});

test('a clock that runs 0.5% fast leaves its peer no lasting lead', () => {
  const table = new Table({ network: { latency: 50 } });
  const [a, b] = table.peers;
  a.clockRate = 1.005;
  table.run(40_000);
  // Where each is drawing, compared at one instant. Steering alone would settle at a lead of 0.3 frames.
  const leads = [];
  table.run(20_000, (peer) => {
    if (peer === b) leads.push(a.session.frame + a.session.alpha - (b.session.frame + b.session.alpha));
  });
  expect(Math.abs(leads.reduce((sum, lead) => sum + lead) / leads.length)).toBeLessThan(0.15);
});

test('at 144 Hz, previousState is the step before state even in an update that only rolls back', () => {
  const game = defineGame({
    id: 'history@1',
    input: { axes: ['x'] },
    init: () => ({ x: 0, xBefore: 0 }),
    step(state, inputs) {
      state.xBefore = state.x;
      state.x += inputs[1].x;
    },
  });
  const table = new Table({ game, network: { latency: 80, jitter: 10 } });
  const [a, b] = table.peers;
  a.hz = 144;
  a.read = () => ({});
  b.read = (player) => ({ x: scripted(player, b.session.frame).x });
  let [frame, rollbacksWithNoStep] = [0, 0];
  table.run(10_000, (peer) => {
    if (peer !== a) return;
    const { session } = a;
    if (session.frame === frame && session.stats().rollbackDepth > 1) rollbacksWithNoStep++;
    frame = session.frame;
    expect(session.previousState.x).toBe(session.state.xBefore);
  });
  expect(rollbacksWithNoStep).toBeGreaterThan(3);
});

test("a game's own rate is kept", () => {
  const game = defineGame({ id: 'slow', rate: 20, input: { buttons: ['a'] }, init: () => ({}), step() {} });
  const table = new Table({ game, network: { latency: 30 } });
  for (const peer of table.peers) peer.read = () => ({});
  table.run(1000);
  expect(table.speed(10_000)).toBeCloseTo(1 / 3, 2);
});

test('a clock that jumps backward stops nothing', () => {
  const table = new Table({ network: { latency: 30 } });
  table.run(1000);
  table.peers[0].clock -= 1e6;
  expect(table.speed(3000)).toBeGreaterThan(0.98);
});

describe('a long match', () => {
  test('a match passes frame 65,536, and runs 1,000,000 frames with flat memory', () => {
    setFlagsFromString('--expose-gc');
    const collect = runInNewContext('gc');
    const game = defineGame({
      id: 'count@1',
      input: { buttons: ['press'] },
      init: () => ({ presses: 0 }),
      step(state, inputs, ctx) {
        if (!inputs[1].press) return;
        state.presses++;
        ctx.emit('pressed');
      },
    });
    const table = new Table({ game, network: { latency: 30, loss: 0.02 }, options: { predictionWindow: 40 } });
    for (const peer of table.peers) {
      peer.stopRecording();
      peer.heard.rollback = { push() {} };
      peer.hz = 6;
      peer.read = () => ({ press: peer.session.frame % 100 === 0 });
      peer.session.on('event', () => {});
    }
    const [{ session, heard }] = table.peers;
    const heapAt = (frame) => {
      while (session.confirmedFrame < frame && heard.dropped.length === 0) table.run(10_000);
      collect();
      return getHeapStatistics().used_heap_size;
    };
    const early = heapAt(100_000);
    expect(heapAt(1_000_000) - early).toBeLessThan(500_000);
    expect(heard).toMatchObject({ desync: [], dropped: [] });
    expect(session.confirmedState.presses).toBe(Math.ceil((session.confirmedFrame - 2) / 100));
  });

  test.each([Infinity, 5000])('a tab sleeps for 10 minutes, with dropAfterMs %d', (dropAfterMs) => {
    const table = new Table({ network: { latency: 40, loss: 0.05 }, options: { dropAfterMs } });
    const [a, b] = table.peers;
    table.run(2000);
    a.asleep = true;
    b.hz = 10;
    table.run(600_000);
    b.hz = 60;
    const reached = b.session.confirmedFrame;
    expect(reached > 35_000).toBe(dropAfterMs === 5000);
    a.asleep = false;
    let last = a.session.frame;
    table.run(5000, () => {
      if (a.heard.restored.length === 0) expect(a.session.frame - last).toBeLessThanOrEqual(12);
      else expect(a.session.frame - Math.max(last, a.base.frame)).toBeLessThanOrEqual(12);
      last = a.session.frame;
    });
    expect(b.heard.restored).toEqual([]);
    expect(a.heard.dropped).toEqual([]);
    expect(b.session.players).toEqual(['a', 'b']);
    expect(widestGap(table, 2000)).toBeLessThanOrEqual(1);
    expect(table.speed(2000)).toBeGreaterThan(0.98);
    table.assertAgreement();
  });
});
