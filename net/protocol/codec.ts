import { assertValid, type BitReader, type BitWriter } from '../../core/base/bytes/bits.ts';
import { MAX_TEXT_LENGTH } from '../tuning/limits.ts';

/** Writes and reads one kind of value. Reading checks every length and range. */
export interface Codec<T> {
  write(out: BitWriter, value: T): void;
  read(input: BitReader): T;
}

export type ValueOf<C> = C extends Codec<infer T> ? T : never;

export function bits(count: number): Codec<number> {
  return { write: (out, value) => out.bits(value, count), read: (input) => input.bits(count) };
}

export const flag: Codec<boolean> = { write: (out, value) => out.flag(value), read: (input) => input.flag() };
export const uint: Codec<number> = { write: (out, value) => out.uint(value), read: (input) => input.uint() };
export const text: Codec<string> = {
  write: (out, value) => out.text(value),
  read(input) {
    const value = input.text();
    assertValid(value.length <= MAX_TEXT_LENGTH);
    return value;
  },
};
export const bytes: Codec<Uint8Array> = { write: (out, value) => out.bytes(value), read: (input) => input.bytes() };

export function oneOf<const T>(choices: readonly T[]): Codec<T> {
  return {
    write: (out, value) => out.uint(choices.indexOf(value), 3),
    read(input) {
      const index = input.uint(3);
      assertValid(index < choices.length);
      return choices[index];
    },
  };
}

export function optional<T>(codec: Codec<T>): Codec<T | undefined> {
  return {
    write(out, value) {
      out.flag(value !== undefined);
      if (value !== undefined) codec.write(out, value);
    },
    read: (input) => (input.flag() ? codec.read(input) : undefined),
  };
}

/** Bytes at the very end of the data, which take no room if there are none. */
export const trailingBytes: Codec<Uint8Array> = {
  write: (out, value) => value.length > 0 && out.bytes(value),
  read: (input) => (input.remaining < 8 ? new Uint8Array() : input.bytes()),
};

export function list<T>(codec: Codec<T>, most: number): Codec<readonly T[]> {
  return {
    write(out, items) {
      out.uint(items.length, 3);
      for (const item of items) codec.write(out, item);
    },
    read(input) {
      const length = input.uint(3);
      assertValid(length <= most);
      return Array.from({ length }, () => codec.read(input));
    },
  };
}

/** The fields in the order given. */
export function record<Fields extends Record<string, Codec<unknown>>>(
  fields: Fields,
): Codec<{ readonly [Name in keyof Fields]: ValueOf<Fields[Name]> }> {
  type Value = { readonly [Name in keyof Fields]: ValueOf<Fields[Name]> };
  const entries = Object.entries(fields);
  return {
    write(out, value) {
      for (const [name, codec] of entries) codec.write(out, value[name]);
    },
    read: (input) => Object.fromEntries(entries.map(([name, codec]) => [name, codec.read(input)])) as Value,
  };
}
