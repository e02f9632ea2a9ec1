import {
  airMovement,
  botSocket,
  defineActor,
  defineIkStack,
  defineWorld,
  fx,
  groundMovement,
  type MovementPackage,
  plantedFeet,
  type Rig,
  type Stage,
  twoBoneIk,
  vec3,
  type World,
} from 'tickback';
import { runWhile } from '../../rules/ik.ts';
import type { FighterModel } from '../../rules/models/model.ts';
import { GRAVITY, SPEED, throwOf } from '../../rules/moves.ts';
import { heroSocket } from './controls.ts';
import { coopGraph } from './graph.ts';
import type { CoopPad } from './input.ts';
import { type Combatant, type CoopScene, HERO_HEALTH, HEROES, isUp, type Vitals } from './state.ts';
import { combatant } from './vitals.ts';
import { aimDirection, HEAD_SPARK, isAiming, SPARK, shoulderOf } from './weapon.ts';

/** The definitions that the co-op game is played with. */
export interface Yard {
  readonly model: FighterModel;
  readonly world: World<Vitals, CoopPad>;
}

/** The level's navigation mesh is baked for this. */
export const CAPSULE = { radius: 0.4, height: 1.8 } as const;
const ENEMY_HEALTH = fx.from(20);
/** Slower than a hero who runs, and faster than one who aims. */
const ENEMY_SPEED = 0.036;
/** The arm points at the line of sight, this far along it. */
const AIM_DISTANCE = fx.from(8);

const PUNCH = { hitStop: 4, stun: 12, knockback: [0, 0, 0.04], reaction: 'hitHigh' } as const;
const KICK = {
  hitboxes: ['kickFoot'],
  damage: 12,
  hitStop: 6,
  knockback: [0, 0.06, 0.14],
  reaction: 'knockDown',
} as const;

/** Only heroes have IK, since forty enemies would spend most of a step on it. */
function heroIk({ skeleton }: Rig, { arms, legs }: FighterModel) {
  const arm = twoBoneIk({ ...arms.cross, bend: [0, 0, -1], enabled: false, fade: 4, lazy: true });
  if (legs.length === 0) return defineIkStack(skeleton, { arm });
  const feet = plantedFeet({ legs: legs.map((leg) => ({ ...leg, bend: [0, 0, 1] as const })), fade: 6 });
  return defineIkStack(skeleton, { feet, arm });
}

export function createYard(rig: Rig, model: FighterModel, stage: Stage): Yard {
  const graph = coopGraph(rig);
  const ik = heroIk(graph.rig, model);
  const { hurtboxes, hitboxes, wardrobe } = model;
  const attacks = {
    jab: { ...PUNCH, hitboxes: ['jabFist'], damage: 4 },
    cross: { ...PUNCH, hitboxes: ['crossFist'], damage: 6 },
    kick: KICK,
    grab: { ...throwOf(model), damage: 40 },
  };
  const body = { capsule: CAPSULE, hurtboxes, hitboxes, wardrobe, attacks };
  const movement = (speed: number): MovementPackage[] => [
    groundMovement({ graph, speed, acceleration: 0.012, jumpSpeed: SPEED.jump, gravity: GRAVITY }),
    airMovement({ graph, speed, gravity: GRAVITY }),
  ];
  const hero = defineActor({
    ...body,
    movement: movement(SPEED.run),
    ik,
    character: combatant(HERO_HEALTH),
  });
  const enemy = defineActor({
    ...body,
    movement: movement(ENEMY_SPEED),
    character: combatant(ENEMY_HEALTH),
  });

  function aim(actor: Combatant, scene: CoopScene): void {
    if (actor.team !== HEROES) return;
    const { arm } = ik.modifiers;
    const points = isAiming(actor) && isUp(actor) && !actor.rooted;
    runWhile(arm, actor, points);
    if (!points) return;
    const pad = scene.inputs[actor.player];
    const from = shoulderOf(actor.position, pad.yaw, scene.stage);
    arm.setTarget(actor.ik, vec3.add(from, vec3.scale(aimDirection(pad), AIM_DISTANCE)));
  }

  const world: Yard['world'] = defineWorld<{ hero: typeof hero; enemy: typeof enemy }, CoopPad>({
    stage,
    actors: { hero, enemy },
    hits: { spark: SPARK, headSpark: HEAD_SPARK },
    sockets: { hero: heroSocket(), enemy: botSocket({ actions: ['jab', 'cross'], range: 1.1, pause: [50, 130] }) },
    aim,
    onFall(actor) {
      world.teleport(actor, stage.points[actor.team === HEROES ? `Start${actor.player}` : 'Gate0'].position);
    },
  });
  return { model, world };
}
