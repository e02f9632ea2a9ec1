import fc from 'fast-check';
import { CapsuleGeometry, Line3, Mesh, Raycaster, Vector3 } from 'three';
import { defineWorld, fx, type QueryHit, type Vec3, vec3 } from 'tickback';
import { describe, expect, test } from 'vitest';
import { at, defineBoxer, metres, startWorld } from '../../../support/actor-world.ts';
import { defineWrestler } from '../../../support/wrestler.ts';

const real = (min: number, max: number) => fc.integer({ min: min * 1000, max: max * 1000 }).map((n) => n / 1000);
const point = (size: number) => fc.tuple(real(-size, size), real(-size, size), real(-size, size));
const vector = (value: Vec3) => new Vector3(...vec3.toNumbers(value));
const names = (found: QueryHit[]) => found.map(({ actor, hurtbox }) => (actor ? `${actor.id} ${hurtbox}` : 'stage'));

describe('against animated hurtboxes', () => {
  const boxer = defineBoxer({
    hurtboxes: {
      head: { bone: 'head', radius: 0.15 },
      arm: { bone: 'shoulder', endBone: 'fist', radius: 0.08 },
      leg: { bone: 'thigh.l', endBone: 'foot.r', radius: 0.2 },
    },
  });
  const ring = startWorld([at(3, 0, -2, { yaw: fx.from(0.9) })], { actors: { boxer } });
  ring.act('jab');
  ring.run(3);
  const { world } = ring;
  const { arena } = ring.sim.state;
  const shapes = boxer.shapes(ring.actor()).filter(({ type }) => type === 'hurtbox');
  const near = (offset: number[]) => new Vector3(3, 1, -2).add(new Vector3(...offset));
  const fixed = (value: Vector3) => vec3.from(value.x, value.y, value.z);
  /** From a point to the surface of each hurtbox. */
  const gaps = (from: Vector3) =>
    shapes.map(({ a, b, radius }) => {
      const nearest = vec3.equals(a, b)
        ? vector(a)
        : new Line3(vector(a), vector(b)).closestPointToPoint(from, true, new Vector3());
      return nearest.distanceTo(from) - metres(radius);
    });

  test("a ray meets what three.js's Raycaster meets", () => {
    const meshes = shapes.map(({ a, b, radius, name }) => {
      const axis = vector(b).sub(vector(a));
      const mesh = Object.assign(new Mesh(new CapsuleGeometry(metres(radius), axis.length(), 12, 48)), { name });
      mesh.position.copy(vector(a)).addScaledVector(axis, 0.5);
      if (axis.length() > 0) mesh.quaternion.setFromUnitVectors(new Vector3(0, 1, 0), axis.normalize());
      mesh.updateMatrixWorld();
      return mesh;
    });
    const seen = new Set();
    const rays = fc.property(point(300), point(0.2), fc.nat(2), (start, aim, shape) => {
      const from = near(start);
      fc.pre(Math.min(...gaps(from)) > 0);
      const direction = meshes[shape].position
        .clone()
        .add(new Vector3(...aim))
        .sub(from)
        .normalize();
      const to = from.clone().addScaledVector(direction, 600);
      const found = world.raycast(arena, fixed(from), fixed(to), { stage: false });
      const [expected] = new Raycaster(from, direction).intersectObjects(meshes);
      // The meshes are facets within the true shapes, which tells at a graze.
      fc.pre(!found || vector(found.normal).dot(direction) < -0.3);
      seen.add(found?.hurtbox);
      expect(found?.hurtbox).toBe(expected?.object.name);
      if (!found) return;
      expect(Math.abs(metres(found.distance) - expected.distance)).toBeLessThan(0.003);
      expect(vector(found.point).distanceTo(expected.point)).toBeLessThan(0.003);
      expect(vector(found.normal).dot(expected.normal.transformDirection(expected.object.matrixWorld))).toBeGreaterThan(
        0.99,
      );
    });
    fc.assert(rays, { numRuns: 150 });
    expect(seen.size).toBe(4);
  });

  test('a sphere stops where it first touches, as one that is marched along does', () => {
    const casts = fc.property(point(2), point(1), real(0.01, 0.6), (start, end, radius) => {
      const [from, to] = [near(start), near(end)];
      const gapAt = (distance: number) =>
        Math.min(...gaps(from.clone().lerp(to, distance / (from.distanceTo(to) || 1)))) - radius;
      const found = world.raycast(arena, fixed(from), fixed(to), { radius: fx.from(radius), stage: false });
      const stop = found ? metres(found.distance) : from.distanceTo(to);
      for (let distance = 0; distance < stop; distance += 0.02) expect(gapAt(distance)).toBeGreaterThan(-1e-4);
      if (!found) return;
      expect(gapAt(stop)).toBeLessThan(1e-4);
      if (stop > 0) expect(Math.abs(Math.min(...gaps(vector(found.point))))).toBeLessThan(1e-4);
    });
    fc.assert(casts, { numRuns: 100 });
  });

  test('an overlap gives the nearest hurtbox within its radius', () => {
    const overlaps = fc.property(point(1), real(0, 1), (centre, radius) => {
      const all = gaps(near(centre));
      const gap = Math.min(...all);
      fc.pre(Math.abs(gap - radius) > 1e-4);
      const found = world.overlap(arena, fixed(near(centre)), fx.from(radius), { stage: false });
      expect(names(found)).toEqual(gap < radius ? [`1 ${shapes[all.indexOf(gap)].name}`] : []);
      for (const hit of found) {
        expect(metres(hit.distance)).toBeCloseTo(Math.max(0, gap), 3);
        expect(
          vector(hit.point).addScaledVector(vector(hit.normal), metres(hit.distance)).distanceTo(near(centre)),
        ).toBeLessThan(1e-3);
      }
    });
    fc.assert(overlaps, { numRuns: 200 });
  });
});

