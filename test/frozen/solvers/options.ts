import {
  ccdIk,
  convertPoint,
  convertTransform,
  createPose,
  customModifier,
  defineIkStack,
  drivenAttachment,
  fabrikIk,
  fx,
  heldHand,
  type IkState,
  jiggleBones,
  lookAtIk,
  type Pose,
  plantedFeet,
  poseOverride,
  quat,
  type Random,
  type Transform,
  transform,
  twoBoneIk,
  type Vec3,
  vec3,
} from 'tickback';
import { animateFigure, arm, type EverySolverState, figure, leg, placementOf, slopeAndStep } from './figure.ts';

/** The options and calls that the other stack leaves out. */
export const options = defineIkStack(figure, {
  shift: poseOverride({ bone: 'chest', fade: 5 }),
  feet: plantedFeet({
    legs: [{ ...leg('l'), bend: [0, 0, 1] }, leg('r')],
    pelvis: 'hips',
    maxStep: 0.3,
    maxTilt: 0.15,
    speed: 0.01,
    strength: 0.8,
  }),
  kick: twoBoneIk({ root: 'thigh.r', middle: 'shin.r', tipOffset: [0, -0.4, 0], lengths: [0.42, 0.35], strength: 0.7 }),
  reach: twoBoneIk({ root: 'arm.r', middle: 'forearm.r', bend: [0, 0, -1], tolerance: 0.01 }),
  hold: heldHand({ ...arm('l'), pole: [0.5, 0.5, -1], grip: { position: [0, 0.05, 0] } }),
  tail: fabrikIk({
    root: 'tail0',
    tip: 'tail4',
    tipOffset: [0, 0, -0.1],
    bend: [0, 1, 0],
    iterations: 3,
    minDistance: 0.002,
    overrideTipRotation: false,
  }),
  antenna: ccdIk({
    joints: [
      { bone: 'antenna3', axis: [1, 0, 1], limit: [-1, 0.5], limitFrom: 'parent' },
      { bone: 'antenna1', axis: '-z', limit: [-0.2, 0.2], invert: true },
      'antenna0',
    ],
    tip: 'antenna4',
    tipOffset: [0, 0.05, 0],
    iterations: 4,
    highQuality: false,
    strength: 0.9,
  }),
  glance: lookAtIk({ bone: 'head', limit: 0.9, roll: 0.2, fade: 6 }),
  point: lookAtIk({ bone: 'hand.r', axis: '-x', strength: 0.6 }),
  carry: drivenAttachment({ bone: 'prop', rotation: [0.3, 0, 0, 1], strength: 0.75 }),
  nod: ccdIk({ joints: [{ bone: 'head', axis: 'x', limit: [-0.3, 0.3] }], tip: 'antenna0', lazy: true }),
  flick: twoBoneIk({ root: 'wrist.l', middle: 'hand.l', lengths: [0.05, 0.1], bend: [0, 1, 0] }),
  follow: customModifier({
    id: 'follow@1',
    reads: ['head'],
    writes: ['hand.l'],
    values: { floor: 0 },
    advance(step) {
      const { x, y, z } = step.bone('head', 'world').position;
      const hit = { height: fx.ZERO, normal: vec3.zero() };
      if (step.ground?.groundAt(x, z, y, fx.MIN, hit)) step.set('floor', fx.sub(y, hit.height));
    },
    apply(pose) {
      const target = pose.target();
      if (!target) return false;
      const position = vec3.lerp(
        pose.bone('hand.l', 'skeleton').position,
        target,
        fx.div(pose.get('floor'), fx.from(20)),
      );
      pose.setBone('hand.l', { position, rotation: pose.bone('head', 'skeleton').rotation }, 'skeleton');
      pose.setBone('hand.l', { scale: vec3.scale(pose.bone('hand.l', 'local').scale, fx.add(fx.ONE, pose.strength)) });
      return true;
    },
    strength: 0.5,
  }),
  hair: jiggleBones({
    root: 'hair1',
    tip: 'hair4',
    tipOffset: [0, -1.3, 0],
    stiffness: 0.03,
    damping: 0.05,
    maxAngle: 0.7,
    radius: 0.03,
    ground: true,
    gravity: [0, -0.004, 0],
    teleportDistance: 0.5,
    colliders: [
      { position: [0, 0.6, -0.5], radius: 0.4 },
      { position: [-3, 0.5, 0.6], to: [3, 0.5, 0.6], radius: 0.2 },
      { bone: 'hips', position: [0, 0, -0.3], to: [0, 0.4, -0.3], radius: 0.12 },
    ],
  }),
});

