import { compileGraph, defineGraphNode, fx, type GraphNode, type Vec3, vec3 } from 'tickback';
import { describe, expect, test } from 'vitest';
import { f, play, rig } from './support.ts';

const parameters = { x: 0, fade: 2, out: 2, delay: 1, again: true, go: 'trigger', pick: ['A', 'B'] } as const;
const playing = (root: GraphNode<typeof parameters>) => play(compileGraph(rig, { parameters, root }));

describe('minKeyWeight', () => {
  const points = [
    { at: 0, node: 'walk' },
    { at: 1, node: 'run' },
  ];
  const keysAt = (x: number, minKeyWeight?: number) => [
    ...new Set(playing({ type: 'blendSpace1D', x, points, minKeyWeight }).step(30).events),
  ];

  test('silences the lighter clip of a blend', () => {
    expect(keysAt(0.001)).toEqual(['walk0', 'run0', 'walk15', 'run10']);
    expect(keysAt(0.001, 0.5)).toEqual(['walk0', 'walk15']);
    expect(keysAt(0.51, 0.5)).toEqual(['run0', 'run10']);
  });

  test('holds below its node, until another node has its own', () => {
    const b = { type: 'clip', clip: 'B', minKeyWeight: 0 } as const;
    const root = {
      type: 'blend2',
      a: { type: 'blend2', a: 'A', b, amount: 0.5 },
      b: 'C',
      amount: 0.8,
      minKeyWeight: 0.3,
    } as const;
    expect(playing(root).step().events).toEqual(['B0', 'C0']);
  });

  test('is refused above 1', () => {
    expect(() => keysAt(0, 50)).toThrow("the minKeyWeight of the graph's root must be an ordinary number from 0 to 1");
  });
});

// A's mark is 1, B's 10, C's 100, and that of `still` 7. C lasts 10 frames.
describe('fades and restarts from parameters', () => {
  test.each<GraphNode<typeof parameters>>([
    { type: 'transition', inputs: { A: 'A', B: 'B' }, select: 'pick', fade: 'fade' },
    {
      type: 'stateMachine',
      states: { A: 'A', B: 'B' },
      transitions: [{ from: 'A', to: 'B', when: { pick: 'B' }, fade: 'fade' }],
    },
  ])('a $type reads its fade as that starts', (root) => {
    const player = playing(root).set('fade', 3).set('pick', 'B').step();
    expect(player.set('fade', 30).trace(4)).toEqual([4, 7, 10, 10]);
    expect(playing(root).set('fade', -5).set('pick', 'B').trace(1)).toEqual([10]);
  });

  const shot = { type: 'oneShot', base: 'still', shot: 'C', start: 'go', fadeIn: 'fade', fadeOut: 'out' } as const;
  const weight = ({ mark }: { mark: number }) => ((mark - 7) / 93) * 100;

  test('a one-shot follows them as it would constants', () => {
    const constant = playing({ ...shot, fadeIn: 4, fadeOut: 5 })
      .set('go', true)
      .trace(12, weight);
    expect(playing(shot).set('fade', 4).set('out', 5).set('go', true).trace(12, weight)).toEqual(constant);
    expect(constant).toEqual([0, 25, 50, 75, 100, 100, 80, 60, 40, 20, 0, 0]);
  });

  test('a change in mid-shot never makes its weight jump', () => {
    const player = playing(shot).set('go', true).step(7);
    expect(player.set('fade', 50).set('out', 50).trace(5, weight)).toEqual([75, 50, 25, 0, 0]);
  });

  test('a stop takes the fade-out that was just set', () => {
    const player = playing(shot).set('go', true).step(4).set('out', 4);
    player.graph.stop(player.state, '');
    expect(player.trace(4, weight)).toEqual([75, 50, 25, 0]);
  });

  test('auto-restart follows its switch and its delay', () => {
    const autoRestart = { when: 'again', delay: 'delay' } as const;
    const player = playing({ type: 'oneShot', base: 'still', shot: 'C', start: 'go', autoRestart }).set('go', true);
    const shown = (count: number) =>
      player
        .trace(count)
        .map((mark) => (mark === 100 ? '#' : '.'))
        .join('');
    expect(shown(12)).toBe('##########.#');
    player.set('delay', 4);
    expect(shown(25)).toBe('#########....##########..');
    player.set('again', false);
    expect(shown(5)).toBe('.....');
    player.set('go', true);
    expect(shown(20)).toBe('##########..........');
  });

  test('a parameter that is unknown or no number is refused', () => {
    expect(() => playing({ ...shot, fadeIn: 'fad' as never })).toThrow('did you mean "fade"?');
    expect(() => playing({ ...shot, fadeOut: 'go' as never })).toThrow('needs a number parameter for its fadeOut');
  });
});

