import { produce } from 'immer';
import { describe, expect, expectTypeOf, test } from 'vitest';
import {
  type BlendTreeNode,
  compileGraph,
  createPose,
  defineGraphNode,
  type Fx,
  fx,
  type Graph,
  type GraphNode,
  graphEdit,
  type StateMachineNode,
} from '../../../../core/index.ts';
import { f, play, rig } from './support.ts';

const parameters = { speed: 0.5, on: true, go: 'trigger', stance: ['up', 'down'], combo: { integer: 3 } } as const;
const build = (root: GraphNode<typeof parameters>) => compileGraph(rig, { parameters, root });
const graph = build({
  type: 'blendTree',
  nodes: {
    moves: {
      type: 'stateMachine',
      states: { a: 'A', c: 'C' },
      transitions: [{ from: 'a', to: 'c', action: 'punch', fade: 4 }],
    },
    slow: { type: 'timeScale', input: 'moves', scale: 'speed' },
  },
  output: { type: 'blend2', a: 'slow', b: 'B', amount: 'speed' },
});

describe('parameters', () => {
  test('have defaults and types', () => {
    const state = graph.create();
    expect(graph.parameters.map(({ name }) => graph.get(state, name as 'on'))).toEqual([f(0.5), true, false, 'up', 3]);
    expectTypeOf(graph.get(state, 'speed')).toEqualTypeOf<Fx>();
    expectTypeOf(graph.get(state, 'stance')).toEqualTypeOf<'up' | 'down'>();
    expectTypeOf(graph).toExtend<Graph>();
    state[graph.slot('combo')] = 4;
    expect([graph.get(state, 'combo'), graph.slot('nothing')]).toEqual([4, -1]);
  });

  test('refuse what does not fit', () => {
    const state = graph.create();
    // @ts-expect-error
    expect(() => graph.set(state, 'sped', fx.ONE)).toThrow('no parameter "sped"; did you mean "speed"?');
    // @ts-expect-error
    expect(() => graph.set(state, 'speed', 0.5)).toThrow('needs a fixed-point number');
    // @ts-expect-error
    expect(() => graph.set(state, 'stance', 'dawn')).toThrow('did you mean "down"?');
    expect(() => graph.advance(state, 0.5 as Fx)).toThrow('fixed-point frames');
    expect(() => graph.advance([1, 2])).toThrow('a state from its own create()');
    expect(state).toEqual(graph.create());
  });
});

describe('playing', () => {
  test('one graph serves many states', () => {
    const [first, second] = [play(graph), play(graph).set('speed', 1)];
    for (let i = 0; i < 4; i++) for (const player of [first, second]) player.step();
    expect([first.time, second.time]).toEqual([3, 4]);
  });

  test('pauses and resets', () => {
    const player = play(graph).step(4);
    graph.pause(player.state);
    expect([graph.isPaused(player.state), player.step(9).time]).toEqual([true, 3]);
    graph.pause(player.state, false);
    graph.reset(player.step().state);
    expect(player.state).toEqual(graph.create());
  });

  test('a draft gives what a plain state gives, and its base is untouched', () => {
    const act = (state: number[]) => {
      graph.set(state, 'speed', f(0.75));
      graph.advance(state, f(3));
      graph.jump(state, 'c', f(5));
      graph.advance(state);
      const pose = createPose(rig.skeleton);
      graph.pose(state, pose);
      return [pose, graph.describe(state), graph.current(state), graph.position(state)];
    };
    const plain = graph.create();
    const expected = act(plain);
    const base = { state: graph.create() };
    const next = produce(base, (draft) => {
      expect(act(draft.state)).toEqual(expected);
    });
    expect([next.state, base.state]).toEqual([plain, graph.create()]);
  });

  test('a preview changes nothing', () => {
    const player = play(graph);
    player.actions.enqueue('punch');
    const { state, ...step } = graph.preview(player.state, fx.ONE, player.context);
    expect([player.state, player.queue.length]).toEqual([graph.create(), 1]);
    expect([player.step().state, player.last]).toEqual([state, step]);
  });

  test("reads each node's length, position and delta", () => {
    const { state } = play(graph).step(6);
    expect(graph.time(state, 'a')).toEqual({
      position: f(3),
      length: f(20),
      remaining: f(17),
      delta: f(0.5),
      loops: true,
    });
    expect(graph.time(state, 'output/b')).toMatchObject({ position: f(6), length: f(40), delta: f(1) });
    const once = play(build('C')).step(3, 3);
    expect([1, 2].map(() => once.graph.time(once.step(1, 3).state)?.delta)).toEqual([f(1), 0]);
  });

  test('describes what is active', () => {
    const { state } = play(graph).step(2);
    graph.jump(state, 'c', f(2));
    graph.advance(state);
    const [moves] = graph.describe(state).children[0].children[0].children;
    expect(moves).toMatchObject({ path: 'moves', type: 'stateMachine', caption: 'c', weight: f(0.5) });
    expect(moves.children.map(({ path, weight }) => [path, weight])).toEqual([
      ['moves/a', f(0.375)],
      ['moves/c', f(0.125)],
    ]);
  });

  test('names that are unknown or ambiguous are refused', () => {
    const twice = build({
      type: 'blend2',
      amount: 0,
      a: { type: 'timeScale', input: 'A', scale: 1 },
      b: { type: 'timeScale', input: 'B', scale: 1 },
    });
    expect(() => twice.position(twice.create(), 'input')).toThrow('say "a/input" or "b/input"');
    expect(() => graph.travel(graph.create(), 'mooves')).toThrow('did you mean "moves"?');
    expect(() => graph.jump(graph.create(), 'slow')).toThrow('is in no state machine');
  });
});

