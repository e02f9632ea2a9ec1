import { type Fx, fx, type Stage, type Vec3, vec3 } from 'tickback';
import { Fired } from './events.ts';
import type { CoopPad } from './input.ts';
import type { Combatant, CoopScene } from './state.ts';

/** A hero faces its aim, and walks, for this long after a shot. */
export const AIM_FRAMES = 40;
const FRAMES_BETWEEN_SHOTS = 9;
const RANGE = fx.from(60);
/** A spark is this thick, which forgives a stick. */
const SPARK_RADIUS = fx.from(0.08);

/** The camera looks from behind this point, which is above a hero's feet and to its right. In metres. */
export const SHOULDER = { up: 1.65, right: 0.6, clearance: 0.25 } as const;

export const SPARK = { damage: 7, hitStop: 2, stun: 16, knockback: [0, 0, 0.05], reaction: 'hitBody' } as const;
export const HEAD_SPARK = { ...SPARK, damage: 21, reaction: 'hitHigh' } as const;

export const isAiming = ({ character }: Combatant): boolean => character.sinceShot < AIM_FRAMES;

export function aimDirection({ yaw, pitch }: CoopPad): Vec3 {
  const level = fx.cos(pitch);
  return vec3.of(fx.mul(fx.sin(yaw), level), fx.sin(pitch), fx.mul(fx.cos(yaw), level));
}

/** Where the line of sight starts. Shots follow that line, so they land under the crosshair. It keeps out of walls. */
export function shoulderOf(feet: Vec3, yaw: Fx, stage: Stage): Vec3 {
  const head = vec3.add(feet, vec3.from(0, SHOULDER.up, 0));
  const right = vec3.scale(vec3.of(fx.neg(fx.cos(yaw)), fx.ZERO, fx.sin(yaw)), fx.from(SHOULDER.right));
  return vec3.add(head, vec3.scale(right, stage.sweep(head, fx.from(SHOULDER.clearance), right) ?? fx.ONE));
}

/** Fires a spark if the trigger is held and one is ready. It arrives at once. */
export function useWeapon(hero: Combatant, pad: CoopPad, scene: CoopScene): void {
  const { character } = hero;
  if (character.sinceShot < AIM_FRAMES) character.sinceShot++;
  const isFree = character.health > 0 && hero.stun === 0 && hero.hitStop === 0 && !hero.rooted && !hero.hold;
  if (!pad.fire || !isFree || character.sparks === 0 || character.sinceShot < FRAMES_BETWEEN_SHOTS) return;
  character.sparks--;
  character.sinceShot = 0;
  const from = shoulderOf(hero.position, pad.yaw, scene.stage);
  const end = vec3.add(from, vec3.scale(aimDirection(pad), RANGE));
  const found = scene.raycast(from, end, { enemiesOf: hero, radius: SPARK_RADIUS });
  scene.emit(Fired, { actor: hero.id, frame: scene.frame, to: found?.point ?? end });
  if (!found?.actor) return;
  const { actor, point, hurtbox } = found;
  scene.dealHit(hurtbox === 'head' ? 'headSpark' : 'spark', actor, { attacker: hero, point, hurtbox });
}
