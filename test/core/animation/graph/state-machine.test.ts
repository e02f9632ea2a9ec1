import { describe, expect, test } from 'vitest';
import { compileGraph, type StateMachineNode, type StateTransition } from '../../../../core/index.ts';
import { f, play, rig } from './support.ts';

const parameters = { go: false, hit: 'trigger', speed: 0, stance: ['up', 'down'], combo: { integer: 0 } } as const;
type P = typeof parameters;
const machine = (transitions: StateTransition<P>[], more: Partial<StateMachineNode<P>> = {}) =>
  play(
    compileGraph(rig, {
      parameters,
      root: { type: 'stateMachine', states: { a: 'A', b: 'B', c: 'C', d: 'D' }, transitions, ...more },
    }),
  );
const states = (player: ReturnType<typeof machine>, count: number) =>
  Array.from({ length: count }, () => player.step().current).join('');
const always = { advance: 'auto' } as const;

describe('switching', () => {
  test('immediate starts the new state at 0, and sync at the old position', () => {
    expect(
      machine([{ from: 'a', to: 'b', when: { go: true } }])
        .step(6)
        .set('go', true)
        .trace(2, (p) => p.time),
    ).toEqual([0, 1]);
    const synced = machine([{ from: 'a', to: 'b', when: { go: true }, switch: 'sync' }])
      .step(6)
      .set('go', true);
    expect(synced.trace(2, (p) => p.time)).toEqual([7, 8]);
    expect(synced.events).toEqual(['A0']);
  });

  test('atEnd waits until the fade is all that is left, and the last key still fires', () => {
    const player = machine([{ from: 'c', to: 'b', switch: 'atEnd', fade: 3 }], { start: 'c' });
    expect(states(player, 11)).toBe('ccccccbbbbb');
    expect(player.events).toEqual(['C0', 'C5', 'B0', 'C10']);
  });

  test("atEnd takes the end of a loop's cycle, even between steps, unless told not to", () => {
    expect(machine([{ from: 'a', to: 'b', switch: 'atEnd' }]).step(6, 3).current).toBe('a');
    expect(machine([{ from: 'a', to: 'b', switch: 'atEnd' }]).step(7, 3).current).toBe('b');
    expect(machine([{ from: 'a', to: 'b', switch: 'atEnd', breakLoop: false }]).step(50).current).toBe('a');
  });

  test('the lowest priority wins, then the last declared, and a waiting winner blocks the others', () => {
    const to = (state: string, more = {}) => ({ from: 'a', to: state, ...always, ...more });
    expect(machine([to('b'), to('c')]).step().current).toBe('c');
    expect(machine([to('b', { priority: 0 }), to('c')]).step().current).toBe('b');
    expect(machine([to('b'), to('c', { switch: 'atEnd' })]).step(5).current).toBe('a');
    expect(machine([to('b', { advance: 'disabled' }), to('c', { advance: 'travel' })]).step().current).toBe('a');
  });

  test('edges with no fade chain in one step, and stop before a state comes twice', () => {
    const ring = ['ab', 'bc', 'ca'].map(([from, to]) => ({ from, to, ...always }));
    expect(states(machine(ring), 3)).toBe('cba');
  });

  test('a trigger serves one edge of a chain', () => {
    for (const when of [{ hit: true }, ({ parameters }) => parameters.hit] satisfies StateTransition<P>['when'][]) {
      const player = machine(['ab', 'bc'].map(([from, to]) => ({ from, to, when })));
      expect(states(player.set('hit', true), 3)).toBe('bbb');
      expect(player.set('hit', true).step().current).toBe('c');
    }
  });

  test('with reset off, a state goes on from where it was left', () => {
    const player = machine([
      { from: 'a', to: 'b', when: { go: true } },
      { from: 'b', to: 'a', when: { go: false }, reset: false },
    ]);
    expect(
      player
        .step(6)
        .set('go', true)
        .step(9)
        .set('go', false)
        .trace(2, (p) => p.time),
    ).toEqual([7, 8]);
  });

  test('conditions compare parameters of every kind', () => {
    const when = { speed: { above: 1, atMost: 2 }, stance: 'down', combo: 0 } as const;
    const taken = (speed: number, stance: string) =>
      machine([{ from: 'a', to: 'b', when }])
        .set('speed', speed)
        .set('stance', stance)
        .step().current;
    expect([taken(1, 'down'), taken(1.5, 'down'), taken(2, 'down'), taken(2.1, 'down'), taken(2, 'up')].join('')).toBe(
      'abbaa',
    );
  });

  test('a window and a function can read the position', () => {
    expect(states(machine([{ from: 'a', to: 'b', window: [3, 4] }]), 4)).toBe('aabb');
    expect(
      machine([{ from: 'a', to: 'b', window: [3, 4], when: { go: true } }])
        .step(4)
        .set('go', true)
        .step(9).current,
    ).toBe('a');
    expect(states(machine([{ from: 'a', to: 'b', when: ({ position }) => position >= f(2) }]), 3)).toBe('abb');
  });

  test('a delta of 0 takes no transition and keeps triggers', () => {
    const player = machine([{ from: 'a', to: 'b', when: { hit: true } }]).set('hit', true);
    expect([player.step(5, 0).current, player.step().current]).toEqual(['a', 'b']);
  });
});

