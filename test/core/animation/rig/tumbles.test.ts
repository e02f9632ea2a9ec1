import fc from 'fast-check';
import { Quaternion, Vector3 } from 'three';
import { compileGraph, defineRig, defineSkeleton, fx } from 'tickback';
import { expect, test } from 'vitest';
import { about, boneAt, degreesApart } from './support.ts';

const [X, Y, Z] = [
  [1, 0, 0],
  [0, 1, 0],
  [0, 0, 1],
];
const FRAMES = 40;

/** The heading in degrees after each frame of a clip whose hips turn by `turn(t)`, for t from 0 to 1. */
function play(turn: (t: number) => Quaternion, rest = new Quaternion()) {
  const rotationAt = (frame: number) => turn(frame / FRAMES).multiply(rest);
  const keys = Array.from({ length: FRAMES + 1 }, (_, time) => ({
    time,
    position: [0, 1, time / 20],
    rotation: rotationAt(time).toArray(),
  }));
  const rig = defineRig({
    skeleton: defineSkeleton([{ name: 'hips', position: [0, 1, 0], rotation: rest.toArray() }]),
    rootMotion: { bone: 'hips' },
    clips: { clip: { tracks: [{ type: 'transform', path: 'hips', keys }] } },
  });
  const graph = compileGraph(rig, { root: 'clip' });
  const state = graph.create();
  const position = new Vector3();
  let yaw = 0;
  return keys.slice(1).map(({ time }) => {
    const { travel, turn } = graph.advance(state);
    position.add(new Vector3(travel.x, 0, travel.z).divideScalar(65536).applyQuaternion(about(Y, yaw)));
    yaw += (fx.toNumber(turn) * 180) / Math.PI;
    // However the turn is shared between the actor and the pose, the two together are the clip.
    expect(degreesApart(about(Y, yaw).multiply(boneAt(rig, 0, time, 0).rotation), rotationAt(time))).toBeLessThan(0.05);
    expect(position.distanceTo(new Vector3(0, 0, time / 20))).toBeLessThan(0.002);
    return yaw;
  });
}
const widest = (yaws: number[]) => Math.max(...yaws.map(Math.abs));

test('a straight roll, flip or cartwheel turns the actor by little more than the hips tip aside', () => {
  const angle = fc.integer({ min: -180, max: 180 });
  const tips = fc.integer({ min: -15, max: 15 });
  fc.assert(
    fc.property(angle, tips, fc.constantFrom(180, 270, 360, -360, 720), angle, (direction, tip, degrees, restRoll) => {
      const [axis, along] = [X, Z].map((each) => new Vector3(...each).applyQuaternion(about(Y, direction)).toArray());
      const turn = (t: number) => about(along, tip * Math.sin(Math.PI * t)).multiply(about(axis, degrees * t));
      const yaws = play(turn, about([1, 2, 3], restRoll));
      expect(widest(yaws)).toBeLessThan(Math.abs(tip) + 2);
      expect(widest(yaws.slice(1).map((yaw, i) => yaw - yaws[i]))).toBeLessThan(3);
    }),
    { numRuns: 40 },
  );
});

test.each([90, -170, 400])('a roll that also turns by %d° ends turned by that', (degrees) => {
  const yaws = play((t) =>
    about(Y, degrees * t).multiply(about(Z, 4 * Math.sin(Math.PI * t)).multiply(about(X, 360 * t))),
  );
  for (const [i, yaw] of yaws.entries()) expect(Math.abs(yaw - (degrees * (i + 1)) / FRAMES)).toBeLessThan(5);
  expect(yaws.at(-1)).toBeCloseTo(degrees, 1);
});

test('a flip with a half twist lands facing back, with no snap', () => {
  const yaws = play((t) => about(X, 360 * t).multiply(about(Y, 180 * t)));
  expect(Math.abs(yaws[FRAMES - 1])).toBeCloseTo(180, 1);
  expect(widest(yaws.slice(1).map((yaw, i) => yaw - yaws[i]))).toBeLessThan(15);
});

test('a fall that stops short of 120° turns by its twist about y', () => {
  const turn = (t: number) => about(Z, 20 * t).multiply(about(X, -115 * t));
  for (const [i, yaw] of play(turn).entries()) {
    const { y, w } = turn((i + 1) / FRAMES);
    expect(yaw).toBeCloseTo((Math.atan2(y, w) * 360) / Math.PI, 1);
  }
});
