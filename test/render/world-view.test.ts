import { Bone, BoxGeometry, Group, Mesh, Vector3 } from 'three';
import { createPose, createSimulation, defineWorld, fx, readBone, transform, vec3 } from 'tickback';
import { createSession, createSimulatedNetwork } from 'tickback/net';
import { createDebugView, createWorldView } from 'tickback/render';
import { guardGame } from 'tickback/testing';
import { expect, test, vi } from 'vitest';
import { randomInputs } from '../../testing/random-inputs.ts';
import { actorScene, sceneWorld as world } from '../support/actor-scene.ts';
import { scriptedMatch } from './scripted-match.ts';

const kind = world.actors.fighter;
const { skeleton } = kind.rig;
const box = (name) => Object.assign(new Mesh(new BoxGeometry()), { name });
const float = (point) => new Vector3().copy(point).divideScalar(65536);

function puppet() {
  const root = new Group().add(box('cape'));
  const bones = skeleton.names.map((name) => Object.assign(new Bone(), { name }));
  for (const [i, bone] of bones.entries()) (bones[skeleton.parents[i]] ?? root).add(bone);
  return root;
}

function watch(match, options = {}) {
  const looks = { models: { fighter: puppet() }, items: { sword: box('blade') } };
  return createWorldView(match, { world, state: (state) => state.arena, ...looks, ...options });
}

/** A first state, changed by `edit`. */
function stateWith(edit = (_arena) => {}) {
  const { state } = createSimulation({ game: actorScene, players: 1, seed: '' });
  edit(state.arena);
  return state;
}

test('through rollbacks it shows just what the state holds, and changes nothing', () => {
  const network = createSimulatedNetwork({ seed: 5, latency: 80, jitter: 20 });
  const players = ['a', 'b'];
  // The guard freezes every state, so a view that wrote to one would throw.
  const games = { a: guardGame(actorScene), b: actorScene };
  const sessions = players.map((id) =>
    createSession({ game: games[id], players, seed: '', transport: network.connect(id) }),
  );
  const keys = players.map((id) => randomInputs(actorScene.input, id));
  const view = watch(sessions[0]);
  const seen = { actors: new Set(), swords: new Set() };
  for (let i = 0; i < 240; i++) {
    network.advance(1000 / 60);
    for (const [p, session] of sessions.entries())
      session.update(network.now, () => ({ ...keys[p](), dress: i % 120 < 70 }));
    view.update(1 / 60);
    const { actors, projectiles } = sessions[0].state.arena;
    expect(view.object.children.length).toBe(actors.length + projectiles.length);
    for (const { id, worn } of actors) {
      const { model } = view.actors.get(id);
      expect([!!model.object.getObjectByName('blade'), model.node('cape').visible]).toEqual([!!worn.hand, !!worn.back]);
      seen.actors.add(id);
    }
    seen.swords.add(actors[1].worn.hand);
  }
  expect([seen.actors.size > 4, seen.swords.size, sessions[0].stats().rollbacks > 20]).toEqual([true, 2, true]);

  // With no error to fade, each bone is where the core has it, IK included.
  const match = scriptedMatch(sessions[0].state);
  const still = watch(match);
  still.update(0);
  for (const actor of match.state.arena.actors) {
    const pose = createPose(skeleton);
    kind.pose(actor, createPose(skeleton), pose);
    for (const bone of skeleton.allBones) {
      const expected = float(transform.apply(kind.placement(actor), readBone(pose, bone).position));
      expect(
        still.actors.get(actor.id).model.bone(bone).getWorldPosition(new Vector3()).distanceTo(expected),
      ).toBeLessThan(0.001);
    }
  }
});

test('a correction fades, but a teleport snaps however short it is', () => {
  const match = scriptedMatch(stateWith());
  const view = watch(match);
  const x = () => {
    view.update(0);
    return view.actors.get(match.state.arena.actors[0].id).model.object.position.x;
  };
  const start = x();
  match.rollBack(stateWith(({ actors }) => void Object.assign(actors[0].position, { x: fx.HALF })));
  expect(x()).toBe(start);
  match.step(stateWith(({ actors }) => world.teleport(actors[0], vec3.from(1, 0, 0))));
  expect(x()).toBe(1);
});

