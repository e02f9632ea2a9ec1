import { type Fx, MAX, max, mul, nearest, ONE, ZERO } from '../../base/math/scalar.ts';
import type { Vec3 } from '../../base/math/types.ts';
import * as vec3 from '../../base/math/vec3.ts';
import { defineEvent } from '../../simulation/game/events.ts';
import type { StepContext } from '../../simulation/game/game.ts';
import type { Actor, MutableActor } from '../actor/actor.ts';
import type { Effect, Hit, Strike } from './attack.ts';

/** The hits that an actor has taken since it last had control. */
export interface Combo {
  readonly hits: number;
  /** Their damage, after scaling and hooks. */
  readonly damage: Fx;
  /** How many of them it took off the ground. */
  readonly juggles: number;
  /** What the next hit's damage is multiplied by. */
  readonly scale: Fx;
  /** @internal The frames for which it may yet stay stunned in the air. */
  airStun: number;
  /** @internal The share of its speed that it is to keep, or `SPENT`. */
  wallBounce: number;
  /** @internal */
  groundBounce: number;
}

/** Emitted when a hit bounces an actor off a wall or the ground. `actor` is its id, and `normal` is the surface's. */
export const actorBounce = /* @__PURE__ */ defineEvent<{
  actor: number;
  surface: 'wall' | 'ground';
  position: Vec3;
  normal: Vec3;
}>('actorBounce');

/** Each bounce happens once in a combo, or a corner would keep a combo going for ever. */
const SPENT = -1;
/** 1 cm a frame. An actor that loses less speed than this to a surface has only brushed it. */
const MIN_IMPACT = 655;
const NO_COMBO: Combo = { hits: 0, damage: ZERO, juggles: 0, scale: ONE, airStun: 0, wallBounce: 0, groundBounce: 0 };

/** An actor that was launched counts while hit-stop still keeps it on the ground. */
export function isAirborne({ grounded, velocity, hold }: Actor): boolean {
  return (!grounded || velocity.y > 0) && hold?.role !== 'victim';
}

/** Whether a strike passes through a target, which has been juggled as often as the strike allows. */
export function isPastJuggleLimit({ combo: rules }: Strike, target: Actor): boolean {
  return rules !== undefined && isAirborne(target) && (target.combo?.juggles ?? 0) >= rules.juggleLimit;
}

/** What a strike does when it is not blocked. */
export function cleanEffect({ clean, combo: rules }: Strike, counter: boolean, juggle: boolean): Effect {
  if (!rules) return clean;
  if (juggle) return counter ? rules.counterJuggle : rules.juggle;
  return counter ? rules.counter : clean;
}

export function scaledDamage({ combo: rules }: Strike, damage: Fx, { combo }: Actor): Fx {
  return combo ? mul(damage, max(combo.scale, rules?.minScaling ?? ZERO)) : damage;
}

/** Counts a hit that has landed unblocked. One that a hook has left with no stun sends nobody flying. */
export function addToCombo(hit: Hit, strike: Strike, effect: Effect, juggle: boolean): void {
  const target: MutableActor = hit.target;
  const old = target.combo ?? NO_COMBO;
  const bounce = (surface: 'wallBounce' | 'groundBounce'): number =>
    old[surface] === SPENT || hit.stun <= 0 ? old[surface] : (effect[surface] ?? 0);
  target.combo = {
    hits: Math.min(MAX, old.hits + 1),
    damage: Math.min(MAX, old.damage + Math.max(0, hit.damage)) as Fx,
    juggles: Math.min(MAX, old.juggles + Number(juggle)),
    scale: mul(old.scale, strike.combo?.scaling ?? ONE),
    airStun: Math.max(old.airStun, hit.stun > 0 ? (effect.airStun ?? 0) : 0),
    wallBounce: bounce('wallBounce'),
    groundBounce: bounce('groundBounce'),
  };
}

function reportBounce(actor: Actor, surface: 'wall' | 'ground', normal: Vec3, context: StepContext): void {
  actor.reaction = `${surface}Bounce`;
  context.emit(actorBounce, { actor: actor.id, surface, position: actor.position, normal });
}

function bounceOffWall(actor: Actor, combo: Combo, before: Vec3, context: StepContext): void {
  const { velocity } = actor;
  // What the slide took from the velocity lies along the wall's normal.
  const x = velocity.x - before.x;
  const z = velocity.z - before.z;
  if (x * x + z * z < MIN_IMPACT * MIN_IMPACT || x * before.x + z * before.z >= 0) return;
  velocity.x = nearest(velocity.x + (x * combo.wallBounce) / ONE, 'wallBounce');
  velocity.z = nearest(velocity.z + (z * combo.wallBounce) / ONE, 'wallBounce');
  combo.wallBounce = SPENT;
  reportBounce(actor, 'wall', vec3.normalize(vec3.of(x as Fx, ZERO, z as Fx)), context);
}

function bounceOffGround(actor: Actor, combo: Combo, before: Vec3, context: StepContext): void {
  if (!actor.grounded || before.y > -MIN_IMPACT) return;
  actor.velocity.y = nearest((-before.y * combo.groundBounce) / ONE, 'groundBounce');
  combo.groundBounce = SPENT;
  reportBounce(actor, 'ground', vec3.of(ZERO, ONE, ZERO), context);
}

/** Bounces an actor that has just moved with the velocity `before`, and keeps it stunned in the air. */
export function continueCombo(actor: Actor, combo: Combo, before: Vec3, context: StepContext): void {
  if (combo.wallBounce > 0) bounceOffWall(actor, combo, before, context);
  if (combo.groundBounce > 0) bounceOffGround(actor, combo, before, context);
  combo.airStun = isAirborne(actor) ? Math.max(0, combo.airStun - 1) : 0;
  // One frame of the stun is about to be spent.
  if (combo.airStun > 0) actor.stun = Math.max(actor.stun, 2);
}
