import fc from 'fast-check';
import { type Actor, createSimulation, defineGame, fx, type Vitals, vec3, type WorldState } from 'tickback';
import { expect, test } from 'vitest';
import { at, duel, startWorld } from '../../../support/actor-world.ts';

type Arena = WorldState<Vitals>;

const projectiles = { ball: { radius: 0.1, offset: [0, 1, 0], velocity: [0, 0, 0.1], damage: 1 } } as const;

function objectsIn(value: unknown, found = new Set<object>()) {
  if (typeof value !== 'object' || value === null) return found;
  expect(found.has(value)).toBe(false);
  found.add(value);
  for (const child of Object.values(value)) objectsIn(child, found);
  return found;
}

test('changes before and after the step both count, and leave the past alone', () => {
  const match = startWorld(duel(3));
  match.run(2);
  const past = match.sim.state;
  const copy = structuredClone(past);
  match.step(
    (arena) => {
      arena.actors[0].velocity.x = fx.HALF;
    },
    (arena) => {
      for (const actor of arena.actors) {
        actor.position.z = fx.from(9);
        actor.character.items.coin = 1;
        actor.actions.push({ name: 'jab', expires: 9 });
        actor.graph[0] = 7;
      }
    },
  );
  expect(past).toEqual(copy);
  expect(match.position(0)).toEqual([expect.closeTo(0.485, 3), 0, 9]);
  expect(match.actor(1)).toMatchObject({ character: { items: { coin: 1 } }, actions: [{ name: 'jab' }] });
});

test('references taken before the step stay good after it', () => {
  const match = startWorld([at(0, 5, 0)]);
  let held: { actors: Arena['actors']; old: Actor<Vitals>; position: Actor['position']; fresh: Actor<Vitals> };
  match.step(
    (arena) => {
      const [old] = arena.actors;
      held = {
        actors: arena.actors,
        old,
        position: old.position,
        fresh: match.world.spawn(arena, 'boxer', at(3, 5, 0)),
      };
    },
    () => {
      const fallen = fx.from(5) - fx.from(0.007);
      expect([held.actors[0].position.y, held.position.y, held.fresh.position.y]).toEqual([fallen, fallen, fallen]);
      held.position.x = fx.ONE;
      held.old.team = 1;
      held.fresh.team = 2;
    },
  );
  expect([match.actor(0).position.x, match.actor(0).team, match.actor(1).team]).toEqual([fx.ONE, 1, 2]);
});

test('a point that game code assigns to an actor is never written to', () => {
  const corner = Object.freeze(vec3.from(1, 5, 1));
  const match = startWorld([at(0, 0, 0)]);
  match.step((arena) => {
    arena.actors[0].position = corner;
    match.world.spawn(arena, 'boxer').position = corner;
  });
  expect(match.actor(1).position).not.toBe(corner);
});

test.each(['before', 'after'])('a draft can be moved into an actor %s the step', (when) => {
  const { world } = startWorld([]);
  const game = defineGame({
    id: 'loot@1',
    input: {},
    init() {
      const arena = world.create();
      for (const z of [0, 2, 4]) world.spawn(arena, 'boxer', at(0, 0, z));
      return { arena, bags: [{ coin: 1 }, { coin: 2 }], spots: [vec3.from(5, 0, 0), vec3.from(6, 0, 0)] };
    },
    step({ arena, bags, spots }, inputs, context) {
      if (when === 'after') world.step(arena, inputs, context);
      if (context.frame < 2) arena.actors[context.frame].character.items = bags.pop() ?? {};
      else arena.actors[2].position = spots.pop() ?? vec3.zero();
      if (when === 'before') world.step(arena, inputs, context);
    },
  });
  const sim = createSimulation({ game, players: 1, seed: '' });
  for (let frame = 0; frame < 3; frame++) sim.step();
  const actors: Actor<Vitals>[] = JSON.parse(JSON.stringify(sim.state.arena.actors));
  expect(actors.map(({ character }) => character.items)).toEqual([{ coin: 2 }, { coin: 1 }, {}]);
  expect(actors[2].position).toEqual(vec3.from(6, 0, 0));
});

test('a world at the root of the state takes in drafts, and keeps an empty list that is held up to date', () => {
  const { world } = startWorld([], { projectiles, aim: (owner, scene) => void scene.launch('ball', { owner }) });
  const game = defineGame({
    id: 'root@1',
    input: {},
    init() {
      const state = { ...world.create(), bag: { coin: 1 }, seen: 0 };
      world.spawn(state, 'boxer');
      return state;
    },
    step(state, inputs, context) {
      const { projectiles: held, bag } = state;
      world.step(state, inputs, context);
      state.seen = held.length;
      state.bag = { coin: 0 };
      state.actors[0].character.items = bag;
    },
  });
  const sim = createSimulation({ game, players: 1, seed: '' });
  sim.step();
  expect(JSON.parse(JSON.stringify(sim.state))).toMatchObject({
    actors: [{ character: { items: { coin: 1 } } }],
    projectiles: [{ kind: 'ball' }],
    seen: 1,
  });
});

test('any mix of edits round the step gives what the same edits give on a plain copy', () => {
  const edit = fc.record({ kind: fc.nat(9), index: fc.nat(3) });
  const frame = fc.tuple(fc.array(edit, { maxLength: 3 }), fc.array(edit, { maxLength: 3 }));
  const { world } = startWorld([], { projectiles });
  fc.assert(
    fc.property(fc.array(frame, { minLength: 8, maxLength: 16 }), (frames) => {
      const match = startWorld([...duel(0.9), at(2, 0, 0)], { projectiles });
      const plain = structuredClone(match.sim.state.arena);
      for (const [before, after] of frames) {
        const apply =
          (edits: typeof before): Parameters<typeof match.step>[0] =>
          (arena, context) => {
            for (const { kind, index } of edits) {
              const actor = arena.actors[index % arena.actors.length];
              if (kind === 0 || !actor) world.spawn(arena, 'boxer', at(index, 1, 0));
              else if (kind === 1) world.remove(arena, actor.id);
              else if (kind === 2) world.launch(arena, 'ball', { owner: actor });
              else if (kind === 3) actor.actions.push({ name: 'uppercut', expires: context.frame + 2 });
              else if (kind === 4) actor.desiredMove.x = fx.ONE;
              else if (kind === 5) world.respawn(actor, at(0, 0, index));
              else if (kind === 6) actor.character.items[`item${index}`] = actor.graph.length + actor.struck.length;
              else if (kind === 7) world.step(arena, [], context);
              else if (kind === 8) world.teleport(actor, vec3.from(index, 0, 0));
              else for (const ball of arena.projectiles) ball.velocity.y = fx.HALF;
            }
          };
        const past = match.sim.state;
        const copy = JSON.stringify(past);
        match.step((arena, context) => {
          apply(before)?.(plain, context);
          world.step(plain, [], context);
          apply(after)?.(plain, context);
          apply(before)?.(arena, context);
        }, apply(after));
        expect(JSON.stringify(past)).toBe(copy);
        expect(JSON.stringify(match.sim.state.arena)).toBe(JSON.stringify(plain));
      }
      objectsIn(match.sim.state);
    }),
    { numRuns: 60 },
  );
});
