import { assertValid, type BitReader, type BitWriter } from '../bytes/bits.ts';
import { show } from '../support/errors.ts';
import { isPlainObject, setOwn } from './plain.ts';
import {
  BOOLEAN_TAG,
  DOUBLE_TAG,
  INTEGER_TAG,
  LIST_TAG,
  NULL_TAG,
  OBJECT_TAG,
  TAG_BITS,
  TEXT_TAG,
  UNDEFINED_TAG,
} from './tags.ts';

/** Far deeper than a game needs, and far short of any engine's stack. */
const MAX_DEPTH = 128;
const doubleBits = /* @__PURE__ */ new DataView(/* @__PURE__ */ new ArrayBuffer(8));

/** Writes plain data, keeping the order of keys. A key is spelled once and then goes by its number. */
export function writeValue(out: BitWriter, root: unknown): void {
  const keyNumbers = new Map<string, number>();
  const write = (value: unknown, depth: number): void => {
    if (depth > MAX_DEPTH) throw new RangeError(`can't serialise data that is nested more than ${MAX_DEPTH} deep`);
    if (typeof value === 'number' && Number.isSafeInteger(value)) {
      out.bits(INTEGER_TAG, TAG_BITS);
      out.int(value, 6);
    } else if (typeof value === 'number') {
      out.bits(DOUBLE_TAG, TAG_BITS);
      doubleBits.setFloat64(0, value);
      out.bits(doubleBits.getInt32(0), 32);
      out.bits(doubleBits.getInt32(4), 32);
    } else if (typeof value === 'string') {
      out.bits(TEXT_TAG, TAG_BITS);
      out.text(value);
    } else if (typeof value === 'boolean') {
      out.bits(BOOLEAN_TAG, TAG_BITS);
      out.flag(value);
    } else if (value === null || value === undefined) {
      out.bits(value === null ? NULL_TAG : UNDEFINED_TAG, TAG_BITS);
    } else if (Array.isArray(value)) {
      out.bits(LIST_TAG, TAG_BITS);
      out.uint(value.length);
      for (const item of value) write(item, depth + 1);
    } else if (typeof value === 'object' && isPlainObject(value)) {
      const keys = Object.keys(value);
      out.bits(OBJECT_TAG, TAG_BITS);
      out.uint(keys.length);
      for (const key of keys) {
        const known = keyNumbers.get(key);
        out.uint(known ?? keyNumbers.size);
        if (known === undefined) {
          out.text(key);
          keyNumbers.set(key, keyNumbers.size);
        }
        write(value[key], depth + 1);
      }
    } else {
      throw new TypeError(
        `can't serialise ${show(value)}; use integers, booleans, strings, null, arrays and plain objects`,
      );
    }
  };
  write(root, 0);
}

/**
 * Reads what `writeValue` wrote. Safe on hostile bytes: a `__proto__` key stays an ordinary key. It gives up once fewer
 * than `leastRemaining` bits are left.
 */
export function readValue(input: BitReader, leastRemaining = 0): unknown {
  const keys: string[] = [];
  const readKey = (): string => {
    const number = input.uint();
    assertValid(number <= keys.length);
    if (number === keys.length) keys.push(input.text());
    return keys[number];
  };
  const read = (depth: number): unknown => {
    assertValid(depth <= MAX_DEPTH && input.remaining >= leastRemaining);
    switch (input.bits(TAG_BITS)) {
      case INTEGER_TAG:
        return input.int(6);
      case TEXT_TAG:
        return input.text();
      case LIST_TAG: {
        const list: unknown[] = [];
        for (let left = input.count(TAG_BITS); left > 0; left--) list.push(read(depth + 1));
        return list;
      }
      case OBJECT_TAG: {
        const object: Record<string, unknown> = {};
        for (let left = input.count(TAG_BITS); left > 0; left--) setOwn(object, readKey(), read(depth + 1));
        return object;
      }
      case BOOLEAN_TAG:
        return input.flag();
      case NULL_TAG:
        return null;
      case DOUBLE_TAG:
        doubleBits.setInt32(0, input.bits(32));
        doubleBits.setInt32(4, input.bits(32));
        return doubleBits.getFloat64(0);
      default:
        return undefined;
    }
  };
  return read(0);
}
