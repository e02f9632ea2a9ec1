import fc from 'fast-check';
import { expect, test } from 'vitest';
import { DecodeError } from '../../../../core/base/bytes/bits.ts';
import { diffValues } from '../../../../core/base/state/difference.ts';
import { hashValue } from '../../../../core/base/state/hash.ts';
import { decodeSnapshot, encodeSnapshot } from '../../../../core/base/state/snapshot.ts';

const snapshotOf = (state) => ({ frame: 70000, random: [1, -2, 3, -(2 ** 31)], state });

test('any plain state comes back from bytes, with its keys in order', () =>
  fc.assert(
    fc.property(fc.jsonValue({ stringUnit: 'binary' }), (value) => {
      const snapshot = snapshotOf({ value });
      const { frame, random, state } = decodeSnapshot(encodeSnapshot(snapshot));
      expect(JSON.stringify({ frame, random, state })).toBe(JSON.stringify(snapshot));
      expect(hashValue(state)).toBe(hashValue(snapshot.state));
    }),
    { numRuns: 300 },
  ));

test('a __proto__ key stays an ordinary key', () => {
  const { state } = decodeSnapshot(encodeSnapshot(snapshotOf(JSON.parse('{"__proto__":{"polluted":1}}'))));
  expect(Object.keys(state)).toEqual(['__proto__']);
  expect([state.polluted, {}.polluted]).toEqual([undefined, undefined]);
});

test('damaged bytes decode or throw DecodeError, and nothing else', () => {
  const whole = encodeSnapshot(snapshotOf({ a: [1, 'two', { b: null, a: [true, 0.5] }] }));
  let refused = 0;
  fc.assert(
    fc.property(fc.nat(whole.length - 1), fc.nat(255), fc.nat(3), (at, byte, cut) => {
      try {
        decodeSnapshot(whole.with(at, byte).subarray(0, whole.length - cut));
      } catch (error) {
        expect(error).toBeInstanceOf(DecodeError);
        refused++;
      }
    }),
    { numRuns: 3000 },
  );
  expect(refused).toBeGreaterThan(1000);
});

test('the hash tells apart values that look alike, but not orders of keys', () => {
  const values = [
    0,
    1,
    -1,
    2 ** 32,
    0.5,
    '0',
    '',
    false,
    true,
    null,
    [],
    {},
    [[]],
    [0],
    [0, 0],
    [[0], 0],
    [0, [0]],
    [1, 2],
    [2, 1],
    { a: 1, b: 2 },
    { a: 2, b: 1 },
    ['ab', ''],
    ['a', 'b'],
  ];
  expect(new Set(values.map((value) => hashValue(value))).size).toBe(values.length);
  expect(hashValue({ a: 1, b: 2 })).toBe(hashValue({ b: 2, a: 1 }));
  expect(() => hashValue({ a: new Map() })).toThrow("can't checksum an instance of Map");
});

test('a difference has the path and both values', () => {
  expect(diffValues('state', { a: [1, 2], 'b c': 1, same: {} }, { a: [1, 3, 4], same: {} })).toEqual([
    { path: 'state.a[1]', local: 2, remote: 3 },
    { path: 'state.a[2]', local: undefined, remote: 4 },
    { path: 'state["b c"]', local: 1, remote: undefined },
  ]);
});
