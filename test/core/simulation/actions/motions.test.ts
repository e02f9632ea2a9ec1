import fc from 'fast-check';
import { defineMotions, type Fx, type MotionDefinition } from 'tickback';
import { expect, test } from 'vitest';

const all = defineMotions({
  dragon: { motion: 'dragonPunch', button: 'p' },
  fireball: { motion: 'quarterCircleForward', button: 'p' },
  boom: { motion: 'chargeBackForward', button: 'p' },
  dash: { motion: 'doubleTapForward' },
  retreat: { motion: 'doubleTapBack' },
});

/** Plays a frame for each digit of number-pad notation, with "p" after a digit for a press. */
function play(
  frames: string,
  motions: Pick<typeof all, 'hash'> & { read(...args: Parameters<typeof all.read>): string | null } = all,
  history: number[] = [],
) {
  return [...frames.matchAll(/(\d)(p?)/g)].flatMap(([, digit, press], frame) => {
    const forward = ((((Number(digit) - 1) % 3) - 1) * 65536) as Fx;
    const up = ((Math.floor((Number(digit) - 1) / 3) - 1) * 65536) as Fx;
    const name = motions.read(history, forward, up, press ? ['p'] : []);
    return name ? [`${name}@${frame}`] : [];
  });
}

test.each(
  [
    ['a quarter circle', '5223366p', ['fireball@6']],
    ['a press just after the stick is let go', '23655p', ['fireball@4']],
    ['a quarter circle with no press', '2236666', []],
    ['a quarter circle with no diagonal', '2266p', []],
    ['a quarter circle backward', '632p', []],
    ['a quarter circle out of a long crouch', `${'2'.repeat(200)}36p`, ['fireball@201']],
    ['a quarter circle on its last frame', `2${'3'.repeat(14)}6p`, ['fireball@15']],
    ['a quarter circle one frame late', `2${'3'.repeat(15)}6p`, []],
    ['two presses after one motion', '236p6p', ['fireball@2']],
    ['a dragon punch that ends as a quarter circle', '6236p', ['dragon@3']],
    ['a double tap', '56655666', ['dash@5']],
    ['a double tap from the first frame', '656', ['dash@2']],
    ['a double tap back', '5454', ['retreat@3']],
    ['a triple tap', '565656', ['dash@3']],
    ['a pause in a long walk', `5${'6'.repeat(30)}56`, []],
    ['a waggle', '564656', ['dash@5']],
    ['a tap each way', '56546', []],
    ['a full charge, partly crouched', `${'4'.repeat(20)}${'1'.repeat(20)}56p`, ['boom@41']],
    ['a charge one frame short', `5${'4'.repeat(39)}6p`, []],
    ['a broken charge', `${'4'.repeat(30)}2${'4'.repeat(30)}6p`, []],
  ].map(([name, frames, expected]) => [name, expected.join() || 'nothing', frames, expected]),
)('%s gives %s', (_name, _gives, frames, expected) => {
  expect(play(frames)).toEqual(expected);
});

test('a motion of your own, and a held direction that fires once', () => {
  const own = defineMotions({ half: { motion: [4, [1, 2, 3], 6] }, focus: { motion: [8], charge: 3 } });
  expect(play('4266', own)).toEqual(['half@2']);
  expect(play('8'.repeat(60), own)).toEqual(['focus@2']);
});

test('the history stays short', () => {
  fc.assert(
    fc.property(fc.array(fc.integer({ min: 1, max: 9 }), { minLength: 200, maxLength: 300 }), (digits) => {
      const history: number[] = [];
      play(digits.join(''), all, history);
      expect(history.length).toBeLessThanOrEqual(15 + 40 + 1);
      play('5'.repeat(60), all, history);
      expect(history).toHaveLength(1);
    }),
    { numRuns: 20 },
  );
});

test('a misspelt, out-of-range or empty motion is refused by name', () => {
  const define = (motion: unknown) => () => defineMotions({ spin: motion as MotionDefinition });
  expect(define({ motion: 'quarterCircleFoward' })).toThrow(/"spin".*did you mean "quarterCircleForward"/);
  expect(define({ motion: [2, 0] })).toThrow(/direction of motion "spin".*1 to 9/);
  expect(define({ motion: [] })).toThrow(/"spin" needs/);
});
