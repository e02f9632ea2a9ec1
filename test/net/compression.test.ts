import fc from 'fast-check';
import { expect, test } from 'vitest';
import { BitWriter } from '../../core/base/bytes/bits.ts';
import { encodeSnapshot } from '../../core/base/state/snapshot.ts';
import { compressSnapshot, decompressSnapshot } from '../../net/protocol/compression.ts';

const snapshotOf = (state) => ({ frame: 12_345, random: [1, -2, 3, -4], state });
const leaf = fc.oneof(fc.integer(), fc.nat(3), fc.string({ unit: 'binary' }), fc.boolean(), fc.constant(null));
const thing = fc.dictionary(fc.constantFrom('x', 'y', 'health'), fc.oneof(leaf, fc.array(leaf)), {
  noNullPrototype: true,
});

test('a snapshot comes back as it was', () => {
  const roundTrip = (things, picks) => {
    const snapshot = snapshotOf({ things: picks.map((pick) => things[pick % things.length]) });
    expect(decompressSnapshot(compressSnapshot(snapshot))).toEqual(snapshot);
  };
  fc.assert(
    fc.property(fc.array(thing, { minLength: 1 }), fc.array(fc.nat(), { maxLength: 60, size: 'max' }), roundTrip),
  );
});

test('like things shrink to a quarter, and noise grows by under a tenth', () => {
  const actors = Array.from({ length: 2000 }, (_, id) => ({
    ...{ id, kind: 'soldier', position: [(id * 7919) % 65_536, 0, id * 311], velocity: [0, 0, 0] },
    ...{ health: 6_553_600, graph: [0, 1, 65_536, (id * 131) % 4096, 0, 0, 0, 0, 1, 0, 0, 0] },
  }));
  const noise = fc.sample(fc.integer(), { numRuns: 100_000, unbiased: true });
  for (const [state, most] of [
    [{ actors }, 0.25],
    [{ noise }, 1.1],
  ]) {
    const snapshot = snapshotOf(state);
    const compressed = compressSnapshot(snapshot);
    expect(compressed.length / encodeSnapshot(snapshot).length).toBeLessThan(most);
    expect(decompressSnapshot(compressed)).toEqual(snapshot);
  }
});

test('damaged data throws, or gives some snapshot, and never hangs', () => {
  const whole = compressSnapshot(snapshotOf({ rows: Array.from({ length: 50 }, (_, i) => ({ i, name: 'row' })) }));
  const survives = (at, byte, length) => {
    const damaged = whole.with(at % whole.length, byte).subarray(0, whole.length - length);
    try {
      expect(decompressSnapshot(damaged).state).toBeTypeOf('object');
    } catch (error) {
      expect(error.name).toMatch(/^(Decode|Range)Error$/);
    }
  };
  fc.assert(fc.property(fc.nat(), fc.nat(255), fc.nat(2), survives), { numRuns: 500 });
});

test('a few bytes that claim to hold gigabytes are refused at once', () => {
  const bomb = new BitWriter();
  bomb.uint(2 ** 40);
  expect(() => decompressSnapshot(bomb.finish())).toThrow('more than 2097152 bytes');
});
