import { describe, expect, test } from 'vitest';
import { compileGraph, type GraphFilter, type GraphNode } from '../../../../core/index.ts';
import { f, play, rig } from './support.ts';

const parameters = { x: 0, y: 0, go: 'trigger' } as const;
const playing = (root: GraphNode<typeof parameters>) => play(compileGraph(rig, { parameters, root }));
const yawOf = ([, , , , y, , w]: number[]) => (Math.atan2(y, w) * 360) / Math.PI;

describe('clip', () => {
  test('loops, or holds its end', () => {
    expect(playing('A').step(47).time).toBeCloseTo(7, 3);
    expect(playing('C').step(47).time).toBeCloseTo(10, 3);
    expect(playing({ type: 'clip', clip: 'C', loop: true }).step(47).time).toBeCloseTo(7, 3);
    expect(playing({ type: 'clip', clip: 'C', speed: -2 }).trace(6, (p) => p.time)).toEqual([8, 6, 4, 2, 0, 0]);
  });

  test('fires each key once: on the last frame, over several loops, in reverse, and never after the end', () => {
    expect(playing('C').step(30).events).toEqual(['C0', 'C5', 'C10']);
    expect(playing('A').step(1, 45).events).toEqual(['A0', 'A10', 'A0', 'A10', 'A0']);
    expect(playing({ type: 'clip', clip: 'C', speed: -1 }).step(30).events).toEqual(['C10', 'C5', 'C0']);
    expect(playing('still').step(2).step(1, 0).step(2).events).toEqual(['still0']);
  });

  test('fires the same keys at any display rate', () => {
    expect(playing('A').step(144, 60 / 144 - 0.0001).events).toEqual(playing('A').step(60).events);
  });

  test('its filter turns tracks off', () => {
    const player = playing({ type: 'clip', clip: 'B', filter: { bones: ['arm'], tracks: ['calls'] } }).step(30);
    expect(['body', 'arm', 'hand'].map((bone) => player.bone(bone)[0])).toEqual([10, 0, 10]);
    expect(player.events).toEqual([]);
  });
});

describe('blends', () => {
  test.each([
    [0, 1],
    [0.25, 3.25],
    [1, 10],
    [7, 10],
    [-1, 1],
  ])('blend2 at %f weighs poses of 1 and 10 to give %f', (x, mark) => {
    expect(playing({ type: 'blend2', a: 'A', b: 'B', amount: 'x' }).set('x', x).mark).toBeCloseTo(mark, 3);
  });

  test.each([
    [-1, 1],
    [-0.25, 7.75],
    [0, 10],
    [0.5, 55],
    [2, 100],
  ])('blend3 at %f weighs poses of 1, 10 and 100 to give %f', (x, mark) => {
    const player = playing({ type: 'blend3', minus: 'A', base: 'B', plus: 'C', amount: 'x' });
    expect(player.set('x', x).mark).toBeCloseTo(mark, 3);
  });

  test('mix and the second pair of blend4 add their difference from the rest pose', () => {
    expect(playing({ type: 'mix', base: 'A', add: 'B', amount: 1.5 }).mark).toBeCloseTo(16, 3);
    expect(playing({ type: 'mix', base: 'hat', add: 'hat', amount: 0.5 }).bone('hat')[0]).toBeCloseTo(8, 3);
    expect(yawOf(playing({ type: 'mix', base: 'quarter', add: 'quarter', amount: 0.5 }).bone('body'))).toBeCloseTo(
      60,
      0,
    );
    const four = playing({ type: 'blend4', a: 'A', b: 'B', c: 'C', d: 'D', x: 'x', y: 'y' });
    expect(four.set('x', 0.5).set('y', 0.25).mark).toBeCloseTo(5.5 + 75 + 250, 2);
    expect(four.bone('hat')[0]).toBe(5);
  });

  test('rotations take the shortest path', () => {
    expect(Math.abs(yawOf(playing({ type: 'blend2', a: 'left', b: 'right', amount: 0.5 }).bone('body')))).toBeCloseTo(
      180,
      1,
    );
  });

  test('an input with no weight keeps time, and fires nothing', () => {
    const player = playing({ type: 'blend2', a: 'A', b: 'B', amount: 'x' }).step(25);
    expect(player.events).toEqual(['A0', 'A10', 'A0']);
    expect(player.set('x', 1).time).toBeCloseTo(25, 3);
  });

  test('continuous values blend, and the last discrete value wins', () => {
    const { graph, state } = playing({ type: 'blend2', a: 'A', b: 'B', amount: 0.25 }).step(8);
    expect(graph.value(state, 'lamp:glow')).toBe(f(0.75 * 8 + 25));
    const late = { type: 'timeSeek', input: 'C', to: 5 } as const;
    for (const [a, b, on] of [
      ['C', late, true],
      [late, 'C', false],
    ] as const) {
      const player = playing({ type: 'blend2', a, b, amount: 0.1 });
      expect(player.graph.value(player.state, 'fist:on')).toBe(on);
    }
  });

  test('the time is that of the input that Godot names', () => {
    const remaining = (root: GraphNode<typeof parameters>) => {
      const { graph, state } = playing(root).step(2);
      return graph.time(state)?.remaining;
    };
    expect(remaining({ type: 'blend2', a: 'C', b: 'B', amount: 1 })).toBe(f(8));
    expect(remaining({ type: 'blend3', minus: 'A', base: 'D', plus: 'B', amount: 1 })).toBe(f(4));
    expect(remaining({ type: 'blend4', a: 'D', b: 'A', c: 'C', d: 'B', x: 1, y: 1 })).toBe(f(8));
    expect(remaining({ type: 'timeScale', input: 'C', scale: 2 })).toBe(f(3));
    expect(remaining({ type: 'timeScale', input: 'C', scale: 0 })).toBe(0x7fffffff);
  });
});

