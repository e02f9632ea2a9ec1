import { defineGame, fx } from 'tickback';
import { describe, expect, test } from 'vitest';
import { tagGame } from '../support/tag-game.ts';
import { Table } from './support/table.ts';

const counting = (rules = {}) => {
  const frames = [];
  const step = (state, inputs, ctx) => {
    frames.push(ctx.frame);
    tagGame.step(state, inputs, ctx);
  };
  return { frames, game: defineGame({ ...tagGame, step, ...rules }) };
};

describe('confirmed states equal an offline run', () => {
  test('over 200 seeds with 2 to 4 peers, up to 300 ms round trip and 25% loss', () => {
    for (let seed = 0; seed < 200; seed++) {
      const latency = (seed % 7) * 25;
      const network = {
        seed,
        latency,
        jitter: latency / 5,
        loss: (seed % 6) / 20,
        duplication: 0.05,
        reordering: 0.05,
      };
      const table = new Table({
        players: 2 + (seed % 3),
        network,
        seed: `s${seed}`,
        options: { inputDelay: seed % 4 },
      });
      table.run(2500);
      for (const { session, heard } of table.peers) {
        expect(session.confirmedFrame).toBeGreaterThan(30);
        expect(heard.desync).toEqual([]);
      }
      table.assertScripted(seed % 4);
    }
  });

  test.each([
    [8, 'eight peers'],
    [['a', 'b', 'a', 'c', 'b'], 'several players on one machine'],
    [['a', 'a'], 'one machine alone'],
  ])('with %j: %s', (players) => {
    const table = new Table({ players, network: { latency: 40, jitter: 10, loss: 0.1 } });
    table.run(1000);
    expect(table.speed(3000)).toBeGreaterThan(0.96);
    table.assertScripted();
    table.assertAgreement();
  });
});

describe('speed with default settings', () => {
  test.each([
    [{ latency: 50, jitter: 15, loss: 0.1 }, 0.99],
    [{ latency: 100, jitter: 15, loss: 0.25 }, 0.95],
  ])('%j keeps %d of full speed, handshake included', (network, least) => {
    for (const seed of [1, 2])
      expect(new Table({ network: { ...network, seed } }).speed(60_000)).toBeGreaterThan(least);
  });
});

test('packets average 16 bytes or less at 100 ms round trip', () => {
  const table = new Table({ network: { latency: 50 } });
  table.run(10_000);
  const { packets, bytes } = table.network.traffic();
  expect(bytes / packets).toBeLessThanOrEqual(16);
  expect(packets).toBeLessThan(2 * 62 * 10);
});

describe('prediction', () => {
  test('when it is perfect, no frame is stepped twice', () => {
    const { frames, game } = counting();
    const table = new Table({ game, network: { latency: 50, jitter: 20, loss: 0.1 } });
    for (const peer of table.peers) peer.read = () => ({});
    table.run(5000);
    expect(frames.length).toBe(table.peers[0].session.frame + table.peers[1].session.frame);
  });

  test('a rollback begins at the first wrong frame', () => {
    const { frames, game } = counting();
    const table = new Table({ network: { latency: 80 }, absent: ['b'] });
    const b = table.sit('b', { game });
    const [a] = table.peers;
    a.read = () => ({ jump: a.session.frame >= 98 });
    b.read = () => ({});
    table.run(3000);
    const [{ frame, depth, before, after }, ...more] = b.heard.rollback;
    expect(more).toEqual([]);
    expect(frame - depth).toBe(100);
    expect(after).not.toEqual(before);
    expect(frames.filter((f, i) => frames.indexOf(f) !== i)).toEqual(Array.from({ length: depth }, (_, i) => 100 + i));
  });

  test("a game's own prediction is used", () => {
    const predict = (last, { framesAhead }) => ({ jump: last.jump !== (framesAhead % 2 === 1) });
    const table = new Table({ game: counting({ predict }).game, network: { latency: 80 } });
    for (const peer of table.peers) peer.read = () => ({ jump: peer.session.frame % 2 === 0 });
    table.run(1000);
    const { rollbacks } = table.peers[0].session.stats();
    table.run(3000);
    expect(table.peers[0].session.stats().rollbacks).toBe(rollbacks);
    table.assertAgreement();
  });

  test('it stops at the window, and inputs carry their status', () => {
    const table = new Table({ players: ['a', 'b', null], network: { latency: 20 }, options: { predictionWindow: 5 } });
    const [{ session }, b] = table.peers;
    table.run(1000);
    b.asleep = true;
    table.run(400);
    expect(session.frame - session.confirmedFrame).toBe(5);
    expect(session.status).toBe('waiting');
    expect([0, 1, 2].map((p) => session.inputStatus(p))).toEqual(['confirmed', 'predicted', 'disconnected']);
  });

  test.each([0, 5])('a window of 0 is lockstep, with a delay of %d', (inputDelay) => {
    const table = new Table({ network: { latency: 40, loss: 0.05 }, options: { predictionWindow: 0, inputDelay } });
    table.run(1000);
    table.run(2000, ({ session }) => expect(session.frame).toBe(session.confirmedFrame));
    expect(table.speed(5000)).toBeGreaterThan(inputDelay ? 0.98 : 0.25);
    for (const { heard } of table.peers) expect(heard.rollback).toEqual([]);
    table.assertScripted(inputDelay);
  });
});

