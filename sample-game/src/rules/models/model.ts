import type { BoneShapeDefinition, DerivedClip, GrabDefinition, JiggleOptions, WearableDefinition } from 'tickback';
import type { HEAVIES, MoveName } from '../moves.ts';

/** Where a move's animation comes from. `start` and `end` should put the strike on the move's active frames. */
export interface MoveClip extends Pick<DerivedClip, 'start' | 'end' | 'length'> {
  readonly from: string;
  /** Metres to the left and forward to travel early in the move, in place of the clip's own. */
  readonly travel?: readonly [x: number, z: number];
  /** Bones to keep as they are on one frame of another clip, which makes a crouching move of a standing one. */
  readonly hold?: { readonly from: string; readonly frame: number; readonly bones: readonly string[] };
}

export interface Limb {
  readonly root: string;
  readonly middle: string;
  readonly tip: string;
}

/** A choice in the menu, as items of the wardrobe. */
export interface Gear {
  readonly name: string;
  readonly items: readonly string[];
}

type Hitbox = 'jabFist' | 'crossFist' | 'uppercutFist' | 'kickFoot' | 'airFoot';

/** All that the game needs to know about a character's file. Write one of these to add your own character. */
export interface FighterModel {
  readonly name: string;
  readonly clips: Readonly<Record<MoveName, string | MoveClip>>;
  readonly root: string;
  /** False if the root is not at the origin, as where it is the hips. It then lies flat on a slope. Default true. */
  readonly rootOnFloor?: boolean;
  readonly head: string;
  /** With none, the feet don't follow slopes. */
  readonly legs: readonly Limb[];
  /** The arms that throw the jab and the cross. */
  readonly arms: Readonly<Record<'jab' | 'cross', Limb>>;
  /** Where a fist lands, in metres above and in front of the opponent's head bone. */
  readonly chin: readonly [up: number, forward: number];
  /** The point of a thrower that holds its victim, and the bone that it holds. */
  readonly grip: Pick<GrabDefinition, 'bone' | 'offset' | 'victimBone'>;
  readonly jiggle: JiggleOptions;
  /** The capsule's radius: half of the closest that two fighters can stand. */
  readonly radius: number;
  /** For the camera. */
  readonly height: number;
  readonly hurtboxes: Readonly<Record<string, BoneShapeDefinition>>;
  readonly hitboxes: Readonly<Record<Hitbox, BoneShapeDefinition>>;
  /** A weapon brings a hitbox named `weapon`. */
  readonly wardrobe: Readonly<Record<string, WearableDefinition>>;
  readonly outfits: readonly Gear[];
  readonly weapons: readonly (Gear & { readonly heavy: (typeof HEAVIES)[number] })[];
}

/** Both models name their limbs alike. */
export function arm(side: 'l' | 'r'): Limb {
  return { root: `upperarm.${side}`, middle: `lowerarm.${side}`, tip: `handslot.${side}` };
}

export function leg(side: 'l' | 'r'): Limb {
  return { root: `upperleg.${side}`, middle: `lowerleg.${side}`, tip: `foot.${side}` };
}

/** A weapon in the right hand, which hits along its length. */
export function weapon(mesh: string, length: number, radius: number): WearableDefinition {
  return {
    slot: 'weapon',
    bone: 'handslot.r',
    meshes: [mesh],
    hitboxes: { weapon: { radius, endOffset: [0, length - radius, 0] } },
  };
}
