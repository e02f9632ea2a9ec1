import fc from 'fast-check';
import { decodeStage, defineStage, defineWorld, encodeStage, vec3 } from 'tickback';
import { bakeNavigation } from 'tickback/gltf';
import { describe, expect, test } from 'vitest';
import { withSections } from '../../../../core/gameplay/collision/stage.ts';
import { pullString } from '../../../../core/gameplay/navigation/funnel.ts';
import { FLOOR, meshOf, type Point, STOREYS, walk } from './support.ts';

type Block = { x: number; z: number; halfX: number; halfZ: number };

/** Whether a segment enters a block that has been grown by a margin. */
function cuts([ax, az]: Point, [bx, bz]: Point, block: Block, margin: number) {
  let [enter, leave] = [0, 1];
  for (const [from, to, half] of [
    [ax - block.x, bx - block.x, block.halfX + margin],
    [az - block.z, bz - block.z, block.halfZ + margin],
  ]) {
    const times = [(-half - from) / (to - from), (half - from) / (to - from)];
    [enter, leave] = [Math.max(enter, Math.min(...times)), Math.min(leave, Math.max(...times))];
  }
  return enter < leave;
}

/** The exact shortest way round the grown blocks: Dijkstra over the corners that see each other. */
function shortest(from: Point, to: Point, blocks: Block[], margin: number) {
  const corners = blocks.flatMap(({ x, z, halfX, halfZ }) =>
    [-1, 1].flatMap((i) => [-1, 1].map((j): Point => [x + i * (halfX + margin), z + j * (halfZ + margin)])),
  );
  const open = new Map<Point, number>([from, to, ...corners].map((point) => [point, point === from ? 0 : Infinity]));
  for (;;) {
    const [here, cost] = [...open].reduce((best, entry) => (entry[1] < best[1] ? entry : best));
    if (here === to) return cost;
    open.delete(here);
    for (const [next, known] of open) {
      const via = cost + Math.hypot(next[0] - here[0], next[1] - here[1]);
      if (via < known && !blocks.some((block) => cuts(here, next, block, margin - 1e-6))) open.set(next, via);
    }
  }
}

test.each([1, 2, 3])('among blocks, paths keep clear and are near the shortest (field %i)', async (seed) => {
  const sample = (min: number, max: number, count: number, salt: number) =>
    fc.sample(fc.noBias(fc.integer({ min: min * 100, max: max * 100 })), { seed: seed * 10 + salt, numRuns: count });
  const sizes = sample(0.3, 1.6, 32, 0).map((size) => size / 100);
  const blocks = Array.from({ length: 16 }, (_, i) => ({
    x: (i % 4) * 6 - 9 + (Math.floor(i / 4) % 2),
    z: Math.floor(i / 4) * 6 - 9,
    halfX: sizes[i],
    halfZ: sizes[16 + i],
  }));
  const solids = blocks.map(({ x, z, halfX, halfZ }) => ({
    type: 'box',
    position: [x, 0, z],
    size: [2 * halfX, 1, 2 * halfZ],
  }));
  const mesh = await meshOf([FLOOR, ...solids]);
  const [xs, zs] = [1, 2].map((salt) => sample(-13, 13, 200, salt));
  const places = xs
    .map((x, i): Point => [x / 100, zs[i] / 100])
    .filter((place) => !blocks.some((block) => cuts(place, [place[0] + 1e-6, place[1] + 1e-6], block, 0.8)));
  const ratios = places.slice(1).map((to, i) => {
    const from = places[i];
    const { line, length, reached } = walk(mesh, [from[0], 0, from[1]], [to[0], 0, to[1]]);
    const flat = line.map(([x, , z]): Point => [x, z]);
    expect(reached).toBe(true);
    expect(Math.hypot(flat.at(-1)[0] - to[0], flat.at(-1)[1] - to[1])).toBeLessThan(0.001);
    // The mesh rounds a corner, and may cut it by a cell.
    expect(flat.slice(1).filter((next, at) => blocks.some((block) => cuts(flat[at], next, block, 0.12)))).toEqual([]);
    return length / shortest(from, to, blocks, 0.35);
  });
  expect(Math.max(...ratios)).toBeLessThan(1.06);
  expect(ratios.reduce((sum, ratio) => sum + ratio) / ratios.length).toBeLessThan(1.005);
});

describe('on two storeys', async () => {
  const mesh = await meshOf(STOREYS);

  test('the way to the bridge from under it is by the stairs', () => {
    const { line, reached } = walk(mesh, [0, 0, 0], [0, 3, 0]);
    expect(reached).toBe(true);
    expect(line.some(([x, y, z]) => Math.abs(x + 8) < 1.5 && y < 1 && z > 5)).toBe(true);
    expect(line.at(-1)[1]).toBeCloseTo(3, 0.8);
  });

  test('the way under the bridge is straight', () => {
    expect(walk(mesh, [1, 0, 5], [1, 0, -5]).length).toBeCloseTo(10, 1);
  });

  test.each([
    ['who jumps under the bridge', [0, 1.4, 0], 0],
    ['who stands on its very edge', [0, 3, 1.1], 3],
    ['who jumps on it', [0, 4.4, 0], 3],
  ])('the ground of one %s', (_, point, height) => {
    expect(vec3.toNumbers(mesh.nearestPoint(vec3.from(...point)))[1]).toBeCloseTo(height, 0.8);
  });

  test('a deck with no way up is come as near to as can be', () => {
    const { line, reached } = walk(mesh, [5, 0, 5], [0, 1.5, -9]);
    expect(reached).toBe(false);
    expect(line.at(-1)[2]).toBeGreaterThan(-7.8);
    expect(line.at(-1)[2]).toBeLessThan(-7.3);
  });

  test('a point far from any ground has no path', () => {
    expect(walk(mesh, [0, 0, 0], [100, 0, 0])).toMatchObject({ length: 0, reached: false });
    expect(walk(mesh, [0, 0, 8], [20, 0, 8]).reached).toBe(false);
    expect(mesh.nearestPoint(vec3.from(100, 0, 0))).toBeUndefined();
  });

  test('a search does not depend on those before it', async () => {
    const fresh = await meshOf(STOREYS);
    expect(walk(mesh, [9, 0, 9], [8, 3, 0])).toEqual(walk(fresh, [9, 0, 9], [8, 3, 0]));
  });

  test('ordinary numbers are refused', () => {
    expect(() => mesh.findPath({ x: 0.5, y: 0, z: 0 }, vec3.zero())).toThrow('the start of a path must be');
  });
});

