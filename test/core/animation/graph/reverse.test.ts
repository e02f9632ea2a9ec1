import { compileGraph, type GraphNode } from 'tickback';
import { expect, test } from 'vitest';
import { play, rig } from './support.ts';

const parameters = { back: -1, forth: 1, go: 'trigger' } as const;
type Node = GraphNode<typeof parameters>;
const scaled = (scale: number | 'back' | 'forth', input: Node): Node => ({ type: 'timeScale', scale, input });

/** The times that a state shows, until it gives way at its end. C lasts 10 frames, and D 6. */
function timesOf(move: Node) {
  const transitions = [{ from: 'move', to: 'done', switch: 'atEnd' }] as const;
  const player = play(
    compileGraph(rig, { parameters, root: { type: 'stateMachine', states: { move, done: 'A' }, transitions } }),
  );
  const times: number[] = [];
  for (; player.current === 'move' && times.length < 99; player.step()) times.push(player.time);
  return { times, player };
}
const BACKWARDS = [10, 9, 8, 7, 6, 5, 4, 3, 2, 1];
const FORWARDS = [0, 1, 2, 3, 4, 5, 6, 7, 8, 9];
const points = [0, 1].map((at) => ({ at, node: 'C' }));

test.each<[string, Node, number[]]>([
  ['a constant', scaled(-1, 'C'), BACKWARDS],
  ['a parameter', scaled('back', 'C'), BACKWARDS],
  ['a faster one', scaled(-2, 'C'), [10, 8, 6, 4, 2]],
  ['one above a blend', scaled('back', { type: 'blend2', a: 'C', b: 'C', amount: 0.5 }), BACKWARDS],
  ['one above a blend space', scaled('back', { type: 'blendSpace1D', x: 0.5, points }), BACKWARDS],
  ['one on a point', { type: 'blendSpace1D', x: 0, points: [{ at: 0, node: scaled(-1, 'C') }] }, BACKWARDS],
  ['two that cancel', scaled(-1, scaled('back', 'C')), FORWARDS],
  ['one above a negative speed', scaled(-1, { type: 'clip', clip: 'C', speed: -1 }), FORWARDS],
  ['a parameter that is positive', scaled('forth', 'C'), FORWARDS],
  [
    'one above a machine',
    scaled(-1, {
      type: 'stateMachine',
      states: { C: 'C', D: 'D' },
      transitions: [{ from: 'C', to: 'D', switch: 'atEnd' }],
    }),
    [...BACKWARDS, 6, 5, 4, 3, 2, 1],
  ],
  ['one above a one-shot', scaled(-1, { type: 'oneShot', base: 'C', shot: 'D' }), BACKWARDS],
])('a clip that plays once lasts its length under a negative time scale: %s', (_, move, times) => {
  expect(timesOf(move).times).toEqual(times);
});

test('its keys and its root motion come backwards', () => {
  expect(timesOf(scaled(-1, 'C')).player.events).toEqual(['C10', 'C5', 'C0']);
  expect(timesOf(scaled('back', 'dash')).player.z).toBeCloseTo(-5, 3);
});

test.each<Node>([
  { type: 'oneShot', base: 'still', shot: scaled('back', 'C'), start: 'go' },
  scaled(-1, { type: 'oneShot', base: 'still', shot: 'C', start: 'go' }),
])('a shot plays backwards to its start', (root) => {
  const player = play(compileGraph(rig, { parameters, root })).set('go', true);
  expect(player.trace(12, ({ time }) => time)).toEqual([...BACKWARDS, 0, 0]);
  expect(player.mark).toBe(7);
});

test('a parameter that turns negative rewinds what is playing', () => {
  const player = play(compileGraph(rig, { parameters, root: scaled('forth', 'C') })).step(3);
  expect(player.set('forth', -1).trace(5, ({ time }) => time)).toEqual([2, 1, 0, 0, 0]);
});
