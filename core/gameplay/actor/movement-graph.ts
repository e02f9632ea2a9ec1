import type { Graph } from '../../animation/graph/index.ts';
import { type Fx, narrow, ONE } from '../../base/math/scalar.ts';
import { requireReal } from '../../base/support/checks.ts';
import { show } from '../../base/support/errors.ts';
import type { MovementPackage } from '../movement/package.ts';
import type { Actor, MutableActor } from './actor.ts';
import { facing } from './facing.ts';

const NUMBERS = ['moveX', 'moveY', 'moveZ', 'move', 'turn', 'velocityX', 'velocityY', 'velocityZ', 'speed'] as const;
const FLAGS = ['grounded', 'crouching', 'stunned', 'defeated', 'connected'] as const;
/** The choice parameter that is set to the name of the package in control. */
const MOVEMENT = 'movement';
/** The most graphs that fade out at once. A rapid series of switches drops the one with the lowest weight. */
const MAX_FADING = 4;

/** A movement package's graph, with the slots of the parameters that the actor sets. */
export interface MovementGraph {
  readonly name: string;
  readonly index: number;
  readonly graph: Graph;
  readonly fade: Fx;
  /** Where the graph keeps each parameter that the actor sets, or -1. */
  readonly slots: Readonly<Record<(typeof NUMBERS | typeof FLAGS)[number], number>>;
}

export function compileMovementGraph({ name, graph, fade = 6, move }: MovementPackage, index: number): MovementGraph {
  const what = `movement package ${show(name)}`;
  if (typeof name !== 'string') throw new TypeError(`movement[${index}] needs a name, not ${show(name)}`);
  if (typeof move !== 'function') throw new TypeError(`${what} needs a function named move`);
  if (typeof graph?.advance !== 'function') throw new TypeError(`${what} needs a graph from compileGraph`);
  const state = graph.create();
  const slotOf = (parameter: string, type: string): [string, number] => {
    const slot = graph.slot(parameter);
    if (slot < 0 || typeof graph.get(state, parameter) === type) return [parameter, slot];
    throw new TypeError(`the actor sets ${show(parameter)} in the graph of ${what}; make it a ${type} or rename it`);
  };
  if (slotOf(MOVEMENT, 'string')[1] >= 0) graph.set(state, MOVEMENT, name);
  const slots = [...NUMBERS.map((number) => slotOf(number, 'number')), ...FLAGS.map((flag) => slotOf(flag, 'boolean'))];
  return {
    name,
    index,
    graph,
    fade: requireReal(`the fade of ${what}`, fade, 0),
    slots: Object.fromEntries(slots) as MovementGraph['slots'],
  };
}

function lengthOf(x: number, z: number): Fx {
  return narrow(Math.sqrt(x * x + z * z), 'actor speed');
}

/** Turns the actor's desires and motion into the local parameters that a graph reads. */
export function setGraphParameters({ slots }: MovementGraph, state: number[], actor: Actor, defeated: boolean): void {
  const { desiredMove: move, velocity } = actor;
  const hasControl = actor.stun <= 0 && !defeated;
  facing.set(actor.yaw);
  if (slots.moveX >= 0) state[slots.moveX] = hasControl ? facing.localX(move.x, move.z) : 0;
  if (slots.moveY >= 0) state[slots.moveY] = hasControl ? move.y | 0 : 0;
  if (slots.moveZ >= 0) state[slots.moveZ] = hasControl ? facing.localZ(move.x, move.z) : 0;
  if (slots.move >= 0) state[slots.move] = hasControl ? Math.min(ONE, lengthOf(move.x, move.z)) : 0;
  if (slots.turn >= 0) state[slots.turn] = hasControl ? actor.desiredTurn | 0 : 0;
  if (slots.velocityX >= 0) state[slots.velocityX] = facing.localX(velocity.x, velocity.z);
  if (slots.velocityY >= 0) state[slots.velocityY] = velocity.y | 0;
  if (slots.velocityZ >= 0) state[slots.velocityZ] = facing.localZ(velocity.x, velocity.z);
  if (slots.speed >= 0) state[slots.speed] = lengthOf(velocity.x, velocity.z);
  if (slots.grounded >= 0) state[slots.grounded] = actor.grounded && velocity.y <= 0 ? 1 : 0;
  if (slots.crouching >= 0) state[slots.crouching] = actor.crouching ? 1 : 0;
  if (slots.stunned >= 0) state[slots.stunned] = actor.stun > 0 ? 1 : 0;
  if (slots.defeated >= 0) state[slots.defeated] = defeated ? 1 : 0;
  if (slots.connected >= 0) state[slots.connected] = actor.connected ? 1 : 0;
}

/** Sets a graph's `movement` parameter, if it has one, to the name of the package in control. */
export function setMovementParameter({ graph, name }: MovementGraph, state: number[]): void {
  if (graph.slot(MOVEMENT) >= 0) graph.set(state, MOVEMENT, name);
}

/** Copies each parameter that two graphs declare alike. */
function carryParameters(from: Graph, old: readonly number[], to: Graph, state: number[]): void {
  for (const { name, kind, slot, choices } of to.parameters) {
    const source = from.parameters.find((other) => other.name === name && other.kind === kind);
    if (!source) continue;
    if (kind !== 'choice') state[slot] = old[source.slot];
    else state[slot] = Math.max(0, choices.indexOf(source.choices[old[source.slot]]));
  }
}

/** Hands control to another package. If it has another graph, that starts afresh and the old one begins to fade. */
export function switchMovement(actor: MutableActor, from: MovementGraph, to: MovementGraph): void {
  if (to.graph !== from.graph) {
    const fading = actor.fading ?? [];
    fading.push({ movement: from.name, graph: actor.graph, weight: weightInControl(actor) });
    if (fading.length > MAX_FADING) {
      const faintest = fading.reduce((lightest, other) => (other.weight < lightest.weight ? other : lightest));
      fading.splice(fading.indexOf(faintest), 1);
    }
    const state = to.graph.create();
    carryParameters(from.graph, actor.graph, to.graph, state);
    actor.fading = fading;
    actor.graph = state;
  }
  actor.movement = to.name;
  actor.movementFrames = 0;
  setMovementParameter(to, actor.graph);
}

/** The share of the pose that the graph in control has. */
export function weightInControl(actor: Actor): Fx {
  const { fading } = actor;
  let weight: number = ONE;
  if (fading !== null) for (let i = 0; i < fading.length; i++) weight -= fading[i].weight;
  return weight as Fx;
}
