import { createPose, createSimulation, defineGame, fx } from 'tickback';
import { guardGame } from 'tickback/testing';
import { describe, expect, test } from 'vitest';
import { everyHookGame } from '../../../support/every-hook.ts';

const FRAMES = 60;
/** Nesting on every call of a busy hook would take minutes, so it nests on about this many, spread over the match. */
const NESTINGS = 100;

let onHook = (_name: string) => {};
const { game, fighter } = everyHookGame((name) => onHook(name));
const start = (seed: string) => createSimulation({ game, players: 1, seed });

/** One step, and all that can be seen of it. */
function observeStep(sim) {
  const events = sim.step();
  const [local, model] = [createPose(fighter.rig.skeleton), createPose(fighter.rig.skeleton)];
  fighter.pose(sim.state.arena.actors[sim.frame % 5], local, model);
  return { checksum: sim.checksum(), events, pose: model.join() };
}

function play(seed: string) {
  const sim = start(seed);
  return Array.from({ length: FRAMES }, () => observeStep(sim));
}

const calls = new Map<string, number>();
onHook = (name) => calls.set(name, (calls.get(name) ?? 0) + 1);
const alone = play('outer');
onHook = () => {};

// Another match of the same definitions, in the thick of a fight.
const other = start('inner');
while (other.frame < 30) other.step();
const thick = other.snapshot();
const otherAlone = observeStep(other);

describe('a hook that steps another simulation of the same definitions', () => {
  test('is tried from every kind of hook, in a match with hits', () => {
    expect([...calls.keys()].sort().join(' ')).toBe(
      'aim blocks character.create character.isDefeated character.takeHit character.update condition groundAt ' +
        'modifier.advance modifier.apply movement.move movement.releasesControl movement.takesControl node.process ' +
        'node.seek node.time onCue onHit socket socket.unplug stage.sweep step',
    );
    expect(alone.flatMap(({ events }) => events).filter(({ name }) => name === 'hit').length).toBeGreaterThan(10);
  });

  test.each([...calls])('changes neither of them, from %s', (hook, count) => {
    // Odd, so that it falls before and after a hook's own work by turns.
    const interval = Math.floor(count / NESTINGS) | 1;
    const inner = new Set<string>();
    let seen = 0;
    const nest = (name: string) => {
      if (name !== hook || seen++ % interval !== 0) return;
      onHook = () => {};
      other.restore(thick);
      inner.add(JSON.stringify(observeStep(other)));
      onHook = nest;
    };
    onHook = nest;
    expect(play('outer')).toEqual(alone);
    expect([...inner]).toEqual([JSON.stringify(otherAlone)]);
  });

  test('leaves the outer one whole if the inner one throws', () => {
    let seen = 0;
    const nest = () => {
      if (seen++ % 501 !== 0) return;
      let left = seen % 700;
      onHook = () => {
        if (left-- === 0) throw new Error('the look-ahead failed');
      };
      other.restore(thick);
      expect(() => other.step()).toThrow('the look-ahead failed');
      onHook = nest;
    };
    onHook = nest;
    expect(play('outer')).toEqual(alone);
  });
});

test('the guard names the frame of the outer simulation after an inner one has stepped', () => {
  const guarded = guardGame(
    defineGame({
      id: 'look-ahead@1',
      input: {},
      init: ({ players }) => ({ looks: players === 2, x: fx.MAX }),
      step(state, _, { frame }) {
        if (!state.looks || frame < 5) return;
        createSimulation({ game: guarded, players: 1, seed: '' }).step();
        state.x = fx.add(state.x, fx.ONE);
      },
    }),
  );
  const sim = createSimulation({ game: guarded, players: 2, seed: '' });
  while (sim.frame < 5) sim.step();
  expect(() => sim.step()).toThrow(/frame 5\b.*overflow/s);
});
