import { type Fx, ZERO } from '../../base/math/scalar.ts';
import { wrapAngle } from '../../base/math/trigonometry.ts';
import type { Vec3 } from '../../base/math/types.ts';
import * as vec3 from '../../base/math/vec3.ts';
import { clone } from '../../base/state/plain.ts';
import { isFixed, requireInteger, requirePoint } from '../../base/support/checks.ts';
import { show } from '../../base/support/errors.ts';
import type { Solids } from '../collision/contact.ts';
import { standsOnGround } from '../collision/slide.ts';
import type { SpawnOptions } from '../world/scene/scene-types.ts';
import type { Actor, MutableActor } from './actor.ts';
import { setMovementParameter } from './movement-graph.ts';
import { type ActorParts, wear } from './parts.ts';

function requireYaw(yaw: Fx): Fx {
  if (isFixed(yaw)) return wrapAngle(yaw);
  throw new TypeError(`the yaw must be fixed-point radians such as fx.fromDegrees(90), not ${show(yaw)}`);
}

/** A new actor, which shares nothing with its options. */
export function createActor<C>(
  parts: ActorParts,
  solids: Solids,
  id: number,
  kind: string,
  options: SpawnOptions<C>,
): Actor<C> {
  const { socket = null, team = null } = options;
  const position = requirePoint('the position', options.position ?? vec3.zero());
  const player = requireInteger('the player', options.player ?? 0, 0, 0x7fffffff);
  const movementGraph = parts.movementGraphs[0];
  // The fields are in the order of `copyActor`, so that V8 gives every actor one hidden class.
  const actor: MutableActor<C> = {
    id,
    kind,
    team: team === null ? null : requireInteger('the team', team, -0x80000000, 0x7fffffff),
    character: clone(options.character === undefined ? (parts.character.create() as C) : options.character),
    worn: Object.fromEntries(Object.values(parts.wardrobe).map(({ slot }) => [slot, null])),
    position,
    yaw: requireYaw(options.yaw ?? ZERO),
    velocity: vec3.zero(),
    grounded: standsOnGround(solids, parts.capsule, position),
    crouching: false,
    teleports: 0,
    socket,
    player,
    memory: [],
    desiredMove: vec3.zero(),
    desiredTurn: ZERO,
    actions: [],
    movement: movementGraph.name,
    movementFrames: 0,
    graph: movementGraph.graph.create(),
    ik: parts.ik?.create() ?? [],
    attack: '',
    struck: [],
    connected: false,
    blocking: false,
    rooted: false,
    hitStop: 0,
    stun: 0,
    invulnerable: 0,
    reaction: '',
    fading: null,
    pastInput: null,
    memorySocket: socket,
    memoryPlayer: player,
  };
  setMovementParameter(movementGraph, actor.graph);
  for (const item of options.wear ?? []) wear(parts, actor, item);
  return actor;
}

export function respawnActor<C>(parts: ActorParts, solids: Solids, actor: Actor<C>, options: SpawnOptions<C>): void {
  const { id, kind, position, yaw, team, socket, player, worn, teleports, pastInput } = actor;
  const fresh = createActor(parts, solids, id, kind, { position, yaw, team, socket, player, ...options });
  if (!options.wear) fresh.worn = { ...worn };
  // Keep the past input, so that a button that is still down does not count as a new press.
  if (fresh.socket === socket && fresh.player === player) fresh.pastInput = clone(pastInput);
  fresh.teleports = (teleports + 1) | 0;
  const mutable: MutableActor<C> = Object.assign(actor, fresh);
  if (mutable.combo) delete mutable.combo;
  if (mutable.hold) delete mutable.hold;
}

export function teleportActor(parts: ActorParts, solids: Solids, actor: Actor, to: Vec3, yaw: Fx): void {
  const position = requirePoint('the position', to);
  actor.yaw = requireYaw(yaw);
  actor.position = position;
  actor.velocity = vec3.zero();
  actor.grounded = standsOnGround(solids, parts.capsule, position);
  actor.teleports = (actor.teleports + 1) | 0;
  // Springs would otherwise whip across the stage.
  for (const modifier of Object.values(parts.ik?.modifiers ?? {})) modifier.reset(actor.ik);
}
