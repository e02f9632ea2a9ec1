import type { Fx, Real } from '../../../base/math/scalar.ts';
import type { Triple, Vec3 } from '../../../base/math/types.ts';

/**
 * A parameter, given by its default: a number (read and set as `Fx`), a boolean, `{ integer }`, a list of choices
 * (the first is the default), `'trigger'`, a boolean that the next advance clears, or `{ vector }`, a `Vec3` whose
 * parts are also the number parameters `name.x`, `name.y` and `name.z`.
 */
export type GraphParameter =
  Real | boolean | 'trigger' | readonly string[] | { readonly integer: number } | { readonly vector: Triple };

/** A graph's parameters by name. */
export type GraphParameters = { readonly [name: string]: GraphParameter };

/** What a parameter is read and set as. One whose kind is not known is not taken for a vector. */
export type GraphParameterValue<Parameter, Declared = Parameter> = Parameter extends number
  ? Fx
  : Parameter extends boolean | 'trigger'
    ? boolean
    : Parameter extends readonly (infer Choice)[]
      ? Choice
      : Parameter extends { readonly vector: Triple }
        ? [Declared] extends [{ readonly vector: Triple }]
          ? Vec3
          : number
        : number;

/** The values of a graph's parameters, by name. */
export type ParameterValues<P> = { readonly [Name in keyof P]: GraphParameterValue<P[Name]> };

/** The names of the parameters of one kind. Any name, when the parameters are not known. */
export type NameOf<P, Kind> = string extends keyof P
  ? string
  : { [Name in keyof P]: P[Name] extends Kind ? Name : never }[keyof P] & string;

/** A constant, or the name of a number parameter or of a part of a vector. */
export type Amount<P> = Real | NameOf<P, number> | `${NameOf<P, { readonly vector: Triple }>}.${'x' | 'y' | 'z'}`;

/** The name of a trigger or a boolean parameter. */
export type Flag<P> = NameOf<P, boolean | 'trigger'>;

/** Bounds that must all hold. */
export interface Comparison {
  readonly above?: Real;
  readonly below?: Real;
  readonly atLeast?: Real;
  readonly atMost?: Real;
}

/** What a transition may require of a parameter of this kind. */
export type TestOf<Parameter> = Parameter extends boolean | 'trigger'
  ? boolean
  : Parameter extends readonly (infer Choice)[]
    ? Choice
    : Real | Comparison;

/** Tests of parameters that must all hold. */
export type ParameterTests<P> = { readonly [Name in keyof P]?: TestOf<P[Name]> };