describe('compiling', () => {
  const tree = (nodes: object, output = 'x') => ({ type: 'blendTree', nodes, output });
  const scale = (input?: string) => ({ type: 'timeScale', input, scale: 1 });
  const machine = (transition: object) => ({
    type: 'stateMachine',
    states: { idle: 'A' },
    transitions: [{ from: 'idle', to: 'idle', ...transition }],
  });

  test.each([
    [
      'a cycle of two nodes',
      tree({ x: scale('y'), y: scale('x') }),
      'graph node "x" feeds itself in a cycle: "x" → "y" → "x"',
    ],
    ['a cycle that the output does not reach', tree({ x: 'A', y: scale('y') }), 'graph node "y" feeds itself'],
    ['an unconnected input', tree({ x: scale() }), 'graph node "x" has nothing connected to its input "input"'],
    ['a tree with no output', { type: 'blendTree', nodes: {} }, 'nothing connected to its input "output"'],
    [
      'an input that names nothing',
      tree({ x: scale('legz'), legs: 'A' }),
      /graph node "x" .* "legz", which is no node and no clip; did you mean "legs"/,
    ],
    ['a misspelt clip', tree({ x: 'wlak' }), 'no clip "wlak" for graph node "x"; did you mean "walk"?'],
    ['an unknown type of node', tree({ x: { type: 'blend5' } }), 'graph node "x" has the unknown type "blend5"'],
    [
      'a misspelt parameter',
      tree({ x: { ...scale('A'), scale: 'sped' } }),
      'graph node "x" reads the unknown parameter "sped" for its scale; did',
    ],
    [
      'a parameter of the wrong kind',
      tree({ x: { ...scale('A'), scale: 'on' } }),
      'needs a number parameter for its scale, but "on" is a boolean',
    ],
    [
      'a fixed-point constant',
      tree({ x: { ...scale('A'), scale: fx.ONE } }),
      'the scale of graph node "x" must be an ordinary number',
    ],
    [
      'a misspelt bone in a filter',
      tree({ x: { type: 'clip', clip: 'A', filter: { bones: ['hnad'] } } }),
      'no bone "hnad" for the filter of graph node "x"',
    ],
    ['a slash in a name', tree({ 'x/y': 'A' }, 'x/y'), 'a name can\'t be empty or "*", or hold "/"'],
    [
      'a transition to a misspelt state',
      machine({ to: 'idel' }),
      'has no state "idel" for a transition; did you mean "idle"?',
    ],
    ['a negative fade', machine({ fade: -1 }), 'the fade of the transition to "idle"'],
    ['a misspelt switch mode', machine({ switch: 'at_end' }), 'did you mean "atEnd"?'],
    ['an unknown comparison', machine({ when: { speed: { over: 1 } } }), 'unknown comparison "over"'],
    ['a state machine with no states', { type: 'stateMachine', states: {} }, 'has no states'],
    [
      'a choice with no input to select',
      { type: 'transition', inputs: { up: 'A' }, select: 'stance' },
      'has no input "down"',
    ],
    [
      'two blend points in one place',
      { type: 'blendSpace1D', x: 0, points: [1, 1].map((at) => ({ at, node: 'A' })) },
      'points 0 and 1 in the same place',
    ],
    ['a missing root', undefined, "the graph's root must be a clip's name or an object with a type"],
  ])('refuses %s', (_, root, message) => {
    expect(() => build(root as never)).toThrow(message);
  });

  test('the hash follows the data and its order, and not the text of functions', () => {
    const hashOf = (states: Record<string, string>, fade: number, when: () => boolean) =>
      build({ type: 'stateMachine', states, transitions: [{ from: 'a', to: 'b', fade, when }] }).hash;
    const usual = hashOf({ a: 'A', b: 'B' }, 1, () => true);
    expect(hashOf({ a: 'A', b: 'B' }, 1, () => !0)).toBe(usual);
    expect(hashOf({ a: 'A', b: 'B' }, 2, () => true)).not.toBe(usual);
    expect(hashOf({ b: 'B', a: 'A' }, 1, () => true)).not.toBe(usual);
  });
});

