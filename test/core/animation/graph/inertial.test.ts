import fc from 'fast-check';
import {
  compileGraph,
  createPose,
  createValues,
  fx,
  type Graph,
  type GraphNode,
  type StateMachineNode,
} from 'tickback';
import { expect, test } from 'vitest';
import { everyTrackRig } from '../../../support/every-node.ts';
import { floatRotation } from '../../../support/float-pose.ts';
import { f, play, rig } from './support.ts';

const parameters = { go: 'trigger', back: 'trigger', pick: ['A', 'B'], amount: 0.5 } as const;
function machine(states: Record<string, string>, more: Partial<StateMachineNode<typeof parameters>> = {}) {
  return play(compileGraph(rig, { parameters, root: { type: 'stateMachine', inertial: true, states, ...more } }));
}
const smoothstep = (s: number) => s * s * (3 - 2 * s);

test('the difference dies away along a smoothstep, while only the new state plays', () => {
  const player = machine({ A: 'A', B: 'B' }, { transitions: [{ from: 'A', to: 'B', when: { go: true }, fade: 10 }] });
  player.step(8).set('go', true).step();
  player.events = [];
  expect(player.graph.describe(player.state).children).toMatchObject([{ name: 'B', weight: fx.ONE }]);
  for (let frame = 0; frame <= 10; frame++, player.step()) {
    // A's mark is 1 and B's 10. A was at frame 9, and both move at a frame a frame.
    const left = 1 - smoothstep(frame / 10);
    expect([player.mark, player.time]).toEqual([10 - 9 * left, frame + 9 * left].map((x) => expect.closeTo(x, 2)));
  }
  expect(player.events).toEqual(['B0']);
  expect(player.mark).toBe(10);
});

test('the old motion carries on, and dies within 8 frames', () => {
  const player = machine({ A: 'A', still: 'still' });
  player.graph.jump(player.state, 'still', f(40));
  const times = Array.from({ length: 8 }, () => player.step().time);
  expect(times).toEqual(times.map((_, i) => expect.closeTo((i + 1) * (1 - (i + 1) / 8) ** 2, 3)));
});

test('a rotation takes the short way', () => {
  const player = machine({ left: 'left', right: 'right' });
  player.graph.jump(player.state, 'right', f(4));
  const degrees = () => (Math.atan2(player.bone('body')[4], player.bone('body')[6]) * 360) / Math.PI;
  expect(player.trace(4, () => (degrees() + 720) % 360)).toEqual([173.1, 180, 186.9, 190]);
});

test('a channel that blends carries on too, but not when it is read as settled', () => {
  const { graph, state } = machine({ B: 'B', A: 'A' });
  graph.jump(state, 'A', f(6));
  expect([graph.value(state, 'lamp:glow'), graph.value(state, 'lamp:glow', true)]).toEqual([f(100), 0]);
});

test('atEnd waits for the very end, so no key and no root motion is lost', () => {
  const transitions = [
    { from: 'turn', to: 'C', switch: 'atEnd', fade: 4 },
    { from: 'C', to: 'still', switch: 'atEnd', fade: 4 },
  ] as const;
  const player = machine({ turn: 'turn', C: 'C', still: 'still' }, { transitions }).step(27);
  expect([player.current, player.events, player.degrees]).toEqual([
    'still',
    ['C0', 'C5', 'C10'],
    expect.closeTo(90, 2),
  ]);
});

test('a transition waits for the fade unless it may interrupt', () => {
  const transitions = [{ from: 'B', to: 'A', when: { amount: { above: 0 } }, fade: 3 }];
  const player = machine({ A: 'A', B: 'B' }, { transitions });
  player.graph.jump(player.state, 'B', f(5));
  expect([player.step(4).current, player.step().current]).toEqual(['B', 'A']);
});

test('a cut, and a reset, show the new state as it is', () => {
  const player = machine({ A: 'A', B: 'B', C: 'C' });
  const { graph, state } = player;
  graph.jump(state, 'B', f(10));
  graph.jump(player.step(2).state, 'C');
  expect(player.mark).toBe(100);
  graph.jump(state, 'B', f(10));
  graph.reset(state);
  expect(state).toEqual(graph.create());
});

test('a transition node can be inertial', () => {
  const root = { type: 'transition', inputs: { A: 'A', B: 'B' }, select: 'pick', fade: 2, inertial: true } as const;
  expect(play(compileGraph(rig, { parameters, root })).set('pick', 'B').trace(3)).toEqual([1, 5.5, 10]);
});

const NAMES = ['idle', 'walk', 'run', 'punch', 'wave', 'turn', 'lookUp'];
const states = Object.fromEntries(NAMES.map((name) => [name, name]));
const moves = { type: 'stateMachine', inertial: true, overlap: 2, states } as const;

function shown(graph: Graph, state: number[]) {
  const [pose, values] = [createPose(everyTrackRig.skeleton), createValues(everyTrackRig)];
  graph.pose(state, pose);
  graph.values(state, values);
  return { pose, glow: graph.value(state, 'lamp:glow') as number };
}
const widestTurn = (a: Int32Array, b: Int32Array) =>
  Math.max(...everyTrackRig.skeleton.names.map((_, bone) => floatRotation(a, bone).angleTo(floatRotation(b, bone))));

test.each<[string, GraphNode]>([
  ['at the root', moves],
  ['under a filtered blend', { type: 'blend2', a: 'left', b: moves, amount: 0.7, filter: { branches: ['spine'] } }],
  ['as an added layer', { type: 'mix', base: 'right', add: moves, amount: 1.5 }],
])('any number of interruptions %s make no jump', (_, root) => {
  const graph: Graph = compileGraph(everyTrackRig, { root });
  const jumps = fc.tuple(fc.constantFrom(...NAMES), fc.integer({ min: 6, max: 30 }), fc.nat(3));
  fc.assert(
    fc.property(fc.array(jumps, { minLength: 30, maxLength: 40 }), (list) => {
      const state = graph.create();
      for (const [to, fade, wait] of list) {
        const before = shown(graph, state);
        graph.jump(state, to, f(fade));
        const after = shown(graph, state);
        expect(widestTurn(before.pose, after.pose)).toBeLessThan(0.0005);
        expect(after.glow).toBe(before.glow);
        for (let frame = 0; frame < wait; frame++) graph.advance(state);
        // The clips themselves turn a bone by up to 0.9 rad in a frame, as added.
        if (wait === 1) expect(widestTurn(after.pose, shown(graph, state).pose)).toBeLessThan(1);
      }
    }),
    { numRuns: 8 },
  );
});

test('only a graph with an inertial fade has room for one', () => {
  const sizeOf = (inertial?: boolean) => machine({ A: 'A', B: 'B' }, { inertial }).state.length;
  expect(sizeOf(false)).toBe(sizeOf(undefined));
  expect(sizeOf(true)).toBeGreaterThan(sizeOf(false));
});

test('a curve on an inertial fade is refused', () => {
  const transitions = [{ from: 'A', to: 'B', fade: 3, curve: 2 }];
  expect(() => machine({ A: 'A', B: 'B' }, { transitions })).toThrow('has a curve on an inertial fade');
  expect(() => machine({ A: 'A' }, { inertial: 6 as never })).toThrow('must be true or false, not 6');
});
