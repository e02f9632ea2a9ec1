import fc from 'fast-check';
import { expect, test } from 'vitest';
import { type RandomState, SeededRandom, seedState } from '../../../../core/base/state/random.ts';
import {
  type ActionQueue,
  actionsOf,
  compileGraph,
  createPose,
  createValues,
  defineGame,
  fx,
  type Graph,
  type GraphNode,
  type GraphState,
} from '../../../../core/index.ts';
import { checkDeterminism } from '../../../../testing/index.ts';
import { driveEveryNode, everyNodeGraph, everyTrackRig as rig, wagNode } from '../../../support/every-node.ts';

const parameters = { x: 0, y: 0.5, on: false, go: 'trigger', halt: 'trigger', pick: ['p', 'q', 'r'] } as const;
const optional = <T>(value: fc.Arbitrary<T>) => fc.option(value, { nil: undefined, freq: 2 });
const real = (min: number, max: number) => fc.integer({ min: min * 8, max: max * 8 }).map((eighths) => eighths / 8);
const of = fc.constantFrom;
const record = (type: unknown, fields: Record<string, fc.Arbitrary<unknown>>) =>
  fc.record({ type: fc.constant(type), ...fields }, { noNullPrototype: true });

const clip = of(...rig.clips.map(({ name }) => name));
const amount = fc.oneof(of('x', 'y'), real(-2, 2));
const frames = optional(fc.oneof(real(0, 12), of('y')));
const curve = optional(of<unknown>(2, 0.5, -3, [0, 0.9, 1]));
const filter = optional(
  fc.record({
    branches: fc.subarray([...rig.skeleton.names], { maxLength: 2 }),
    tracks: fc.subarray(rig.tracks.slice(rig.skeleton.names.length)),
    mode: of('ignore', 'pass', 'stop', 'blend'),
  }),
);
const transition = fc
  .record({
    from: of('p', 'q', 'r', '*'),
    to: of('p', 'q', 'r'),
    when: optional(
      of<unknown>(
        { on: true },
        { go: true },
        { x: { above: 0 } },
        ({ actions }: { actions: ReturnType<typeof actionsOf> }) => actions.check('kick', true),
      ),
    ),
    action: optional(of('punch')),
    switch: of('immediate', 'sync', 'atEnd'),
    priority: real(0, 2),
    fade: frames,
    curve,
    inertial: fc.boolean(),
    interrupt: fc.boolean(),
    reset: fc.boolean(),
  })
  .map((each) => (each.inertial ? { ...each, curve: undefined } : each));

function nodes(depth: number): fc.Arbitrary<unknown> {
  const leaf = fc.oneof(
    clip,
    record('clip', { clip, loop: optional(fc.boolean()), speed: optional(real(-2, 3)), filter }),
  );
  if (depth === 0) return leaf;
  const node = nodes(depth - 1);
  const three = fc.record({ p: node, q: node, r: node });
  const points = (at: fc.Arbitrary<unknown>) =>
    fc.uniqueArray(fc.record({ at, node, inPhase: optional(fc.boolean()) }), {
      minLength: 1,
      maxLength: 5,
      selector: (point) => String(point.at),
    });
  const autoRestart = optional(fc.record({ delay: frames, randomDelay: frames, when: optional(of('on')) }));
  const fades = { curve, fadeRootMotion: fc.boolean() };
  const overlap = fc.integer({ min: 2, max: 4 });
  const machine = record('stateMachine', {
    states: three,
    transitions: fc.array(transition, { maxLength: 7 }),
    inertial: fc.boolean(),
    minKeyWeight: optional(real(0, 1)),
    overlap,
  });
  return fc.oneof(
    leaf,
    machine,
    machine,
    record('oneShot', {
      base: node,
      shot: node,
      start: of('go', 'on'),
      stop: of('halt'),
      fadeIn: frames,
      fadeOut: frames,
      additive: fc.boolean(),
      autoRestart,
      filter,
      ...fades,
    }),
    record('mix', { base: node, add: node, amount, filter }),
    record('blend2', { a: node, b: node, amount, filter }),
    record('blend3', { minus: node, base: node, plus: node, amount }),
    record('blend4', { a: node, b: node, c: node, d: node, x: amount, y: amount }),
    record('timeScale', { input: node, scale: amount }),
    record('timeSeek', { input: node, to: real(0, 60), when: optional(of('halt')) }),
    record('transition', {
      inputs: three,
      select: optional(of('pick')),
      fade: frames,
      autoAdvance: fc.subarray(['p', 'q', 'r']),
      overlap,
      ...fades,
    }),
    record('blendSpace1D', { x: amount, points: points(real(-1, 1)), inPhase: optional(fc.boolean()) }),
    record('blendSpace2D', {
      x: amount,
      y: amount,
      points: points(fc.tuple(real(-1, 1), real(-1, 1))),
      inPhase: optional(fc.boolean()),
    }),
    record('blendTree', { nodes: three, output: record('blend2', { a: of('p', 'q'), b: of('q', 'r'), amount }) }),
    record(wagNode, { inputs: fc.record({ body: node }), filter }),
  );
}

