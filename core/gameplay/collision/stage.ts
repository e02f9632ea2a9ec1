import type { IkGround } from '../../animation/ik/types.ts';
import { type Fx, narrow, nearest } from '../../base/math/scalar.ts';
import type { Vec3 } from '../../base/math/types.ts';
import { contentHash } from '../../base/state/hash.ts';
import { clone } from '../../base/state/plain.ts';
import { requireFields } from '../../base/support/checks.ts';
import { show } from '../../base/support/errors.ts';
import { topAt } from './prism.ts';
import { PrismSet } from './prism-set.ts';
import { sweepSphere } from './slide.ts';
import { type StageBox, type StageSolid, solidPrism, waterPrism } from './solids.ts';

/** The fixed geometry of a world, in ordinary numbers. */
export interface StageDefinition {
  readonly solids: readonly StageSolid[];
  /** Bodies of water. The top of each is its surface. */
  readonly water?: readonly StageBox[];
}

/** A compiled stage. It never changes. */
export interface Stage extends IkGround {
  readonly hash: string;
  /** What it was made from, for drawing. */
  readonly definition: StageDefinition;
  /** How far a point is under water, or 0. */
  waterDepth(point: Vec3): Fx;
  /** The part of `move`, from 0 to 1, that a sphere covers before it meets a solid, or null. Radius 0 casts a ray. */
  sweep(centre: Vec3, radius: Fx, move: Vec3): Fx | null;
  /** @internal */
  readonly solids: PrismSet;
}

/** Checks and compiles a stage. */
export function defineStage(definition: StageDefinition): Stage {
  requireFields('a stage', definition, ['solids', 'water']);
  if (!Array.isArray(definition.solids))
    throw new TypeError(`a stage needs a list of solids, such as [{ type: 'floor' }], not ${show(definition?.solids)}`);
  const solidPrisms = definition.solids.map(solidPrism);
  const waterPrisms = (definition.water ?? []).map(waterPrism);
  const solids = new PrismSet(solidPrisms);
  const water = new PrismSet(waterPrisms);
  const stage: Stage = {
    hash: contentHash([solidPrisms, waterPrisms]),
    definition: clone(definition),
    solids,
    groundAt(x, z, top, bottom, hit) {
      const prism = solids.highest(x, z, bottom - 0.5, top + 0.5);
      if (!prism) return false;
      const normalZ = -prism.rise * prism.flatness * 65536;
      hit.height = nearest(topAt(prism, x, z), 'groundAt');
      hit.normal.x = nearest(normalZ * prism.sin, 'groundAt');
      hit.normal.y = nearest(prism.flatness * 65536, 'groundAt');
      hit.normal.z = nearest(normalZ * prism.cos, 'groundAt');
      return true;
    },
    waterDepth: ({ x, y, z }) => narrow(water.depthAt(x, y, z), 'waterDepth'),
    sweep(centre, radius, move) {
      const part = sweepSphere(solids, centre, radius, move);
      return part < 0 ? null : narrow(part * 65536, 'sweep');
    },
  };
  return Object.freeze(stage);
}
