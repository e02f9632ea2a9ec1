import { readFileSync } from 'node:fs';
import { cuesCrossed, decodeRig, encodeRig, fx } from 'tickback';
import { expect, test } from 'vitest';
import { sampleRig } from './sample-rig.ts';
import { about, boneAt, channelAt, degreesApart } from './support.ts';

const bytes = encodeRig(sampleRig);

test('a rig comes back whole', () => {
  expect(decodeRig(bytes)).toEqual(sampleRig);
  expect(encodeRig(decodeRig(bytes.slice().buffer))).toEqual(bytes);
});

test('a file of format version 1 opens', () => {
  const rig = decodeRig(readFileSync(new URL('../../../fixtures/formats/rig-v1.rig', import.meta.url)));
  expect(rig.clips.map(({ name }) => name)).toEqual(['step', 'wäve', 'both']);
  expect(boneAt(rig, 'step', 5, 0).position).toEqual([0, 0.25, 0]);
  expect(degreesApart(boneAt(rig, 'both', 6, 2).rotation, about([1, 0, 0], 60))).toBeLessThan(0.01);
  expect([1, 2].map((time) => channelAt(rig, 'wäve', time, 'a:b'))).toEqual(['idle', 'high']);
  expect(cuesCrossed(rig, 'step', fx.ZERO, fx.from(10))).toMatchObject([{ method: 'foot', time: fx.from(5) }]);
});

test('every cut and every changed byte is refused in our own words', () => {
  for (let at = 0; at < bytes.length; at++) {
    expect(() => decodeRig(bytes.subarray(0, at))).toThrow(at < 4 ? 'not a baked rig' : 'cut short');
    expect(() => decodeRig(bytes.map((byte, i) => (i === at ? byte ^ (1 << (at % 8)) : byte)))).toThrow(/baked rig/);
  }
  expect(() => decodeRig(Uint8Array.from([...bytes, 0]))).toThrow('damaged');
});

test('another version is named', () => {
  expect(() => decodeRig(bytes.map((byte, i) => (i === 4 ? 2 : byte)))).toThrow(
    'has version 2, but this Tickback reads 1',
  );
});