const compile = (root: unknown): Graph => compileGraph(rig, { parameters, root: root as GraphNode<typeof parameters> });

interface World {
  frame: number;
  graph: GraphState;
  queue: ActionQueue;
  random: RandomState;
}

/** One frame of random parameters, commands and time, and all that can be seen after it. */
function step(graph: Graph, world: World) {
  const random = new SeededRandom(world.random);
  const actions = actionsOf(world.queue, world.frame++);
  const state = world.graph;
  const destinations = graph.paths.filter((path) => /(^|\/)[pqr]$/.test(path));
  const go = (command: (to: string) => void) => () => {
    try {
      if (destinations.length > 0) command(random.pick(destinations));
    } catch (error) {
      expect(String(error)).toContain('is in no state machine');
    }
  };
  [
    () => graph.set(state, random.pick(['x', 'y']), random.range(fx.from(-1.5), fx.from(1.5))),
    () => graph.set(state, random.pick(['on', 'go', 'halt']), random.chance(fx.from(0.7))),
    () => graph.set(state, 'go', true),
    () => graph.set(state, 'pick', random.pick(['p', 'q', 'r'])),
    () => actions.enqueue(random.pick(['punch', 'kick']), 5),
    () => graph.seek(state, fx.from(random.int(-5, 70)), random.pick(graph.paths)),
    go((to) => graph.travel(state, to)),
    go((to) => graph.jump(state, to, fx.from(random.int(0, 9)))),
  ][random.int(0, 15)]?.();
  const moved = graph.advance(state, fx.from(random.pick([1, 1, 1, 1, 0, 0.4, 2.7, -1, 53])), { actions, random });
  world.random = random.state;
  const [pose, values] = [createPose(rig.skeleton), createValues(rig)];
  graph.pose(state, pose);
  graph.values(state, values);
  return JSON.stringify([moved, [...pose], [...values], state, world.queue]);
}

test('a random graph restored at a random frame gives the same poses and events', () => {
  const FRAMES = 80;
  fc.assert(
    fc.property(nodes(3), fc.string(), fc.nat(FRAMES - 1), (root, seed, restoreAt) => {
      const graph = compile(root);
      const world: World = { frame: 0, graph: graph.create(), queue: [], random: seedState(seed) };
      let snapshot = '';
      const unbroken = Array.from({ length: FRAMES }, (_, frame) => {
        if (frame === restoreAt) snapshot = JSON.stringify(world);
        const seen = step(graph, world);
        if (!world.graph.every((value) => Object.is(value, value | 0))) expect.fail(`not integers: ${world.graph}`);
        return seen;
      });
      // The graph that has seen the future, and one that has seen nothing, as on a peer that joins.
      for (const again of [graph, compile(root)]) {
        const restored: World = JSON.parse(snapshot);
        again.describe(Object.freeze([...restored.graph]));
        expect(unbroken.slice(restoreAt).map(() => step(again, restored))).toEqual(unbroken.slice(restoreAt));
      }
    }),
    { numRuns: 150 },
  );
});

test('a state of arbitrary integers neither throws nor hangs', () => {
  const junk = fc.array(fc.oneof(fc.integer({ min: -1, max: 5 }), fc.integer()), { minLength: 1, maxLength: 40 });
  fc.assert(
    fc.property(nodes(2), junk, (root, numbers) => {
      const graph = compile(root);
      const state = graph.create().map((_, i) => numbers[i % numbers.length]);
      graph.pause(state, false);
      graph.set(state, 'x', fx.ONE);
      graph.set(state, 'y', fx.HALF);
      const { length } = state;
      for (let frame = 0; frame < 3; frame++) {
        graph.advance(state, fx.ONE, { random: new SeededRandom(seedState('')) });
        graph.pose(state, createPose(rig.skeleton));
        graph.describe(state);
      }
      expect([state.length, state.every((value) => Object.is(value, value | 0))]).toEqual([length, true]);
    }),
    { numRuns: 150 },
  );
});

test('a game on the graph of every node passes the determinism check', () => {
  const kinds = new Set<string>();
  const game = defineGame({
    id: 'every-node@1',
    input: { buttons: ['punch'], axes: ['x', 'z'] },
    rigs: [everyNodeGraph],
    init: () => ({ graph: everyNodeGraph.create(), queue: [] as ActionQueue, yaw: fx.ZERO }),
    step(state, [input], { frame, random, emit }) {
      const context = { actions: actionsOf(state.queue, frame), random };
      driveEveryNode(state.graph, input, context);
      const { turn, events } = everyNodeGraph.advance(state.graph, fx.ONE, context);
      state.yaw = fx.add(state.yaw, turn);
      for (const event of events) {
        emit('key', event);
        kinds.add(event.type);
      }
    },
  });
  checkDeterminism(game, { players: 1, frames: 300, seed: 'graph', network: false });
  expect([...kinds].sort()).toEqual(['animation', 'audio', 'method', 'trigger']);
});
