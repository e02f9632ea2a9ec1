// Baked rigs that ask for far more work than their size, with checksums and hashes that are right.
import { decodeRig, defineSkeleton, encodeRig, type Rig } from 'tickback';
import { checkClip } from '../../core/animation/clip/check.ts';
import { packCurves } from '../../core/animation/clip/curves.ts';
import { hashRig } from '../../core/animation/rig/assemble.ts';
import { hashValue } from '../../core/base/state/hash.ts';

const LONGEST = 32767;
const many = <T>(count: number, make: (i: number) => T) => Array.from({ length: count }, (_, i) => make(i));
const rootMotion = { bone: 0, travel: 'xz', turn: true };

function clip(name: string, length: number, tracks: object[] = [], more = {}) {
  const checked = checkClip(name, { length, tracks } as never).tracks;
  return {
    name,
    length: length * 65536,
    loop: false,
    step: 0,
    imported: false,
    motion: new Int32Array(3),
    tracks: checked,
    ...more,
  };
}

function forge(clips: object[], more = {}) {
  const skeleton = defineSkeleton([{ name: 'hips' }]);
  const source = { skeleton, rate: 60, defaults: {}, rootMotion: null, origin: null, clips, ...more } as never;
  return encodeRig({ source, hash: hashRig(source) } as never);
}

const ramp = (type: string, path: string, from: unknown, to: unknown) => ({
  type,
  path,
  keys: [
    { time: 0, value: from },
    { time: LONGEST, value: to },
  ],
});
const calls = (args: unknown[] = []) => ({ type: 'method', path: 'm', keys: [{ time: 0, method: 'm', args }] });
const plays = (name: string, count = 1) => ({
  type: 'animation',
  path: 'p',
  keys: many(count, (time) => ({ time, clip: name })),
});
const oneStep = packCurves([
  { width: 3, times: Int32Array.of(0, 65536), values: Int32Array.of(0, 0, 0, 0, 0, 9) },
  null,
  null,
]);

/** Each makes a file, for a number that scales the work that it asks for. */
export const HOSTILE_RIGS: Record<string, (n: number) => Uint8Array> = {
  'long value tracks': (n) => forge(many(n, (i) => clip(`c${i}`, LONGEST, [ramp('value', 'a:b', 0, 1)]))),
  'long Bezier tracks': (n) => forge(many(n, (i) => clip(`c${i}`, LONGEST, [ramp('bezier', 'a:b', 0, 1)]))),
  'a long and wide value track': (n) =>
    forge([
      clip('c', LONGEST, [
        ramp(
          'value',
          'a:b',
          many(n, () => 0),
          many(n, () => 1),
        ),
      ]),
    ]),
  'long clips whose root takes one step': (n) =>
    forge(
      many(n, (i) => clip(`c${i}`, LONGEST, [], { motion: oneStep })),
      { rootMotion },
    ),
  'long clips that play one with root motion': (n) =>
    forge([clip('step', 2, [], { motion: oneStep }), ...many(n, (i) => clip(`c${i}`, LONGEST, [plays('step', 4)]))], {
      rootMotion,
    }),
  'long clips that play a short loop of cues': (n) =>
    forge([clip('loop', 1, [calls()], { loop: true }), ...many(n, (i) => clip(`c${i}`, LONGEST, [plays('loop')]))]),
  'many clips and many channels': (n) =>
    forge(
      many(n * 20, (i) => clip(`c${i}`, 1)),
      { defaults: { 'a:b': many(n * 200, () => 0) } },
    ),
  'one long key used many times': (n) =>
    forge([clip('c', 1, [calls(many(n * 100, () => ({ ['k'.repeat(n * 100)]: 0 })))])]),
};

/** A rig with a random number in one place and the right hash, so that the reader goes on to assemble it. */
export function withOddNumber({ source }: Rig, next: () => number): Uint8Array {
  const copy = { ...source, ...structuredClone({ clips: source.clips, rootMotion: source.rootMotion }) };
  const places: [object, string][] = [];
  const collect = (holder: object): void => {
    for (const [key, value] of Object.entries(holder)) {
      if (typeof value === 'number') places.push([holder, key]);
      else if (value && typeof value === 'object' && !ArrayBuffer.isView(value)) collect(value);
    }
  };
  collect([copy.clips, copy.rootMotion]);
  const odd = [0, -1, 1, 1 / 65536, 1024, LONGEST, LONGEST * 65536, 1e300, Number.NaN];
  const pick = <T>(list: T[]) => list[Math.floor(next() * list.length)];
  for (let left = 3; left > 0; left--) Reflect.set(...pick(places), pick(odd));
  // With no curves, a clip of any length is small.
  for (const each of copy.clips) if (each.length !== source.clips[copy.clips.indexOf(each)].length) each.motion.fill(0);
  return encodeRig({ source: copy, hash: hashRig(copy) } as never);
}

/** These are as small, and cost next to nothing to open. */
export const IDLE_RIGS: Record<string, (n: number) => Uint8Array> = {
  'long empty clips with root motion': (n) =>
    forge(
      many(n, (i) => clip(`c${i}`, LONGEST)),
      { rootMotion },
    ),
  'long clips that hold a value': (n) =>
    forge(many(n, (i) => clip(`c${i}`, LONGEST, [{ type: 'value', path: 'a:b', keys: [{ time: 0, value: 1 }] }]))),
};

/** Changes bits of a file's body, and puts its checksum right so that the reader goes on. */
export function mutate(file: Uint8Array, next: () => number): Uint8Array {
  const bytes = file.slice();
  for (let left = 1 + Math.floor(next() * 3); left > 0; left--) {
    bytes[16 + Math.floor(next() * (bytes.length - 16))] ^= next() < 0.7 ? 1 << Math.floor(next() * 8) : next() * 256;
  }
  new DataView(bytes.buffer).setUint32(12, hashValue(bytes.subarray(16)), true);
  return bytes;
}

/** Returns the message with which a file is refused, or "opened". */
export function tryToOpen(bytes: Uint8Array): string {
  try {
    decodeRig(bytes);
    return 'opened';
  } catch (error) {
    if (error.name !== 'DecodeError') throw error;
    return error.message;
  }
}
