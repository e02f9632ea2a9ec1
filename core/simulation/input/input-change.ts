import { assertValid, type BitReader, type BitWriter } from '../../base/bytes/bits.ts';
import { AXIS_LEVELS, type InputLayout } from './input.ts';

// These bits are part of the replay format and of the protocol.
/** A digital stick only ever takes these levels, so each has a two-bit code. The fourth code means a byte follows. */
const DIGITAL_LEVELS: readonly number[] = [0, AXIS_LEVELS, -AXIS_LEVELS];

export function indexBits(count: number): number {
  return 32 - Math.clz32(Math.max(0, count - 1));
}

function writeAxis(out: BitWriter, level: number): void {
  const code = DIGITAL_LEVELS.indexOf(level);
  out.bits(code, 2);
  if (code < 0) out.bits(level + AXIS_LEVELS, 8);
}

function readAxis(input: BitReader): number {
  return DIGITAL_LEVELS[input.bits(2)] ?? input.bits(8) - AXIS_LEVELS;
}

/** Writes how `input` differs from `previous`: one field by its number, or else a mask of fields. */
export function writeInputChange<Input>(
  out: BitWriter,
  layout: InputLayout<Input>,
  previous: Input,
  input: Input,
): void {
  const count = layout.names.length;
  const changed: number[] = [];
  for (let field = 0; field < count; field++) {
    if (layout.level(input, field) !== layout.level(previous, field)) changed.push(field);
  }
  out.flag(changed.length === 1);
  if (changed.length === 1) out.bits(changed[0], indexBits(count));
  else for (let field = 0; field < count; field++) out.flag(changed.includes(field));
  for (const field of changed) {
    if (field < layout.buttonCount) continue;
    const level = layout.level(input, field);
    const codec = layout.codecs[field];
    if (codec) codec.writeChange(out, layout.level(previous, field), level);
    else writeAxis(out, level);
  }
}

/** Reads what `writeInputChange` wrote. The result is always a valid input. */
export function readInputChange<Input>(input: BitReader, layout: InputLayout<Input>, previous: Input): Input {
  const count = layout.names.length;
  const changed: number[] = [];
  if (input.flag()) changed.push(input.bits(indexBits(count)));
  else for (let field = 0; field < count; field++) if (input.flag()) changed.push(field);
  const levels = layout.names.map((_, field) => layout.level(previous, field));
  for (const field of changed) {
    assertValid(field < count);
    if (field < layout.buttonCount) levels[field] ^= 1;
    else levels[field] = layout.codecs[field]?.readChange(input, levels[field]) ?? readAxis(input);
  }
  return layout.fromLevels(levels);
}
