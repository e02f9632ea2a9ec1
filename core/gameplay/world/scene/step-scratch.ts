import type { GraphStep } from '../../../animation/graph/graph-types.ts';
import { ZERO } from '../../../base/math/scalar.ts';
import * as vec3 from '../../../base/math/vec3.ts';
import { Grid } from '../../collision/grid.ts';
import { SWEPT_STRIDE } from '../../collision/swept-capsules.ts';

/** The buffers that one step of a world fills while hooks run. A step within a hook has its own. */
export class StepScratch {
  /** Each actor's position, for `nearestEnemy`. */
  readonly neighbours = new Grid();
  /** The scene that filled `neighbours`, or undefined if its actors have moved since. */
  neighboursOf: object | undefined = undefined;
  /** Where each actor's capsule may have been in this frame. */
  readonly bodies = new Grid();
  /** Where each actor's hurtboxes may have been in this frame. */
  readonly targets = new Grid();
  /** Hitboxes and hurtboxes, as swept capsules. It is filled from the start in each step, and only grows. */
  capsules = new Float64Array(64 * SWEPT_STRIDE);
  /** The box on the ground round the hitboxes being tested. The fractions make V8 store the fields as doubles. */
  readonly hitBounds = { minX: 0.5, minZ: 0.5, maxX: 0.5, maxZ: 0.5 };
  readonly graphStep: GraphStep = { travel: vec3.zero(), turn: ZERO, events: [] };
}
