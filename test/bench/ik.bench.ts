import seedrandom from 'seedrandom';
import { Bone, type Object3D, type SkinnedMesh, Vector3 } from 'three';
import { CCDIKSolver } from 'three/addons/animation/CCDIKSolver.js';
import {
  boneIndex,
  boneSet,
  ccdIk,
  compileGraph,
  createPose,
  defineIkStack,
  deriveRig,
  fabrikIk,
  fx,
  heldHand,
  jiggleBones,
  lookAtIk,
  plantedFeet,
  poseOverride,
  quat,
  type Rig,
  transform,
  twoBoneIk,
  vec3,
} from 'tickback';
import { importRig } from 'tickback/gltf';
import { slopeAndStep } from '../support/every-solver.ts';
import { floatPosition } from '../support/float-pose.ts';
import { worstLimbErrorMm } from '../support/limb-errors.ts';
import { canMeasureMemory, type Figures, garbageBytes, quantile, race } from './measure.ts';
import { benchModel, loadWithThree } from './model.ts';

const ITERATIONS = 10;
const TARGETS = 256;
/** Enough for the engine to compile the functions that run only once a pose. */
const WARM_UP_POSES = 20_000;
const arm = (side: string) => ({ root: `upperarm.${side}`, middle: `lowerarm.${side}`, tip: `hand.${side}` });
const leg = (side: string) => ({ root: `upperleg.${side}`, middle: `lowerleg.${side}`, tip: `foot.${side}` });

/** The left arm from its end up, and seeded targets within its reach. */
function ccdWork({ skeleton }: Rig) {
  const [root, tip] = ['upperarm.l', 'handslot.l'].map((name) => boneIndex(skeleton, name));
  const joints = [...boneSet(skeleton, [tip])].filter((bone) => bone >= root && bone !== tip).reverse();
  const shoulder = floatPosition(skeleton, skeleton.rest, root);
  const reach = floatPosition(skeleton, skeleton.rest, tip).distanceTo(shoulder);
  const random = seedrandom('ccd');
  const targets = Array.from({ length: TARGETS }, () =>
    new Vector3()
      .setFromSphericalCoords(reach * (0.3 + 0.7 * random()), Math.acos(2 * random() - 1), 2 * Math.PI * random())
      .add(shoulder),
  );
  return { joints, tip, targets };
}

/** Each solve starts from the rest pose, runs every iteration, and leaves the arm in model space. */
function ourCcd({ skeleton }: Rig, { joints, tip, targets }: ReturnType<typeof ccdWork>) {
  const stack = defineIkStack(skeleton, {
    arm: ccdIk({ joints, tip, iterations: ITERATIONS, highQuality: false, tolerance: 0, lazy: true }),
  });
  const state = stack.createState();
  const [local, model] = [createPose(skeleton), createPose(skeleton)];
  const bones = boneSet(skeleton, [tip]);
  const points = targets.map((target) => vec3.from(...target.toArray()));
  let next = 0;
  const solve = () => {
    local.set(skeleton.rest);
    stack.modifiers.arm.setTarget(state, points[next++ % TARGETS]);
    stack.apply(state, local, model, undefined, bones);
  };
  return { solve, end: () => floatPosition(skeleton, local, tip) };
}

/** The same in three.js, with whatever hangs from the arm taken off, so that it updates no other matrices. */
async function theirCcd(rig: Rig, { joints, tip, targets }: ReturnType<typeof ccdWork>) {
  const { scene, parser } = await loadWithThree(benchModel().bytes);
  const nodes: Object3D[] = await parser.getDependencies('node');
  const chain = [tip, ...joints].map((bone) => nodes[rig.origin?.bones[bone].node ?? -1]);
  for (const bone of chain) bone.remove(...bone.children.filter((child) => !chain.includes(child)));
  scene.updateMatrixWorld();
  const target = new Bone();
  const rest = chain.map((bone) => bone.quaternion.clone());
  const links = joints.map((_, i) => ({ index: i + 1 }));
  const mesh = { skeleton: { bones: [...chain, target] } } as SkinnedMesh;
  const solver = new CCDIKSolver(mesh, [{ effector: 0, target: chain.length, links, iteration: ITERATIONS }]);
  let next = 0;
  const solve = () => {
    for (let i = 1; i < chain.length; i++) chain[i].quaternion.copy(rest[i]);
    chain[chain.length - 1].updateMatrixWorld(true);
    target.matrixWorld.setPosition(targets[next++ % TARGETS]);
    solver.update();
  };
  return { solve, end: () => new Vector3().setFromMatrixPosition(chain[0].matrixWorld) };
}

