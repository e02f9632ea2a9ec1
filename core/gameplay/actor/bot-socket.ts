import { nearest, ONE, type Real } from '../../base/math/scalar.ts';
import type { Vec3 } from '../../base/math/types.ts';
import { requireFields, requireInteger, requireReal } from '../../base/support/checks.ts';
import { show } from '../../base/support/errors.ts';
import type { ControlSocket, WorldScene } from '../world/scene/scene-types.ts';
import type { Actor } from './actor.ts';
import { turnTo } from './facing.ts';
import { followPath, hasCornersLeft } from './follow-path.ts';

/** How the ready-made bot fights. */
export interface BotSocketOptions {
  /** It picks one of these at random whenever it is in range and has paused enough. */
  readonly actions: readonly string[];
  /** How near it walks to its enemy. Default 1. */
  readonly range?: Real;
  /** How far it looks for an enemy. Default: any distance. */
  readonly sight?: Real;
  /** The least and most frames between its actions. Default 20 and 60. */
  readonly pause?: readonly [least: number, most: number];
}

/** A bot looks for a nearer enemy once in this many frames, which spreads the cost of a crowd over them. */
const RETARGET_INTERVAL = 16;
/** A bot's slots in `actor.memory`. */
const ENEMY = 0;
const NEXT_ACTION = 1;
/** From here on, its path. */
const PATH = 2;

/** Faces a point, and walks to it while it is further than `range` along the ground. Says whether it is within that. */
function approach(actor: Actor, point: Vec3, range: number): boolean {
  const x = point.x - actor.position.x;
  const z = point.z - actor.position.z;
  const distance = Math.sqrt(x * x + z * z);
  const scale = distance > range ? ONE / distance : 0;
  actor.desiredMove.x = nearest(x * scale, 'botSocket');
  actor.desiredMove.z = nearest(z * scale, 'botSocket');
  actor.desiredTurn = turnTo(actor.yaw, x, z);
  return distance <= range;
}

/** As `approach`, by a path. A point on another storey or round a wall is not in range, however near it is. */
function approachByPath(actor: Actor, scene: WorldScene, point: Vec3, range: number): boolean {
  const corner = followPath(actor, scene, point, PATH);
  const isInReach = !hasCornersLeft(actor, PATH) && Math.abs(point.y - actor.position.y) <= range;
  if (isInReach && approach(actor, point, range)) return true;
  // With nowhere left to go, it stands and faces the point.
  approach(actor, corner ?? point, corner ? 0 : Number.POSITIVE_INFINITY);
  return false;
}

/**
 * A control socket that walks up to the nearest enemy and attacks. On a stage with a navigation mesh, it finds its way
 * there. It draws on the game's random generator.
 */
export function botSocket(options: BotSocketOptions): ControlSocket {
  requireFields('botSocket', options, ['actions', 'range', 'sight', 'pause']);
  const { actions, range = 1, sight, pause: [minPause, maxPause] = [20, 60] } = options;
  if (!Array.isArray(actions)) throw new TypeError(`a bot needs a list of actions, not ${show(actions)}`);
  const choices = [...actions];
  const near = requireReal("the bot's range", range, 0);
  const far = sight === undefined ? undefined : requireReal("the bot's sight", sight, 0);
  requireInteger(
    "the bot's longest pause",
    maxPause,
    requireInteger("the bot's shortest pause", minPause, 0, 0x3fffffff),
    0x3fffffff,
  );

  function control(actor: Actor, scene: WorldScene): void {
    const { memory, position } = actor;
    const isNew = memory.length === 0;
    if (isNew) memory.push(0, scene.frame + scene.random.int(0, maxPause));
    if (isNew || (scene.frame + actor.id) % RETARGET_INTERVAL === 0)
      memory[ENEMY] = scene.nearestEnemy(actor, far)?.id ?? 0;
    const enemy = scene.find(memory[ENEMY]);
    const isInRange =
      enemy && scene.navigation
        ? approachByPath(actor, scene, enemy.position, near)
        : approach(actor, enemy?.position ?? position, near);
    if (!enemy || !isInRange || scene.frame < memory[NEXT_ACTION] || choices.length === 0) return;
    scene.actions(actor).enqueue(scene.random.pick(choices));
    memory[NEXT_ACTION] = scene.frame + scene.random.int(minPause, maxPause);
  }
  return Object.assign(control, { settings: [choices, near, far, minPause, maxPause] });
}
