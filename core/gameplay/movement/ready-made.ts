import {
  clamp,
  type Fx,
  HALF,
  max,
  min,
  moveToward,
  mul,
  neg,
  ONE,
  type Real,
  sub,
  ZERO,
} from '../../base/math/scalar.ts';
import type { Actor } from '../actor/actor.ts';
import type { MovementPackage } from './package.ts';
import { compileRates, compileSteering, type SteeringOptions, steer } from './steering.ts';

/** How an actor falls. */
export interface FallingOptions {
  /** In metres a frame, each frame. Default 0.007. */
  readonly gravity?: Real;
  /** The fastest fall. Default 0.8. */
  readonly fallSpeed?: Real;
}

/** Defaults: speed 0.07, acceleration 0.015, friction 0.008, turn speed 0.25. It falls too, if no package takes over. */
export interface GroundMovementOptions extends SteeringOptions, FallingOptions {
  /** Default: half the speed. */
  readonly crouchSpeed?: Real;
  /** Upward, when `desiredMove.y` is over a half. 0 for no jump. Default 0.13, which rises 1.3 m. */
  readonly jumpSpeed?: Real;
}

/** Defaults: speed 0.07, acceleration 0.003, friction 0, turn speed 0.1. */
export interface AirMovementOptions extends SteeringOptions, FallingOptions {}

/** Defaults: speed 0.04, acceleration 0.004, friction 0.004, turn speed 0.1. */
export interface SwimMovementOptions extends SteeringOptions {
  /** How far under the surface its position floats. It starts to swim at this depth. Default 1.2. */
  readonly depth?: Real;
  /** How fast it drifts up while `desiredMove.y` is 0. Default 0.01. */
  readonly buoyancy?: Real;
}

const FALLING = { gravity: 0.007, fallSpeed: 0.8 };
const WALKING_SPEED = 0.07;
/** A swimmer stands up at this part of its floating depth. The gap keeps a ripple from switching packages. */
const WADING = 0.75;
/**
 * A swimmer closes the gap to the surface over this many frames, slowly enough for the default acceleration to stop it.
 */
const SETTLING_FRAMES = 10;

function fall({ velocity }: Actor, { gravity, fallSpeed }: Record<keyof FallingOptions, Fx>): void {
  velocity.y = max(sub(velocity.y, gravity), neg(fallSpeed));
}

/** Walks, crouches and jumps. Make it the first package. */
export function groundMovement(options: GroundMovementOptions): MovementPackage {
  const { name = 'ground', graph, fade, speed = WALKING_SPEED } = options;
  const defaults = { speed, acceleration: 0.015, friction: 0.008, turnSpeed: 0.25 };
  const own = { ...FALLING, crouchSpeed: speed / 2, jumpSpeed: 0.13 };
  const steering = compileSteering('groundMovement', options, defaults, Object.keys(own));
  const rates = compileRates('groundMovement', options, own);
  return {
    name,
    graph,
    fade,
    settings: [steering, rates],
    takesControl: (actor) => actor.grounded,
    move(actor, step) {
      const rise = actor.desiredMove.y;
      // A guard is often rooted, and must still be able to go high or low.
      if (step.steers || (actor.blocking && actor.stun <= 0))
        actor.crouching = (actor.grounded && rise < -HALF) || (actor.crouching && !step.hasHeadroom());
      steer(actor, step, steering, actor.crouching ? rates.crouchSpeed : steering.speed);
      if (!actor.grounded) fall(actor, rates);
      else if (step.steers && rise > HALF && !actor.crouching)
        actor.velocity.y = max(actor.velocity.y, rates.jumpSpeed);
    },
  };
}

/** Falls, with some steering. It has control whenever the actor is off the ground. */
export function airMovement(options: AirMovementOptions): MovementPackage {
  const { name = 'air', graph, fade } = options;
  const defaults = { speed: WALKING_SPEED, acceleration: 0.003, friction: 0, turnSpeed: 0.1 };
  const steering = compileSteering('airMovement', options, defaults, Object.keys(FALLING));
  const rates = compileRates('airMovement', options, FALLING);
  return {
    name,
    graph,
    fade,
    settings: [steering, rates],
    takesControl: (actor) => !actor.grounded || actor.velocity.y > 0,
    move(actor, step) {
      actor.crouching &&= !step.hasHeadroom();
      steer(actor, step, steering, steering.speed);
      fall(actor, rates);
    },
  };
}

/** Swims in the stage's water, rising and sinking by `desiredMove.y`. List it after the air package. */
export function swimMovement(options: SwimMovementOptions): MovementPackage {
  const { name = 'swim', graph, fade } = options;
  const defaults = { speed: 0.04, acceleration: 0.004, friction: 0.004, turnSpeed: 0.1 };
  const own = { depth: 1.2, buoyancy: 0.01 };
  const steering = compileSteering('swimMovement', options, defaults, Object.keys(own));
  const { depth, buoyancy } = compileRates('swimMovement', options, own);
  return {
    name,
    graph,
    fade,
    settings: [steering, depth, buoyancy],
    takesControl: (actor, { stage }) => stage.waterDepth(actor.position) > depth,
    releasesControl: (actor, { stage }) => stage.waterDepth(actor.position) <= depth * WADING,
    move(actor, step) {
      const { velocity, desiredMove } = actor;
      actor.crouching &&= !step.hasHeadroom();
      steer(actor, step, steering, steering.speed);
      const stroke = step.steers ? mul(clamp(desiredMove.y, neg(ONE), ONE), steering.speed) : ZERO;
      // Closing a fixed part of the way to the surface settles there, where a fixed speed would bob.
      const toSurface = ((step.scene.stage.waterDepth(actor.position) - depth) / SETTLING_FRAMES) | 0;
      const wanted = min(stroke === 0 ? buoyancy : stroke, toSurface as Fx);
      // Water brakes a dive harder than a swimmer can.
      const drag = (Math.abs(velocity.y - wanted) / SETTLING_FRAMES) | 0;
      velocity.y = moveToward(velocity.y, wanted, max(steering.acceleration, drag as Fx));
    },
  };
}
