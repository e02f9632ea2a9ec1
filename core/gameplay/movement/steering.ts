import type { Graph } from '../../animation/graph/index.ts';
import { type Fx, nearest, type Real } from '../../base/math/scalar.ts';
import { wrapAngle } from '../../base/math/trigonometry.ts';
import { requireFields, requireReal } from '../../base/support/checks.ts';
import type { Actor } from '../actor/actor.ts';
import { turnTo } from '../actor/facing.ts';
import type { MovementStep } from './package.ts';

/** What the ready-made movement packages all take. Speeds are in metres a frame. */
export interface SteeringOptions {
  readonly graph: Graph;
  /** Default "ground", "air" or "swim". */
  readonly name?: string;
  /** The frames over which its graph fades in. Default 6. */
  readonly fade?: Real;
  /** At a `desiredMove` of length 1. Use 0 to travel by root motion alone. */
  readonly speed?: Real;
  /** The most that steering changes the velocity in a frame. */
  readonly acceleration?: Real;
  /** The speed lost in each frame without steering: when stunned, rooted or defeated. */
  readonly friction?: Real;
  /** The most radians that it turns in a frame. */
  readonly turnSpeed?: Real;
  /** Whether it turns toward `desiredMove` while `desiredTurn` is 0. Default false. */
  readonly facesTravel?: boolean;
}

export type Steering = Readonly<Record<'speed' | 'acceleration' | 'friction' | 'turnSpeed', Fx>> & {
  readonly facesTravel: boolean;
};

/** Each of `defaults`, or what `options` has in its place, in fixed point. None may be negative. */
export function compileRates<Name extends string>(
  owner: string,
  options: Readonly<Partial<Record<NoInfer<Name>, Real>>>,
  defaults: Readonly<Record<Name, number>>,
): Record<Name, Fx> {
  const names = Object.keys(defaults) as Name[];
  const rates = names.map((name) => [name, requireReal(`"${name}" of ${owner}`, options[name] ?? defaults[name], 0)]);
  return Object.fromEntries(rates);
}

/** Checks and compiles the steering options. `options` may also have `otherFields`, which the caller checks. */
export function compileSteering(
  owner: string,
  options: SteeringOptions,
  defaults: Record<Exclude<keyof Steering, 'facesTravel'>, number>,
  otherFields: readonly string[],
): Steering {
  requireFields(owner, options, ['graph', 'name', 'fade', 'facesTravel', ...Object.keys(defaults), ...otherFields]);
  const { speed, acceleration, friction, turnSpeed } = compileRates(owner, options, defaults);
  return { speed, acceleration, friction, turnSpeed, facesTravel: options.facesTravel ?? false };
}

/** Turns the actor, and brings its horizontal velocity nearer to `desiredMove` times `speed`. */
export function steer(actor: Actor, { steers }: MovementStep, steering: Steering, speed: number): void {
  const { desiredMove, velocity } = actor;
  const { x, z } = desiredMove;
  // The length is capped at 1, so that a diagonal on a square stick is no faster.
  const scale = steers ? speed / Math.max(65536, Math.sqrt(x * x + z * z)) : 0;
  const dx = x * scale - velocity.x;
  const dz = z * scale - velocity.z;
  const gap = Math.sqrt(dx * dx + dz * dz);
  const maxChange = steers ? steering.acceleration : steering.friction;
  const part = gap > maxChange ? maxChange / gap : 1;
  velocity.x = nearest(velocity.x + dx * part, 'steer');
  velocity.z = nearest(velocity.z + dz * part, 'steer');
  if (!steers) return;
  const turn = actor.desiredTurn === 0 && steering.facesTravel ? turnTo(actor.yaw, x, z) : actor.desiredTurn;
  actor.yaw = wrapAngle((actor.yaw + Math.max(-steering.turnSpeed, Math.min(steering.turnSpeed, turn))) as Fx);
}
