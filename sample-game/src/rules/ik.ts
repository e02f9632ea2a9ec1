import {
  defineIkStack,
  type Fx,
  fx,
  type IkControl,
  type IkStack,
  type IkTargetControl,
  jiggleBones,
  lookAtIk,
  type PlantedFeetControl,
  plantedFeet,
  twoBoneIk,
  type Vec3,
  vec3,
  type WorldScene,
} from 'tickback';
import type { FighterGraph } from './graph.ts';
import type { FighterModel } from './models/model.ts';
import { ATTACKS, type Attack } from './moves.ts';
import { type Fighter, type FighterStatus, opponentOf } from './state.ts';
import type { RulesVersion } from './version.ts';

/** The frames that an arm takes to go over to IK, and to come back. */
const REACH_FRAMES = 3;
/** A punch follows its target this far up or down and no further, so a jump still clears it. */
const LOWEST_PUNCH = fx.from(0.5);
const HIGHEST_PUNCH = fx.from(1.85);
/** Nearer than this, the arm would fold up. */
const SHORTEST_PUNCH = fx.from(0.55);
const FLOORED = new Set(['knockDown', 'ko']);
const STUNNED = ['hitHigh', 'hitBody', 'hitLow', 'blocked'];
/** In these moves the head follows the animation, and does not look at the opponent. */
const NO_LOOK_AT = new Set([...FLOORED, 'getUp', ...STUNNED, 'guard', 'lowGuard', 'victory', 'throwing', 'thrown']);

/** In these moves the feet are meant to skid. */
const SKIDS = new Set(['dash', 'dodgeBack', 'dodgeLeft', 'dodgeRight', 'sweep', 'getUp', ...STUNNED]);

export interface FighterIk {
  readonly stack: IkStack;
  /** Points the stack at the opponent. It runs on each frame, between movement and hits. */
  aim(fighter: Fighter, scene: WorldScene<FighterStatus>): void;
}

export function runWhile(modifier: IkControl, fighter: Pick<Fighter, 'ik'>, wanted: boolean): void {
  if (wanted === modifier.isRunning(fighter.ik)) return;
  if (wanted) modifier.start(fighter.ik);
  else modifier.stop(fighter.ik);
}

/** How much higher the ground is a metre behind a fighter. */
function riseBehind({ position, yaw }: Fighter, { stage }: WorldScene): Fx {
  const ground = { height: position.y, normal: vec3.zero() };
  const x = fx.sub(position.x, fx.sin(yaw));
  const z = fx.sub(position.z, fx.cos(yaw));
  stage.groundAt(x, z, fx.add(position.y, fx.HALF), fx.sub(position.y, fx.HALF), ground);
  return fx.sub(ground.height, position.y);
}

export function fighterIk(model: FighterModel, graph: FighterGraph, version: RulesVersion): FighterIk {
  const legs = model.legs.map((leg) => ({ ...leg, bend: [0, 0, 1] as const }));
  const reach = { enabled: false, fade: REACH_FRAMES, lazy: true };
  const body = {
    lie: lookAtIk({ bone: model.root, enabled: false, fade: 12, lazy: true }),
    // Springs step on every frame. With them first, the other modifiers are solved only when a hit needs them.
    jiggle: jiggleBones({ ...(version > 1 && { ignoreTravel: 0.7 }), ...model.jiggle }),
  };
  const aims = {
    jab: twoBoneIk({ ...model.arms.jab, bend: [0, 0, -1], ...reach }),
    cross: twoBoneIk({ ...model.arms.cross, bend: [0, 0, -1], ...reach }),
    look: lookAtIk({ bone: model.head, limit: { yaw: 1.2, pitch: 0.6 }, strength: 0.7, fade: 6, lazy: true }),
  };
  const { skeleton } = graph.rig;
  const planted = legs.length > 0 && plantedFeet({ legs, fade: 6, ...(version > 1 && { lock: true }) });
  const stack = planted
    ? defineIkStack(skeleton, { ...body, feet: planted, ...aims })
    : defineIkStack(skeleton, { ...body, ...aims });
  const { lie, jab, cross, look } = stack.modifiers;
  const feet = 'feet' in stack.modifiers ? (stack.modifiers.feet as PlantedFeetControl) : undefined;
  const [chinUp, chinForward] = model.chin.map((metres) => fx.from(metres));
  const eyes = { standing: fx.from(model.height * 0.75), crouching: fx.from(model.height * 0.55) };

  /** The opponent's chin, if a punch can follow it there. It never steers sideways, so a side step beats it. */
  function punchTarget(fighter: Fighter, scene: WorldScene<FighterStatus>): Vec3 | null {
    const head = scene.bonePosition(opponentOf(fighter, scene), model.head);
    const { x, y, z } = vec3.sub(head, fighter.position);
    const ahead = fx.add(fx.mul(x, fx.sin(fighter.yaw)), fx.mul(z, fx.cos(fighter.yaw)));
    if (ahead < SHORTEST_PUNCH || y < LOWEST_PUNCH || y > HIGHEST_PUNCH) return null;
    return vec3.of(fx.ZERO, fx.add(y, chinUp), fx.max(fx.sub(ahead, chinForward), SHORTEST_PUNCH));
  }

  function punch(
    arm: IkTargetControl,
    [first, last]: Attack['active'],
    fighter: Fighter,
    scene: WorldScene<FighterStatus>,
  ): void {
    const frame = fx.toInt(graph.position(fighter.graph));
    const target = frame > first - REACH_FRAMES && frame < last ? punchTarget(fighter, scene) : null;
    runWhile(arm, fighter, target !== null);
    if (target) arm.setTarget(fighter.ik, target, 'skeleton');
  }

  function aim(fighter: Fighter, scene: WorldScene<FighterStatus>): void {
    const move = graph.current(fighter.graph);
    const { position, crouching } = opponentOf(fighter, scene);
    look.setTarget(
      fighter.ik,
      vec3.of(position.x, fx.add(position.y, crouching ? eyes.crouching : eyes.standing), position.z),
    );
    runWhile(look, fighter, !NO_LOOK_AT.has(move));
    if (move === 'jab') punch(jab, ATTACKS.jab.active, fighter, scene);
    else runWhile(jab, fighter, false);
    if (move === 'cross') punch(cross, ATTACKS.cross.active, fighter, scene);
    else runWhile(cross, fighter, false);

    // On its back, the whole body follows the slope in place of the feet.
    const floored = FLOORED.has(move);
    if (feet) runWhile(feet, fighter, !floored && move !== 'thrown');
    if (version > 1) feet?.setLocking(fighter.ik, !floored && !SKIDS.has(move));
    runWhile(lie, fighter, floored && model.rootOnFloor !== false);
    if (floored) lie.setTarget(fighter.ik, vec3.of(fx.ZERO, fx.neg(riseBehind(fighter, scene)), fx.ONE), 'skeleton');
  }

  return { stack, aim };
}
