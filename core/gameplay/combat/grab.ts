import { type BoneRef, type BoneSet, boneSet, type Skeleton } from '../../animation/skeleton/skeleton.ts';
import type { Fx, Real } from '../../base/math/scalar.ts';
import type { Triple } from '../../base/math/types.ts';
import {
  requireChoice,
  requireFields,
  requireInteger,
  requireList,
  requireReal,
  requireText,
} from '../../base/support/checks.ts';
import type { Actor } from '../actor/actor.ts';
import { MIN_SIZE } from '../collision/capsule.ts';
import { type AttackDefinition, compileEffect, type Effect, type HitEffect, MAX_FRAMES } from './attack.ts';
import { type BoneShape, compileShape } from './bone-shape.ts';

/** How a throw catches and holds its victim. */
export interface GrabDefinition {
  /** The frames from the catch to the throw. */
  readonly frames: number;
  /** The thrower's bone that the victim follows. */
  readonly bone: BoneRef;
  /** The point that it follows, in that bone's space. Default: the bone's origin. */
  readonly offset?: Triple;
  /** The victim's bone that is kept at that point. Default: its position. A kind that lacks it is held by its middle. */
  readonly victimBone?: string;
  /** The victim's yaw less the thrower's, in radians. Default half a turn: face to face. */
  readonly yaw?: Real;
  /** The frames over which the victim is pulled into place. Default 4. */
  readonly fade?: number;
  /** What the thrower's graph gets at the catch, as it would a hit's reaction. Default "throwing". */
  readonly throwerState?: string;
  /** What the victim's graph gets on the same frame. Default "thrown". */
  readonly victimState?: string;
  /** Whom it catches. A stunned actor counts only as "stunned". Default: "standing" and "crouching". */
  readonly catches?: readonly ('standing' | 'crouching' | 'airborne' | 'stunned')[];
  /** The action with which the victim breaks free, within this many frames of the catch. Default: it can't. */
  readonly escape?: { readonly action: string; readonly frames: number };
  /**
   * What each gets when the hold ends with no throw. +z is away from the other.
   * Default: 12 frames of stun, a knockback of 0.08, and the reaction "hit".
   */
  readonly broken?: Pick<HitEffect, 'hitStop' | 'stun' | 'knockback' | 'reaction'>;
}

/** One actor's side of a grab. */
export interface Hold {
  readonly role: 'thrower' | 'victim';
  /** The id of the other actor. */
  readonly other: number;
  /** The name of the thrower's attack. */
  readonly attack: string;
  /** The frames since the catch, not counting hit-stop. */
  readonly frame: number;
  /** The frames until the throw. Set the thrower's to 0 to throw in this step, or raise it to hold on. */
  left: number;
  /** @internal The thrower's kind, which has the rules even when the thrower is gone. */
  readonly kind: string;
  /** @internal The actor's own count of teleports at the catch. */
  readonly teleports: number;
}

/** The start or the end of a grab. */
export interface GrabEvent<C = unknown> {
  /** An "escape" is also two grabs that meet. A "drop" follows when either is hit, defeated, teleported or removed. */
  readonly type: 'catch' | 'throw' | 'escape' | 'drop';
  readonly attack: string;
  /** Null only in a "drop", if that actor is gone. */
  readonly thrower: Actor<C> | null;
  /** Null only in a "drop", if that actor is gone. */
  readonly victim: Actor<C> | null;
}

export type Posture = NonNullable<GrabDefinition['catches']>[number];

/** A compiled grab. Hashes cover the names of these fields, so they can't change. */
export interface Grab {
  readonly frames: number;
  /** One sphere, at the point that the victim follows. */
  readonly grip: { readonly shapes: readonly BoneShape[]; readonly bones: BoneSet };
  readonly victimBone: string | null;
  readonly yaw: Fx;
  readonly fade: number;
  readonly throwerState: string;
  readonly victimState: string;
  readonly catches: readonly Posture[];
  readonly escape: { readonly action: string; readonly frames: number } | null;
  readonly broken: Effect;
}

const FIELDS: readonly (keyof GrabDefinition)[] = [
  'frames',
  'bone',
  'offset',
  'victimBone',
  'yaw',
  'fade',
  'throwerState',
  'victimState',
  'catches',
  'escape',
  'broken',
];
const POSTURES: readonly Posture[] = ['standing', 'crouching', 'airborne', 'stunned'];
/** A throw is never blocked, and its victim is neither attacking nor falling. */
const NOT_FOR_THROWS = ['guard', 'blocked', 'counter', 'juggle'] as const;

function compileEscape(what: string, breakOut: GrabDefinition['escape']): Grab['escape'] {
  if (breakOut === undefined) return null;
  requireFields(what, breakOut, ['action', 'frames']);
  return {
    action: requireText(`the action of ${what}`, breakOut.action),
    frames: requireInteger(`the frames of ${what}`, breakOut.frames, 1, MAX_FRAMES),
  };
}

/** Checks and compiles the grab of an attack, which `owner` names. */
export function compileGrab(skeleton: Skeleton, owner: string, attack: AttackDefinition, grab: GrabDefinition): Grab {
  const what = `the grab of ${owner}`;
  requireFields(what, grab, FIELDS);
  const unused = NOT_FOR_THROWS.find((field) => attack[field] !== undefined);
  if (unused)
    throw new Error(`${owner} is a grab, so it has no use for "${unused}"; grab.catches says whom it catches`);
  const { bone, offset, victimBone, yaw = Math.PI, fade = 4, catches = ['standing', 'crouching'], broken = {} } = grab;
  const grip = compileShape(skeleton, 'grip', what, { bone, offset, radius: MIN_SIZE });
  requireFields(`${what} when broken`, broken, ['hitStop', 'stun', 'knockback', 'reaction']);
  return {
    frames: requireInteger(`the frames of ${what}`, grab.frames, 1, MAX_FRAMES),
    grip: { shapes: [grip], bones: boneSet(skeleton, [grip.bone]) },
    victimBone: victimBone === undefined ? null : requireText(`the victimBone of ${what}`, victimBone),
    yaw: requireReal(`the yaw of ${what}, in radians,`, yaw, -2 * Math.PI, 2 * Math.PI),
    fade: requireInteger(`the fade of ${what}`, fade, 0, MAX_FRAMES),
    throwerState: requireText(`the throwerState of ${what}`, grab.throwerState ?? 'throwing'),
    victimState: requireText(`the victimState of ${what}`, grab.victimState ?? 'thrown'),
    catches: requireList(`whom ${what} catches`, catches).map((posture) =>
      requireChoice(`whom ${what} catches`, posture, POSTURES),
    ),
    escape: compileEscape(`the escape from ${what}`, grab.escape),
    broken: compileEffect(`${what} when broken`, { stun: 12, knockback: [0, 0, 0.08], ...broken }),
  };
}