/** A step and a whole pose of a blending graph with every built-in solver, on a slope, as targets and switches change. */
function poseWithEverySolver(imported: Rig) {
  const rig = deriveRig(imported, { clips: { a: { from: 0, loop: true }, b: { from: 1, loop: true } } });
  const graph = compileGraph(rig, {
    parameters: { share: 0.4 },
    root: { type: 'blend2', amount: 'share', a: 'a', b: 'b' },
  });
  const stack = defineIkStack(rig.skeleton, {
    lean: poseOverride({ bone: 'spine', strength: 0.3 }),
    feet: plantedFeet({ legs: [leg('l'), leg('r')] }),
    punch: twoBoneIk({ ...arm('r'), pole: [-1, 0, -1], roll: [0.1, 0.1], fade: 4 }),
    hold: heldHand({ ...arm('l'), object: { bone: 'hand.r' }, grip: { rotation: [0, 0, 0, 1] } }),
    look: lookAtIk({ bone: 'head', limit: 1 }),
    kick: fabrikIk({ root: 'upperleg.l', tip: 'toes.l' }),
    point: ccdIk({ joints: [{ bone: 'lowerleg.r', axis: 'x', limit: [0, 2] }, 'upperleg.r'] }),
    sway: jiggleBones({
      root: 'upperarm.l',
      tip: 'hand.l',
      ground: true,
      colliders: [{ bone: 'hips', to: [0, 0.5, 0], radius: 0.2 }],
    }),
  });
  const { lean, punch, look, kick, point } = stack.modifiers;
  const aimed = [punch, look, kick, point];
  const [playheads, state] = [graph.create(), stack.createState()];
  const [local, model] = [createPose(rig.skeleton), createPose(rig.skeleton)];
  const scene = { placement: transform.of(vec3.zero(), quat.fromYaw(fx.ONE)), ground: slopeAndStep };
  const points = Array.from({ length: TARGETS }, (_, i) =>
    vec3.from(0.6 * Math.sin(i / 7), 0.8 + 0.5 * Math.sin(i / 11), 0.5 * Math.cos(i / 5)),
  );
  lean.set(state, transform.of(vec3.from(0, 0.6, 0)), 'world');
  const graphStep = graph.advance(playheads);
  let frame = 0;
  const pose = () => {
    frame = (frame + 1) % TARGETS;
    for (let i = 0; i < aimed.length; i++) aimed[i].setTarget(state, points[frame]);
    if (frame % 32 < 16) punch.start(state);
    else punch.stop(state);
    scene.placement.position.x = points[frame].x;
    graph.advance(playheads, fx.ONE, undefined, graphStep);
    graph.pose(playheads, local, stack.bonesToAdvance(state));
    stack.advance(state, local, model, scene);
    graph.pose(playheads, local);
    stack.apply(state, local, model, scene.placement);
  };
  for (let i = 0; i < WARM_UP_POSES; i++) pose();
  return pose;
}

export default async function (): Promise<Figures> {
  const rig = await importRig(benchModel().bytes);
  const work = ccdWork(rig);
  const [ours, theirs] = [ourCcd(rig, work), await theirCcd(rig, work)];
  const differences = work.targets.map(() => {
    ours.solve();
    theirs.solve();
    return ours.end().distanceTo(theirs.end()) * 1000;
  });
  const times = race({ ours: ours.solve, three: theirs.solve }, 900);
  return {
    'ik.speedup': { value: times.three / times.ours, unit: 'x' },
    'ik.microseconds': { value: times.ours, unit: 'µs' },
    'ik.threeMicroseconds': { value: times.three, unit: 'µs' },
    'ik.differenceFromThreeMm': { value: quantile(differences, 1), unit: 'mm' },
    ...(canMeasureMemory && {
      'pose.bytesAllocated': { value: garbageBytes(poseWithEverySolver(rig)), unit: 'bytes' },
    }),
    'ik.twoBoneErrorMm': { value: worstLimbErrorMm(rig, 'twoBone', 10_000), unit: 'mm' },
    'ik.fabrikErrorMm': { value: worstLimbErrorMm(rig, 'fabrik', 10_000), unit: 'mm' },
  };
}