describe('cross-fades', () => {
  const fading = (interrupt: boolean) =>
    machine([
      { from: 'a', to: 'b', ...always, fade: 4 },
      { from: '*', to: 'c', when: { go: true }, fade: 5, interrupt },
    ]).step(2);

  test('no edge is taken during one', () => {
    expect(states(fading(false).set('go', true), 4)).toBe('bbcc');
  });

  test('but an interrupting edge is, and all that showed fades out from where it was', () => {
    const expected = [0, 1, 2, 3, 4, 5].map((i) => Math.round((5.5 + ((100 - 5.5) * i) / 5) * 10) / 10);
    expect(fading(true).set('go', true).trace(6)).toEqual(expected);
  });

  const worstPop = (order: string, overlap?: number) => {
    const player = machine([], { overlap });
    const pops = Array.from(order, (state) => {
      const before = player.step(2).mark;
      player.graph.jump(player.state, state, f(12));
      return Math.abs(player.mark - before);
    });
    return Math.max(...pops);
  };

  test('a jump does not change the pose while there is room', () => {
    // The marks span 1,000.
    expect(worstPop('dcb')).toBeLessThan(0.1);
    expect(worstPop('dcbadcbadcbadc', 16)).toBeLessThan(0.1);
  });

  test('with no room, a jump moves at most a quarter of the weight, and far less between showings of one state', () => {
    expect(worstPop('dcbadcbadcbadc')).toBeLessThan(250);
    expect(worstPop('dddddddddddddd')).toBeLessThan(250 / 4);
  });

  test('a state can fade into itself', () => {
    const player = machine([], { start: 'b' }).step(20);
    player.graph.jump(player.state, 'b', f(4));
    expect(player.trace(4, (p) => p.time)).toEqual([16, 12, 8, 4]);
  });

  test('what was interrupted is marked as leaving, and is gone from settled values', () => {
    const { graph, state } = machine([], { start: 'c' }).step(5);
    graph.jump(state, 'b', f(4));
    expect([graph.value(state, 'fist:on'), graph.value(state, 'fist:on', true)]).toEqual([true, false]);
    expect(graph.advance(state).events.map(({ source, leaving }) => [source, leaving])).toEqual([
      ['C', true],
      ['B', false],
    ]);
  });

  test('a capture track starts from the value that was showing', () => {
    const player = machine([{ from: 'a', to: 'd', window: [10, 10] }]).step(9);
    const glow = () => Number(player.graph.value(player.state, 'lamp:glow')) / 65536;
    expect(player.trace(6, glow)).toEqual([10, 20, 30, 40, 50, 50]);
  });
});

describe('actions', () => {
  const punch = ({ actions }: Parameters<Extract<StateTransition<P>['when'], CallableFunction>>[0]) =>
    actions.check('punch', true);
  const queued = (transitions: StateTransition<P>[], more = {}) => {
    const player = machine(transitions, more);
    player.actions.enqueue('punch');
    return player;
  };

  describe.each([
    ['a named action', { action: 'punch' }],
    ['a consuming check', { when: punch }],
  ])('%s', (_, needs) => {
    test('is consumed once by the edge that is taken', () => {
      const player = queued([
        { from: 'a', to: 'b', ...needs },
        { from: 'b', to: 'c', ...needs },
      ]).step(3);
      expect([player.current, player.queue.length]).toEqual(['b', 0]);
    });

    test('is kept by an edge that loses, waits for the end, or is held up by a fade', () => {
      const loses = queued([
        { from: 'a', to: 'b', ...needs },
        { from: 'a', to: 'c', ...always },
      ]);
      const waits = queued([{ from: 'a', to: 'b', ...needs, switch: 'atEnd' }]);
      const held = queued([
        { from: 'a', to: 'b', ...always, fade: 9 },
        { from: 'b', to: 'c', ...needs },
      ]);
      expect([loses, waits, held].map((player) => player.step(5).queue.length)).toEqual([1, 1, 1]);
    });

    test('is kept by an inner machine that is being left', () => {
      const inner = {
        type: 'stateMachine',
        states: { x: 'A', y: 'B' },
        transitions: [{ from: 'x', to: 'y', ...needs }],
      };
      const player = queued([{ from: 'inner', to: 'c', ...always, fade: 9 }], { states: { inner, c: 'C' } });
      expect(player.step(5).queue.length).toBe(1);
    });
  });
});