describe('presses', () => {
  const presses = (peer, pressed) =>
    peer.steps.filter(({ inputs }, i) => pressed(inputs[0]) && !(i > 0 && pressed(peer.steps[i - 1].inputs[0]))).length;

  test('those made while waiting are not lost, of buttons and of the stick', () => {
    const table = new Table({ network: { latency: 30 } });
    const [a, b] = table.peers;
    let held = {};
    a.read = () => held;
    table.run(1000);
    b.asleep = true;
    table.run(500);
    const { frame } = a.session;
    for (let tap = 0; tap < 6; tap++) {
      held = tap % 2 ? {} : { jump: true, x: fx.ONE };
      table.run(50);
    }
    expect(a.session.frame).toBe(frame);
    b.asleep = false;
    table.run(1000);
    expect(presses(b, (input) => input.jump)).toBe(3);
    expect(presses(b, (input) => input.x === fx.ONE)).toBe(3);
  });

  test('a tap between two steps counts', () => {
    const table = new Table();
    const [a, b] = table.peers;
    let reads = 0;
    a.hz = 240;
    a.read = () => ({ jump: ++reads % 41 === 0 && reads < 420 });
    table.run(3000);
    expect(presses(b, (input) => input.jump)).toBe(10);
  });

  test('the delay goes up and down with no gap, no double press and no lost press', () => {
    const table = new Table({ network: { latency: 40, jitter: 10, loss: 0.1 } });
    const [a, b] = table.peers;
    let held = false;
    a.read = () => ({ jump: held, x: fx.ONE });
    table.run(1000);
    for (let press = 0; press < 200; press++) {
      held = press % 2 === 0;
      if (press % 7 === 0) a.session.setInputDelay([0, 9, 2, 12, 1, 3][(press / 7) % 6]);
      table.run([17, 34, 51][press % 3]);
    }
    table.run(1000);
    expect(presses(b, (input) => input.jump)).toBe(100);
    expect(b.steps.slice(2).every(({ inputs }) => inputs[0].x === fx.ONE)).toBe(true);
    table.assertAgreement();
  });

  test('a tap of one frame lasts one frame, even as the delay rises under it', () => {
    const table = new Table();
    const [a, b] = table.peers;
    const taps = [60, 80, 100, 120];
    a.read = () => (taps.includes(a.session.frame) ? { jump: true, x: -fx.ONE } : {});
    table.run(3000, () => {
      if (taps.includes(a.session.frame)) a.session.setInputDelay((a.session.frame - 40) / 5);
    });
    const framesWith = (pressed) => b.steps.flatMap(({ inputs }, frame) => (pressed(inputs[0]) ? [frame] : []));
    expect(framesWith((input) => input.jump)).toEqual([64, 88, 112, 136]);
    expect(framesWith((input) => input.x)).toEqual([64, 88, 112, 136]);
  });

  test('a tap of one frame lasts one frame, if the delay rises while that frame waits', () => {
    const table = new Table();
    const [a, b] = table.peers;
    a.read = () => ({});
    table.run(1000);
    b.asleep = true;
    const stuckAt = b.session.frame + b.session.inputDelay + a.session.predictionWindow;
    a.read = () => ({ jump: a.session.frame === stuckAt });
    table.run(500);
    expect(a.session.frame).toBe(stuckAt);
    a.session.setInputDelay(6);
    table.run(100);
    b.asleep = false;
    table.run(1000);
    expect(b.steps.filter(({ inputs }) => inputs[0].jump)).toHaveLength(1);
  });

  test('a new delay is the number of frames from a press to its step', () => {
    const table = new Table();
    const [a] = table.peers;
    for (const delay of [6, 1]) {
      a.read = () => ({});
      a.session.setInputDelay(delay);
      table.run(500);
      const { frame } = a.session;
      a.read = () => ({ jump: true });
      table.run(500);
      expect(a.steps.findIndex(({ inputs }, i) => i >= frame && inputs[0].jump)).toBe(frame + delay);
    }
  });
});

test('an automatic delay follows the latency, and holds still under jitter', () => {
  const table = new Table({ network: { latency: 5 }, options: { inputDelay: 'auto' } });
  const [{ session }] = table.peers;
  table.run(8000);
  expect(session.inputDelay).toBeLessThanOrEqual(1);
  table.network.configure({ latency: 100, jitter: 10 });
  table.run(8000);
  const delays = new Set();
  table.run(10_000, () => delays.add(session.inputDelay));
  expect(Math.min(...delays)).toBeGreaterThanOrEqual(4);
  expect(delays.size).toBeLessThanOrEqual(2);
  session.setPredictionWindow(0);
  table.peers[1].session.setPredictionWindow(0);
  table.run(5000);
  expect(table.speed(5000)).toBeGreaterThan(0.98);
  table.assertAgreement();
});

test('statistics match the link', () => {
  const table = new Table({ network: { latency: 50, jitter: 20, loss: 0.2 } });
  for (const peer of table.peers) peer.hz = 240;
  table.run(15_000);
  const [a] = table.peers;
  const { peers, rollbacks, resimulatedSteps } = a.session.stats();
  expect(peers).toMatchObject([{ peer: 'b', players: [1], status: 'connected', relayed: false, rollbacks }]);
  expect(Math.abs(peers[0].roundTripMs - 104)).toBeLessThan(15);
  expect(Math.abs(peers[0].jitterMs - 13)).toBeLessThan(8);
  expect(Math.abs(peers[0].loss - 0.2)).toBeLessThan(0.06);
  expect(Math.abs(peers[0].frameAdvantage)).toBeLessThan(1);
  expect(peers[0].bytesSent).toBe(table.network.traffic({ from: 'a' }).bytes);
  expect(rollbacks).toBe(a.heard.rollback.length);
  expect(resimulatedSteps).toBe(a.heard.rollback.reduce((sum, { depth }) => sum + depth, 0));
});
