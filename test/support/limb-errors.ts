import seedrandom from 'seedrandom';
import { Vector3 } from 'three';
import {
  boneIndex,
  boneSet,
  createPose,
  defineIkStack,
  type Fx,
  fabrikIk,
  type Rig,
  sampleClip,
  twoBoneIk,
  vec3,
} from 'tickback';
import { floatPosition } from './float-pose.ts';

// The Knight and the project's fighter name their bones alike.
const LIMBS = ['l', 'r'].flatMap((side) => [
  { root: `upperarm.${side}`, middle: `lowerarm.${side}`, tip: `hand.${side}` },
  { root: `upperleg.${side}`, middle: `lowerleg.${side}`, tip: `foot.${side}` },
]);

/**
 * The worst distance, in millimetres, from the tip to `count` seeded targets that cover each limb's whole reach, from
 * random frames of the rig's clips, with and without a pole. It is measured with floating-point forward kinematics.
 */
export function worstLimbErrorMm(rig: Rig, solver: 'twoBone' | 'fabrik', count: number): number {
  const { skeleton } = rig;
  const random = seedrandom(solver);
  const direction = () => new Vector3().setFromSphericalCoords(1, Math.acos(2 * random() - 1), 2 * Math.PI * random());
  const [local, model] = [createPose(skeleton), createPose(skeleton)];
  const at = (bone: string | number) => floatPosition(skeleton, local, boneIndex(skeleton, bone));
  let worst = 0;
  for (const limb of LIMBS) {
    const stack = defineIkStack(skeleton, {
      ik: solver === 'twoBone' ? twoBoneIk(limb) : fabrikIk({ root: limb.root, tip: limb.tip }),
    });
    const state = stack.createState();
    const bones = boneSet(skeleton, [limb.tip]);
    const joints =
      solver === 'twoBone' ? Object.values(limb) : [...bones].filter((bone) => bone >= boneIndex(skeleton, limb.root));
    for (let i = 0; i < count / LIMBS.length; i++) {
      const clip = rig.clips[Math.floor(random() * rig.clips.length)];
      sampleClip(rig, clip, Math.floor(random() * clip.length) as Fx, local, bones);
      const points = joints.map(at);
      const lengths = points.slice(1).map((point, k) => point.distanceTo(points[k]));
      const longest = lengths.reduce((a, b) => a + b);
      const shortest = Math.max(0, 2 * Math.max(...lengths) - longest);
      const target = direction()
        .multiplyScalar(shortest + random() * (longest - shortest))
        .add(points[0]);
      stack.modifiers.ik.setTarget(state, vec3.from(...target.toArray()));
      if (i % 2) stack.modifiers.ik.setPole(state, vec3.from(...direction().add(points[0]).toArray()));
      else stack.modifiers.ik.clearPole(state);
      stack.advance(state, local, model, undefined, bones);
      worst = Math.max(worst, at(limb.tip).distanceTo(target));
    }
  }
  return worst * 1000;
}
