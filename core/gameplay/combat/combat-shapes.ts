import type { Rig } from '../../animation/rig/rig.ts';
import { type BoneSet, boneSet } from '../../animation/skeleton/skeleton.ts';
import { seriesCos } from '../../base/math/series.ts';
import { requireFields, requireReal } from '../../base/support/checks.ts';
import { show, suggest } from '../../base/support/errors.ts';
import type { ActorDefinition } from '../actor/kind-types.ts';
import type { Wearable } from '../actor/wardrobe.ts';
import type { Capsule } from '../collision/capsule.ts';
import { compileStrike, type Strike } from './attack.ts';
import { type BoneShape, type BoneShapeDefinition, compileShape } from './bone-shape.ts';
import { compileGrab, type Grab } from './grab.ts';
import { shapeReachIn } from './reach.ts';

/** Shapes that are placed together, from one pose. */
export interface ShapeGroup {
  readonly shapes: readonly BoneShape[];
  readonly bones: BoneSet;
  /** No part of them gets further than this from the actor's position, along the ground. */
  readonly reach: number;
}

export interface Attack extends ShapeGroup {
  readonly strike: Strike;
  /** There only if it is a throw, since hashes cover it. */
  readonly grab?: Grab;
}

/** What a kind of actor hits with, and where it is hit. */
export interface CombatShapes {
  /** If this has no shapes, the actor's capsule is its hurtbox. */
  readonly hurtboxes: ShapeGroup;
  readonly hurtboxNames: readonly string[];
  /** The actor's own hitboxes, and those of every item in its wardrobe. */
  readonly hitboxes: ShapeGroup;
  readonly attacks: Readonly<Record<string, Attack>>;
  /** The cosine of the angle to each side within which it blocks. */
  readonly blockCosine: number;
}

/** The hurtboxes that are on are passed as the bits of one integer. */
export const MAX_HURTBOXES = 32;

export function compileCombatShapes(
  rigs: readonly Rig[],
  capsule: Capsule,
  wardrobe: readonly Wearable[],
  definition: Omit<ActorDefinition<unknown>, 'character' | 'movement'>,
): CombatShapes {
  const { skeleton } = rigs[0];
  const { reach = {}, blockAngle = Math.PI / 2 } = definition;
  requireFields("the actor's reach", reach, ['hitboxes', 'hurtboxes']);
  const compileAll = (type: string, shapes: Readonly<Record<string, BoneShapeDefinition>> = {}): BoneShape[] =>
    Object.entries(shapes).map(([name, shape]) => compileShape(skeleton, name, `${type} ${show(name)}`, shape));
  const reaches = [...new Set(rigs)].map(shapeReachIn);
  const group = (shapes: BoneShape[], type: keyof typeof reach): ShapeGroup => ({
    shapes,
    bones: boneSet(
      skeleton,
      shapes.flatMap(({ bone, endBone }) => [bone, endBone]),
    ),
    reach:
      reach[type] === undefined
        ? Math.max(0, ...reaches.flatMap((reachOf) => shapes.map(reachOf)))
        : requireReal(`the reach of the ${type}`, reach[type], 0),
  });

  const hurtboxes = compileAll('hurtbox', definition.hurtboxes);
  if (hurtboxes.length > MAX_HURTBOXES)
    throw new RangeError(`an actor has at most ${MAX_HURTBOXES} hurtboxes, not ${hurtboxes.length}`);
  const hitboxes = [...compileAll('hitbox', definition.hitboxes), ...wardrobe.flatMap((item) => item.hitboxes)];
  const known = new Set(hitboxes.map(({ name }) => name));
  const attacks = Object.entries(definition.attacks ?? {}).map(([name, attack]): [string, Attack] => {
    const what = `attack ${show(name)}`;
    if (!Array.isArray(attack?.hitboxes) || attack.hitboxes.length === 0)
      throw new TypeError(`${what} needs a list of the hitboxes that it hits with`);
    for (const box of attack.hitboxes) {
      if (!known.has(box))
        throw new Error(`${what} names the unknown hitbox ${show(box)}${suggest(String(box), known)}`);
    }
    const shapes = hitboxes.filter((shape) => attack.hitboxes.includes(shape.name));
    const compiled = { ...group(shapes, 'hitboxes'), strike: compileStrike(name, what, attack, ['hitboxes', 'grab']) };
    if (attack.grab === undefined) return [name, compiled];
    return [name, { ...compiled, grab: compileGrab(skeleton, what, attack, attack.grab) }];
  });
  requireReal('the block angle', blockAngle, 0, Math.PI);
  return {
    hurtboxes:
      hurtboxes.length > 0 ? group(hurtboxes, 'hurtboxes') : { ...group([], 'hurtboxes'), reach: capsule.radius },
    hurtboxNames: hurtboxes.length > 0 ? hurtboxes.map(({ name }) => name) : ['capsule'],
    hitboxes: group(hitboxes, 'hitboxes'),
    attacks: Object.fromEntries(attacks),
    blockCosine: seriesCos(blockAngle),
  };
}
