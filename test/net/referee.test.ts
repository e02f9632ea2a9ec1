import { createSimulation, defineGame } from 'tickback';
import { expect, test } from 'vitest';
import { tagGame } from '../support/tag-game.ts';
import { Table } from './support/table.ts';

const network = { latency: 40, jitter: 10, loss: 0.1 };
const reasons = ({ heard }) => heard.refused.map(({ reason }) => reason);

test.each([0, 40])('a referee that comes after %d seconds steps every frame itself, to the last', (seconds) => {
  const table = new Table({ network });
  const [a, b] = table.peers;
  table.run(seconds * 1000);
  const referee = table.watch('r', { fromStart: true });
  table.run(25_000);
  for (const { session } of [a, b]) session.close();
  table.run(5000);
  const offline = createSimulation({ game: tagGame, players: 2, seed: 'seed' });
  for (const { inputs } of referee.steps) offline.step(inputs);
  expect(referee.session).toMatchObject({ ended: true, state: offline.state, frame: offline.frame });
  expect(offline.frame).toBeGreaterThanOrEqual(a.session.confirmedFrame);
  expect([referee.base.frame, referee.heard.started]).toEqual([0, [{ frame: 0 }]]);
});

test('one that comes after the first inputs are gone is refused', () => {
  const table = new Table({ network });
  table.run(70_000);
  const referee = table.watch('r', { fromStart: true });
  table.run(2000);
  expect([reasons(referee), referee.session.frame]).toEqual([['snapshot'], 0]);
});

test("a player's forged state, which a spectator believes, gets no verdict from a referee", () => {
  const honest = defineGame({ ...tagGame, init: () => ({ score: 0 }), step() {} });
  const table = new Table({ network, players: ['a'], game: defineGame({ ...honest, init: () => ({ score: 99 }) }) });
  const spectator = table.watch('s', { game: honest });
  const referee = table.watch('r', { game: honest, fromStart: true });
  table.run(3000);
  table.peers[0].session.close();
  table.run(5000);
  expect(spectator.session).toMatchObject({ ended: true, state: { score: 99 } });
  expect(referee.session).toMatchObject({ ended: false, status: 'refused', state: { score: 0 } });
  expect(reasons(referee)).toEqual(['snapshot']);
});
