import {
  attachmentTransform,
  type BoneDefinition,
  ccdIk,
  createPose,
  customModifier,
  defineIkStack,
  defineSkeleton,
  drivenAttachment,
  type Fx,
  fabrikIk,
  fx,
  heldHand,
  type IkGround,
  type IkState,
  jiggleBones,
  lookAtIk,
  type Pose,
  plantedFeet,
  poseOverride,
  quat,
  type Random,
  readBone,
  transform,
  twoBoneIk,
  type Vec3,
  vec3,
  writeBone,
} from 'tickback';

const limbs = (side: string, x: number): BoneDefinition[] => [
  { name: `arm.${side}`, parent: 'chest', position: [0.2 * x, 0.2, 0] },
  { name: `forearm.${side}`, parent: `arm.${side}`, position: [0.3 * x, 0, -0.02] },
  { name: `wrist.${side}`, parent: `forearm.${side}`, position: [0.25 * x, 0, 0.02] },
  { name: `hand.${side}`, parent: `wrist.${side}`, position: [0.05 * x, 0, 0] },
  { name: `thigh.${side}`, parent: 'hips', position: [0.1 * x, -0.05, 0] },
  { name: `shin.${side}`, parent: `thigh.${side}`, position: [0, -0.42, 0.06] },
  { name: `foot.${side}`, parent: `shin.${side}`, position: [0, -0.42, -0.06] },
];

const chain = (name: string, parent: string, first: [number, number, number], step: [number, number, number]) =>
  [0, 1, 2, 3, 4].map(
    (i): BoneDefinition => ({ name: name + i, parent: i ? name + (i - 1) : parent, position: i ? step : first }),
  );

/** A figure in a T pose, the same on both sides, with a ponytail, a tail and an antenna. */
export const figure = defineSkeleton([
  { name: 'root' },
  { name: 'hips', parent: 'root', position: [0, 0.97, 0] },
  { name: 'chest', parent: 'hips', position: [0, 0.3, 0] },
  { name: 'head', parent: 'chest', position: [0, 0.35, 0] },
  { name: 'prop', parent: 'chest', position: [0, 0, 0.3] },
  ...limbs('l', 1),
  ...limbs('r', -1),
  ...chain('hair', 'head', [0, 0.1, -0.15], [0, -0.08, -0.06]),
  ...chain('tail', 'hips', [0, 0, -0.1], [0, 0, -0.2]),
  ...chain('antenna', 'head', [0, 0.15, 0], [0, 0.1, 0]),
]);

export const leg = (side: string) => ({ root: `thigh.${side}`, middle: `shin.${side}`, tip: `foot.${side}` });
export const arm = (side: string) => ({ root: `arm.${side}`, middle: `forearm.${side}`, tip: `hand.${side}` });
const propGrip = { bone: 'prop', position: [0, 0.05, 0] } as const;

/** A stack with every kind of modifier. */
export const everySolver = defineIkStack(figure, {
  crouch: poseOverride({ bone: 'hips', strength: 0.5 }),
  lean: customModifier({
    id: 'lean@1',
    writes: ['chest'],
    values: { angle: 0, wanted: 0 },
    advance: (step) => step.set('angle', fx.moveToward(step.get('angle'), step.get('wanted'), fx.from(0.02))),
    apply: (pose) => pose.setBone('chest', { rotation: quat.fromAxisAngle(vec3.from(1, 0, 0), pose.get('angle')) }),
  }),
  feet: plantedFeet({ legs: [leg('l'), leg('r')] }),
  prop: drivenAttachment({ ...propGrip, fade: 4 }),
  punch: twoBoneIk({ ...arm('r'), pole: [-0.6, 0.8, -0.5], roll: [0.1, -0.2], soften: 0.05, fade: 3 }),
  hold: heldHand({ ...arm('l'), object: propGrip, grip: { position: [0.1, 0, 0], rotation: [0, 1, 0, 1] } }),
  look: lookAtIk({ bone: 'head', limit: { yaw: 1.2, pitch: [-0.5, 0.8] }, lazy: true }),
  tail: fabrikIk({ root: 'tail0', tip: 'tail4', magnet: [0, 2, -0.5] }),
  antenna: ccdIk({
    joints: [
      { bone: 'antenna0', axis: 'y', limit: [2.5, 3.5], invert: true },
      { bone: 'antenna1', axis: 'x', limit: [-0.6, 0.6] },
      { bone: 'antenna2', axis: 'x' },
      'antenna3',
    ],
  }),
  hair: jiggleBones({
    root: 'hair0',
    gravity: [0, -0.0027, 0],
    ground: true,
    joints: [{ bone: 'hair3', mass: 2 }],
    colliders: [
      { bone: 'head', radius: 0.12 },
      { bone: 'chest', to: [0, 0.2, 0], radius: 0.15 },
    ],
  }),
});