describe('filters', () => {
  const marks = (filter: GraphFilter) => {
    const player = playing({ type: 'blend2', a: 'A', b: 'B', amount: 0.5, filter });
    return ['body', 'arm', 'hand'].map((bone) => player.bone(bone)[0]);
  };

  test.each([
    ['ignore', [5.5, 5.5, 5.5]],
    ['pass', [1, 5.5, 1]],
    ['stop', [5.5, 1, 5.5]],
    ['blend', [10, 5.5, 10]],
  ] as const)('in mode %s, a filter on the arm gives the bones %j', (mode, expected) => {
    expect(marks({ bones: ['arm'], mode })).toEqual(expected);
  });

  test('a branch takes in what is below it', () => {
    expect(marks({ branches: ['arm'] })).toEqual([1, 5.5, 5.5]);
  });

  test('filters multiply down the graph', () => {
    const inner = { type: 'blend2', a: 'B', b: 'C', amount: 0.5, filter: { bones: ['hand'] } } as const;
    const player = playing({ type: 'blend2', a: 'A', b: inner, amount: 0.5, filter: { branches: ['arm'] } });
    expect(['body', 'arm', 'hand'].map((bone) => player.bone(bone)[0])).toEqual([1, 5.5, 28]);
  });

  test('keys and values are filtered too', () => {
    const player = playing({ type: 'blend2', a: 'A', b: 'B', amount: 1, filter: { tracks: ['lamp:glow'] } }).step(5);
    expect(player.events).toEqual(['A0']);
    expect(player.graph.value(player.state, 'lamp:glow')).toBe(f(100));
  });
});

describe('time', () => {
  test('a time scale changes deltas, and not seeks', () => {
    const player = playing({ type: 'timeScale', input: 'B', scale: 'x' });
    expect(player.set('x', 2.5).step(4).time).toBeCloseTo(10, 3);
    expect(player.set('x', -1).step(12).time).toBeCloseTo(38, 3);
    player.set('x', 2).graph.seek(player.state, f(7));
    expect(player.time).toBeCloseTo(7, 3);
  });

  test('a time seek applies once, and fires no key', () => {
    const player = playing({ type: 'timeSeek', input: 'B', to: 'x', when: 'go' });
    expect(
      player
        .set('x', 30)
        .set('go', true)
        .trace(3, (p) => p.time),
    ).toEqual([30, 31, 32]);
    expect(player.events).toEqual([]);
  });
});

