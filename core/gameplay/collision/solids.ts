import type { Real } from '../../base/math/scalar.ts';
import { seriesCos, seriesSin } from '../../base/math/series.ts';
import type { Triple } from '../../base/math/types.ts';
import { requireFields, requireReal, requireVec3 } from '../../base/support/checks.ts';
import { show, suggest } from '../../base/support/errors.ts';
import { MIN_SIZE } from './capsule.ts';
import type { Prism } from './prism.ts';

/** An upright box. */
export interface StageBox {
  /** The middle of its underside. */
  readonly position: Triple;
  /** Its width, height and length. */
  readonly size: Triple;
  /** Its turn about y. Default 0. */
  readonly yaw?: Real;
}

/** Something that actors can't pass through. Solids may overlap. */
export type StageSolid =
  | {
      /** Endless level ground. */
      readonly type: 'floor';
      /** Default 0. */
      readonly y?: Real;
    }
  | {
      /** A wall along the line between two points, each [x, z]. */
      readonly type: 'wall';
      readonly from: readonly [x: Real, z: Real];
      readonly to: readonly [x: Real, z: Real];
      /** The y of its top. Default: endless. It always reaches endlessly down. */
      readonly top?: Real;
      /** Default 0, which stops any speed just as well. */
      readonly thickness?: Real;
    }
  | ({
      readonly type: 'box';
      /** Only its top is solid, and only from above. Default false. */
      readonly oneWay?: boolean;
    } & StageBox)
  | ({
      /** A box whose top rises along its own +z, from `startHeight` to its full height. */
      readonly type: 'slope';
      /** Default 0. */
      readonly startHeight?: Real;
      /** Only its top is solid, and only from above. Default false. */
      readonly oneWay?: boolean;
    } & StageBox);

/** Beyond any fixed-point position. */
const ENDLESS = 0x100000000;

/** A prism, by default an endless floor. All are made here, so that V8 gives them one hidden class. */
function prismOf(fields: Partial<Prism>): Prism {
  const { x = 0, z = 0, sin = 0, cos = 1, halfWidth = ENDLESS, halfLength = ENDLESS } = fields;
  const { bottom = -ENDLESS, top = 0, rise = 0 } = fields;
  return { x, z, sin, cos, halfWidth, halfLength, bottom, top, rise, flatness: 1 / Math.sqrt(1 + rise * rise) };
}

const BOX_FIELDS = ['position', 'size', 'yaw'];

function boxPrism(what: string, box: StageBox, startHeight?: Real): Prism {
  const { x, y, z } = requireVec3(`the position of ${what}`, box.position);
  const size = requireVec3(`the size of ${what}`, box.size, MIN_SIZE);
  const start = startHeight === undefined ? size.y : requireReal(`the start height of ${what}`, startHeight, 0);
  const yaw = box.yaw ?? 0;
  requireReal(`the yaw of ${what}`, yaw);
  const rise = (size.y - start) / size.z;
  return prismOf({
    x,
    z,
    sin: seriesSin(yaw),
    cos: seriesCos(yaw),
    halfWidth: size.x / 2,
    halfLength: size.z / 2,
    bottom: y,
    top: y + (start + size.y) / 2,
    rise,
  });
}

/** The prism of a box that is not solid, such as water. */
export function regionPrism(what: string, box: StageBox): Prism {
  requireFields(what, box, BOX_FIELDS);
  return boxPrism(what, box);
}

function wallPrism(what: string, wall: StageSolid & { type: 'wall' }): Prism {
  const [fromX, fromZ, toX, toZ] = [wall.from?.[0], wall.from?.[1], wall.to?.[0], wall.to?.[1]].map((part) =>
    requireReal(`each end of ${what}, as [x, z],`, part),
  );
  const length = Math.sqrt((toX - fromX) * (toX - fromX) + (toZ - fromZ) * (toZ - fromZ));
  if (length === 0) throw new RangeError(`${what} has no length; move its ends apart`);
  return prismOf({
    x: (fromX + toX) / 2,
    z: (fromZ + toZ) / 2,
    sin: (toX - fromX) / length,
    cos: (toZ - fromZ) / length,
    halfWidth: requireReal(`the thickness of ${what}`, wall.thickness ?? 0, 0) / 2,
    halfLength: length / 2,
    top: wall.top === undefined ? ENDLESS : requireReal(`the top of ${what}`, wall.top),
  });
}

export function solidPrism(what: string, solid: StageSolid): Prism {
  switch (solid?.type) {
    case 'floor':
      requireFields(what, solid, ['type', 'y']);
      return prismOf({ top: requireReal(`the y of ${what}`, solid.y ?? 0) });
    case 'wall':
      requireFields(what, solid, ['type', 'from', 'to', 'top', 'thickness']);
      return wallPrism(what, solid);
    case 'box':
      requireFields(what, solid, ['type', 'oneWay', ...BOX_FIELDS]);
      return boxPrism(what, solid);
    case 'slope':
      requireFields(what, solid, ['type', 'startHeight', 'oneWay', ...BOX_FIELDS]);
      return boxPrism(what, solid, solid.startHeight ?? 0);
  }
  const type = String((solid as { type?: unknown } | undefined)?.type);
  throw new TypeError(`${what} has the unknown type ${show(type)}${suggest(type, ['floor', 'wall', 'box', 'slope'])}`);
}
