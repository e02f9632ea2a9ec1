import { execFile } from 'node:child_process';
import { promisify } from 'node:util';
import { decodeRig, encodeRig, getClip } from 'tickback';
import { expect, test } from 'vitest';
import { bundle } from '../../../support/bundle.ts';
import { HOSTILE_RIGS, IDLE_RIGS, tryToOpen } from '../../../support/hostile-rigs.ts';
import { channelAt, rigOf, valueTrack } from './support.ts';

test.each(Object.keys(HOSTILE_RIGS))('a small file of %s is refused, with a way out', (name) => {
  expect(tryToOpen(HOSTILE_RIGS[name](70))).toMatch(/would take too long to open .* \{ trusted: true \}/);
});

test.each(Object.keys(IDLE_RIGS))('a file of %s opens', (name) => {
  expect(getClip(decodeRig(IDLE_RIGS[name](500)), 'c499').length).toBe(32767 * 65536);
});

test('the longest value track opens', () => {
  const rig = decodeRig(encodeRig(rigOf({ day: { tracks: [valueTrack({ 0: 0, 32767: 32767 })] } })));
  expect(channelAt(rig, 'day', 20000, 'a:b')).toBe(20000);
});

test('a trusted file opens whatever it costs', () => {
  const bytes = HOSTILE_RIGS['many clips and many channels'](26);
  expect(() => decodeRig(bytes)).toThrow('would take too long');
  expect(decodeRig(bytes, { trusted: true }).clips).toHaveLength(520);
});

test('a wrong hash is refused', () => {
  const { source } = rigOf({ a: { length: 3, tracks: [] } });
  expect(tryToOpen(encodeRig({ source, hash: '0'.repeat(16) } as never))).toContain('does not match its hash');
});

test('fuzzed files open or are refused in our own words, within a heap of 64 MB', async () => {
  const script = await bundle(
    'fuzz-rigs',
    "import { fuzzRigs } from '~/test/core/animation/rig/fuzz-rigs.ts'; fuzzRigs();",
    { target: 'node' },
  );
  const runs = process.env.FUZZ_RUNS ?? '1000';
  const { stdout } = await promisify(execFile)(process.execPath, ['--max-old-space-size=64', script, runs]);
  const { opened, refused, megabytes } = JSON.parse(stdout);
  expect(Math.min(opened, refused)).toBeGreaterThan(0);
  // Typed arrays lie outside the heap.
  expect(megabytes).toBeLessThan(256);
});