describe('editing', () => {
  const { addNode, connect, disconnect, listConnections, listNodes, removeNode, renameNode } = graphEdit;
  let tree: BlendTreeNode<typeof parameters> = { type: 'blendTree', nodes: { first: 'A', second: 'B' } };
  tree = addNode(tree, 'both', { type: 'blend2', amount: 'speed' });
  tree = connect(connect(connect(tree, 'first', 'both'), 'second', 'both', 'b'), 'both', 'output');

  test('builds a tree', () => {
    expect(play(build(tree)).mark).toBe(5.5);
    expect(listConnections(tree)).toContainEqual({ from: 'second', to: 'both', input: 'b' });
    expect(play(build(graphEdit.replaceNode(tree, 'second', 'C'))).mark).toBe(50.5);
  });

  test('renaming keeps connections, and removing breaks them', () => {
    const renamed = renameNode(renameNode(tree, 'first', 'legs'), 'both', 'top');
    expect([listNodes(renamed), play(build(renamed)).mark]).toEqual([['legs', 'second', 'top'], 5.5]);
    expect(() => build(removeNode(tree, 'second'))).toThrow('"both" has nothing connected to its input "b"');
    expect(() => build(disconnect(tree, 'both', 'a'))).toThrow('"both" has nothing connected to its input "a"');
    expect(() => renameNode(tree, 'first', 'second')).toThrow('is taken');
    expect(() => connect(tree, 'first', 'both', 'c')).toThrow('no input of node "both" named "c"');
    expect(listNodes(tree)).toEqual(['first', 'second', 'both']);
  });

  test("changes a transition node's inputs", () => {
    let edited = addNode(tree, 'pick', { type: 'transition', inputs: { x: 'first', y: 'C' }, autoAdvance: ['x', 'y'] });
    edited = graphEdit.removeInput(
      graphEdit.renameInput(connect(edited, 'second', 'pick', 'z'), 'pick', 'x', 'w'),
      'pick',
      'y',
    );
    expect(edited.nodes.pick).toEqual({ type: 'transition', inputs: { w: 'first', z: 'second' }, autoAdvance: ['w'] });
  });

  test('edits a machine', () => {
    let machine: StateMachineNode<typeof parameters> = { type: 'stateMachine', states: { a: 'A', b: 'B' }, start: 'b' };
    machine = graphEdit.addTransition(graphEdit.addState(machine, 'c', 'C'), {
      from: ['a', 'b'],
      to: 'c',
      when: { on: true },
    });
    machine = graphEdit.renameState(machine, 'b', 'idle');
    expect([play(build(machine)).current, play(build(machine)).step().current]).toEqual(['idle', 'c']);
    expect(play(build(graphEdit.removeTransition(machine, 'idle', 'c'))).step().current).toBe('idle');
    expect(graphEdit.removeState(machine, 'c').transitions).toEqual([]);
  });
});