test('an id that a rollback gives to something else is drawn afresh', () => {
  const velocity = vec3.from(0.1, 0.1, 0);
  const match = scriptedMatch(stateWith((arena) => world.spawn(arena, 'fighter')));
  const added = box('halo');
  const freed = vi.spyOn(added.geometry, 'dispose');
  const { id } = match.state.arena.actors.at(-1);
  const view = watch(match, { onSpawn: (model, actor) => actor.id === id && model.bone('head').add(added) });
  view.update(0);
  match.rollBack(stateWith((arena) => Object.assign(world.launch(arena, 'fireball'), { velocity })));
  view.update(0);
  expect([view.actors.has(id), freed.mock.calls.length]).toEqual([false, 1]);
  const heading = view.projectiles.get(id).object.getWorldDirection(new Vector3());
  expect(heading.angleTo(float(velocity))).toBeLessThan(1e-6);
});

test("the debug view's lines lie on the surface of a hitbox, and go when it is switched off", () => {
  const shape = { type: 'hitbox', a: vec3.from(0, 1, 0), b: vec3.from(2, 1, 0), radius: fx.HALF, active: true };
  const debug = createDebugView(() => [{ shapes: [shape, { ...shape, radius: fx.ONE, active: false }] }]);
  debug.update();
  const { attributes, drawRange } = debug.object.geometry;
  expect(drawRange.count).toBeGreaterThan(50);
  for (let i = 0; i < drawRange.count; i++) {
    const point = new Vector3().fromBufferAttribute(attributes.position, i);
    expect(point.distanceTo(new Vector3(Math.max(0, Math.min(2, point.x)), 1, 0))).toBeCloseTo(0.5, 5);
  }
  debug.hitboxes = false;
  debug.update();
  expect(drawRange.count).toBe(0);
});

test.for([
  ['a missing model', { models: {} }, 'no model for the actor "fighter"'],
  ['a misspelt actor', { models: { figther: puppet() } }, 'did you mean "fighter"?'],
  ['an item with no node', { items: {} }, 'no node "sword" for the item "sword"'],
  ['a misspelt projectile', { projectiles: { firebal: box('') } }, 'did you mean "fireball"?'],
  ["a state that is not the world's", { state: () => ({}) }, "must return the world's state"],
])('%s is named before anything is drawn', ([, options, message]) => {
  expect(() => watch(scriptedMatch(stateWith()), options)).toThrow(message);
});

test("a platform's object moves and turns between frames, inside a moved and stretched parent", () => {
  const ferry = { solids: [{ type: 'box', position: [0, 0, 0], size: [1, 1, 1] }], position: [5, 0, 0], yaw: 1 };
  const world = defineWorld({ stage: { platforms: { ferry } }, actors: { fighter: kind } });
  const [before, after] = [0, 1].map((moved) => {
    const arena = world.create();
    Object.assign(arena.platforms.ferry, { position: vec3.from(5, moved / 2, 0), yaw: fx.from(1 + moved / 5) });
    return { arena };
  });
  const deck = box('deck');
  const level = new Group().add(deck);
  level.position.set(1, 0, 0);
  level.scale.set(2, 1, 1);
  deck.position.set(2, 0, 2);
  const match = { frame: 1, alpha: 0.5, state: after, previousState: before, on: () => () => {} };
  const view = watch(match, { world, platforms: { ferry: deck } });
  const drawnAt = () => deck.getWorldPosition(new Vector3());
  view.update(1 / 60);
  expect(drawnAt().distanceTo(new Vector3(5 + 2 * Math.sin(0.1), 0.25, 2 * Math.cos(0.1)))).toBeLessThan(1e-3);
  view.dispose();
  expect(drawnAt().toArray()).toEqual([5, 0, 2]);
  expect(() => watch(match, { world, platforms: { fery: deck } })).toThrow(/"fery".*ferry/);
  expect(() => watch(match, { world, platforms: { ferry: undefined } })).toThrow('a three.js object');
});
