import fc from 'fast-check';
import {
  type Actor,
  angleToward,
  defineIkStack,
  exampleCharacter,
  fx,
  type StageSolid,
  twoBoneIk,
  type Vitals,
  vec3,
} from 'tickback';
import { expect, test } from 'vitest';
import { skeleton } from '../../../support/actor-rig.ts';
import { defineBoxer, startWorld } from '../../../support/actor-world.ts';

const ik = defineIkStack(skeleton, {
  arm: twoBoneIk({ root: 'shoulder', middle: 'elbow', tip: 'fist', strength: 0.5 }),
});
const boxer = defineBoxer({ ik, character: exampleCharacter({ poise: 6 }) });
const solids = [-1, 1].flatMap((side): StageSolid[] => [
  { type: 'wall', from: [side * 1.5, -2], to: [side * 1.2, 2] },
  { type: 'wall', from: [-2, side * 1.5], to: [2, side * 1.5] },
  { type: 'slope', position: [side, 0, 1], size: [1, 0.4, 1.5], yaw: side * 0.7 },
]);

const stick = fc.constantFrom(-1, -0.4, 0, 0, 1);
const order = fc.record({
  move: fc.tuple(stick, fc.constantFrom(0, 0, 0, 0, 1), stick),
  action: fc.constantFrom('jab', 'uppercut', 'uppercut', 'cast', 'dodge', 'block', ''),
});
const metre = fc.integer({ min: -60000, max: 60000 });
const fighter = fc.record({
  x: metre,
  z: metre,
  yaw: fc.integer({ min: -200000, max: 200000 }),
  orders: fc.array(order, { minLength: 6, maxLength: 6 }),
});
const fighters = fc.uniqueArray(fighter, { minLength: 2, maxLength: 4, selector: ({ x }) => Math.abs(x) >> 6 });
type Fighter = typeof fighter extends fc.Arbitrary<infer T> ? T : never;

const ORDER_FRAMES = 18;
let trades = 0;

/** Plays fighters whose orders come at the same moments, so that they often trade. `player` says who is who. */
function play(cast: Fighter[], order: number[], mirror: number) {
  const raw = (value: number) => fx.from(value / 65536);
  const spawns = order.map((player) => ({
    player,
    socket: 'script',
    position: vec3.of(raw(cast[player].x * mirror), fx.HALF, raw(cast[player].z)),
    yaw: raw(cast[player].yaw * mirror),
  }));
  const rival = (actor: Actor, actors: readonly Actor[]) =>
    actors.find(({ player }) => player === (actor.player + 1) % cast.length) ?? actor;
  const match = startWorld(spawns, {
    actors: { boxer },
    solids,
    projectiles: {
      ball: {
        radius: 0.15,
        offset: [0, 1.3, 0],
        velocity: [0, 0, 0.1],
        damage: 7,
        stun: 3,
        knockback: [0, 0, 0.05],
        clashes: true,
      },
    },
    sockets: {
      script(actor, scene) {
        const {
          move: [x, y, z],
          action,
        } = cast[actor.player].orders[Math.floor(scene.frame / ORDER_FRAMES)];
        actor.desiredMove = vec3.from(x * mirror, y, z);
        actor.desiredTurn = angleToward(actor, rival(actor, scene.actors).position);
        scene.setParameter(actor, 'block', action === 'block');
        if (scene.frame % ORDER_FRAMES === 0) scene.actions(actor).enqueue(action);
      },
    },
    aim: (actor, scene) =>
      ik.modifiers.arm.setTarget(actor.ik, vec3.add(rival(actor, scene.actors).position, vec3.from(0, 1.3, 0))),
    onCue: (cue, actor, scene) => void (cue.type === 'method' && scene.launch('ball', { owner: actor })),
    onHit: (_, scene) => scene.emit('hit'),
  });
  for (let frame = 0; frame < 6 * ORDER_FRAMES; frame++)
    if (match.step().filter(({ name }) => name === 'hit').length > 1) trades++;
  const outcome = ({ position: p, velocity: v, yaw, character, stun, hitStop, movement }: Actor<Vitals>) => [
    p.x * mirror + 0,
    p.y,
    p.z,
    v.x * mirror + 0,
    v.y,
    v.z,
    yaw * mirror + 0,
    character,
    stun,
    hitStop,
    movement,
  ];
  return match.sim.state.arena.actors
    .slice()
    .sort((a, b) => a.player - b.player)
    .map(outcome);
}

test.each([
  ['swapping the slots swaps the outcome', (order: number[]) => [...order].reverse(), 1],
  ['a mirrored match ends mirrored', (order: number[]) => order, -1],
])('%s, exactly', (_, reorder, mirror) => {
  trades = 0;
  fc.assert(
    fc.property(fighters, (cast) => {
      const order = cast.map((_, index) => index);
      expect(play(cast, reorder(order), mirror)).toEqual(play(cast, order, 1));
    }),
    { numRuns: 100 },
  );
  expect(trades).toBeGreaterThan(20);
});
