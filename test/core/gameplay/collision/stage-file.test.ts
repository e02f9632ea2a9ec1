import fc from 'fast-check';
import { decodeStage, defineStage, encodeStage } from 'tickback';
import { expect, test } from 'vitest';
import { hashValue } from '../../../../core/base/state/hash.ts';
import { terrain } from '../../../support/terrain.ts';

const box = { position: [1, 0, 2], size: [2, 1, 3], yaw: 0.4 } as const;
const stage = defineStage({
  solids: [{ type: 'floor' }, { type: 'box', ...box }],
  meshes: [terrain(20, 10), { ...terrain(2, 3), oneWay: true }],
  water: [box],
  platforms: { 'lift é': { meshes: [terrain(2, 2)], path: [{ frames: 5, offset: [0, 2, 0], turn: 1 }] } },
  volumes: { goal: box },
  points: { start: { position: [1, 2, 3], yaw: 1 } },
  fallHeight: -4,
});
const bytes = encodeStage(stage);

test('a stage comes back from its file whole, wherever the bytes lie in a buffer', () => {
  const opened = decodeStage(Uint8Array.from([0, ...bytes]).subarray(1));
  expect([opened.hash, opened.definition, opened.points]).toEqual([stage.hash, stage.definition, stage.points]);
  expect(encodeStage(opened)).toEqual(bytes);
});

test('a foreign, short, newer or changed file is refused in words', () => {
  expect(() => decodeStage(new TextEncoder().encode('<!doctype html>'))).toThrow('not a baked stage');
  for (const length of [6, 16, bytes.length - 1])
    expect(() => decodeStage(bytes.slice(0, length))).toThrow('cut short');
  expect(() => decodeStage(bytes.with(4, 2))).toThrow('has version 2');
  expect(() => decodeStage(bytes.with(99, bytes[99] ^ 1))).toThrow('checksum');
});

test('changed bytes under a right checksum give the same stage, or are called damaged', () => {
  const changes = fc.array(fc.tuple(fc.integer({ min: 16, max: bytes.length - 1 }), fc.nat(255)), { maxLength: 4 });
  const property = fc.property(changes, (list) => {
    const changed = bytes.slice();
    for (const [at, value] of list) changed[at] = value;
    new DataView(changed.buffer).setUint32(12, hashValue(changed.subarray(16)), true);
    let outcome: string;
    try {
      outcome = decodeStage(changed).hash;
    } catch (error) {
      outcome = error.message;
    }
    expect(outcome).toMatch(list.length > 0 ? new RegExp(`^${stage.hash}$|is damaged(?!.*checksum)`) : stage.hash);
  });
  fc.assert(property, { numRuns: 2000 });
});
