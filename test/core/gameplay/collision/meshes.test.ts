import seedrandom from 'seedrandom';
import { BoxGeometry, IcosahedronGeometry, PlaneGeometry } from 'three';
import { defineStage, vec3 } from 'tickback';
import { expect, test } from 'vitest';
import { at, startWorld } from '../../../support/actor-world.ts';
import { sendRunners } from '../../../support/runners.ts';
import { terrain } from '../../../support/terrain.ts';

const meshOf = ({ attributes, index }) => ({ positions: attributes.position.array, indices: index?.array });
const block = (size, [x, y, z], yaw = 0) =>
  meshOf(new BoxGeometry(...size).translate(x, y + size[1] / 2, z).rotateY(yaw));
const ground = meshOf(new PlaneGeometry(60, 60, 7, 7).rotateX(-Math.PI / 2));

function walk(stage, [x, z], frames = 150) {
  const match = startWorld([at(0, 0, 0)], { stage });
  match.want(x, 0, z);
  return Array.from({ length: frames }, () => {
    match.step();
    return { position: match.position(), grounded: match.actor().grounded };
  });
}

function expectSameWalk(actual, expected, tolerance) {
  const gaps = actual.map(({ position }, frame) =>
    Math.hypot(...position.map((value, axis) => value - expected[frame].position[axis])),
  );
  expect(Math.max(...gaps)).toBeLessThan(tolerance);
  expect(actual.every(({ grounded }) => grounded)).toBe(true);
}

test.for([0, 0.3, Math.PI / 4, 2])(
  'an actor crosses separate tiles at %f radians as it does a plain floor',
  (angle) => {
    const tiles = Array.from({ length: 625 }, (_, tile) =>
      block([1, 1, 1], [(tile % 25) - 12, -1, Math.floor(tile / 25) - 12]),
    );
    const heading = [Math.sin(angle), Math.cos(angle)];
    expectSameWalk(walk({ meshes: tiles }, heading), walk({ solids: [{ type: 'floor' }] }, heading), 0.002);
  },
);

test.for([0, 0.4, 1])('it slides along a wall of separate blocks, turned by %f, as along one box', (yaw) => {
  const blocks = Array.from({ length: 80 }, (_, brick) =>
    block([1, 1, 0.5], [1.5, brick % 2, (brick >> 1) / 2 - 3], yaw),
  );
  const wall = { type: 'box', position: [1.5 * Math.cos(yaw), 0, -1.5 * Math.sin(yaw)], size: [1, 2, 60], yaw };
  const heading = [Math.sin(yaw + 0.7), Math.cos(yaw + 0.7)];
  expectSameWalk(
    walk({ meshes: [ground, ...blocks] }, heading),
    walk({ solids: [{ type: 'floor' }, wall] }, heading),
    0.01,
  );
});

test.for([0.1, 0.2, 0.28])('it climbs stairs of %f m and comes down them, never off the ground', (rise) => {
  const stairs = Array.from({ length: 6 }, (_, stair) => block([4, rise, 5 - stair * 0.6], [0, stair * rise, 4]));
  const path = walk({ meshes: [ground, ...stairs] }, [0, 1], 240);
  expect(Math.max(...path.map(({ position }) => position[1]))).toBeCloseTo(6 * rise, 2);
  expect(path.at(-1).position[2]).toBeGreaterThan(9);
  expect(path.every(({ grounded }) => grounded)).toBe(true);
});

test('it walks under an overhang that it fits, and stops at one that it does not', () => {
  const reach = (height) => walk({ meshes: [ground, block([9, 2, 2], [0, height, 4])] }, [0, 1]).at(-1).position[2];
  expect(reach(1.85)).toBeGreaterThan(6);
  expect(reach(1.4)).toBeCloseTo(2.7, 2);
});

test('no speed takes it out of a shell of no thickness', () => {
  const random = seedrandom('shell');
  const { step, position } = startWorld([at(0, 0, 0)], { stage: { meshes: [meshOf(new IcosahedronGeometry(5, 2))] } });
  for (let frame = 0; frame < 3000; frame++) {
    const speed = 10 ** (random() * 4 - 1);
    step(({ actors: [actor] }) => {
      actor.velocity = vec3.from(...[0, 1, 2].map(() => (random() * 2 - 1) * speed));
    });
    const [x, y, z] = position();
    expect(Math.hypot(x, y + 0.9, z)).toBeLessThan(4.7);
  }
});

test('runners among hills and tumbled blocks pass through nothing, and rest where they stop', {}, () => {
  const random = seedrandom('rubble');
  const rubble = Array.from({ length: 120 }, () => {
    const geometry = new BoxGeometry(...[4, 2, 4].map((most) => random() * most)).rotateX(
      random() < 0.5 ? 0 : random() * 3,
    );
    return meshOf(geometry.rotateY(random() * 3).translate(random() * 36 - 18, random() * 2 - 0.5, random() * 36 - 18));
  });
  const found = sendRunners(defineStage({ meshes: [terrain(2000, 40), ...rubble] }), 'rubble', 60, 900);
  expect(found.crossings.length + found.drifts.length).toBe(0);
  expect(found.deepest).toBeLessThan(0.002);
  expect(found.metres).toBeGreaterThan(200);
  expect(found.rests).toBeGreaterThan(5);
});
