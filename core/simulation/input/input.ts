import type { BitReader, BitWriter } from '../../base/bytes/bits.ts';
import type { Fx } from '../../base/math/scalar.ts';
import { show } from '../../base/support/errors.ts';

/** The names of a game's buttons and axes. */
export interface InputSchema<Button extends string = string, Axis extends string = string> {
  readonly buttons?: readonly Button[];
  readonly axes?: readonly Axis[];
}

/** One player's input for one frame. Axes run from `-fx.ONE` to `fx.ONE`. */
export type InputFor<Button extends string, Axis extends string> = {
  readonly [Name in Button | Axis]: Name extends Button ? boolean : Fx;
};

/** What an input field holds. Peers and replays must agree on it. */
export type FieldFormat = readonly ['integer', min: number, max: number] | readonly ['angle', bits: number];

/** A number in a game's input, as `integerField` or `angleField` makes it. */
export interface InputField<Value extends number = number> {
  readonly format: FieldFormat;
  /** Its value when it is left out. */
  readonly neutral: Value;
  /** @internal */
  readonly codec: FieldCodec;
}

/** A field brings its own code, so that a game with none bundles none. Level 0 is neutral. */
export interface FieldCodec {
  /** Quantises a value. Throws for one of the wrong kind. */
  toLevel(name: string, value: unknown): number;
  toValue(level: number): number;
  writeChange(out: BitWriter, previous: number, level: number): void;
  /** The result is always a valid level. */
  readChange(input: BitReader, previous: number): number;
}

/** A game's integers and angles, by name. */
export interface FieldSchema<Fields = Readonly<Record<string, InputField>>> {
  readonly fields?: Fields;
}

/** An input with the values of these fields added. */
export type FieldValues<Input, Fields> = [keyof Fields] extends [never]
  ? Input
  : Input & { readonly [Name in keyof Fields]: Fields[Name] extends InputField<infer Value> ? Value : never };

/** An axis has this many levels each way. A power of two, so that halves and quarters survive exactly. */
export const AXIS_LEVELS = 128;
const AXIS_STEP = 65536 / AXIS_LEVELS;
/** More than any controller has, and it bounds the size of a packet. */
export const MAX_FIELDS = 64;

type Fields = Readonly<Record<string, unknown>>;

/** A game's inputs as small integers, called levels: the buttons (0 or 1), then the axes, then the fields. */
export class InputLayout<Input> {
  readonly names: readonly string[];
  readonly buttonCount: number;
  /** By the index of the name. Buttons and axes have none. */
  readonly codecs: readonly (FieldCodec | undefined)[];
  /** A copy of what it was made from. It has `fields` only if there are some. */
  readonly schema: Required<InputSchema> & FieldSchema;
  readonly neutral: Input;
  readonly #levels: Int32Array;
  readonly #known: ReadonlySet<string>;

  constructor({ buttons = [], axes = [], fields = {} }: InputSchema & FieldSchema) {
    if (!Array.isArray(buttons) || !Array.isArray(axes))
      throw new TypeError('input.buttons and input.axes must be arrays of names');
    const fieldNames = Object.keys(fields);
    this.names = [...buttons, ...axes, ...fieldNames];
    this.codecs = this.names.map((name) => fields[name]?.codec);
    for (const name of fieldNames)
      if (!fields[name]?.codec) throw new TypeError(`make the field ${show(name)} with integerField or angleField`);
    this.schema = { buttons: [...buttons], axes: [...axes], ...(fieldNames.length > 0 && { fields: { ...fields } }) };
    this.#known = new Set(this.names);
    this.names.forEach((name, field) => {
      if (typeof name !== 'string' || name === '' || name in Object.prototype)
        throw new TypeError(`${show(name)} can't name an input`);
      if (this.names.indexOf(name) !== field) throw new Error(`the input ${show(name)} is declared twice`);
    });
    if (this.names.length > MAX_FIELDS)
      throw new RangeError(`a game has at most ${MAX_FIELDS} buttons and axes, not ${this.names.length}`);
    this.buttonCount = buttons.length;
    this.#levels = new Int32Array(this.names.length);
    this.neutral = this.fromLevels(this.#levels);
  }

  /** The level of one field of a quantised input. */
  level(input: Input, field: number): number {
    const name = this.names[field];
    const value = (input as Fields)[name];
    if (field < this.buttonCount) return value ? 1 : 0;
    return this.codecs[field]?.toLevel(name, value) ?? (value as number) / AXIS_STEP;
  }

  fromLevels(levels: ArrayLike<number>): Input {
    const input: Record<string, boolean | number> = {};
    this.names.forEach((name, field) => {
      const level = levels[field];
      input[name] =
        field < this.buttonCount ? level !== 0 : (this.codecs[field]?.toValue(level) ?? level * AXIS_STEP) | 0;
    });
    return Object.freeze(input) as Input;
  }

  /** Whether two quantised inputs are the same. */
  equal(a: Input, b: Input): boolean {
    if (a === b) return true;
    for (const name of this.names) if ((a as Fields)[name] !== (b as Fields)[name]) return false;
    return true;
  }

  /** The whole, frozen input that every peer steps with. Returns `previous` itself if nothing differs. */
  quantise(given: Partial<Input> | null | undefined, previous: Input = this.neutral): Input {
    const fields = (given ?? this.neutral) as Fields;
    if (typeof fields !== 'object') throw new TypeError(`an input must be an object, not ${show(fields)}`);
    for (const name in fields) {
      if (!this.#known.has(name))
        throw new Error(`the game has no input ${show(name)}; it has [${this.names.map(show).join(', ')}]`);
    }
    let same = true;
    for (let field = 0; field < this.names.length; field++) {
      const name = this.names[field];
      const toLevel = field < this.buttonCount ? buttonLevel : (this.codecs[field]?.toLevel ?? axisLevel);
      this.#levels[field] = toLevel(name, fields[name]);
      same &&= this.#levels[field] === this.level(previous, field);
    }
    return same ? previous : this.fromLevels(this.#levels);
  }
}

/** The name and format of each field, in order. */
export function fieldFormats({ fields = {} }: FieldSchema): [string, FieldFormat][] {
  return Object.entries(fields).map(([name, { format }]) => [name, format]);
}

function buttonLevel(name: string, value: unknown): number {
  if (value === true) return 1;
  if (value === false || value === undefined || value === null) return 0;
  throw new TypeError(`the button ${show(name)} must be true or false, not ${show(value)}`);
}

function axisLevel(name: string, value: unknown): number {
  if (value === undefined || value === null || value === 0) return 0;
  // A size between 0 and 1 is a stick's reading that was never converted.
  if (typeof value !== 'number' || !(Math.abs(value) >= 1)) {
    throw new TypeError(`the axis ${show(name)} must be a fixed-point number, not ${show(value)}; use fx.from`);
  }
  return Math.sign(value) * Math.min(AXIS_LEVELS, Math.floor(Math.abs(value) / AXIS_STEP + 0.5));
}
