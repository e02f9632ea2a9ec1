import { expect, test } from 'vitest';
import { compileGraph, type GraphNode, type StateTransition } from '../../../../core/index.ts';
import { f, play, rig } from './support.ts';

const parameters = { go: 'trigger' } as const;
const playing = (root: GraphNode<typeof parameters>) => play(compileGraph(rig, { parameters, root }));
const through = (clips: string[], fade: number, fadeRootMotion = false) => {
  const transitions = clips.slice(1).map(
    (_, i): StateTransition<typeof parameters> => ({
      from: `s${i}`,
      to: `s${i + 1}`,
      fade,
      ...(i ? { switch: 'atEnd' } : { when: { go: true } }),
    }),
  );
  const states = Object.fromEntries(clips.map((clip, i) => [`s${i}`, clip]));
  return playing({ type: 'stateMachine', states, transitions, fadeRootMotion }).set('go', true);
};

test.each([1, 0.375, 7.5, 75, -1])('adds up through loops at a delta of %f', (delta) => {
  const count = 150 / Math.abs(delta);
  expect(playing('walk').step(count, delta).z).toBeCloseTo(15 * Math.sign(delta), 2);
  expect(playing('circle').step(count, delta).degrees).toBeCloseTo(300 * Math.sign(delta), 1);
});

test.each([0, 1, 5, 8])('a 90° turn turns 90° through fades of %i frames', (fade) => {
  expect(through(['A', 'turn', 'A'], fade).step(60).degrees).toBeCloseTo(90, 2);
  expect(through(['walk', 'turn', 'turn', 'walk'], fade).step(60).degrees).toBeCloseTo(180, 2);
  const shot = playing({ type: 'oneShot', base: 'walk', shot: 'turn', start: 'go', fadeIn: fade, fadeOut: fade });
  expect(shot.set('go', true).step(60).degrees).toBeCloseTo(90, 2);
  const inputs = { first: 'dash', second: 'turn', third: 'A' };
  const sequence = playing({ type: 'transition', inputs, autoAdvance: ['first', 'second'], fade }).step(60);
  expect(sequence.degrees).toBeCloseTo(90, 2);
  expect(sequence.z).toBeCloseTo(5, 3);
});

test('loops cross-fade their speeds', () => {
  const speed = (player: ReturnType<typeof playing>) => ((player.last?.travel.z ?? 0) / 65536) * 100;
  expect(through(['walk', 'run'], 4).trace(6, speed)).toEqual([10, 12.5, 17.5, 22.5, 27.5, 30]);
  expect(new Set(through(['walk', 'walk'], 7).trace(12, speed))).toEqual(new Set([10]));
});

test('fadeRootMotion weighs it as the pose is weighed', () => {
  expect(through(['A', 'dash', 'A'], 4, true).step(30).z).toBeCloseTo(0.5 * (10 - 4), 3);
});

test('blends, in-phase spaces and mixes weigh it', () => {
  expect(playing({ type: 'blend2', a: 'walk', b: 'run', amount: 0.25 }).step(60).z).toBeCloseTo(60 * 0.15, 2);
  expect(playing({ type: 'mix', base: 'walk', add: 'run', amount: 0.5 }).step(60).z).toBeCloseTo(60 * 0.25, 2);
  const points = [
    { at: 0, node: 'walk' },
    { at: 1, node: 'run' },
  ];
  expect(playing({ type: 'blendSpace1D', x: 0.5, points }).step(50).z).toBeCloseTo(2 * 4.5, 2);
});

test('a shot that is filtered off the root leaves the motion to the base', () => {
  const player = playing({ type: 'oneShot', base: 'walk', shot: 'turn', start: 'go', filter: { branches: ['arm'] } });
  expect(player.set('go', true).step(30).degrees).toBe(0);
  expect(player.z).toBeCloseTo(3, 3);
});

test('a seek moves nothing', () => {
  const player = playing('walk');
  player.graph.seek(player.state, f(20));
  expect(player.step().z).toBeCloseTo(0.1, 3);
});
