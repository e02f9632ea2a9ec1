import { ONE } from '../../../base/math/scalar.ts';
import type { Operand } from './parameters.ts';

/** Under half of `FOREVER`, in frames, so that two times can be added. */
export const MAX_FRAMES = 8000;

/** The frames of a compiled `duration`. */
export function readDuration(duration: Operand, state: readonly number[]): number {
  return duration.readClamped(state, 0, MAX_FRAMES * ONE) | 0;
}
