import { type BoneRef, boneIndex, type Skeleton } from '../../animation/skeleton/skeleton.ts';
import * as quat from '../../base/math/quat.ts';
import type { Real } from '../../base/math/scalar.ts';
import * as transform from '../../base/math/transform.ts';
import type { Transform, Triple } from '../../base/math/types.ts';
import { requireFields, requireVec3 } from '../../base/support/checks.ts';
import { show } from '../../base/support/errors.ts';
import { type BoneShape, type BoneShapeDefinition, compileShape } from '../combat/bone-shape.ts';

/** Something to wear: an accessory if it has a `bone`, and otherwise a garment, skinned to the actor's skeleton. */
export interface WearableDefinition {
  /** A slot holds one item at a time. */
  readonly slot: string;
  /** The bone that carries an accessory. */
  readonly bone?: BoneRef;
  /** Where an accessory sits on its bone. */
  readonly position?: Triple;
  /** A quaternion: x, y, z, w. */
  readonly rotation?: readonly [Real, Real, Real, Real];
  /** The nodes of the model that show it. The simulation does not read this. Default: the item's own name. */
  readonly meshes?: readonly string[];
  /** The nodes of the model that it covers. The simulation does not read this. */
  readonly hides?: readonly string[];
  /** Hitboxes that attacks of the wearer can name. One with no `bone` is in the accessory's own space. */
  readonly hitboxes?: Readonly<Record<string, Omit<BoneShapeDefinition, 'bone'> & { readonly bone?: BoneRef }>>;
}

/** A compiled garment or accessory. */
export interface Wearable {
  readonly name: string;
  readonly slot: string;
  /** The index of an accessory's bone, or -1 for a garment. */
  readonly bone: number;
  /** Where an accessory sits on its bone. */
  readonly offset: Transform;
  readonly meshes: readonly string[];
  readonly hides: readonly string[];
  /** @internal */
  readonly hitboxes: readonly BoneShape[];
}

export function compileWearable(skeleton: Skeleton, name: string, item: WearableDefinition): Wearable {
  const what = `item ${show(name)}`;
  requireFields(what, item, ['slot', 'bone', 'position', 'rotation', 'meshes', 'hides', 'hitboxes']);
  const { slot, position, rotation, meshes = [name], hides = [] } = item;
  if (typeof slot !== 'string' || slot === '' || slot in Object.prototype)
    throw new TypeError(`${what} needs a slot such as "hand", not ${show(slot)}`);
  const bone = item.bone === undefined ? -1 : boneIndex(skeleton, item.bone, what);
  const offset = transform.of(
    position && requireVec3(`the position of ${what}`, position),
    rotation && quat.from(...rotation),
  );
  const hitboxes = Object.entries(item.hitboxes ?? {}).map(([box, shape]): BoneShape => {
    const purpose = `hitbox ${show(box)} of ${what}`;
    if (shape.bone !== undefined) return compileShape(skeleton, box, purpose, { ...shape, bone: shape.bone }, name);
    if (bone < 0) throw new Error(`${purpose} has nothing to follow; give it or the item a bone`);
    const own = compileShape(skeleton, box, purpose, { ...shape, bone }, name);
    const endOffset = shape.endBone === undefined ? transform.apply(offset, own.endOffset) : own.endOffset;
    return { ...own, offset: transform.apply(offset, own.offset), endOffset };
  });
  return { name, slot, bone, offset, meshes: [...meshes], hides: [...hides], hitboxes };
}
