// Judges a retargeted clip by three.js's playing of its source. The bones of each model are written out here, so that
// nothing comes from the code under test.
import { readFileSync } from 'node:fs';
import { MathUtils, type Matrix4, Quaternion, Vector3 } from 'three';
import { createPose, fx, getClip, quat, type Rig, readBone, sampleClip, toModelSpace, vec3 } from 'tickback';
import { modelPath } from '../support/models.ts';
import { copyWith } from './make-copy.ts';
import { loadInThree, playInThree, unpack } from './three-reference.ts';

export interface Subject {
  bytes(): Buffer;
  /** The joints of the left arm, right arm, left leg and right leg, and then the toes if there are any. */
  limbs: string[][];
  /** Clips that between them kick, punch, walk, jump and fall. */
  clips: string[];
  /** The way that it faces at rest, if not +z. */
  facing?: Vector3;
  /** The way that it faces in its bind pose, for one that does not rest in a T-pose. */
  bindFacing?: Vector3;
}

const sided = (arm: string, leg: string, sides = ['l', 'r']) =>
  [arm, leg].flatMap((limb) => sides.map((side) => limb.replaceAll('*', side).split(' ')));
const fighterBytes = () => readFileSync('sample-game/public/fighter.glb');
const KAYKIT = sided('upperarm.* lowerarm.* hand.*', 'upperleg.* lowerleg.* foot.* toes.*');
const MIXAMO_NAMES = {
  upperarm: 'Arm',
  lowerarm: 'ForeArm',
  hand: 'Hand',
  upperleg: 'UpLeg',
  lowerleg: 'Leg',
  foot: 'Foot',
  toes: 'ToeBase',
  hips: 'Hips',
  spine: 'Spine',
  chest: 'Spine1',
  head: 'Head',
};

function toMixamo(name: string) {
  const [part, side] = name.split('.');
  return MIXAMO_NAMES[part] ? `mixamorig:${{ l: 'Left', r: 'Right' }[side] ?? ''}${MIXAMO_NAMES[part]}` : name;
}

const FIGHTER_CLIPS = ['Kick', 'Sweep', 'Uppercut', 'Walk_Forward', 'Knock_Down'];

export const SUBJECTS: Record<string, Subject> = {
  fighter: { bytes: fighterBytes, limbs: KAYKIT, clips: FIGHTER_CLIPS },
  Mixamo: {
    bytes: () => copyWith(fighterBytes(), { rename: toMixamo, units: 100, degrees: 180 }),
    limbs: KAYKIT.map((limb) => limb.map(toMixamo)),
    clips: FIGHTER_CLIPS,
    facing: new Vector3(0, 0, -1),
  },
  KayKit: {
    bytes: () => readFileSync(modelPath('kaykit/Knight.glb')),
    limbs: KAYKIT,
    clips: ['Unarmed_Melee_Attack_Kick', 'Walking_A', 'Dodge_Left', 'Death_A'],
  },
  Quaternius: {
    bytes: () => readFileSync(modelPath('quaternius/RobotExpressive.glb')),
    limbs: sided('UpperArm.* LowerArm.* Palm2.*', 'UpperLeg.* LowerLeg.* Foot.* Foot.*_end', ['L', 'R']),
    clips: ['Punch', 'Walking', 'Jump', 'Death'],
    bindFacing: new Vector3(0, -1, 0),
  },
  GDQuest: {
    bytes: () => readFileSync(modelPath('gdquest/mannequiny.glb')),
    limbs: sided('upperarm.* lowerarm.* hand.*', 'thigh.* calf.* foot.* ball.*'),
    clips: ['fight_kick_root.001', 'fight_punch_root.001', 'run_root.001'],
  },
  vrma: {
    bytes: () => readFileSync(modelPath('vrm/test.vrma')),
    limbs: sided('*UpperArm *LowerArm *Hand', '*UpperLeg *LowerLeg *Foot *Toes', ['left', 'right']),
    clips: ['#0'],
  },
};

/** For each limb and each of its joints, where it is and how it is turned, with the body facing +z. */
type Frame = { point: Vector3; rotation: Quaternion }[][];

const Z = new Vector3(0, 0, 1);

