// The manual's recipe for a pause, on a world whose actors have actions waiting.
import { actionsOf, createSimulation, defineGame, defineWorld } from 'tickback';
import { expect, test } from 'vitest';
import { defineBoxer, duel, metres } from '../support/actor-world.ts';
import { Table } from './support/table.ts';

const world = defineWorld({ actors: { boxer: defineBoxer() }, stage: { solids: [{ type: 'floor' }] } });

const game = defineGame({
  id: 'pause@1',
  input: {},
  definitions: [world],
  isCommand: (data) => data === 'pause' || data === 'resume',
  init() {
    const arena = world.create();
    for (const spawn of duel(1)) world.spawn(arena, 'boxer', spawn);
    return { arena, pausedBy: null, played: 0 };
  },
  step(state, inputs, ctx) {
    for (const { player, data } of ctx.commands) state.pausedBy = data === 'pause' ? player : null;
    if (state.pausedBy !== null && ctx.isDisconnected(state.pausedBy)) state.pausedBy = null;
    if (state.pausedBy !== null) return;
    const play = { ...ctx, frame: state.played++ };
    world.step(state.arena, inputs, play);
    // So a jab is waiting, with two frames to live, whenever a pause begins.
    actionsOf(state.arena.actors[0].actions, play.frame).enqueue(play.frame % 2 ? 'jab' : 'uppercut', 3);
  },
});

test('all pause on one frame, and afterwards the match is as one that never paused', () => {
  const table = new Table({
    players: 3,
    game,
    network: { latency: 60, jitter: 20, loss: 0.15 },
    options: { dropAfterMs: 1000 },
  });
  const [a, b, c] = table.peers;
  for (const peer of table.peers) peer.read = () => ({});
  for (const [pauses, resumes] of [
    [b, a],
    [a, a],
    [c, undefined],
  ]) {
    table.run(700);
    pauses.session.command('pause');
    table.run(1000);
    const paused = a.session.state;
    table.run(1000);
    for (const { session } of table.peers) expect(session.state).toEqual(paused);
    expect(paused.arena.actors[0].actions).not.toEqual([]);
    if (resumes) resumes.session.command('resume');
    else table.vanish(pauses);
  }
  table.run(3000);
  table.assertAgreement();

  const unpaused = createSimulation({ game, players: 3, seed: 'seed' });
  const { confirmedState, confirmedFrame } = a.session;
  while (unpaused.frame < confirmedState.played) unpaused.step();
  expect(confirmedState).toEqual(unpaused.state);
  expect(confirmedFrame - confirmedState.played).toBeGreaterThan(330);
  expect(metres(confirmedState.arena.actors[1].character.health)).toBeLessThan(100);
});
