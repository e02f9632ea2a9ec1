import type { Cue } from '../../../animation/clip/clip.ts';
import { type Fx, ONE, ZERO } from '../../../base/math/scalar.ts';
import { wrapAngle } from '../../../base/math/trigonometry.ts';
import type { Vec3 } from '../../../base/math/types.ts';
import * as vec3 from '../../../base/math/vec3.ts';
import type { Random } from '../../../base/state/random.ts';
import { type ActionQueue, checkAction, dropExpiredActions } from '../../../simulation/actions/action-queue.ts';
import type { MutableActor } from '../../actor/actor.ts';
import { facing } from '../../actor/facing.ts';
import { type MovementGraph, setGraphParameters, switchMovement } from '../../actor/movement-graph.ts';
import { type ActorParts, isDefeated, movementGraphOf } from '../../actor/parts.ts';
import { hasHeadroom } from '../../collision/slide.ts';
import { continueCombo } from '../../combat/combo.ts';
import { choosePackage, type MovementStep } from '../../movement/package.ts';
import { alongPlane } from '../../movement/plane.ts';
import type { Scene } from '../scene/scene.ts';

/** A count of frames stops here, so that it stays a small integer. */
const MAX_COUNTED = 0x3fffffff;

/** Animates and moves one actor after another. It is also the `MovementStep` and the `actions` that each is given. */
export class ActorMover implements MovementStep {
  readonly scene: Scene;
  readonly random: Random;
  readonly actions: ActorMover = this;
  readonly rootMotion: Vec3 = vec3.zero();
  rootTurn = ZERO;
  steers = true;
  /** The cues that were crossed. `onCue` gets them once every actor has moved. */
  readonly cues: { readonly cue: Cue; readonly actor: MutableActor }[] = [];
  private actor!: MutableActor;
  private parts!: ActorParts;
  /** The actions that the graph may see, or null while the actor has no control. */
  private queue: ActionQueue | null = null;

  constructor(scene: Scene) {
    this.scene = scene;
    this.random = scene.random;
  }

  check(name: string, consume = false): boolean {
    const { actor, queue } = this;
    if (name === actor.reaction) {
      if (consume) actor.reaction = '';
      return true;
    }
    if (queue === null || queue.length === 0 || !checkAction(queue, this.scene.frame, name, consume)) return false;
    if (consume) actor.connected = false;
    return true;
  }

  hasHeadroom(): boolean {
    return hasHeadroom(this.scene.stage.solids, this.parts.capsule, this.actor.position);
  }

  /** `drift` is a part of the velocity that the movement package does not see, and so does not brake. */
  advance(actor: MutableActor, parts: ActorParts, drift?: Vec3): void {
    this.actor = actor;
    this.parts = parts;
    const defeated = isDefeated(parts, actor);
    const hasControl = actor.stun <= 0 && !defeated;
    this.queue = hasControl ? actor.actions : null;
    if (actor.combo && actor.stun <= 0) delete actor.combo;
    const { plane } = this.scene.registry;
    if (plane) actor.desiredMove = alongPlane(plane, actor.desiredMove);
    // A victim keeps its package, and so the graph that has its half of the throw. Its thrower moves it.
    const isHeld = actor.hold?.role === 'victim';
    const movementGraph = isHeld ? movementGraphOf(parts, actor.movement) : this.takeControl();
    if (actor.fading !== null) this.fadeOut(movementGraph, defeated);
    this.animate(movementGraph, defeated);
    this.steers = hasControl && !actor.rooted;
    if (!isHeld) this.travel(movementGraph, drift);
    actor.movementFrames = Math.min(actor.movementFrames + 1, MAX_COUNTED);
    if (actor.stun > 0) actor.stun--;
    if (actor.actions.length > 0) dropExpiredActions(actor.actions, this.scene.frame + 1);
  }

  private travel({ index }: MovementGraph, drift?: Vec3): void {
    const { actor, parts, scene } = this;
    // Copy the vectors, since they now change in place and a hook may have assigned a constant or another actor's.
    let velocity = drift ? vec3.sub(actor.velocity, drift) : vec3.copy(actor.velocity);
    actor.velocity = velocity;
    parts.packages[index].move(actor, this);
    if (drift) actor.velocity = vec3.add(actor.velocity, drift);
    if (actor.velocity !== velocity) actor.velocity = velocity = vec3.copy(actor.velocity);
    actor.position = vec3.copy(actor.position);
    const { rootMotion: root } = this;
    const { plane } = scene.registry;
    const { combo } = actor;
    const before = combo && vec3.copy(plane ? alongPlane(plane, velocity) : velocity);
    scene.slide(actor, parts.capsule, velocity.x + root.x, velocity.y + root.y, velocity.z + root.z);
    if (combo && before) continueCombo(actor, combo, before, scene);
    actor.yaw = wrapAngle((actor.yaw + this.rootTurn) as Fx);
  }

  private takeControl(): MovementGraph {
    const { actor, parts } = this;
    const current = movementGraphOf(parts, actor.movement);
    const chosen = parts.movementGraphs[choosePackage(parts.packages, current.index, actor, this.scene)];
    if (chosen !== current) switchMovement(actor, current, chosen);
    return chosen;
  }

  /** Advances the graphs that have lost control, ignoring their cues, and lowers their weight by one frame's share. */
  private fadeOut({ fade }: MovementGraph, defeated: boolean): void {
    const { actor } = this;
    const left = fade - actor.movementFrames * ONE;
    if (left <= ONE) actor.fading = null;
    for (const old of actor.fading ?? []) {
      const movementGraph = movementGraphOf(this.parts, old.movement);
      setGraphParameters(movementGraph, old.graph, actor, defeated);
      movementGraph.graph.advance(old.graph, ONE, { random: this.random });
      old.weight = (((old.weight * (left - ONE)) / left) | 0) as Fx;
    }
  }

  /** Jumps to the state that the reaction names, or sets its trigger. Failing both, `check` offers it as an action. */
  private react({ graph }: MovementGraph): void {
    const { actor } = this;
    const { reaction } = actor;
    const isTrigger = graph.parameters.some(({ name, kind }) => name === reaction && kind === 'trigger');
    if (graph.hasState(reaction)) graph.jump(actor.graph, reaction, this.parts.reactionFade);
    else if (isTrigger) graph.set(actor.graph, reaction, true);
    else return;
    actor.reaction = '';
  }

  private animate(movementGraph: MovementGraph, defeated: boolean): void {
    const { actor, parts } = this;
    const { graph } = movementGraph;
    setGraphParameters(movementGraph, actor.graph, actor, defeated);
    if (actor.reaction !== '') this.react(movementGraph);
    const waiting = actor.actions.length;
    const cancelled =
      waiting > 0 && actor.struck.length > 0 ? parts.trackReader.attackPlayback(graph, actor.graph) : undefined;
    const { travel, turn, events } = graph.advance(actor.graph, ONE, this, this.scene.scratch.graphStep);
    // A reaction that the graph has not taken waits for as long as the stun lasts.
    if (actor.stun <= 1) actor.reaction = '';
    facing.set(actor.yaw).toWorld(travel, this.rootMotion);
    this.rootTurn = turn;
    for (let i = 0; i < events.length; i++) if (!events[i].leaving) this.cues.push({ cue: events[i], actor });
    parts.trackReader.update(graph, actor, actor.actions.length < waiting ? cancelled : undefined);
  }
}
