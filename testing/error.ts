import type { FieldDifference } from '../core/base/state/difference.ts';

/** A game did something that would make peers disagree. */
export class DeterminismError extends Error {
  override readonly name = 'DeterminismError';
  /** `ctx.frame` of the step at fault, or null for `init`. */
  readonly frame: number | null;
  /** The fields on which two runs differed: `local` is from the first run, and `remote` from the second. */
  readonly differences: readonly FieldDifference[];
  /** The match up to the fault, where `checkDeterminism` found it. */
  replay?: Uint8Array;

  constructor(
    frame: number | null,
    problem: string,
    differences: readonly FieldDifference[] = [],
    options?: ErrorOptions,
  ) {
    super(`${frame === null ? 'in init' : `frame ${frame}`}: ${problem}`, options);
    this.frame = frame;
    this.differences = differences;
  }
}

const MAX_FIELDS_SHOWN = 5;
const MAX_VALUE_SHOWN = 80;

function brief(value: unknown): string {
  const text = typeof value === 'object' || typeof value === 'string' ? JSON.stringify(value) : String(value);
  return text.length > MAX_VALUE_SHOWN ? `${text.slice(0, MAX_VALUE_SHOWN)}...` : text;
}

/** Throws if two runs that should have agreed did not. */
export function requireSame(
  frame: number | null,
  differences: readonly FieldDifference[],
  when: string,
  advice: string,
): void {
  if (differences.length === 0) return;
  const fields = differences
    .slice(0, MAX_FIELDS_SHOWN)
    .map(({ path, local, remote }) => `${path} was ${brief(local)}, then ${brief(remote)}`);
  const more = differences.length > MAX_FIELDS_SHOWN ? ', and more' : '';
  throw new DeterminismError(frame, `${fields.join('; ')}${more} ${when}. ${advice}`, differences);
}