describe('nodes of your own', () => {
  const lerp = defineGraphNode({
    name: 'lerp@1',
    inputs: ['from'],
    children: { to: 'walk' },
    parameters: { amount: 0.25, frames: 0 },
    readOnly: ['frames'],
    process(node) {
      node.set('frames', fx.add(node.get('frames'), node.delta));
      node.blend('from', fx.sub(fx.ONE, node.get('amount')), { filter: 'blend' });
      node.blend('to', node.get('amount'), { filter: 'pass' });
    },
    caption: (node) => `arm ${node.isFiltered('arm')}`,
  });
  const named = (node: GraphNode<typeof parameters>) =>
    play(build({ type: 'blendTree', nodes: { mine: node }, output: 'mine' }));

  test.each([undefined, { branches: ['arm'] }])('can do what blend2 does, with the filter %j', (filter) => {
    const [ours, builtIn] = [
      named({ type: lerp, inputs: { from: 'B' }, filter, parameters: { amount: { parameter: 'speed' } } }),
      named({ type: 'blend2', a: 'B', b: 'walk', amount: 'speed', filter }),
    ].map((player) => [player.step(35).bone('body'), player.bone('hand'), player.events, player.z]);
    expect(ours).toEqual(builtIn);
  });

  test('have parameters with defaults, some read-only, which reading a pose leaves alone', () => {
    const player = named({ type: lerp, inputs: { from: 'B' }, filter: { bones: ['arm', 'body'] } }).step(3);
    const { graph, state } = player;
    expect([player.mark, player.set('mine/amount', 0.5).mark, graph.get(state, 'mine/frames')]).toEqual([7.5, 5, f(3)]);
    expect(() => graph.set(state, 'mine/frames', fx.ONE)).toThrow('"mine/frames" is read-only');
    expect(graph.describe(state).children[0]).toMatchObject({ type: 'lerp@1', caption: 'arm true', position: f(3) });
    expect(() => named({ type: lerp })).toThrow('"mine" has nothing connected to its input "from"');
  });

  test('can play a clip, with its keys and root motion, and give its time', () => {
    const player = defineGraphNode({
      name: 'player@1',
      parameters: { time: 0 },
      readOnly: ['time'],
      process(node) {
        node.set('time', fx.add(node.get('time'), node.delta));
        node.blendClip('C', fx.HALF, node.get('time'));
        node.blendClip('dash', fx.HALF, node.get('time'));
      },
      seek: (node, time) => node.set('time', time),
      time: (node) => ({
        position: node.get('time'),
        length: f(10),
        remaining: fx.sub(f(10), node.get('time')),
        loops: false,
      }),
    });
    const alone = named({ type: player }).step(15);
    expect([alone.events, alone.mark]).toEqual([['C0', 'C5', 'C10'], 50]);
    expect(alone.z).toBeCloseTo(2.5, 3);
    const inMachine = named({
      type: 'stateMachine',
      states: { own: { type: player }, b: 'B' },
      transitions: [{ from: 'own', to: 'b', switch: 'atEnd' }],
    });
    inMachine.graph.seek(inMachine.state, f(7));
    expect([inMachine.step(2).current, inMachine.step().current]).toEqual(['own', 'b']);
  });

  test('can test an input ahead without changing it, and restart it', () => {
    const cut = defineGraphNode({
      name: 'cut@1',
      inputs: ['clip'],
      process(node) {
        if (node.time('clip', f(7)).remaining === 0 && !node.testOnly) node.restart('clip');
        else node.blend('clip', fx.ONE);
      },
    });
    expect(named({ type: cut, inputs: { clip: 'C' } }).trace(6, (p) => p.time)).toEqual([1, 2, 3, 0, 1, 2]);
  });
});

test.each([
  ['a node', { type: 'oneShot', base: 'A', shot: 'C', fadein: 2 }, /root has no field "fadein"; did you mean "fadeIn"/],
  [
    'autoRestart',
    { type: 'oneShot', base: 'A', shot: 'C', autoRestart: { wait: 2 } },
    /autoRestart of .* no field "wait"/,
  ],
  ['a filter', { type: 'clip', clip: 'A', filter: { bone: ['arm'] } }, /filter of .* did you mean "bones"/],
  [
    'a transition',
    { type: 'stateMachine', states: { a: 'A' }, transitions: [{ from: 'a', to: 'a', xfade: 2 }] },
    /no field "xfade"/,
  ],
])('a misspelt field of %s is refused', (_, root, message) => {
  expect(() => compileGraph(rig, { root } as never)).toThrow(message);
});
