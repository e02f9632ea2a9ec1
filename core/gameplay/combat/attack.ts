import type { Fx, Real } from '../../base/math/scalar.ts';
import type { Triple, Vec3 } from '../../base/math/types.ts';
import { requireFields, requireInteger, requireReal, requireVec3 } from '../../base/support/checks.ts';
import { show, suggest } from '../../base/support/errors.ts';
import type { Actor } from '../actor/actor.ts';
import type { GrabDefinition } from './grab.ts';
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
  /** The stun lasts up to this many frames for as long as the target is off the ground. Default 0. */
  readonly airStun?: number;
  /** The share of its speed, up to 1, with which the stunned target comes back off a wall, once in a combo. Default 0. */
  readonly wallBounce?: Real;
  /** The same for the ground. Default 0. */
  readonly groundBounce?: Real;
}

/** What changes when the target is off the ground. */
export interface JuggleDefinition extends HitEffect {
  /** It passes through a target that has taken this many hits in the air in one combo. Default: no limit. */
  readonly limit?: number;
}

/** What an attack or a projectile does. */
export interface StrikeDefinition extends HitEffect {
  /** Who can block it. Default "any". */
  readonly guard?: 'any' | 'standing' | 'crouching' | 'none';
  /** What it does if blocked. Default: no damage, the same hit-stop, half the stun and level knockback, and "blocked". */
  readonly blocked?: HitEffect;
  /** What changes when it interrupts an attack. */
  readonly counter?: HitEffect;
  readonly juggle?: JuggleDefinition;
  /** Multiplies the damage of every later hit of the combo. From 0 to 1. Default 1. */
  readonly scaling?: Real;
  /** The least share of its own damage that scaling leaves it. Default 0. */
  readonly minScaling?: Real;
}

/** An attack, which clips switch on by name. */
export interface AttackDefinition extends StrikeDefinition {
  /** Hitboxes of the actor, or of items. Those of an item count while it is worn. */
  readonly hitboxes: readonly string[];
  /** Makes it a throw: it catches what it touches, and hits on letting go. */
  readonly grab?: GrabDefinition;
}

/** One hit. Hooks may change what it does before it takes effect. */
export interface Hit<C = unknown> {
  /** Who attacked, or owns the projectile. Null if that actor is gone. */
  readonly attacker: Actor<C> | null;
  readonly target: Actor<C>;
  readonly projectile: Projectile | null;
  /** The name of the attack or of the dealt hit, or the kind of the projectile. */
  readonly attack: string;
  /** The name of the hurtbox that was touched first. It is '' for a throw, and for a dealt hit that names none. */
  readonly hurtbox: string;
  /** Where, in world space. */
  readonly point: Vec3;
  readonly blocked: boolean;
  /** Whether it interrupts an attack. Only a world that counts combos sets it. */
  readonly counter?: boolean;
  /** Its number in the combo from 1, or 0 if blocked. Only a world that counts combos sets it. */
  readonly combo?: number;
  damage: Fx;
  hitStop: number;
  stun: number;
  /** In world space. Zero leaves the target's velocity alone. */
  knockback: Vec3;
  reaction: string;
  /** Set it in `onHit`, and the hit does nothing. The attack is still spent on that target. */
  cancelled: boolean;
}

/** How a hit is dealt directly. */
export interface DealHitOptions {
  /** Default: nobody. */
  readonly attacker?: Actor;
  /** Where it comes from, for blocking and knockback. Default: the attacker's position, or else the target's front. */
  readonly from?: Vec3;
  /** Where it lands. Default: the middle of the target's capsule. */
  readonly point?: Vec3;
  readonly hurtbox?: string | null;
}

/** The optional fields are there only if they were given, since hashes cover them. */
export interface Effect extends Readonly<Pick<Hit, 'damage' | 'hitStop' | 'stun' | 'knockback' | 'reaction'>> {
  readonly airStun?: number;
  readonly wallBounce?: Fx;
  readonly groundBounce?: Fx;
}

/** What a strike does in a combo. Each effect stands in for `Strike.clean`. */
export interface ComboRules {
  readonly counter: Effect;
  readonly juggle: Effect;
  readonly counterJuggle: Effect;
  readonly juggleLimit: number;
  readonly scaling: Fx;
  readonly minScaling: Fx;
}

