import { type BitReader, type BitWriter, DecodeError } from '../../base/bytes/bits.ts';
import { readData } from '../../base/state/data.ts';
import { writeValue } from '../../base/state/value-codec.ts';
import { MAX_PLAYERS } from '../game/game.ts';
import { MAX_SETTINGS_BYTES, requireSettings } from '../game/settings.ts';
import { fieldOf } from '../input/fields.ts';
import { type FieldFormat, InputLayout, MAX_FIELDS } from '../input/input.ts';
import type { ReplayHeader } from './recording.ts';

function writeFormat(out: BitWriter, [kind, ...numbers]: FieldFormat): void {
  out.flag(kind === 'angle');
  for (const number of numbers) out.int(number);
}

function readFormat(input: BitReader): FieldFormat {
  return input.flag() ? ['angle', input.int()] : ['integer', input.int(), input.int()];
}

export function writeHeader(out: BitWriter, header: ReplayHeader, version: number): void {
  out.text(header.gameId);
  out.text(header.seed);
  out.uint(header.players);
  out.uint(header.rate);
  for (const list of [header.buttons, header.axes, header.rigHashes]) {
    out.uint(list.length);
    for (const text of list) out.text(text);
  }
  if (version < 2) return;
  const { fields = [], settings } = header;
  out.uint(fields.length);
  for (const [name, format] of fields) {
    out.text(name);
    writeFormat(out, format);
  }
  writeValue(out, settings);
}

function readList<Item>(input: BitReader, most: number, readItem: () => Item): Item[] {
  const length = input.count(8);
  if (length > most) throw new DecodeError(`the replay has ${length} inputs`);
  return Array.from({ length }, readItem);
}

export function readHeader(input: BitReader, version: number): ReplayHeader {
  const texts = (most: number): string[] => readList(input, most, () => input.text());
  const header = {
    gameId: input.text(),
    seed: input.text(),
    players: input.uint(),
    rate: input.uint(),
    buttons: texts(MAX_FIELDS),
    axes: texts(MAX_FIELDS),
    rigHashes: texts(Infinity),
  };
  if (header.players < 1 || header.players > MAX_PLAYERS)
    throw new DecodeError(`the replay has ${header.players} players`);
  if (version < 2) return header;
  const fields = readList(input, MAX_FIELDS, () => [input.text(), readFormat(input)] as const);
  const settings = requireSettings(readData(input, MAX_SETTINGS_BYTES));
  return { ...header, ...(fields.length > 0 && { fields }), ...(settings !== undefined && { settings }) };
}

export function layoutOf<Input>({ buttons, axes, fields = [] }: ReplayHeader): InputLayout<Input> {
  const entries = fields.map(([name, format]) => [name, fieldOf(format)] as const);
  return new InputLayout({ buttons, axes, fields: Object.fromEntries(entries) });
}
