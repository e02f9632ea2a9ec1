// A baked rig: "TBRG", then the version, the body's length and its checksum as 32-bit words, then the body in bits.
import { BitReader, BitWriter, DecodeError } from '../../base/bytes/bits.ts';
import type { Fx } from '../../base/math/scalar.ts';
import { hashValue } from '../../base/state/hash.ts';
import { readValue, writeValue } from '../../base/state/value-codec.ts';
import { MAX_REAL, requireInteger, requireRate, requireText } from '../../base/support/checks.ts';
import { checkClip } from '../clip/check.ts';
import type { ClipSource, PropertyTrack } from '../clip/clip.ts';
import {
  BONE_PARTS,
  CONSTANT,
  type Curve,
  curveKind,
  packCurves,
  rowCount,
  STEPPED,
  unpackMotion,
} from '../clip/curves.ts';
import { fallbacksField } from '../clip/motion.ts';
import { POSE_STRIDE } from '../skeleton/pose.ts';
import { type Skeleton, skeletonFromArrays } from '../skeleton/skeleton.ts';
import { assembleRig, hashRig } from './assemble.ts';
import { decodeCost } from './decode-cost.ts';
import type { Rig, RigSource } from './rig.ts';

const MAGIC = 0x47524254;
const VERSION = 1;
const HEADER_BYTES = 16;
/**
 * The varint group size, in bits. Most residuals are tiny, so 3 makes a character's file over a quarter smaller than
 * bytes do.
 */
const GROUP = 3;

/** What opening a file may cost, in the units of `decodeCost`: about 0.2 s for any file, and 1 µs for each byte. */
const FREE_COST = 2_000_000;
const COST_PER_BYTE = 10;

/** Far more than any character has. A clip takes some 20 bytes of a file, but a hundred times that in memory. */
const MAX_CLIPS = 20_000;

/** Extrapolates from the two values before. The file stores the residual, which is small for smooth motion. */
function predict(values: Int32Array, at: number, width: number): number {
  if (at < width) return 0;
  return at < 2 * width ? values[at - width] : 2 * values[at - width] - values[at - 2 * width];
}

function writeSeries(out: BitWriter, values: Int32Array, width: number): void {
  for (let at = 0; at < values.length; at++) {
    const residual = values[at] - predict(values, at, width);
    out.uint(residual < 0 ? -2 * residual - 1 : 2 * residual, GROUP);
  }
}

function readSeries(input: BitReader, count: number, width: number): Int32Array {
  if (count * width > input.remaining) throw new DecodeError('a curve is longer than the file');
  const values = new Int32Array(count * width);
  for (let at = 0; at < values.length; at++) {
    const zigzag = input.uint(GROUP);
    values[at] = predict(values, at, width) + (zigzag & 1 ? -(zigzag + 1) / 2 : zigzag / 2);
  }
  return values;
}

function writeClip(out: BitWriter, { motion, fallbacks: _, ...details }: ClipSource, bones: number): void {
  writeValue(out, details);
  for (const curve of unpackMotion(motion, bones, details.length)) {
    out.bits(curve ? curveKind(curve) : 0, 2);
    if (curve?.times) {
      out.uint(curve.times.length);
      writeSeries(out, curve.times, 1);
    }
    if (curve) writeSeries(out, curve.values, curve.width);
  }
}

function readCurve(input: BitReader, width: number, length: number): Curve | null {
  const kind = input.bits(2);
  if (kind === 0) return null;
  if (kind !== STEPPED) return { width, values: readSeries(input, kind === CONSTANT ? 1 : rowCount(length), width) };
  const times = readSeries(input, input.uint(), 1);
  return { width, times, values: readSeries(input, times.length, width) };
}

function readClip(input: BitReader, bones: number): ClipSource {
  const details = readValue(input) as Omit<ClipSource, 'motion'>;
  requireText('the name of a clip', details.name);
  const length = requireInteger('the length of a clip', details.length, 0, MAX_REAL * 65536) as Fx;
  const tracks = checkClip('a clip', { length: length / 65536, tracks: details.tracks }).tracks as PropertyTrack[];
  const curves = Array.from({ length: bones * 3 }, (_, curve) => readCurve(input, BONE_PARTS[curve % 3].width, length));
  return { ...details, tracks, motion: packCurves(curves) };
}

/**
 * After the clips, and only if any has `fallbacks`: a byte of 1, then a bit for each curve of each clip. A file
 * without this part opens as it always has, so it needs no version of its own.
 */
function writeFallbacks(out: BitWriter, clips: readonly ClipSource[], bones: number): void {
  if (!clips.some((clip) => clip.fallbacks)) return;
  out.bits(1, 8);
  for (const clip of clips) {
    const keyed = new Set(clip.fallbacks);
    for (let curve = 0; curve < bones * 3; curve++) out.flag(keyed.has(curve));
  }
}

