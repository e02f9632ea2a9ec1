import type { Fx } from '../../base/math/scalar.ts';
import { requireInteger } from '../../base/support/checks.ts';
import { show } from '../../base/support/errors.ts';
import type { FieldCodec, FieldFormat, InputField } from './input.ts';
import { indexBits } from './input-change.ts';

const MAX_BITS = 16;
/** A change takes a two-bit code, and then this many bits with its sign. The fourth code means the field's full width. */
const CHANGE_BITS: readonly number[] = [4, 7, 10];
/** A whole turn in fixed point, not rounded. */
const TURN = 2 * Math.PI * 65536;

/** The one of the `count` levels from `lowest` that differs from `level` by a multiple of `count`. */
function wrap(level: number, lowest: number, count: number): number {
  return lowest + ((((level - lowest) % count) + count) % count);
}

/** Rounds halves away from zero, so that a mirrored aim stays mirrored. */
function round(value: number): number {
  return Math.sign(value) * Math.floor(Math.abs(value) + 0.5) + 0;
}

/** Sends a change the shortest way round the levels. These bits are part of the replay format and of the protocol. */
function changesOf(lowest: number, count: number): Pick<FieldCodec, 'writeChange' | 'readChange'> {
  const fullBits = indexBits(count);
  // A code would cost a narrow field more than it saves.
  const isNarrow = fullBits <= CHANGE_BITS[0] + 2;
  const widths = [...CHANGE_BITS.map((bits) => Math.min(bits, fullBits)), fullBits];
  return {
    writeChange(out, previous, level) {
      const change = wrap(level - previous, -(count >> 1), count);
      const code = widths.findIndex((bits) => change >> (bits - 1) === change >> 31);
      if (!isNarrow) out.bits(code, 2);
      out.bits(change, isNarrow ? fullBits : widths[code]);
    },
    readChange(input, previous) {
      const bits = isNarrow ? fullBits : widths[input.bits(2)];
      const change = (input.bits(bits) << (32 - bits)) >> (32 - bits);
      return wrap(previous + change, lowest, count);
    },
  };
}

/**
 * An input that is a whole number from `min` to `max`, of up to 65,536 values. One outside is moved to the nearer end.
 * Left out, it is 0, or the end that is nearer to 0.
 */
export function integerField(min: number, max: number): InputField<number> {
  requireInteger('the min of an integer field', min, -0x40000000, 0x3fffffff);
  requireInteger('the max of an integer field', max, min + 1, min + (1 << MAX_BITS) - 1);
  const clamp = (value: number): number => Math.max(min, Math.min(max, value));
  const neutral = clamp(0) + 0;
  const codec: FieldCodec = {
    ...changesOf(min - neutral, max - min + 1),
    toLevel(name, value) {
      if (value === undefined || value === null) return 0;
      if (Number.isInteger(value)) return clamp(value as number) - neutral;
      throw new TypeError(`the field ${show(name)} must be a whole number, not ${show(value)}; use Math.round`);
    },
    toValue: (level) => level + neutral,
  };
  return { format: ['integer', min + 0, max + 0], neutral, codec };
}

/**
 * An input that is an angle in fixed-point radians, rounded to one of 2^`bits` directions. Any angle may be given, and
 * `step` gets one above `-fx.PI` and up to `fx.PI`. Quarter turns survive exactly.
 */
export function angleField(bits: number = MAX_BITS): InputField<Fx> {
  const count = 1 << requireInteger('the bits of an angle field', bits, 2, MAX_BITS);
  const lowest = 1 - count / 2;
  const codec: FieldCodec = {
    ...changesOf(lowest, count),
    toLevel(name, value) {
      if (value === undefined || value === null) return 0;
      if (Number.isSafeInteger(value)) return wrap(round(((value as number) * count) / TURN), lowest, count);
      throw new TypeError(`the angle ${show(name)} must be a fixed-point number, not ${show(value)}; use fx.from`);
    },
    toValue: (level) => round((level * TURN) / count),
  };
  return { format: ['angle', bits], neutral: 0 as Fx, codec };
}

/** The field that has this format. Throws for a format that no field has. */
export function fieldOf(format: FieldFormat): InputField {
  return format[0] === 'angle' ? angleField(format[1]) : integerField(format[1], format[2]);
}
