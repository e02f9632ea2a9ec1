import { show } from '../support/errors.ts';
import { isPlainObject } from './plain.ts';
import {
  DOUBLE_MIX,
  FALSE_MIX,
  INTEGER_MIX,
  LIST_MIX,
  NULL_MIX,
  OBJECT_MIX,
  TEXT_MIX,
  TRUE_MIX,
  UNDEFINED_MIX,
} from './tags.ts';

const doubleBits = /* @__PURE__ */ new DataView(/* @__PURE__ */ new ArrayBuffer(8));

/** Folds a 32-bit word into a hash. One-to-one in each argument, so a single changed word always shows. */
export function mixWord(hash: number, word: number): number {
  const mixed = Math.imul(hash ^ word, 0x9e3779b1);
  const spread = Math.imul(mixed ^ (mixed >>> 15), 0x85ebca6b);
  return ((spread ^ (spread >>> 13)) + 0x27d4eb2f) | 0;
}

function mixText(start: number, text: string): number {
  let hash = mixWord(start, TEXT_MIX + text.length * 16);
  for (let i = 0; i < text.length; i++) hash = mixWord(hash, text.charCodeAt(i));
  return hash;
}

function mixNumber(hash: number, value: number): number {
  if ((value | 0) === value) return mixWord(mixWord(hash, INTEGER_MIX), value);
  const tagged = mixWord(hash, DOUBLE_MIX);
  // The bits of a NaN differ between engines.
  if (Number.isNaN(value)) return tagged;
  doubleBits.setFloat64(0, value);
  return mixWord(mixWord(tagged, doubleBits.getInt32(0)), doubleBits.getInt32(4));
}

function mixValue(start: number, value: unknown): number {
  if (typeof value === 'number') return mixNumber(start, value);
  if (typeof value === 'string') return mixText(start, value);
  if (typeof value === 'boolean') return mixWord(start, value ? TRUE_MIX : FALSE_MIX);
  if (value === null || value === undefined) return mixWord(start, value === null ? NULL_MIX : UNDEFINED_MIX);
  if (Array.isArray(value) || ArrayBuffer.isView(value)) {
    const items = value as ArrayLike<unknown>;
    let hash = mixWord(start, LIST_MIX + items.length * 16);
    for (let i = 0; i < items.length; i++) hash = mixValue(hash, items[i]);
    return hash;
  }
  if (typeof value !== 'object' || !isPlainObject(value)) {
    throw new TypeError(
      `can't checksum ${show(value)}; use integers, booleans, strings, null, arrays and plain objects`,
    );
  }
  // A sum, so that the order in which the keys were added does not matter.
  let sum = 0;
  for (const key of Object.keys(value)) sum = (sum + mixValue(mixText(0, key), value[key])) | 0;
  return mixWord(mixWord(start, OBJECT_MIX), sum);
}

/** An unsigned 32-bit hash of plain data and typed arrays, the same in every engine. */
export function hashValue(value: unknown, seed = 0): number {
  return mixValue(seed, value) >>> 0;
}

/** A 64-bit hash as 16 hex digits, to identify a definition. It catches mistakes, not forgery. */
export function contentHash(value: unknown): string {
  return [1, 0x5bd1e995].map((seed) => hashValue(value, seed).toString(16).padStart(8, '0')).join('');
}