describe('travel', () => {
  const edge = ([from, to]: string, more = {}) => ({ from, to, fade: 2, when: { go: true }, ...more });
  const journey = (transitions: StateTransition<P>[], to: string, more = {}) => {
    const player = machine(transitions, more);
    player.graph.travel(player.state, to);
    return player;
  };

  test('ignores conditions, and obeys fades and switch modes', () => {
    expect(states(journey([edge('ac'), edge('cd', { switch: 'atEnd' })], 'd'), 10)).toBe('ccccccccdd');
  });

  test('takes a direct edge, or else the cheapest route', () => {
    const diamond = [edge('ab'), edge('bd'), edge('ac', { priority: 3 }), edge('cd')];
    expect(states(journey(diamond, 'd'), 3)).toBe('bbd');
    expect(states(journey([...diamond, edge('ad', { priority: 50 })], 'd'), 1)).toBe('d');
    const placed = (clip: string, x: number) => ({ type: 'clip', clip, position: [x, 0] });
    const far = { states: { a: placed('A', 0), b: placed('B', 90), c: placed('C', 1), d: placed('D', 2) } };
    expect(states(journey(diamond, 'd', far), 3)).toBe('ccd');
  });

  test('jumps when there is no route', () => {
    expect(journey([edge('ad', { advance: 'disabled' })], 'd').step().mark).toBe(1000);
  });

  test('to the current state does nothing, unless it has an edge to itself', () => {
    expect(journey([], 'a').step(5).time).toBe(5);
    expect(journey([edge('aa')], 'a').step(5).time).toBe(4);
  });

  test('is ended by an interrupting edge', () => {
    const player = journey([edge('ab'), edge('bd'), { from: '*', to: 'c', when: { hit: true }, interrupt: true }], 'd');
    expect(states(player.step().set('hit', true), 4)).toBe('cccc');
  });

  test('next takes a waiting edge now', () => {
    const player = journey([edge('ab', { switch: 'atEnd' })], 'b').step(2);
    player.graph.next(player.state);
    expect(player.current).toBe('b');
  });
});

describe('nesting', () => {
  const combo = {
    type: 'stateMachine',
    states: { one: 'D', two: 'C' },
    transitions: [{ from: 'one', to: 'two', switch: 'atEnd' }],
  } as const;
  const nested = () =>
    machine(
      [
        { from: 'a', to: 'combo', when: { hit: true } },
        { from: 'combo', to: 'a', switch: 'atEnd' },
      ],
      { states: { a: 'A', combo } },
    );

  test('an inner machine starts afresh, and ends with its last state', () => {
    const player = nested();
    for (let round = 0; round < 2; round++) {
      expect(player.set('hit', true).trace(17)).toEqual([...Array(6).fill(1000), ...Array(10).fill(100), 1]);
    }
  });

  test.each(['jump', 'travel'] as const)('%s reaches an inner state', (command) => {
    const player = nested();
    const { graph, state } = player;
    expect([graph.isIn(state, 'two'), graph.current(state, 'combo'), graph.time(state, 'two')]).toEqual([
      false,
      '',
      undefined,
    ]);
    graph[command](state, 'combo/two');
    player.step();
    expect([player.current, graph.current(state, 'combo'), graph.isIn(state, 'two')]).toEqual(['combo', 'two', true]);
  });

  test('a machine can stop and start', () => {
    const player = nested().step(3);
    player.graph.stop(player.state, '');
    expect([player.step().current, player.mark]).toEqual(['', 0]);
    player.graph.start(player.state, '');
    expect([player.step().current, player.time]).toEqual(['a', 1]);
  });

  test('the state does not grow with the number of states', () => {
    const sizeWith = (count: number) =>
      machine([], { states: Object.fromEntries(Array.from({ length: count }, (_, i) => [`s${i}`, 'A'])) }).state.length;
    expect(sizeWith(200)).toBe(sizeWith(2));
  });
});
