import {
  airMovement,
  defineActor,
  defineWorld,
  groundMovement,
  type MovementPackage,
  type Rig,
  type World,
} from 'tickback';
import { botSocket } from './bot.ts';
import { fightingRig } from './clips.ts';
import { type Command, fighterSocket } from './controls.ts';
import { FighterActed } from './events.ts';
import { type FighterGraph, fighterGraph } from './graph.ts';
import { fighterCharacter } from './hits.ts';
import { fighterIk } from './ik.ts';
import type { FighterModel } from './models/model.ts';
import { ATTACKS, type Effect, FIREBALL, GRAVITY, SPEED, throwOf } from './moves.ts';
import { STAGE } from './stage.ts';
import type { FighterStatus } from './state.ts';
import type { RulesVersion } from './version.ts';

/** The definitions that a fight is played with. */
export interface Arena {
  readonly version: RulesVersion;
  readonly model: FighterModel;
  readonly graph: FighterGraph;
  readonly world: World<FighterStatus, Command>;
}

/** Lower than the head, so that a jump can clear the other fighter. */
const CAPSULE_HEIGHT = 1.25;

function movement(graph: FighterGraph): MovementPackage[] {
  const ground = { graph, crouchSpeed: 0, acceleration: 0.009, jumpSpeed: SPEED.jump, gravity: GRAVITY };
  return [
    groundMovement({ ...ground, speed: SPEED.walk }),
    {
      ...groundMovement({ ...ground, name: 'run', speed: SPEED.run, acceleration: 0.02 }),
      takesControl: (fighter) => graph.current(fighter.graph) === 'run',
    },
    airMovement({ graph, speed: SPEED.air, gravity: GRAVITY }),
  ];
}

export function createArena(imported: Rig, model: FighterModel, version: RulesVersion): Arena {
  const graph = fighterGraph(fightingRig(imported, model, version), version);
  const { stack, aim } = fighterIk(model, graph, version);
  const fighter = defineActor({
    capsule: { radius: model.radius, height: Math.max(CAPSULE_HEIGHT, 2 * model.radius) },
    movement: movement(graph),
    ik: stack,
    character: fighterCharacter(graph),
    hurtboxes: model.hurtboxes,
    hitboxes: model.hitboxes,
    attacks: {
      ...Object.fromEntries(Object.entries(ATTACKS).map(([name, { length, active, ...hit }]) => [name, hit])),
      ...(version > 1 && { grab: throwOf(model) }),
    },
    wardrobe: model.wardrobe,
  });
  const world = defineWorld<{ fighter: typeof fighter }, Command>({
    stage: STAGE,
    actors: { fighter },
    projectiles: { fireball: FIREBALL },
    sockets: { player: fighterSocket(version), bot: botSocket(model, graph, version) },
    aim,
    onCue(cue, owner, scene) {
      if (cue.type !== 'method') return;
      if (cue.method === 'cast') scene.launch('fireball', { owner });
      scene.emit(FighterActed, { player: owner.player, effect: cue.method as Effect, position: owner.position });
    },
  });
  return { version, model, graph, world };
}
