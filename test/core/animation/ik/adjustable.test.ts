import { ccdIk, defineIkStack, fabrikIk, fx, heldHand, type IkModifier, lookAtIk, twoBoneIk, vec3 } from 'tickback';
import { expect, it } from 'vitest';
import { arm, figure } from '../../../support/every-solver.ts';
import { puppet } from './support.ts';

const f = fx.from;
const joints = (limit: [number, number], invert?: boolean) => [
  { bone: 'antenna0', axis: 'x' as const, limit, invert },
  'antenna2',
];
const tail = { root: 'tail0', tip: 'tail4' };
const ccd = { joints: joints([-0.125, 0.125]), tip: 'antenna4', iterations: 1 };

/** The pose after a few steps toward one target. */
function posed(modifier: IkModifier, adjust?: (control: never, state: number[]) => void) {
  const p = puppet(defineIkStack(figure, { it: modifier as ReturnType<typeof lookAtIk> }));
  p.it.setTarget(p.state, vec3.from(0.3, 1.5, 0.3));
  p.it.start(p.state);
  adjust?.(p.it as never, p.state);
  for (let frame = 0; frame < 3; frame++) p.step();
  return p.local;
}

// The fixed options are checked against geometry in each solver's own tests. These numbers are exact in fixed point.
it.each([
  [
    'a fade',
    twoBoneIk,
    { ...arm('l'), enabled: false },
    { fade: 8 },
    (c, s) => [c.stop(s), c.setFade(s, f(8)), c.start(s)],
  ],
  ["a limb's roll", twoBoneIk, arm('l'), { roll: [0.5, -1] }, (c, s) => c.setRoll(s, [f(0.5), f(-1)])],
  ["a limb's lengths", twoBoneIk, arm('l'), { lengths: [0.25, 0.5] }, (c, s) => c.setLengths(s, [f(0.25), f(0.5)])],
  [
    'measured lengths',
    twoBoneIk,
    { ...arm('l'), lengths: [0.25, 0.5] },
    { lengths: undefined },
    (c, s) => c.setLengths(s, null),
  ],
  ["a held hand's roll", heldHand, arm('l'), { roll: [1, 0] }, (c, s) => c.setRoll(s, [f(1), f(0)])],
  ["FABRIK's iterations", fabrikIk, { ...tail, minDistance: 0 }, { iterations: 1 }, (c, s) => c.setIterations(s, 1)],
  [
    "CCD's iterations",
    ccdIk,
    { joints: ['tail2', 'tail0'], tip: 'tail4', iterations: 1 },
    { iterations: 20 },
    (c, s) => c.setIterations(s, 20),
  ],
  ["a joint's limit", ccdIk, ccd, { joints: joints([0.5, 1]) }, (c, s) => c.setLimit(s, 'antenna0', [f(0.5), f(1)])],
  [
    'an inverted limit',
    ccdIk,
    ccd,
    { joints: joints([-1, 3], true) },
    (c, s) => c.setLimit(s, 'antenna0', [f(-1), f(3)], true),
  ],
  ["a look's roll", lookAtIk, { bone: 'head' }, { roll: 0.5 }, (c, s) => c.setRoll(s, f(0.5))],
  ["a look's cone", lookAtIk, { bone: 'head', limit: 1 }, { limit: 0.25 }, (c, s) => c.setLimit(s, f(0.25))],
  [
    "a look's oval",
    lookAtIk,
    { bone: 'head', limit: 1 },
    { limit: { yaw: [-1, 0.25], pitch: 0.125 } },
    (c, s) => c.setLimit(s, { yaw: [f(-1), f(0.25)], pitch: f(0.125) }),
  ],
])('setting %s in the state acts as the option does', (_, make, options, changed, adjust) => {
  const adjustable = make({ ...options, adjustable: true });
  expect(posed(adjustable, adjust)).toEqual(posed(make({ ...options, ...changed })));
  expect(posed(adjustable)).toEqual(posed(make(options)));
  expect(posed(adjustable, adjust)).not.toEqual(posed(adjustable));
  expect(() => posed(make(options), adjust)).toThrow('give it the option adjustable: true');
});

it('two states of one stack keep their own settings', () => {
  const stack = defineIkStack(figure, { look: lookAtIk({ bone: 'head', limit: 1, adjustable: true }) });
  const [a, b] = [puppet(stack), puppet(stack)];
  for (const p of [a, b]) p.look.setTarget(p.state, vec3.from(5, 1.62, 0));
  a.look.setLimit(a.state, f(0.25));
  const angles = [a, b, a].map((p) => [p.step(), 2 * Math.acos(p.turn('head').w)][1]);
  expect(angles).toEqual([0.25, 1, 0.25].map((angle) => expect.closeTo(angle, 3)));
});

it('mistakes are refused by name', () => {
  const adjustable = true;
  const stack = defineIkStack(figure, {
    arm: twoBoneIk({ ...arm('l'), adjustable }),
    crane: ccdIk({ ...ccd, adjustable }),
    look: lookAtIk({ bone: 'head', adjustable }),
  });
  const { state, ...p } = puppet(stack);
  expect(() => p.arm.setRoll(state, [0.5, 0] as never)).toThrow('IK modifier "arm": its roll must be in fixed point');
  expect(() => p.arm.setRoll(state, f(1) as never)).toThrow('must be a pair');
  expect(() => p.arm.setRoll(state, [f(90), f(0)])).toThrow('to fx.from(6.2832)');
  expect(() => p.crane.setIterations(state, f(4))).toThrow('a whole number from 1 to 1000');
  expect(() => p.crane.setLimit(state, 'antenna2', [f(0), f(1)])).toThrow('"antenna2" has no limit to change');
  expect(() => p.crane.setLimit(state, 'head', [f(0), f(1)])).toThrow('"head" is not one of its joints');
  expect(() => p.look.setLimit(state, f(1))).toThrow('no limit to change');
  expect(state).toEqual(stack.create());
});
