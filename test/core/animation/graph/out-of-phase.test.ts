import { compileGraph, fx } from 'tickback';
import { expect, test } from 'vitest';
import { f, play, rig } from './support.ts';

// B idles for 40 frames. The walk covers 3 m in 30 frames, and the run 6 m in 20.
const points = [
  { at: 0, node: 'B', inPhase: false },
  { at: 1, node: 'walk' },
  { at: 2, node: 'run' },
];
const graph = compileGraph(rig, { parameters: { x: 0 }, root: { type: 'blendSpace1D', x: 'x', points } });

test.each([0.1, 0.5, 0.9])('beside an idle that is out of phase, x = %d covers that share of the ground', (x) => {
  expect(play(graph).set('x', x).step(300).z).toBeCloseTo(30 * x, 2);
});

test('the idle keeps its own pace, and the others still share a cycle', () => {
  const player = play(graph).set('x', 0.5).step(61);
  expect(player.events).toEqual(['B0', 'walk0', 'walk15', 'B20', 'walk0', 'B0', 'walk15', 'B20', 'walk0']);
  expect(play(graph).set('x', 1.5).step(250).z).toBeCloseTo(45, 2);
  expect(player.set('x', 0).time).toBe(21);
});

test("the space's time is the idle's while it alone shows, and a seek reaches it", () => {
  const player = play(graph).step(7);
  expect(graph.time(player.state)).toMatchObject({ position: f(7), length: f(40), loops: true });
  graph.seek(player.state, f(35));
  expect(player.time).toBe(35);
  expect(fx.toNumber(graph.time(player.set('x', 0.25).state)?.length ?? fx.ZERO)).toBe(30);
});

test('a flag that is no boolean is refused by its point', () => {
  const root = { type: 'blendSpace2D', x: 0, y: 0, points: [{ at: [0, 0], node: 'B', inPhase: 'false' }] } as never;
  expect(() => compileGraph(rig, { root })).toThrow("the inPhase of point 0 of the graph's root must be true or false");
});