/** A slope of 1 in 4 along x, with a step of 15 cm up where z is positive. */
export const slopeAndStep: IkGround = {
  groundAt(x, z, top, bottom, hit) {
    hit.height = (((x / 4) | 0) + (z > 0 ? 9830 : 0)) as Fx;
    hit.normal.x = -15895 as Fx;
    hit.normal.y = 63579 as Fx;
    hit.normal.z = fx.ZERO;
    return hit.height <= top && hit.height >= bottom;
  },
};

export type EverySolverState = { ik: IkState; position: Vec3; yaw: Fx; target: Vec3; grip: Vec3 };
export type EverySolverInput = { x: Fx; z: Fx; punch: boolean };

export function createEverySolverState(): EverySolverState {
  return {
    ik: everySolver.createState(),
    position: vec3.zero(),
    yaw: fx.ZERO,
    target: vec3.from(0, 1.4, 0.4),
    grip: vec3.zero(),
  };
}

export const placementOf = ({ position, yaw }: EverySolverState) => transform.of(position, quat.fromYaw(yaw));

/** Stands in for a graph: the rest pose, with the left leg swinging as the figure walks. */
export function animateFigure({ position }: EverySolverState, local: Pose): Pose {
  local.set(figure.rest);
  const thigh = figure.names.indexOf('thigh.l');
  const swing = fx.mul(fx.sin(fx.mul(fx.add(position.x, position.z), fx.from(4))), fx.HALF);
  writeBone(local, thigh, { ...readBone(local, thigh), rotation: quat.fromAxisAngle(vec3.from(1, 0, 0), swing) });
  return local;
}

/** Walks the figure, and sets targets and switches at random. */
export function steerEverySolver(state: EverySolverState, input: EverySolverInput, random: Random): void {
  const { ik, position } = state;
  const { crouch, lean, prop, punch, look, tail, antenna } = everySolver.modifiers;
  const jitter = () => random.range(fx.from(-0.06), fx.from(0.06));
  const rarely = () => random.int(0, 49) === 0;
  position.x = fx.add(position.x, fx.mul(input.x, fx.from(0.04)));
  position.z = rarely() && rarely() ? fx.neg(position.z) : fx.add(position.z, fx.mul(input.z, fx.from(0.04)));
  const hit = { height: fx.ZERO, normal: vec3.zero() };
  slopeAndStep.groundAt(position.x, position.z, fx.MAX, fx.MIN, hit);
  position.y = hit.height;
  state.yaw = fx.wrapAngle(fx.add(state.yaw, fx.mul(input.x, fx.from(0.05))));
  const chest = vec3.from(0, 1.4, 0);
  const wander = vec3.add(vec3.sub(state.target, chest), vec3.of(jitter(), jitter(), jitter()));
  state.target = vec3.add(chest, vec3.clampLength(wander, fx.ONE));
  const inWorld = vec3.add(position, state.target);
  punch.setTarget(ik, inWorld, 'world', input.z > 0 ? quat.fromYaw(state.yaw) : undefined);
  look.setTarget(ik, inWorld);
  tail.setTarget(ik, vec3.sub(state.target, vec3.from(0, 0.4, 0.3)), 'skeleton', quat.fromYaw(state.yaw));
  antenna.setTarget(ik, vec3.add(state.target, vec3.from(0, 0.5, 0)), 'skeleton');
  lean.set(ik, 'wanted', fx.mul(input.z, fx.from(0.3)));
  if (input.punch) punch.start(ik);
  else punch.stop(ik);
  if (rarely()) prop.setTarget(ik, vec3.of(jitter(), fx.from(1.3), fx.from(0.3)), 'skeleton', quat.fromYaw(jitter()));
  if (rarely()) prop.clearTarget(ik);
  if (rarely()) crouch.set(ik, { position: vec3.from(0, 0.7, 0), scale: vec3.from(1.1, 1.1, 1.1) }, 'skeleton');
  if (rarely()) crouch.runOnce(ik);
  if (rarely()) crouch.start(ik);
  if (rarely()) tail.setStrength(ik, random.range(fx.ZERO, fx.ONE));
  if (rarely()) everySolver.setStrength(ik, random.range(fx.HALF, fx.from(1.5)));
}

const local = createPose(figure);
const model = createPose(figure);

/** One step of a game. `state` may be a draft. */
export function stepEverySolver(state: EverySolverState, input: EverySolverInput, random: Random): void {
  steerEverySolver(state, input, random);
  const placement = placementOf(state);
  everySolver.advance(
    state.ik,
    animateFigure(state, local),
    model,
    { placement, ground: slopeAndStep },
    figure.allBones,
  );
  state.grip = attachmentTransform(propGrip, { skeleton: figure, model, placement }).position;
}

/** The model pose of a state, as a renderer would ask for it. */
export function poseEverySolver(state: EverySolverState, out: Pose = createPose(figure)): Pose {
  everySolver.apply(state.ik, animateFigure(state, local), out, placementOf(state));
  return out;
}
