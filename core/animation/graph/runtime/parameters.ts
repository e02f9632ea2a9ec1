import { type Fx, from, MAX, MIN } from '../../../base/math/scalar.ts';
import type { Vec3 } from '../../../base/math/types.ts';
import { requireInteger, requireNumber, requireNumbers } from '../../../base/support/checks.ts';
import { show, suggest } from '../../../base/support/errors.ts';
import type { GraphParameter } from '../definition/parameters.ts';
import type { AnyParameterValue, GraphParameterInfo } from '../graph-types.ts';

export interface Parameter extends Omit<GraphParameterInfo, 'kind'> {
  readonly kind: GraphParameterInfo['kind'] | 'vector';
  /** A vector's x, y and z, which hold its slots. Empty for any other kind. */
  readonly parts: readonly Parameter[];
  /** The default, as a state holds it. */
  readonly initial: number;
}

export function declareParameter(name: string, declared: GraphParameter, slot: number): Parameter {
  const what = `graph parameter ${show(name)}`;
  const as = (kind: Parameter['kind'], initial: number, choices: readonly string[] = []): Parameter => ({
    name,
    kind,
    slot,
    choices,
    initial,
    parts: [],
  });
  if (typeof declared === 'number') return as('number', from(requireNumber(`the default of ${what}`, declared)));
  if (typeof declared === 'boolean') return as('boolean', Number(declared));
  if (declared === 'trigger') return as('trigger', 0);
  if (Array.isArray(declared) && declared.length > 0 && declared.every((choice) => typeof choice === 'string')) {
    return as('choice', 0, [...declared]);
  }
  if (typeof declared === 'object' && declared !== null && 'integer' in declared) {
    return as('integer', requireInteger(`the default of ${what}`, declared.integer, MIN, MAX) | 0);
  }
  if (typeof declared === 'object' && declared !== null && 'vector' in declared) {
    const parts = requireNumbers(`the default of ${what}`, declared.vector, 3);
    return {
      ...as('vector', 0),
      parts: parts.map((part, i) => declareParameter(`${name}.${'xyz'[i]}`, part, slot + i)),
    };
  }
  throw new TypeError(
    `${what} must be a number, a boolean, 'trigger', { integer }, { vector } or a list of choices, not ${show(declared)}`,
  );
}

/** A parameter's value as a state holds it. */
function encodeParameter({ name, kind, choices }: Parameter, value: unknown): number {
  if (kind === 'number' || kind === 'integer') {
    if (typeof value === 'number' && (value | 0) === value) return value | 0;
    const wanted = kind === 'number' ? 'a fixed-point number, as from fx.from' : 'a 32-bit integer';
    throw new TypeError(`graph parameter ${show(name)} needs ${wanted}, not ${show(value)}`);
  }
  if (kind !== 'choice') {
    if (typeof value === 'boolean') return value ? 1 : 0;
    throw new TypeError(`graph parameter ${show(name)} needs true or false, not ${show(value)}`);
  }
  const index = choices.indexOf(value as string);
  if (index >= 0) return index;
  throw new Error(`graph parameter ${show(name)} has no choice ${show(value)}${suggest(String(value), choices)}`);
}

/** As `encodeParameter`, for a value written in a definition. */
export function encodeDefined(parameter: Parameter, value: unknown): number {
  return parameter.kind === 'number'
    ? from(requireNumber(`a value of graph parameter ${show(parameter.name)}`, value))
    : encodeParameter(parameter, value);
}

function decodeParameter({ kind, choices }: Parameter, held: number): AnyParameterValue {
  if (kind === 'number' || kind === 'integer') return held;
  return kind === 'choice' ? (choices[held] ?? choices[0]) : held !== 0;
}

/** The parameters that hold its slots: a vector's parts, or else itself. */
export function scalarsOf(parameter: Parameter): readonly Parameter[] {
  return parameter.kind === 'vector' ? parameter.parts : [parameter];
}

/** Reads a parameter whose slots count from `at`. */
export function readParameter(parameter: Parameter, state: readonly number[], at = 0): AnyParameterValue | Vec3 {
  const slot = at + parameter.slot;
  if (parameter.kind !== 'vector') return decodeParameter(parameter, state[slot]);
  return { x: state[slot] as Fx, y: state[slot + 1] as Fx, z: state[slot + 2] as Fx };
}

export function writeParameter(parameter: Parameter, value: unknown, state: number[], at = 0): void {
  const slot = at + parameter.slot;
  if (parameter.kind !== 'vector') {
    state[slot] = encodeParameter(parameter, value);
    return;
  }
  const { x, y, z } = (value ?? {}) as Vec3;
  if ((x | 0) !== x || (y | 0) !== y || (z | 0) !== z) {
    throw new TypeError(
      `graph parameter ${show(parameter.name)} needs a fixed-point vector, as from vec3.from, not ${show(value)}`,
    );
  }
  state[slot] = x | 0;
  state[slot + 1] = y | 0;
  state[slot + 2] = z | 0;
}

/** A compiled constant or number parameter. */
export class Operand {
  /** -1 for a constant. */
  private readonly slot: number;
  private readonly constant: number;

  constructor(slot: number, constant: number) {
    this.slot = slot;
    this.constant = constant;
  }

  get isConstant(): boolean {
    return this.slot < 0;
  }

  read(state: readonly number[]): number {
    return this.slot < 0 ? this.constant : state[this.slot];
  }

  readClamped(state: readonly number[], low: number, high: number): number {
    return Math.max(low, Math.min(high, this.read(state)));
  }
}