test('a start in line with an edge, but beside it, goes round its end', () => {
  const at = (x: number, z: number) => vec3.from(x, 0, z);
  const portal = { to: 1, left: at(2, 0), right: at(1, 0) };
  expect(pullString(at(-3, 0), [portal], at(1.5, 4))).toEqual([at(1, 0), at(1.5, 4)]);
  expect(pullString(at(5, 0), [portal], at(1.5, 4))).toEqual([at(2, 0), at(1.5, 4)]);
  expect(pullString(at(1.2, 0), [portal], at(1.5, 4))).toEqual([at(1.5, 4)]);
});

describe('baking', () => {
  const gap = (width: number) => [
    FLOOR,
    { type: 'wall', from: [-15, 0], to: [-width / 2, 0] },
    { type: 'wall', from: [width / 2, 0], to: [15, 0] },
  ];

  test('a door lets through only who fits', async () => {
    const passes = async (radius: number) => walk(await meshOf(gap(1.3), { radius }), [4, 0, 5], [4, 0, -5]).reached;
    expect([await passes(0.35), await passes(0.7)]).toEqual([true, false]);
  });

  test('a slope is walked up only if it is gentle enough', async () => {
    const ramp = [FLOOR, { type: 'slope', position: [0, 0, 0], size: [4, 4, 6] }];
    const climbs = async (maxSlope: number) => walk(await meshOf(ramp, { maxSlope }), [0, 0, -6], [0, 3.3, 2]).reached;
    expect([await climbs(0.65), await climbs(0.5)]).toEqual([true, false]);
  });

  test.each([
    [0.18, 0.28, 0],
    [0.2, 0.22, 0.6],
    [0.25, 0.3, 0.8],
  ])('stairs that rise %f on treads of %f, turned by %f, are walked up', async (rise, tread, yaw) => {
    const along = (distance: number, y: number) => [Math.sin(yaw) * distance, y, Math.cos(yaw) * distance];
    const box = (from: number, length: number, height: number) =>
      ({ type: 'box', position: along(from + length / 2, 0), size: [1.6, height, length], yaw }) as const;
    const steps = Array.from({ length: 12 }, (_, step) => box(step * tread, step < 11 ? tread : 2, (step + 1) * rise));
    const top = along(11 * tread + 1, 12 * rise);
    const { line, reached } = walk(await meshOf([FLOOR, ...steps]), [0, 0, -3], top);
    expect([reached, line.at(-1)[1]]).toEqual([true, expect.closeTo(12 * rise, 0.8)]);
  });

  test('an endless floor is covered within the bounds', async () => {
    const mesh = await meshOf([{ type: 'floor' }], { bounds: { min: [100, -1, 100], max: [120, 1, 120] } });
    expect(walk(mesh, [102, 0, 102], [118, 0, 118]).length).toBeCloseTo(16 * Math.SQRT2, 0);
  });

  test('the mesh is in the stage file, and in the hash', async () => {
    const stage = await bakeNavigation({ solids: STOREYS });
    const [before, after] = [stage, decodeStage(encodeStage(stage))].map((each) =>
      defineWorld({ stage: each, actors: {} }),
    );
    expect(after.navigation.polygons).toEqual(before.navigation.polygons);
    expect(after.hash).toBe(before.hash);
    expect(stage.hash).not.toBe(defineStage({ solids: STOREYS }).hash);
    expect(defineWorld({ stage, actors: {}, pathBudget: 9 }).hash).not.toBe(before.hash);
  });

  test.each([
    [{ raduis: 1 }, 'did you mean "radius"'],
    [{ maxSlope: 45 }, 'in radians'],
    [{ cellSize: 0.01 }, 'give smaller bounds or a larger cellSize'],
    [{ bounds: { min: [0, 0, 0], max: [-1, 1, 1] } }, 'no part of min above'],
    [{ radius: 35, height: 100 }, 'check that it is in metres'],
  ])('%j is refused', async (options, words) => {
    await expect(bakeNavigation({ solids: [FLOOR] }, options)).rejects.toThrow(words);
  });

  test('a damaged mesh is refused, or searched to an end', async () => {
    const stage = await bakeNavigation({ solids: STOREYS });
    const change = fc.tuple(fc.nat(stage.sections.NAVM.length - 1), fc.nat(255));
    fc.assert(
      fc.property(fc.array(change, { minLength: 1, maxLength: 4 }), (changes) => {
        const bytes = stage.sections.NAVM.slice();
        for (const [at, value] of changes) bytes[at] = value;
        try {
          const { navigation } = defineWorld({ stage: withSections(stage, { NAVM: bytes }), actors: {} });
          expect(walk(navigation, [9, 0, 9], [8, 3, 0]).length).not.toBeNaN();
        } catch (error) {
          expect(error.message).toMatch('navigation mesh is damaged');
        }
      }),
    );
  });
});