/** A subject as three.js has it: at rest, and on each frame of any clip. */
export async function study(subject: Subject) {
  const bytes = subject.bytes();
  const { json } = unpack(bytes);
  const three = await loadInThree(bytes);
  const isJoint = (node: number) => json.nodes[node].mesh === undefined;
  const nodes = subject.limbs.map((limb) =>
    limb.map((name) => json.nodes.findIndex((node, i) => node.name === name && isJoint(i))),
  );
  const toFront = new Quaternion().setFromAxisAngle(new Vector3(0, 1, 0), subject.facing ? Math.PI : 0);
  const facingFront = (point: Vector3, rotation: Quaternion) => ({
    point: point.applyQuaternion(toFront),
    rotation: rotation.normalize().premultiply(toFront),
  });
  const read = (): Frame =>
    nodes.map((limb) =>
      limb.map((node) =>
        facingFront(
          three.objects[node].getWorldPosition(new Vector3()),
          three.objects[node].getWorldQuaternion(new Quaternion()),
        ),
      ),
    );
  const rest = read();
  // In each bone's own space, the way that is forward in a T-pose. It shows twist.
  const forwards = nodes.map((limb, i) =>
    limb.slice(0, 2).map((node, joint) => {
      if (!subject.bindFacing) return Z.clone().applyQuaternion(rest[i][joint].rotation.clone().invert());
      const { skeleton } = three.root.getObjectByProperty('isSkinnedMesh', true);
      const inverse: Matrix4 = skeleton.boneInverses[skeleton.bones.indexOf(three.objects[node])];
      return subject.bindFacing.clone().transformDirection(inverse);
    }),
  );
  const legLength = rest[2][0].point.distanceTo(rest[2][1].point) + rest[2][1].point.distanceTo(rest[2][2].point);
  const names: string[] = (json.animations ?? []).map(({ name }, i) => name ?? `#${i}`);
  const played = new Map<string, Frame[]>();
  function play(clip: string) {
    if (played.has(clip)) return played.get(clip);
    const frames: Frame[] = [];
    playInThree(three, names.indexOf(clip), () => frames.push(read()));
    return played.set(clip, frames).get(clip);
  }
  /** The same measurements of a rig that was baked for this body. */
  function playRig(rig: Rig, clip: string | number): Frame[] {
    const [local, model] = [createPose(rig.skeleton), createPose(rig.skeleton)];
    const bones = nodes.map((limb) => limb.map((node) => rig.origin.bones.findIndex((bone) => bone.node === node)));
    return Array.from({ length: fx.toInt(getClip(rig, clip).length) + 1 }, (_, frame) => {
      sampleClip(rig, getClip(rig, clip), fx.from(frame), local);
      toModelSpace(rig.skeleton, local, model);
      const readJoint = (bone: number) => {
        const { position, rotation } = readBone(model, bone);
        return facingFront(new Vector3(...vec3.toNumbers(position)), new Quaternion(...quat.toNumbers(rotation)));
      };
      return bones.map((limb, i) =>
        limb.map((bone, joint) => {
          if (bone >= 0) return readJoint(bone);
          // The end of a foot is no bone, but it goes where the foot takes it.
          const [foot, from] = [readJoint(limb[joint - 1]), rest[i][joint - 1]];
          const offset = rest[i][joint].point.clone().sub(from.point).applyQuaternion(from.rotation.clone().invert());
          return { ...foot, point: offset.applyQuaternion(foot.rotation).add(foot.point) };
        }),
      );
    });
  }
  return { bytes, names, rest, forwards, legLength, play, playRig };
}

export type Study = Awaited<ReturnType<typeof study>>;

/** How high a foot is, in legs: its ankle or its toes, whichever is nearer to its height at rest. */
function clearance({ rest, legLength }: Study, frame: Frame, leg: number) {
  const heights = frame[leg].slice(2).map(({ point }, i) => point.y - rest[leg][i + 2].point.y);
  return Math.min(...heights) / legLength;
}

const pelvisOf = (frame: Frame) => frame[2][0].point.clone().lerp(frame[3][0].point, 0.5);

/** The worst of a clip's frames. Angles are in degrees, and distances in legs. */
export function compare(source: Study, theirs: Frame[], body: Study, ours: Frame[]) {
  if (theirs.length !== ours.length) throw new Error(`${theirs.length} frames became ${ours.length}`);
  const worst = { direction: 0, twist: 0, travel: 0, lowerFoot: 0, plantedFoot: 0, stretch: 0 };
  const note = (kind: keyof typeof worst, value: number) => {
    worst[kind] = Math.max(worst[kind], value);
  };
  theirs.forEach((from, frame) => {
    const to = ours[frame];
    for (const limb of [0, 1, 2, 3]) {
      for (const joint of [0, 1]) {
        const line = (pose: Frame) => pose[limb][joint + 1].point.clone().sub(pose[limb][joint].point);
        const axis = line(from).normalize();
        const forward = ({ forwards }: Study, pose: Frame) =>
          forwards[limb][joint].clone().applyQuaternion(pose[limb][joint].rotation).projectOnPlane(axis);
        note('direction', MathUtils.radToDeg(line(to).angleTo(axis)));
        note('twist', MathUtils.radToDeg(forward(source, from).angleTo(forward(body, to))));
        note('stretch', Math.abs(line(to).length() - line(body.rest).length()) / body.legLength);
      }
    }
    const travel = ({ rest, legLength }: Study, pose: Frame) =>
      pelvisOf(pose).sub(pelvisOf(rest)).setY(0).divideScalar(legLength);
    note('travel', travel(source, from).distanceTo(travel(body, to)));
    const [wanted, got] = [
      [2, 3].map((leg) => clearance(source, from, leg)),
      [2, 3].map((leg) => clearance(body, to, leg)),
    ];
    // Where the source's foot dips under the floor, the body's may be anywhere from there up to the floor.
    const miss = (ours: number, theirs: number) => Math.abs(ours - MathUtils.clamp(ours, theirs, Math.max(0, theirs)));
    if (Math.min(...wanted) < 0.02) note('lowerFoot', miss(Math.min(...got), Math.min(...wanted)));
    for (const leg of [0, 1]) if (Math.abs(wanted[leg]) < 0.02) note('plantedFoot', miss(got[leg], wanted[leg]));
  });
  return worst;
}
