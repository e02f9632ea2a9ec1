import { describe, expect, test } from 'vitest';
import { SeededRandom, seedState } from '../../../../core/base/state/random.ts';
import { compileGraph, type GraphNode } from '../../../../core/index.ts';
import { f, play, rig } from './support.ts';

const parameters = {
  go: 'trigger',
  halt: 'trigger',
  held: false,
  pick: ['a', 'c', 'd'],
  index: { integer: 1 },
} as const;
type Root = GraphNode<typeof parameters>;
const playing = (root: Root) => play(compileGraph(rig, { parameters, root }));
const share = ({ mark }: { mark: number }) => ((mark - 1) / 99) * 100;

describe('one-shot', () => {
  const shot = (options: Partial<Extract<Root, { type: 'oneShot' }>> = {}) =>
    playing({ type: 'oneShot', base: 'A', shot: 'C', start: 'go', stop: 'halt', ...options });

  test('fades in by the time elapsed, and out by the time left', () => {
    const player = shot({ fadeIn: 2, fadeOut: 4 }).set('go', true);
    expect(player.trace(12, share)).toEqual([0, 50, 100, 100, 100, 100, 100, 75, 50, 25, 0, 0]);
    expect(player.events.filter((event) => event[0] === 'C')).toEqual(['C0', 'C5', 'C10']);
  });

  test('starts at frame 0, while the base keeps time', () => {
    const player = shot().step(3).set('go', true);
    expect(player.trace(12, (p) => p.time)).toEqual([0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 14, 15]);
  });

  test('a looping shot plays once', () => {
    expect(
      shot({ shot: { type: 'clip', clip: 'C', loop: true, speed: 3 } })
        .set('go', true)
        .trace(6),
    ).toEqual([100, 100, 100, 100, 1, 1]);
  });

  test('a stop fades out from the weight that it has, or cuts', () => {
    const player = shot({ fadeIn: 4, fadeOut: 4 }).set('go', true).step(3);
    expect(player.set('halt', true).trace(5, share)).toEqual([75, 50, 25, 0, 0]);
    player.graph.start(player.state, '');
    expect(share(player.step(2))).toBeCloseTo(50, 2);
    player.graph.stop(player.state, '', true);
    expect(player.mark).toBe(1);
  });

  test('a trigger restarts it without a drop in weight, and a boolean waits for the end', () => {
    const player = shot({ fadeIn: 2 }).set('go', true).step(6).set('go', true).step();
    expect([player.mark, player.graph.position(player.state, 'shot')]).toEqual([100, 0]);
    expect(
      shot({ start: 'held', shot: 'D' })
        .set('held', true)
        .trace(8, (p) => p.time),
    ).toEqual([0, 1, 2, 3, 4, 5, 0, 1]);
  });

  test('a restart fades from the pose that it cut short, which fires no more keys', () => {
    const player = shot({ fadeIn: 4 }).set('go', true).step(8).set('go', true);
    player.events = [];
    // Frame 8 holds and fades, while frames 0, 1, 2... come in.
    expect(player.trace(6, (p) => p.time)).toEqual([8, 6.3, 5, 4.3, 4, 5]);
    expect(player.events.filter((event) => event[0] === 'C')).toEqual(['C0']);
    player.graph.start(player.state, '');
    expect([player.time, player.graph.value(player.state, 'fist:on', true)]).toEqual([5, false]);
  });

  test('restarts in quick succession never hold on to an old pose', () => {
    const player = shot({ fadeIn: 4 }).set('go', true).step(9);
    expect(player.set('go', true).trace(5, (p) => p.set('go', true).time)).toEqual([9, 6.8, 4.5, 2.3, 1]);
    expect(player.step(5).time).toBe(4);
  });

  test('additive leaves the base whole, and a filter leaves it the other bones', () => {
    expect(shot({ additive: true }).set('go', true).step().mark).toBe(101);
    const player = shot({ filter: { branches: ['arm'] } })
      .set('go', true)
      .step();
    expect([player.mark, player.bone('hand')[0]]).toEqual([1, 100]);
  });

  test("a shot's capture track starts from the value that was showing", () => {
    const player = shot({ shot: 'D' }).step(9).set('go', true);
    const glow = () => Number(player.graph.value(player.state, 'lamp:glow')) / 65536;
    expect(player.trace(3, glow)).toEqual([10, 20, 30]);
    player.graph.start(player.state, '');
    expect([glow(), ...player.trace(2, glow)]).toEqual([30, 35, 40]);
  });

  const gaps = (player: ReturnType<typeof shot>) =>
    player
      .set('go', true)
      .trace(600)
      .map((mark) => (mark === 1 ? '.' : 'x'))
      .join('')
      .split(/x+/)
      .slice(1, -1)
      .map((gap) => gap.length);

  test('restarts after its delay, until stopped', () => {
    const player = shot({ autoRestart: { delay: 3 } });
    expect(new Set(gaps(player))).toEqual(new Set([3]));
    expect(new Set(player.set('halt', true).trace(40))).toEqual(new Set([1]));
  });

  test("draws its random delay from the game's generator", () => {
    const player = shot({ autoRestart: { delay: 3, randomDelay: 5 } });
    player.context = { random: new SeededRandom(seedState('a')) };
    const twin = new SeededRandom(seedState('a'));
    const found = gaps(player);
    expect(found).toEqual(found.map(() => Math.ceil(3 + twin.range(f(0), f(5)) / 65536)));
    expect(new Set(found).size).toBe(5);
    expect(() => gaps(shot({ autoRestart: { randomDelay: 5 } }))).toThrow(/randomDelay; pass the step's context/);
  });
});

describe('transition', () => {
  const inputs = { a: 'A', c: 'C', d: 'D' };

  test('rewinds the new input while the old plays on and fades', () => {
    const player = playing({ type: 'transition', inputs, select: 'pick', fade: 4 }).step(5).set('pick', 'c');
    expect(player.trace(6, share)).toEqual([0, 25, 50, 75, 100, 100]);
    expect(player.set('pick', 'a').step(3).time).toBeCloseTo((2 + 8) / 2, 3);
  });

  test('with no fade, the old input does not show for another step', () => {
    expect(playing({ type: 'transition', inputs, select: 'pick' }).step(5).set('pick', 'c').step().mark).toBe(100);
  });

  test('auto-advance leaves as the fade is all that is left, wraps, and keeps the parameter true', () => {
    const player = playing({ type: 'transition', inputs, select: 'pick', fade: 2, autoAdvance: ['c', 'd'] });
    player.set('pick', 'c');
    const seen = Array.from({ length: 15 }, () => player.step().current).join('');
    expect(seen).toBe('ccccccccddddaaa');
    expect(player.graph.get(player.state, 'pick')).toBe('a');
  });

  test('an integer selects, and so does a jump', () => {
    const player = playing({ type: 'transition', inputs, select: 'index' });
    expect(player.current).toBe('c');
    player.graph.jump(player.state, 'd');
    expect([player.step().current, player.graph.get(player.state, 'index')]).toEqual(['d', 2]);
  });

  test.each([
    [2, [0, 6.3, 25, 56.3, 100]],
    [
      [0, 0.8, 1],
      [0, 40, 80, 90, 100],
    ],
  ])('fades along the curve %j', (curve, expected) => {
    const player = playing({ type: 'transition', inputs, select: 'pick', fade: 4, curve }).set('pick', 'c');
    expect(player.trace(5, share)).toEqual(expected);
  });
});