/** Larger than life, and mirrored on every other stretch of the ground. */
function placed(walker: EverySolverState): Transform {
  const { position, rotation } = placementOf(walker);
  return transform.of(position, rotation, vec3.from(walker.position.x < 0 ? -1.25 : 1.25, 1.25, 1.25));
}

/** A point that circles a place, near and far, so that it passes behind each limb, along it and out of its reach. */
function orbit(centre: Vec3, frame: number, radius: number): Vec3 {
  const angle = (speed: number) => fx.mul(fx.from(frame), fx.from(speed));
  const level = fx.cos(angle(0.017));
  const direction = vec3.of(
    fx.mul(fx.sin(angle(0.05)), level),
    fx.sin(angle(0.017)),
    fx.mul(fx.cos(angle(0.05)), level),
  );
  return vec3.add(centre, vec3.scale(direction, fx.mul(fx.from(radius), fx.abs(fx.sin(angle(0.007))))));
}

export function stepOptions(ik: IkState, walker: EverySolverState, frame: number, random: Random) {
  const { shift, feet, kick, reach, hold, tail, antenna, glance, point, carry, follow, hair, nod, flick } =
    options.modifiers;
  const placement = placed(walker);
  const around = (x: number, y: number, z: number, radius: number) => orbit(vec3.from(x, y, z), frame, radius);
  const inWorld = (at: Vec3) => transform.apply(placement, at);
  const turned = quat.fromAxisAngle(vec3.normalize(around(0, 0.1, 0, 1)), fx.from(0.6));
  kick.setTarget(ik, around(-0.1, 0.9, 0, 1), 'skeleton');
  reach.setTarget(ik, inWorld(around(-0.2, 1.47, 0, 0.7)));
  hold.setTarget(ik, inWorld(around(0.2, 1.47, 0, 0.75)), 'world', turned);
  tail.setTarget(ik, around(0, 0.97, -0.1, 1.1), 'skeleton', turned);
  antenna.setTarget(ik, around(0, 1.8, 0, 0.5), 'skeleton');
  for (const modifier of [glance, point, follow, nod, flick]) modifier.setTarget(ik, inWorld(around(0, 1.62, 0, 2)));
  carry.setTarget(ik, inWorld(around(0, 1.3, 0.3, 0.3)), 'world', frame % 200 < 100 ? turned : undefined);
  const all = [shift, feet, kick, reach, hold, tail, antenna, glance, carry, hair];
  const surprises = [
    () => shift.set(ik, { rotation: turned }),
    () =>
      shift.set(
        ik,
        { position: inWorld(vec3.from(0, 1.2, 0.1)), rotation: placement.rotation, scale: placement.scale },
        'world',
      ),
    () => shift.clear(ik),
    () => shift.clear(ik),
    () => random.pick([reach, tail]).setPole(ik, inWorld(around(0, 1, -1, 1))),
    () => random.pick([kick, hold]).setPole(ik, around(0, 1, 1, 1), 'skeleton'),
    () => random.pick([kick, reach, hold, tail]).clearPole(ik),
    () => random.pick([kick, reach, hold, tail]).clearPole(ik),
    () => random.pick(all).stop(ik),
    () => random.pick(all).reset(ik),
    () => random.pick(all).runOnce(ik),
    () => random.pick(all).setStrength(ik, random.pick([fx.HALF, fx.ONE, fx.ONE])),
    () => all.forEach((modifier) => void modifier.start(ik)),
    () => follow.clearTarget(ik),
  ];
  surprises[random.int(0, surprises.length * 10)]?.();
  options.setEnabled(ik, frame % 300 < 295);
  const [local, model] = [animateFigure(walker, createPose(figure)), createPose(figure)];
  options.advance(ik, local, model, { placement, ground: slopeAndStep, grounded: frame % 150 < 130 }, figure.allBones);
  const posed = { skeleton: figure, model, placement };
  return {
    reached: [...all, follow].map((modifier) => modifier.reached(ik)),
    fist: convertPoint(vec3.from(0.05, 0, 0), { bone: 'hand.r' }, 'world', posed),
    origin: convertTransform(transform.of(), 'world', { bone: 'head' }, posed),
    prop: convertTransform(transform.of(), { bone: 'prop' }, 'skeleton', posed),
  };
}

export function poseOptions(ik: IkState, walker: EverySolverState): Pose[] {
  const [local, model] = [animateFigure(walker, createPose(figure)), createPose(figure)];
  options.apply(ik, local, model, placed(walker));
  return [local, model];
}