describe('vector parameters', () => {
  const drift = defineGraphNode({
    name: 'drift@1',
    parameters: { wind: { vector: [1, 0, 0] }, at: { vector: [0, 5, 0] } },
    readOnly: ['at'],
    process: (node) => node.set('at', vec3.add(node.get('at'), vec3.scale(node.get('wind'), node.delta))),
  });
  const graph = compileGraph(rig, {
    parameters: { aim: { vector: [0, 0.5, 2] }, last: 3 },
    root: {
      type: 'stateMachine',
      states: {
        on: {
          type: 'blend3',
          minus: { type: drift },
          base: { type: drift, parameters: { wind: [0, 0, -1], at: [9, 0, 0] } },
          plus: { type: drift, parameters: { wind: { parameter: 'aim' } } },
          amount: 0,
        },
        off: { type: 'blend2', a: 'A', b: 'B', amount: 'aim.y' },
      },
      transitions: [{ from: 'on', to: 'off', when: ({ parameters }) => parameters.aim.x > 0 }],
    },
  });

  test('each use of a node has its own, with other defaults or shared with the graph', () => {
    const { state } = play(graph).step();
    graph.set(state, 'on/minus/wind', vec3.from(0, 1, 0));
    graph.advance(state);
    const places = ['minus', 'base', 'plus'].map((name) => vec3.toNumbers(graph.get<Vec3>(state, `on/${name}/at`)));
    expect(places).toEqual([
      [1, 6, 0],
      [9, 0, -2],
      [0, 6, 4],
    ]);
    expect([graph.get(state, 'on/base/at.z'), graph.get(state, 'last')]).toEqual([f(-2), f(3)]);
  });

  test('conditions read one whole, and nodes by its parts', () => {
    const player = play(graph)
      .set('aim', vec3.from(1, 1, 0))
      .step();
    expect([player.current, player.mark]).toEqual(['off', 10]);
    expect(graph.get<Vec3>(player.state, 'on/base/at')).toEqual(vec3.from(9, 0, 0));
    expect(graph.parameters.slice(0, 4).map(({ name }) => name)).toEqual(['aim.x', 'aim.y', 'aim.z', 'last']);
  });

  test('mistakes are refused by name', () => {
    const declare = (parameters: object) => () => compileGraph(rig, { parameters, root: 'A' } as never);
    expect(() => graph.set(graph.create(), 'aim', { x: 0.5, y: 0, z: 0 } as never)).toThrow('as from vec3.from');
    expect(() => graph.set(graph.create(), 'on/base/at', vec3.zero())).toThrow('read-only');
    expect(declare({ aim: { vector: [0, 0] } })).toThrow('must have 3 numbers, not 2');
    expect(declare({ aim: [0, 0, 0] })).toThrow('{ vector }');
    expect(declare({ aim: { vector: [0, 0, 0] }, 'aim.x': 0 })).toThrow('"aim.x" is also a part of a vector');
    expect(declare({ 'aim.x': 0, aim: { vector: [0, 0, 0] } })).toThrow('"aim.x" is also a part of a vector');
  });
});

test("a node of your own is told whether a seek is the game's", () => {
  const seeks: string[] = [];
  const spy = defineGraphNode({
    name: 'spy@1',
    process() {},
    seek: (_, time, external) => void seeks.push(`${fx.toNumber(time)} ${external}`),
  });
  const relay = defineGraphNode({
    name: 'relay@1',
    inputs: ['input'],
    process: (node) => node.seek('input', f(1)),
    seek: (node, time) => node.seek('input', time),
  });
  const player = playing({
    type: 'stateMachine',
    states: {
      A: 'A',
      spied: { type: 'timeSeek', to: 7, when: 'go', input: { type: relay, inputs: { input: { type: spy } } } },
    },
    transitions: [{ from: 'A', to: 'spied', window: [3, 9], switch: 'sync' }],
  }).step(4);
  player.graph.seek(player.state, f(5));
  player.set('go', true).step(2);
  expect(seeks).toEqual(['3 false', '1 false', '5 true', '7 true', '1 false']);
});
