import { AnimationMixer } from 'three';
import { compileGraph, createPose, decodeRig, deriveRig, encodeRig, fx, type Rig, toModelSpace } from 'tickback';
import { importRig } from 'tickback/gltf';
import { everyNodeGraph, everyTrackRig } from '../support/every-node.ts';
import { canMeasureMemory, type Figures, garbageBytes, race, retainedBytes } from './measure.ts';
import { benchModel, loadBonesWithThree } from './model.ts';

const SECOND_SHARE = 0.4;

/** A step of a graph that blends two clips, and then every bone in model space. */
function ourPose(imported: Rig, [first, second]: number[], delta = fx.ONE) {
  const rig = deriveRig(imported, { clips: { a: { from: first, loop: true }, b: { from: second, loop: true } } });
  const graph = compileGraph(rig, {
    parameters: { share: SECOND_SHARE },
    root: { type: 'blend2', amount: 'share', a: 'a', b: 'b' },
  });
  const state = graph.create();
  const context = {};
  const step = graph.advance(state);
  const [local, model] = [createPose(rig.skeleton), createPose(rig.skeleton)];
  return () => {
    graph.advance(state, delta, context, step);
    graph.pose(state, local);
    toModelSpace(rig.skeleton, local, model);
  };
}

/** The same in three.js. */
async function theirPose(rig: Rig, clips: number[]) {
  const { scene: root, animations } = await loadBonesWithThree(rig);
  const mixer = new AnimationMixer(root);
  mixer
    .clipAction(animations[clips[0]])
    .setEffectiveWeight(1 - SECOND_SHARE)
    .play();
  mixer.clipAction(animations[clips[1]]).setEffectiveWeight(SECOND_SHARE).play();
  return () => {
    mixer.update(1 / 60);
    root.updateMatrixWorld();
  };
}

/** A pose of the graph of every node, in the middle of two cross-fades and a one-shot. */
function busyPose() {
  const graph = everyNodeGraph;
  const state = graph.create();
  for (const name of ['x', 'z', 'mood', 'look'] as const) graph.set(state, name, fx.from(0.3));
  graph.start(state, 'greeting');
  for (const to of ['move', 'hurt']) {
    graph.jump(state, to, fx.from(7));
    graph.advance(state, fx.from(1.3));
  }
  const pose = createPose(everyTrackRig.skeleton);
  return () => graph.pose(state, pose);
}

export default async function (): Promise<Figures> {
  const { bytes, isKnight } = benchModel();
  const started = performance.now();
  const rig = await importRig(bytes);
  const importMs = performance.now() - started;
  const wanted = isKnight ? [/^Walking_A$/, /^Running_A$/] : [/idle/i, /walk/i];
  const clips = wanted.map((pattern) => rig.clips.findIndex(({ name }) => pattern.test(name)));
  const times = race({
    ours: ourPose(rig, clips),
    betweenFrames: ourPose(rig, clips, fx.from(0.73)),
    three: await theirPose(rig, clips),
  });
  const baked = encodeRig(rig);
  return {
    'pose.speedup': { value: times.three / times.ours, unit: 'x' },
    'pose.microseconds': { value: times.ours, unit: 'µs' },
    'pose.betweenFramesMicroseconds': { value: times.betweenFrames, unit: 'µs' },
    'pose.threeMicroseconds': { value: times.three, unit: 'µs' },
    'rig.importMilliseconds': { value: importMs, unit: 'ms' },
    'rig.fileBytes': { value: baked.length, unit: 'bytes' },
    ...(canMeasureMemory && {
      'rig.bytes': { value: retainedBytes(() => decodeRig(baked), 3), unit: 'bytes' },
      'pose.everyNodeBytesAllocated': { value: garbageBytes(busyPose()), unit: 'bytes' },
    }),
  };
}