describe('in a row of actors before a wall', () => {
  const stage = { solids: [{ type: 'floor' }, { type: 'box', position: [0, 0, 10.5], size: [4, 4, 1] }] } as const;
  const world = defineWorld({ stage, actors: { man: defineWrestler() } });
  const arena = world.create();
  const [far, me, ally, dead, dodging] = [8, 0, 2, 4, 6, 12].map((z) => world.spawn(arena, 'man', at(0, 0, z)));
  me.team = ally.team = 1;
  dead.character.health = fx.ZERO;
  dodging.invulnerable = 5;
  const [from, to] = [vec3.from(0, 1, 0), vec3.from(0, 1, 50)];

  test.each([
    [{}, ['2 body', '3 body', '1 body', 'stage']],
    [{ ignore: me }, ['3 body', '1 body', 'stage']],
    [{ enemiesOf: me }, ['1 body', 'stage']],
    [{ enemiesOf: me, stage: false }, ['1 body', '6 body']],
    [{ enemiesOf: me, inactive: true }, ['4 body', '5 body', '1 body', 'stage']],
    [{ actors: false }, ['stage']],
    [{ actors: (actor, hurtbox) => actor === far && hurtbox === 'head', radius: fx.HALF }, ['1 head', 'stage']],
  ])('filter %#', (options, expected) => {
    const all = world.raycastAll(arena, from, to, options);
    expect(names(all)).toEqual(expected);
    expect(world.raycast(arena, from, to, options)).toEqual(all[0]);
  });

  test('the stage gives its point and normal, and a ray that ends short or has no length meets nothing', () => {
    const wall = world.raycast(arena, from, to, { actors: false });
    expect(vec3.distance(wall.point, vec3.from(0, 1, 10))).toBeLessThan(4);
    expect(wall).toMatchObject({ actor: null, hurtbox: null, platform: null, normal: vec3.from(0, 0, -1) });
    expect(world.raycast(arena, from, vec3.from(0, 1, 1.7), { ignore: me })).toBeUndefined();
    expect(world.raycast(arena, from, from, { ignore: me })).toBeUndefined();
    expect(world.raycast(arena, from, from)).toMatchObject({ actor: me, point: from, distance: 0 });
  });

  test('an overlap lists the nearest first, and equals by id', () => {
    const found = world.overlap(arena, vec3.from(0, 1, 5), fx.from(3), { inactive: true });
    expect(names(found)).toEqual(['4 body', '5 body', 'stage', '1 body', '3 body']);
  });

  test('mistakes are named', () => {
    expect(() => world.raycast(arena, [0, 1, 0] as never, to)).toThrow(/start of the ray must be a fixed-point vector/);
    expect(() => world.overlap(arena, from, 0.5 as never)).toThrow(/such as fx.from\(0.5\), not 0.5/);
    expect(() => world.raycast(arena, from, to, { enemisOf: me } as never)).toThrow(/did you mean "enemiesOf"/);
    expect(() => world.raycast(arena, from, to, { ignore: me.id as never })).toThrow(
      /"ignore" must be an actor, not 2/,
    );
    expect(() => world.raycast(from as never, from, to)).toThrow(/needs the state that its create\(\) returned/);
  });
});

test('hooks and step get the same answer, with an actor that they can change, and a filter may ask again', () => {
  const [from, to] = [vec3.from(-5, 1, 0), vec3.from(5, 1, 0)];
  const distances: number[] = [];
  function mark({ actor, distance }: QueryHit) {
    distances.push(metres(distance));
    actor.memory.push(distances.length);
  }
  const ring = startWorld([at(0, 0, 0), at(0, 0, 9)], {
    aim(actor, scene) {
      const actors = () => scene.overlap(vec3.from(0, 1, 9), fx.HALF).length === 1;
      if (actor.id === 2) mark(scene.raycast(from, to, { actors }));
    },
  });
  const ask = (arena) => mark(ring.world.raycast(arena, from, to));
  ring.step((arena) => {
    arena.actors[0].position.x = fx.ONE;
    ask(arena);
  }, ask);
  expect(distances).toEqual([5.75, 5.75, 5.75]);
  expect(ring.actor().memory).toEqual([1, 2, 3]);
});

test('a platform is met where it now is', () => {
  const door = { position: [0, 0, 5], solids: [{ type: 'box', position: [0, 0, 0], size: [2, 2, 2] }] } as const;
  const ring = startWorld([], { stage: { platforms: { door } } });
  ring.step((arena) => Object.assign(arena.platforms.door, { velocity: vec3.from(0, 0, 1) }));
  const found = ring.world.raycast(ring.sim.state.arena, vec3.from(0, 1, 0), vec3.from(0, 1, 9));
  expect([found.platform, Math.round(metres(found.distance))]).toEqual(['door', 5]);
});
