import { type ActionQueue, actionsOf } from 'tickback';
import { expect, test } from 'vitest';

test('an action lasts three frames unless told otherwise', () => {
  const queue: ActionQueue = [];
  actionsOf(queue, 10).enqueue('jab');
  actionsOf(queue, 10).enqueue('kick', 1);
  const waiting = [10, 11, 12, 13].map((frame) =>
    ['jab', 'kick'].filter((name) => actionsOf(queue, frame).check(name)),
  );
  expect(waiting).toEqual([['jab', 'kick'], ['jab'], ['jab'], []]);
});

test('each action serves exactly once, the oldest first', () => {
  const queue: ActionQueue = [];
  actionsOf(queue, 0).enqueue('jab');
  actionsOf(queue, 2).enqueue('jab');
  expect(actionsOf(queue, 2).check('jab', true)).toBe(true);
  expect([1, 2].map(() => actionsOf(queue, 4).check('jab', true))).toEqual([true, false]);
});

test('expired actions do not pile up, and a lifetime must be whole frames', () => {
  const queue: ActionQueue = [];
  for (let frame = 0; frame < 100; frame++) actionsOf(queue, frame).enqueue('jab');
  expect(queue).toHaveLength(3);
  expect(() => actionsOf(queue, 0).enqueue('jab', 0.05)).toThrow(/whole number/);
});
