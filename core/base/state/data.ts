// Data that a user hands over for peers to share: settings, commands, and what rooms carry.
import { assertValid, type BitReader, BitWriter } from '../bytes/bits.ts';
import { show } from '../support/errors.ts';
import { childPath, isPlainObject, type Plain } from './plain.ts';
import { readValue, writeValue } from './value-codec.ts';

/** It also ends the walk through data that holds itself. */
const MAX_DEPTH = 32;

/** Keys are sorted, so that equal data is walked in the same order on every peer. */
function sortedCopy(path: string, value: unknown, depth: number): Plain {
  if (depth > MAX_DEPTH) throw new RangeError(`${path} is nested too deep`);
  if (value === null || typeof value === 'string' || typeof value === 'boolean') return value;
  if (Number.isFinite(value)) return (value as number) + 0;
  if (Array.isArray(value)) return Array.from(value, (item, i) => sortedCopy(childPath(path, i), item, depth + 1));
  if (typeof value !== 'object' || !isPlainObject(value))
    throw new TypeError(`${path} is ${show(value)}; use numbers, booleans, strings, null, arrays and plain objects`);
  const keys = Object.keys(value).filter((key) => value[key] !== undefined);
  return Object.fromEntries(keys.sort().map((key) => [key, sortedCopy(childPath(path, key), value[key], depth + 1)]));
}

export function encodeData(data: unknown): Uint8Array {
  const out = new BitWriter();
  writeValue(out, data);
  return out.finish();
}

/** Reads a value that `writeValue` wrote. Throws `DecodeError` if it takes more than `maxBytes`. */
export function readData(input: BitReader, maxBytes: number): unknown {
  const end = input.remaining - maxBytes * 8;
  const data = readValue(input, end);
  assertValid(input.remaining >= end);
  return data;
}

/** A copy of plain data, with no field that is undefined. Throws, naming the field, for anything else. */
export function requireData<Data>(what: string, value: Data, maxBytes: number): Data {
  const copy = sortedCopy(what, value, 0);
  const { length } = encodeData(copy);
  if (length > maxBytes) throw new RangeError(`${what} may take ${maxBytes} bytes, not ${length}`);
  return copy as Data;
}