/** What a compiled attack or projectile does. Hashes cover the names of these fields, so they can't change. */
export interface Strike {
  readonly name: string;
  readonly guard: Required<StrikeDefinition>['guard'];
  /** The effect when it is not blocked. */
  readonly clean: Effect;
  readonly blocked: Effect;
  /** There only if the definition has an option of combos. */
  readonly combo?: ComboRules;
}

/** Ten minutes at 60 Hz. */
export const MAX_FRAMES = 36000;
const NO_LIMIT = 0x7fffffff;
const EFFECT_FIELDS = ['damage', 'hitStop', 'stun', 'knockback', 'reaction'] as const;
/** These act on a target that is stunned in a combo, so a blocked hit has none of them. */
const FLIGHT_FIELDS = ['airStun', 'wallBounce', 'groundBounce'] as const;
const COMBO_FIELDS = [...FLIGHT_FIELDS, 'counter', 'juggle', 'scaling', 'minScaling'] as const;
const GUARDS = ['any', 'standing', 'crouching', 'none'];

export function compileEffect(what: string, effect: HitEffect): Effect {
  const { damage = 0, hitStop = 0, stun = 0, knockback = [0, 0, 0], reaction = 'hit' } = effect;
  if (typeof reaction !== 'string')
    throw new TypeError(`the reaction of ${what} must be a name, not ${show(reaction)}`);
  const plain = {
    damage: requireReal(`the damage of ${what}`, damage, 0),
    hitStop: requireInteger(`the hit-stop of ${what}`, hitStop, 0, MAX_FRAMES),
    stun: requireInteger(`the stun of ${what}`, stun, 0, MAX_FRAMES),
    knockback: requireVec3(`the knockback of ${what}`, knockback),
    reaction,
  };
  const given = FLIGHT_FIELDS.find((field) => effect[field] !== undefined && effect[field] !== 0);
  if (!given) return plain;
  if (stun === 0) throw new Error(`the ${given} of ${what} acts only on a stunned target; give it a stun too`);
  const { airStun = 0, wallBounce = 0, groundBounce = 0 } = effect;
  return {
    ...plain,
    airStun: requireInteger(`the airStun of ${what}`, airStun, 0, MAX_FRAMES),
    wallBounce: requireReal(`the wallBounce of ${what}`, wallBounce, 0, 1),
    groundBounce: requireReal(`the groundBounce of ${what}`, groundBounce, 0, 1),
  };
}

function compileComboRules(what: string, strike: StrikeDefinition): ComboRules {
  const { counter = {}, juggle = {}, scaling = 1, minScaling = 0 } = strike;
  requireFields(`the counter of ${what}`, counter, [...EFFECT_FIELDS, ...FLIGHT_FIELDS]);
  requireFields(`the juggle of ${what}`, juggle, [...EFFECT_FIELDS, ...FLIGHT_FIELDS, 'limit']);
  return {
    counter: compileEffect(`${what} as a counter`, { ...strike, ...counter }),
    juggle: compileEffect(`${what} as a juggle`, { ...strike, ...juggle }),
    counterJuggle: compileEffect(`${what} as a counter in the air`, { ...strike, ...counter, ...juggle }),
    juggleLimit: requireInteger(`the juggle limit of ${what}`, juggle.limit ?? NO_LIMIT, 0, NO_LIMIT),
    scaling: requireReal(`the scaling of ${what}`, scaling, 0, 1),
    minScaling: requireReal(`the minScaling of ${what}`, minScaling, 0, 1),
  };
}

/** Checks and compiles a strike. The definition may also have `otherFields`, which the caller checks. */
export function compileStrike(
  name: string,
  what: string,
  strike: StrikeDefinition,
  otherFields: readonly string[],
): Strike {
  requireFields(what, strike, [...EFFECT_FIELDS, 'guard', 'blocked', ...COMBO_FIELDS, ...otherFields]);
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
  if (COMBO_FIELDS.every((field) => strike[field] === undefined)) return { name, guard, clean, blocked };
  return { name, guard, clean, blocked, combo: compileComboRules(what, strike) };
}
