import { defineGame } from 'tickback';
import { describe, expect, test } from 'vitest';
import { tagGame } from '../support/tag-game.ts';
import { Table } from './support/table.ts';

const network = { latency: 40, jitter: 10, loss: 0.1 };

function expectWatching(table, spectators, mostBehind = 40) {
  const front = table.peers.find((peer) => 'players' in peer.session).session.confirmedFrame;
  for (const { session } of spectators) expect(front - session.frame).toBeLessThan(mostBehind);
  table.assertAgreement();
}

describe('a spectator', () => {
  test('arrives before the host is ready, and sees the match from its first frame', () => {
    const table = new Table({ network, absent: ['a', 'b'] });
    const spectator = table.watch('s');
    table.run(3000);
    expect(spectator.session.status).toBe('connecting');
    table.sit('a');
    table.run(20_000);
    table.sit('b');
    table.run(4000);
    expect(spectator.base.frame).toBe(0);
    expect(spectator.session.status).toBe('playing');
    expectWatching(table, [spectator]);
  });

  test('runs slowly or vanishes, and the players step on exactly as they would without it', () => {
    const trace = (withSpectators) => {
      const table = new Table({ network });
      const [a] = table.peers;
      const frames = [];
      const record = (peer) => peer === a && frames.push([a.session.frame, a.session.confirmedFrame]);
      const [slow, gone] = withSpectators ? [table.watch('slow'), table.watch('gone')] : [];
      table.run(2000, record);
      if (withSpectators) {
        slow.hz = 2;
        table.vanish(gone);
      }
      table.run(25_000, record);
      if (!withSpectators) return frames;
      expect(a.session.stats().spectators + table.peers[1].session.stats().spectators).toBe(1);
      slow.hz = 60;
      table.run(10_000);
      expectWatching(table, [slow]);
      return frames;
    };
    expect(trace(true)).toEqual(trace(false));
  });
});

test('32 spectators join at any time from a snapshot, and play smoothly', () => {
  const table = new Table({ network });
  const spectators = Array.from({ length: 32 }, (_, i) => {
    table.run(i % 8 === 0 ? 400 : 0);
    return table.watch(`s${i}`);
  });
  table.run(4000);
  const waits = () => spectators.reduce((sum, { session }) => sum + session.stats().waits, 0);
  const before = waits();
  expect(table.speed(2000, table.peers.slice(0, 2))).toBeGreaterThan(0.98);
  expect(waits() - before).toBeLessThan(8);
  expect(table.peers[0].session.stats().spectators).toBe(32);
  expect(spectators.at(-1).base.frame).toBeGreaterThan(50);
  expectWatching(table, spectators);
});

test('spectators pass the match on, and those they fed find another source when they leave', () => {
  const table = new Table({ network, options: { maxSpectators: 1 } });
  const spectators = Array.from({ length: 6 }, (_, i) => {
    table.run(1000);
    return table.watch(`s${i}`, { maxSpectators: 2 });
  });
  table.run(5000);
  expect(spectators.filter(({ session }) => session.source.startsWith('s')).length).toBeGreaterThanOrEqual(4);
  expectWatching(table, spectators, 70);
  table.vanish(spectators.shift());
  table.run(20_000);
  expectWatching(table, spectators, 70);
});

test('a spectator hears each event as predicted and then confirmed', () => {
  const table = new Table({ network });
  const [player, spectator] = [table.peers[0], table.watch('s')].map(({ session }) => {
    const heard = [];
    session.on('event', ({ frame, data, status }) => heard.push({ frame, data, status }));
    return heard;
  });
  table.run(10_000);
  const confirmed = (heard) => heard.filter(({ status, frame }) => status === 'confirmed' && frame > 60 && frame < 500);
  const sorted = (heard) => confirmed(heard).map(JSON.stringify).sort();
  expect(sorted(spectator).length).toBeGreaterThan(10);
  expect(sorted(spectator)).toEqual(sorted(player));
  expect(spectator.filter(({ status }) => status === 'predicted').length * 2).toBe(spectator.length);
});

test('a spectator of another seed is refused, and one that drifts starts again from a snapshot', () => {
  const table = new Table({ network });
  const stranger = table.watch('x', { seed: 'other' });
  const step = (state, inputs, ctx) => {
    tagGame.step(state, inputs, ctx);
    if (ctx.frame === 200) state.absences++;
  };
  const drifter = table.watch('y', { game: defineGame({ ...tagGame, step }) });
  table.run(8000);
  expect(stranger.session.refusal.reason).toBe('seed');
  expect(drifter.heard.desync.splice(0)).toMatchObject([{ peer: 'a' }]);
  table.vanish(stranger);
  expectWatching(table, [drifter]);
});