describe('blend spaces', () => {
  const line = (inPhase = true, second: GraphNode<typeof parameters> = 'B') =>
    playing({
      type: 'blendSpace1D',
      x: 'x',
      inPhase,
      points: [
        { at: 2, node: second },
        { at: 0, node: 'A' },
      ],
    });
  const phases = ({ graph, state }: ReturnType<typeof line>) =>
    ['0', '1'].map((point) => (graph.time(state, point)?.position ?? 0) / (graph.time(state, point)?.length ?? 1));

  test('1D blends its neighbours, and holds past its ends', () => {
    expect([-3, 0, 0.5, 2, 9].map((x) => line().set('x', x).mark)).toEqual([1, 1, 3.25, 10, 10]);
  });

  test.each([
    ['a clip', 'B'],
    ['a scaled clip', { type: 'timeScale', input: 'B', scale: 0.8 }],
    ['a blend', { type: 'blend2', a: 'B', b: 'B', amount: 0.5 }],
  ] as const)('%s stays in phase as the position sweeps', (_, second) => {
    const player = line(true, second);
    for (let frame = 0; frame < 500; frame++) {
      const [a, b] = phases(player.set('x', 1 + 1.5 * Math.sin(frame / 17)).step());
      expect(Math.min(Math.abs(a - b), 1 - Math.abs(a - b))).toBeLessThan(0.001);
    }
  });

  test('the cycle is the weighted mean, and each clip fires once in it', () => {
    const player = line().set('x', 1).step(30);
    expect(player.events.sort()).toEqual(['A0', 'A10', 'B0', 'B20']);
    expect(player.time).toBe(0);
    expect(player.step(15).time).toBeCloseTo(15, 3);
  });

  test('no key is lost or doubled as the cycle changes', () => {
    const player = line();
    for (let frame = 0; frame < 3000; frame++) player.set('x', 1 + 0.9 * Math.sin(frame / 5)).step();
    const keys = player.events.filter((event) => event[0] === 'A');
    expect(keys.length).toBeGreaterThan(190);
    expect(keys).toEqual(keys.map((_, i) => (i % 2 ? 'A10' : 'A0')));
  });

  test('out of phase, each point keeps its own time', () => {
    expect(phases(line(false).set('x', 1).step(10))).toEqual([0.25, 0.5]);
  });

  test('clips that play once end together, and a still pose takes no part in the pace', () => {
    const once = playing({
      type: 'blendSpace1D',
      x: 0.5,
      points: [
        { at: 0, node: 'C' },
        { at: 1, node: 'D' },
      ],
    });
    expect(once.trace(10, (p) => p.time)).toEqual([1, 2, 3, 4, 5, 6, 7, 8, 8, 8]);
    expect(once.events).toEqual(['C0', 'C5', 'C10']);
    expect(line(true, 'still').set('x', 1).step(10).time).toBeCloseTo(5, 3);
  });

  test('2D weighs by area inside a triangle, and by the nearest edge outside', () => {
    const points = [
      { at: [0, 0], node: 'A' },
      { at: [2, 0], node: 'B' },
      { at: [0, 2], node: 'C' },
    ] as const;
    const player = playing({ type: 'blendSpace2D', x: 'x', y: 'y', points });
    expect(player.set('x', 0.5).set('y', 1).mark).toBeCloseTo(0.25 + 2.5 + 50, 3);
    expect(player.set('x', 3).set('y', 3).mark).toBeCloseTo(55, 3);
    expect(player.set('x', -3).set('y', -1).mark).toBeCloseTo(1, 3);
  });

  const grid = [-1, 0, 1].flatMap((x) => [-1, 0, 1].map((y) => [x, y] as const));
  const ring = [0, 1, 2, 3, 4, 5, 6, 7].map((i) => [Math.sin((i * Math.PI) / 4), Math.cos((i * Math.PI) / 4)] as const);
  const weightsIn = (layout: readonly (readonly [number, number])[]) => {
    const player = playing({ type: 'blendSpace2D', x: 'x', y: 'y', points: layout.map((at) => ({ at, node: 'A' })) });
    return (x: number, y: number) =>
      player.graph.describe(player.set('x', x).set('y', y).state).children.map(({ weight }) => weight / 65536);
  };

  test.each([
    ['grid', grid],
    ['ring', ring],
  ])('in a %s, the weighted points give back the position', (_, layout) => {
    const weightsAt = weightsIn(layout);
    for (let i = 0; i < 200; i++) {
      const position = [0.6 * Math.sin(i), 0.6 * Math.cos(i * 2.3)];
      const weights = weightsAt(position[0], position[1]);
      expect(weights.reduce((a, b) => a + b)).toBe(1);
      for (const axis of [0, 1]) {
        expect(weights.reduce((sum, w, p) => sum + w * layout[p][axis], 0)).toBeCloseTo(position[axis], 3);
      }
    }
  });

  test('a mirrored position on a grid gets mirrored weights', () => {
    const weightsAt = weightsIn(grid);
    for (let i = 0; i < 200; i++) {
      const [x, y] = [1.3 * Math.sin(i), 1.3 * Math.cos(i * 2.3)];
      const mirrored = weightsAt(-x, y);
      expect(weightsAt(x, y)).toEqual([...mirrored.slice(6), ...mirrored.slice(3, 6), ...mirrored.slice(0, 3)]);
    }
  });

  test('points in a line, or one point, need no triangle', () => {
    expect(
      weightsIn([
        [0, 0],
        [2, 2],
        [1, 1],
      ])(1, 2),
    ).toEqual([0, 0.5, 0.5]);
    expect(weightsIn([[3, 3]])(0, 0)).toEqual([1]);
  });
});
