import type { Fx, Real } from '../../base/math/scalar.ts';
import type { Triple, Vec3 } from '../../base/math/types.ts';
import { requireFields, requireInteger, requireReal, requireVec3 } from '../../base/support/checks.ts';
import { show, suggest } from '../../base/support/errors.ts';
import type { Actor } from '../actor/actor.ts';
import type { Projectile } from './projectile.ts';

/** What a hit does, in ordinary numbers. */
export interface HitEffect {
  /** For the target's character to take. Default 0. */
  readonly damage?: Real;
  /** The frames for which the target, and an attacker who touched it, freeze. Default 0. */
  readonly hitStop?: number;
  /** The frames after that in which the target has no control. Default 0. */
  readonly stun?: number;
  /** The target's new velocity in metres a frame, in the attacker's frame: +z is away. Default: none. */
  readonly knockback?: Triple;
  /** The state that the target's graph jumps to or, if it has none, the trigger or action that it gets. Default "hit". */
  readonly reaction?: string;
}

/** What an attack or a projectile does. */
export interface StrikeDefinition extends HitEffect {
  /** Who can block it. Default "any". */
  readonly guard?: 'any' | 'standing' | 'crouching' | 'none';
  /** What it does if blocked. Default: no damage, the same hit-stop, half the stun and level knockback, and "blocked". */
  readonly blocked?: HitEffect;
}

/** An attack, which clips switch on by name. */
export interface AttackDefinition extends StrikeDefinition {
  /** Hitboxes of the actor, or of items. Those of an item count while it is worn. */
  readonly hitboxes: readonly string[];
}

/** One hit. Hooks may change what it does before it takes effect. */
export interface Hit<C = unknown> {
  /** Who attacked, or owns the projectile. Null if that actor is gone. */
  readonly attacker: Actor<C> | null;
  readonly target: Actor<C>;
  readonly projectile: Projectile | null;
  /** The name of the attack, or the kind of the projectile. */
  readonly attack: string;
  /** The name of the hurtbox that was touched first. */
  readonly hurtbox: string;
  /** Where, in world space. */
  readonly point: Vec3;
  readonly blocked: boolean;
  damage: Fx;
  hitStop: number;
  stun: number;
  /** In world space. Zero leaves the target's velocity alone. */
  knockback: Vec3;
  reaction: string;
  /** Set it in `onHit`, and the hit does nothing. The attack is still spent on that target. */
  cancelled: boolean;
}

export type Effect = Readonly<Pick<Hit, 'damage' | 'hitStop' | 'stun' | 'knockback' | 'reaction'>>;

/** What a compiled attack or projectile does. Hashes cover the names of these fields, so they can't change. */
export interface Strike {
  readonly name: string;
  readonly guard: Required<StrikeDefinition>['guard'];
  /** The effect when it is not blocked. */
  readonly clean: Effect;
  readonly blocked: Effect;
}

/** Ten minutes at 60 Hz. */
const MAX_FRAMES = 36000;
const EFFECT_FIELDS = ['damage', 'hitStop', 'stun', 'knockback', 'reaction'];
const GUARDS = ['any', 'standing', 'crouching', 'none'];

function compileEffect(what: string, effect: HitEffect): Effect {
  const { damage = 0, hitStop = 0, stun = 0, knockback = [0, 0, 0], reaction = 'hit' } = effect;
  if (typeof reaction !== 'string')
    throw new TypeError(`the reaction of ${what} must be a name, not ${show(reaction)}`);
  return {
    damage: requireReal(`the damage of ${what}`, damage, 0),
    hitStop: requireInteger(`the hit-stop of ${what}`, hitStop, 0, MAX_FRAMES),
    stun: requireInteger(`the stun of ${what}`, stun, 0, MAX_FRAMES),
    knockback: requireVec3(`the knockback of ${what}`, knockback),
    reaction,
  };
}

/** Checks and compiles a strike. The definition may also have `otherFields`, which the caller checks. */
export function compileStrike(
  name: string,
  what: string,
  strike: StrikeDefinition,
  otherFields: readonly string[],
): Strike {
  requireFields(what, strike, [...EFFECT_FIELDS, 'guard', 'blocked', ...otherFields]);
  requireFields(`${what} when blocked`, strike.blocked ?? {}, EFFECT_FIELDS);
  const clean = compileEffect(what, strike);
  const { guard = 'any', knockback: [x, , z] = [0, 0, 0] } = strike;
  if (!GUARDS.includes(guard))
    throw new Error(`${what} has the unknown guard ${show(guard)}${suggest(String(guard), GUARDS)}`);
  const blocked = compileEffect(`${what} when blocked`, {
    hitStop: clean.hitStop,
    stun: clean.stun >> 1,
    knockback: [x / 2, 0, z / 2],
    reaction: 'blocked',
    ...strike.blocked,
  });
  return { name, guard, clean, blocked };
}
