import fc from 'fast-check';
import { Bone, Group, Quaternion, Vector3 } from 'three';
import { createLocalMatch, defineGame, defineRig, defineSkeleton, fx } from 'tickback';
import { createRigView, smoothValues } from 'tickback/render';
import { describe, expect, test } from 'vitest';
import { scriptedMatch } from './scripted-match.ts';

const at = (x, round = 1) => Object.freeze({ x: fx.from(x), round });
function follow(options?) {
  const match = scriptedMatch(at(0));
  const values = smoothValues(match, (state) => [state.x], options);
  values.update(0);
  return { match, draw: (seconds = 0) => values.update(seconds)[0] };
}

describe('values', () => {
  test.for([30, 60, 75, 144, 240])('steady motion is steady at %i Hz', (hertz) => {
    const game = defineGame({
      id: 'drift',
      input: {},
      init: () => ({ x: fx.ZERO }),
      step: (state) => void Object.assign(state, { x: state.x + fx.ONE }),
    });
    const match = createLocalMatch({ game, players: 1, seed: '' });
    const values = smoothValues(match, (state) => [state.x]);
    for (let i = 0; i < hertz; i++) {
      match.update((i * 1000) / hertz, () => ({}));
      expect(values.update(1 / hertz)[0]).toBeCloseTo(Math.max(0, (i * 60) / hertz - 1), 5);
    }
  });

  test.for([20, 60, 240])('an error fades along the same curve at %i Hz', (hertz) => {
    const { match, draw } = follow({ fadeSeconds: 0.25 });
    match.rollBack(at(1));
    match.step(at(1));
    expect(draw()).toBe(0);
    let shown = 0;
    for (let i = 1; i <= hertz / 4; i++) {
      shown = draw(1 / hertz);
      const t = (6.296 * i) / hertz / 0.25;
      expect(shown).toBeCloseTo(1 - (1 + t + (t * t) / 2) * Math.exp(-t), 9);
    }
    expect(shown).toBeCloseTo(0.95, 3);
  });

  test('a rollback between two steps does not move what is on the screen', () => {
    const { match, draw } = follow();
    match.step(at(1));
    match.alpha = 0.25;
    expect(draw()).toBe(0.25);
    match.rollBack(at(-3), at(-2));
    expect(draw()).toBe(0.25);
    expect(draw(5)).toBeCloseTo(-2.25);
  });

  test('rollbacks between two drawings add up', () => {
    const { match, draw } = follow();
    match.rollBack(at(1));
    match.step(at(1));
    match.rollBack(at(3));
    match.step(at(3));
    expect(draw()).toBe(0);
  });

  test.for([
    ['a new round', (match) => match.step(at(2, 2)), 2],
    ['a round that a rollback takes back', (match) => match.rollBack(at(2, 0)), 2],
    ['a long step', (match) => match.step(at(9)), 9],
    ['a long correction', (match) => match.rollBack(at(9)), 9],
    ['a restore', (match) => match.restore(at(2)), 2],
    ['a long time unseen', (match) => Array.from({ length: 100 }, () => match.rollBack(at(2))), 2],
  ])('%s snaps, and drops the error that was fading', ([, happen, expected]) => {
    const { match, draw } = follow({ snapKey: (state) => state.round, snapDistance: 3 });
    match.rollBack(at(1));
    draw();
    happen(match);
    expect(draw()).toBe(expected);
  });

  test('with no fade, a correction shows at once', () => {
    const { match, draw } = follow({ fadeSeconds: 0 });
    match.rollBack(at(1));
    expect(draw()).toBe(1);
  });

  test('the list may change its length', () => {
    const match = scriptedMatch([fx.ONE]);
    const values = smoothValues(match, (state) => state);
    values.update(0);
    match.step([fx.HALF, fx.ONE]);
    expect(values.update(0)).toEqual([0.5, 1]);
  });

  test('a negative fade, a time of NaN and a match with no clock are refused by name', () => {
    expect(() => follow({ fadeSeconds: -1 })).toThrow('fadeSeconds');
    expect(() => follow().draw(Number.NaN)).toThrow('seconds since the last drawing');
    expect(() => smoothValues({}, () => [])).toThrow('a match with a clock');
  });
});

describe('rotations', () => {
  const rig = defineRig({ skeleton: defineSkeleton([{ name: 'arm' }]), clips: {} });
  const model = new Group().add(Object.assign(new Bone(), { name: 'arm' }));
  const part = fc.integer({ min: -100, max: 100 });
  const rotation = fc
    .tuple(part, part, part, part)
    .filter((parts) => parts.some(Boolean))
    .map((parts) => new Quaternion(...parts).normalize());
  function watch(first) {
    const match = scriptedMatch(first);
    const view = createRigView(match, {
      rig,
      model,
      place: ({ yaw = 0 }) => ({ yaw: fx.from(yaw) }),
      pose: ({ arm = new Quaternion() }, local) => local.set(arm.toArray().map(fx.from), 3),
    });
    view.update(0);
    return { match, view, arm: view.model.node('arm').quaternion };
  }

  test('bones turn between steps as three.js would turn them', () => {
    fc.assert(
      fc.property(rotation, rotation, fc.integer({ min: 0, max: 10 }), (a, b, tenths) => {
        fc.pre(Math.abs(a.dot(b)) > 0.01);
        const { match, view, arm } = watch({ arm: a });
        match.step({ arm: b });
        match.alpha = tenths / 10;
        view.update(0);
        expect(arm.angleTo(a.clone().slerp(b, match.alpha))).toBeLessThan(1e-3);
      }),
    );
  });

  test('a corrected pose starts where it was, and ends where it should be', () => {
    fc.assert(
      fc.property(rotation, rotation, rotation, (a, b, c) => {
        const { match, view, arm } = watch({ arm: a });
        for (const corrected of [b, c]) {
          const shown = arm.clone();
          match.rollBack({ arm: corrected });
          match.step({ arm: corrected });
          view.update(0);
          expect(arm.angleTo(shown)).toBeLessThan(1e-3);
          view.update(1 / 60);
        }
        view.update(0.5);
        expect(arm.angleTo(c)).toBeLessThan(1e-3);
      }),
    );
  });

  test('a heading is corrected the short way round', () => {
    const { match, view } = watch({ yaw: 3 });
    match.rollBack({ yaw: -3 });
    for (let i = 0; i < 40; i++) {
      view.update(1 / 60);
      expect(new Vector3(0, 0, 1).applyQuaternion(view.object.quaternion).z).toBeLessThan(-0.98);
    }
    expect(new Vector3(0, 0, 1).applyQuaternion(view.object.quaternion).x).toBeCloseTo(Math.sin(-3), 3);
  });
});