function readFallbacks(input: BitReader, clips: ClipSource[], bones: number): ClipSource[] {
  if (input.remaining < 8 || input.bits(8) !== 1) return clips;
  const curves = Array.from({ length: bones * 3 }, (_, curve) => curve);
  return clips.map((clip) => ({
    ...clip,
    ...fallbacksField(curves.filter(() => input.flag())),
  }));
}

function readSkeleton(input: BitReader): Skeleton {
  const names = Array.from({ length: input.count(8) }, () => input.text());
  const parents = readSeries(input, names.length, 1);
  if (parents.some((parent, bone) => parent < -1 || parent >= bone))
    throw new DecodeError('a bone is before its parent');
  return skeletonFromArrays(names, parents, readSeries(input, names.length, POSE_STRIDE));
}

/** A rig as the bytes of a baked file, which are the same in every engine. */
export function encodeRig(rig: Rig): Uint8Array {
  const { skeleton, clips, rate, defaults, rootMotion, origin } = rig.source;
  const out = new BitWriter();
  out.text(rig.hash);
  out.uint(skeleton.names.length);
  for (const name of skeleton.names) out.text(name);
  writeSeries(out, skeleton.parents, 1);
  writeSeries(out, skeleton.rest, POSE_STRIDE);
  writeValue(out, { rate, defaults, rootMotion, origin });
  out.uint(clips.length);
  for (const clip of clips) writeClip(out, clip, skeleton.names.length);
  writeFallbacks(out, clips, skeleton.names.length);
  const body = out.finish();
  out.reset();
  for (const word of [MAGIC, VERSION, body.length, hashValue(body)]) out.bits(word, 32);
  const bytes = new Uint8Array(HEADER_BYTES + body.length);
  bytes.set(out.finish());
  bytes.set(body, HEADER_BYTES);
  return bytes;
}

/** Whether bytes start as a baked rig does. */
export function isBakedRig(bytes: Uint8Array): boolean {
  return bytes.length >= 4 && new BitReader(bytes).bits(32) === MAGIC;
}

function unwrap(bytes: Uint8Array): Uint8Array {
  if (!isBakedRig(bytes)) throw new DecodeError('this is not a baked rig; make one with "tickback bake"');
  const cutShort = `the baked rig is cut short at ${bytes.length} bytes; copy it or bake it again`;
  if (bytes.length < HEADER_BYTES) throw new DecodeError(cutShort);
  const header = new BitReader(bytes.subarray(4));
  const [version, length, checksum] = [header.bits(32), header.bits(32), header.bits(32)];
  if (version !== VERSION) {
    throw new DecodeError(`the baked rig has version ${version}, but this Tickback reads ${VERSION}; bake it again`);
  }
  const body = bytes.subarray(HEADER_BYTES);
  if (body.length < length) throw new DecodeError(cutShort);
  if (body.length > length || hashValue(body) !== checksum) throw damaged('its checksum is wrong');
  return body;
}

function damaged(cause: string): DecodeError {
  return new DecodeError(`the baked rig is damaged: ${cause}; copy it or bake it again`);
}

function readSource(input: BitReader): RigSource {
  const skeleton = readSkeleton(input);
  const bones = skeleton.names.length;
  const { rate, defaults, rootMotion, origin } = readValue(input) as RigSource;
  requireRate('its rate', rate);
  if (rootMotion) {
    requireInteger('its root bone', rootMotion.bone, 0, bones - 1);
    if (requireText('its travel', rootMotion.travel).length > 3)
      throw new DecodeError('its travel is not of x, y and z');
  }
  const count = requireInteger('the number of its clips', input.count(8), 0, MAX_CLIPS);
  const clips = Array.from({ length: count }, () => readClip(input, bones));
  return { rate, defaults, rootMotion, origin, skeleton, clips: readFallbacks(input, clips, bones) };
}

/** Runs a step of decoding, and reports whatever it throws as damage. */
function decoding<T>(step: () => T): T {
  try {
    return step();
  } catch (error) {
    throw damaged((error as Error).message);
  }
}

/**
 * Opens a baked rig. It throws if the bytes are foreign, cut short, damaged or of another version. Unless they are
 * `trusted`, it also throws if opening them would take time or memory out of proportion to their size.
 */
export function decodeRig(bytes: Uint8Array | ArrayBuffer, options?: { readonly trusted?: boolean }): Rig {
  const body = unwrap(ArrayBuffer.isView(bytes) ? bytes : new Uint8Array(bytes));
  const input = new BitReader(body);
  const [hash, source] = decoding(() => [input.text(), readSource(input)] as const);
  if (!options?.trusted && !(decoding(() => decodeCost(source)) <= FREE_COST + COST_PER_BYTE * body.length)) {
    throw new DecodeError(
      `the baked rig would take too long to open for a file of ${bytes.byteLength} bytes, since its clips are far ` +
        'longer than their keys; shorten them or, if the file is your own, use decodeRig(bytes, { trusted: true })',
    );
  }
  if (hashRig(source) !== hash) throw damaged('its content does not match its hash');
  return decoding(() => assembleRig(source, hash));
}
