import {
  angleToward,
  defineIkStack,
  type Fx,
  fx,
  type IkControl,
  type IkStack,
  jiggleBones,
  lookAtIk,
  plantedFeet,
  twoBoneIk,
  vec3,
  type WorldScene,
} from 'tickback';
import type { FighterGraph } from './graph.ts';
import type { FighterModel } from './models/model.ts';
import { ATTACKS } from './moves.ts';
import { type Condition, type Fighter, opponentOf } from './state.ts';

/** The frames that an arm takes to go over to IK, and to come back. */
const REACH_FRAMES = 3;
/** A punch follows its target this far up or down and no further, so a jump still clears it. */
const PUNCH_HEIGHTS = [fx.from(0.6), fx.from(1.8)] as const;
/** Nearer than this, the arm would fold up. */
const SHORTEST_PUNCH = fx.from(0.55);
const FLOORED = new Set(['knockDown', 'ko']);
/** In these the head belongs to the animation. */
const DISTRACTED = new Set([
  ...FLOORED,
  'getUp',
  'hitHigh',
  'hitBody',
  'hitLow',
  'blocked',
  'guard',
  'lowGuard',
  'victory',
]);

export interface FighterIk {
  readonly stack: IkStack;
  /** Points the stack at the opponent. It runs on each frame, between movement and hits. */
  aim(fighter: Fighter, scene: WorldScene<Condition>): void;
}

function runWhile(modifier: IkControl, fighter: Fighter, wanted: boolean): void {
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

export function fighterIk(model: FighterModel, graph: FighterGraph): FighterIk {
  const reach = { enabled: false, fade: REACH_FRAMES, lazy: true };
  const stack = defineIkStack(graph.rig.skeleton, {
    lie: lookAtIk({ bone: model.root, enabled: false, fade: 12, lazy: true }),
    feet: plantedFeet({ legs: model.legs.map((leg) => ({ ...leg, bend: [0, 0, 1] })), fade: 6, lazy: true }),
    jab: twoBoneIk({ ...model.arms.jab, bend: [0, 0, -1], ...reach }),
    cross: twoBoneIk({ ...model.arms.cross, bend: [0, 0, -1], ...reach }),
    look: lookAtIk({ bone: model.head, limit: { yaw: 1.2, pitch: 0.6 }, strength: 0.8, fade: 6, lazy: true }),
    jiggle: jiggleBones(model.jiggle),
  });
  const { lie, feet, look } = stack.modifiers;
  const [chinUp, chinForward] = model.chin.map((metres) => fx.from(metres));
  const eyes = { standing: fx.from(model.height * 0.75), crouching: fx.from(model.height * 0.55) };

  /** Brings the fist to the opponent's chin, crouching or up a slope. It never steers sideways: a side step beats it. */
  function punch(name: 'jab' | 'cross', move: string, fighter: Fighter, scene: WorldScene<Condition>): void {
    const [first, last] = ATTACKS[name].active;
    const frame = move === name ? fx.toInt(graph.position(fighter.graph)) : -1;
    const reaching = frame > first - REACH_FRAMES && frame < last;
    runWhile(stack.modifiers[name], fighter, reaching);
    if (!reaching) return;
    const head = scene.bonePosition(opponentOf(fighter, scene), model.head);
    const { x, y, z } = vec3.sub(head, fighter.position);
    const ahead = fx.mul(vec3.length(vec3.of(x, fx.ZERO, z)), fx.cos(angleToward(fighter, head)));
    const height = fx.clamp(fx.add(y, chinUp), ...PUNCH_HEIGHTS);
    const target = vec3.of(fx.ZERO, height, fx.max(fx.sub(ahead, chinForward), SHORTEST_PUNCH));
    stack.modifiers[name].setTarget(fighter.ik, target, 'skeleton');
  }

  function aim(fighter: Fighter, scene: WorldScene<Condition>): void {
    const move = graph.current(fighter.graph);
    const { position, crouching } = opponentOf(fighter, scene);
    look.setTarget(
      fighter.ik,
      vec3.of(position.x, fx.add(position.y, crouching ? eyes.crouching : eyes.standing), position.z),
    );
    runWhile(look, fighter, !DISTRACTED.has(move));
    punch('jab', move, fighter, scene);
    punch('cross', move, fighter, scene);

    // On its back, the whole body follows the slope in place of the feet.
    const floored = FLOORED.has(move);
    runWhile(feet, fighter, !floored);
    runWhile(lie, fighter, floored);
    if (floored) lie.setTarget(fighter.ik, vec3.of(fx.ZERO, fx.neg(riseBehind(fighter, scene)), fx.ONE), 'skeleton');
  }

  return { stack, aim };
}
