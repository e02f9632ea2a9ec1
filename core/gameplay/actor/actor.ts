import type { Fx } from '../../base/math/scalar.ts';
import type { Vec3 } from '../../base/math/types.ts';
import { clone } from '../../base/state/plain.ts';
import type { ActionQueue } from '../../simulation/actions/action-queue.ts';
import type { Combo } from '../combat/combo.ts';
import type { Hold } from '../combat/grab.ts';

/** The graph of a movement package that has lost control, while it fades out. */
export interface FadingGraph {
  movement: string;
  graph: number[];
  weight: Fx;
}

/** All that changes in one actor. It is plain data in the game's state; `C` is the state of its character. */
export interface Actor<C = unknown> {
  /** Never used twice in a world, and the same however often its spawn is resimulated. */
  readonly id: number;
  /** Its name among the world's `actors`. */
  readonly kind: string;
  /** Actors of one team don't hit each other. Null hits everyone. */
  team: number | null;
  character: C;
  /** The item in each slot of its wardrobe. */
  worn: Record<string, string | null>;

  /** The lowest point of its capsule. */
  position: Vec3;
  /** 0 faces +z, and a positive angle turns toward +x. */
  yaw: Fx;
  /** Metres a frame. Root motion comes on top. */
  velocity: Vec3;
  grounded: boolean;
  crouching: boolean;
  /** Counts its teleports and respawns, so that drawing can snap. */
  teleports: number;

  /** The name of the control socket that drives it. Change it at any time. */
  socket: string | null;
  /** The slot whose input a player's socket reads. */
  player: number;
  /** Integers for the socket's own use. They are cleared when the socket or the player changes. */
  memory: number[];
  /** Where it wants to go, in world space, with 1 for full speed. y means jump or rise, and crouch or sink. */
  desiredMove: Vec3;
  /** The angle by which it wants to turn. Its movement package limits how much of that it turns in a frame. */
  desiredTurn: Fx;
  actions: ActionQueue;

  /** The name of the movement package in control. */
  readonly movement: string;
  /** The frames for which that package has had control, not counting hit-stop. */
  readonly movementFrames: number;
  /** The state of that package's graph. */
  readonly graph: number[];
  /** The state of its IK stack. */
  readonly ik: number[];

  /** The attack whose hitboxes its clips have switched on, or ''. */
  readonly attack: string;
  /** The ids that this attack has hit. */
  readonly struck: number[];
  /**
   * Whether its latest attack has hit or been blocked, for cancels. It stays true until its graph next consumes an
   * action.
   */
  readonly connected: boolean;
  /** Whether its clips have it blocking. */
  readonly blocking: boolean;
  /** Whether its clips keep it from steering. */
  readonly rooted: boolean;
  /** Frames left in which it is frozen. Its queued actions do not expire meanwhile. */
  hitStop: number;
  /** Frames left, after hit-stop, in which it has no control. */
  stun: number;
  /** Frames left in which nothing hits it. Clips can make it invulnerable too. */
  invulnerable: number;
  /** The state, trigger or action that its graph is to get when hit-stop ends, or ''. */
  reaction: string;
  /** The combo that it is taking, if the world counts combos. It goes when the actor next has control. */
  readonly combo?: Combo;
  /** The grab that it is in, as thrower or as victim. */
  readonly hold?: Hold;

  /** @internal */
  fading: FadingGraph[] | null;
  /** @internal What a player's socket remembers: the history of its stick, and then the buttons that were down. */
  pastInput: number[] | null;
  /** @internal The socket that `memory` belongs to. */
  memorySocket: string | null;
  /** @internal The player that `memory` belongs to. */
  memoryPlayer: number;
}

/** An actor as the engine's own systems see it. */
export type MutableActor<C = unknown> = { -readonly [Field in keyof Actor<C>]: Actor<C>[Field] };

export function areAllies(a: { readonly team: number | null }, b: { readonly team: number | null }): boolean {
  return a.team !== null && a.team === b.team;
}

function copyAction({ name, expires }: ActionQueue[number]): ActionQueue[number] {
  return { name, expires };
}

function copyFading({ movement, graph, weight }: FadingGraph): FadingGraph {
  return { movement, graph: graph.slice(), weight };
}

/** A deep copy. Each field is written out for speed, since every actor is copied on every step. */
export function copyActor<C>(actor: Actor<C>): MutableActor<C> {
  const { position, velocity, desiredMove, actions, memory, struck, fading, combo, hold } = actor;
  const copy: MutableActor<C> = {
    id: actor.id,
    kind: actor.kind,
    team: actor.team,
    character: clone(actor.character),
    worn: { ...actor.worn },
    position: { x: position.x, y: position.y, z: position.z },
    yaw: actor.yaw,
    velocity: { x: velocity.x, y: velocity.y, z: velocity.z },
    grounded: actor.grounded,
    crouching: actor.crouching,
    teleports: actor.teleports,
    socket: actor.socket,
    player: actor.player,
    memory: memory.length === 0 ? [] : memory.slice(),
    desiredMove: { x: desiredMove.x, y: desiredMove.y, z: desiredMove.z },
    desiredTurn: actor.desiredTurn,
    actions: actions.length === 0 ? [] : actions.map(copyAction),
    movement: actor.movement,
    movementFrames: actor.movementFrames,
    graph: actor.graph.slice(),
    ik: actor.ik.slice(),
    attack: actor.attack,
    struck: struck.length === 0 ? [] : struck.slice(),
    connected: actor.connected,
    blocking: actor.blocking,
    rooted: actor.rooted,
    hitStop: actor.hitStop,
    stun: actor.stun,
    invulnerable: actor.invulnerable,
    reaction: actor.reaction,
    fading: fading === null ? null : fading.map(copyFading),
    pastInput: actor.pastInput === null ? null : actor.pastInput.slice(),
    memorySocket: actor.memorySocket,
    memoryPlayer: actor.memoryPlayer,
  };
  if (combo !== undefined) copy.combo = { ...combo };
  if (hold !== undefined) copy.hold = { ...hold };
  return copy;
}
