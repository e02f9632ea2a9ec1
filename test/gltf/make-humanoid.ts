// One invented body and one dance, written as the usual tools would write them. However a file names, nests, rolls and
// rests its bones, each joint is in the same place on each frame, so the right result of retargeting is known exactly.
import seedrandom from 'seedrandom';
import { Euler, MathUtils, Matrix4, Quaternion, Vector3 } from 'three';
import { createPose, fx, quat, type Rig, readBone, sampleClip, toModelSpace, vec3 } from 'tickback';
import { randomRotation } from './make-copy.ts';
import { type Channel, makeGlb } from './make-gltf.ts';

/** A part of the body: what it moves with, and where it is in a T-pose that faces +z. */
type Part = [id: string, carrier: string | null, at: number[]];

const FINGERS = ['Thumb', 'Index', 'Middle', 'Ring', 'Little'];
const JOINTS = ['Proximal', 'Intermediate', 'Distal'];
const THUMB_JOINTS = ['Metacarpal', 'Proximal', 'Distal'];

export interface Build {
  scheme?: keyof typeof SCHEMES;
  /** Default 3. */
  spines?: number;
  shoulders?: boolean;
  fingers?: boolean;
  /** Twist bones in the chain of each limb, or as leaves beside it. */
  twist?: 'chain' | 'leaf';
  /** Leaves that mark the ends of the head, the toes and the fingers. */
  ends?: boolean;
  /** Pigtails and a skirt, which look like limbs. */
  costume?: boolean;
  /** Which parts hang from the root, and not from what they move with. */
  loose?: RegExp;
  /** Hangs the thighs from the spine, the shoulders from the neck, and twist leaves one bone higher, as Biped does. */
  biped?: boolean;
  /** Degrees by which the arms hang and the elbows bend at rest. */
  rest?: [hang: number, bend: number];
  /** A seed for each bone's own axes. */
  axes?: string;
  units?: number;
  /** Puts the units in the scale of the top node, and turns that node as Blender does. */
  armature?: boolean;
  facing?: number;
  zUp?: boolean;
  /** Factors for the length of the thighs and of the shins. */
  legs?: [number, number];
  clip?: string | null;
  /** Changes the file's JSON. */
  extra?(nodeOf: (id: string) => number, ids: string[]): Record<string, unknown>;
}

function sideParts(side: string, chest: string, { shoulders = true, fingers, twist, ends, costume }: Build): Part[] {
  const parts: Part[] = [];
  const chain = (carrier: string, ...links: (false | undefined | [string, ...number[]])[]) => {
    for (const [id, x, y, z] of links.filter(Boolean) as [string, ...number[]][]) {
      parts.push([side + id, carrier, [side === 'left' ? x : -x, y, z]]);
      if (!id.endsWith('Twist') || twist === 'chain') carrier = side + id;
    }
  };
  chain(
    chest,
    shoulders && ['Shoulder', 0.05, 1.42, 0],
    ['UpperArm', 0.18, 1.42, 0],
    twist && ['UpperArmTwist', 0.32, 1.42, 0],
    ['LowerArm', 0.46, 1.42, 0],
    twist && ['LowerArmTwist', 0.59, 1.42, 0],
    ['Hand', 0.72, 1.42, 0],
  );
  chain(
    'hips',
    ['UpperLeg', 0.1, 0.92, 0],
    twist && ['UpperLegTwist', 0.1, 0.71, 0],
    ['LowerLeg', 0.1, 0.5, 0],
    twist && ['LowerLegTwist', 0.1, 0.3, 0],
    ['Foot', 0.1, 0.1, 0],
    ['Toes', 0.1, 0.02, 0.12],
    ends && ['ToesEnd', 0.1, 0.02, 0.2],
  );
  FINGERS.forEach((finger, i) => {
    const place = (joint: number) =>
      i === 0 ? [0.74 + 0.02 * joint, 1.42, 0.02 + 0.02 * joint] : [0.81 + 0.03 * joint, 1.42, 0.04 - 0.02 * i];
    const joints = [...(i === 0 ? THUMB_JOINTS : JOINTS), ...(ends ? ['End'] : [])];
    if (fingers)
      chain(`${side}Hand`, ...joints.map((joint, j): [string, ...number[]] => [finger + joint, ...place(j)]));
  });
  if (costume) {
    chain(
      'head',
      ['Hair1', 0.1, 1.7, -0.05],
      ['Hair2', 0.2, 1.45, -0.08],
      ['Hair3', 0.25, 1.2, -0.08],
      ['Hair4', 0.27, 0.95, -0.08],
    );
    chain('hips', ['Skirt1', 0.15, 0.95, 0.03], ['Skirt2', 0.2, 0.68, 0.04], ['Skirt3', 0.25, 0.42, 0.05]);
  }
  return parts;
}

function listParts(build: Build): Part[] {
  const { spines = 3, ends, legs: [thigh, shin] = [1, 1] } = build;
  const spine = Array.from(
    { length: spines },
    (_, i): Part => [`spine${i + 1}`, i ? `spine${i}` : 'hips', [0, 1.05 + (0.36 * i) / spines, 0]],
  );
  const chest = `spine${spines}`;
  const parts: Part[] = [
    ['root', null, [0, 0, 0]],
    ['hips', 'root', [0, 0.96, 0]],
    ...spine,
    ['neck', chest, [0, 1.48, 0]],
    ['head', 'neck', [0, 1.58, 0]],
    ...(ends ? [['headEnd', 'head', [0, 1.8, 0]] as Part] : []),
    ...['left', 'right'].flatMap((side) => sideParts(side, chest, build)),
  ];
  const lengthened = (y: number) =>
    y + (shin - 1) * MathUtils.clamp(y - 0.1, 0, 0.4) + (thigh - 1) * MathUtils.clamp(y - 0.5, 0, 0.42);
  return parts.map(([id, carrier, [x, y, z]]) => [id, carrier, [x, lengthened(y), z]]);
}

/** A naming scheme from its words for the trunk and the limbs, and its way to name a finger and to mark a side. */
function scheme(
  trunk: string,
  limbs: string,
  finger: (name: string, joint: number) => string,
  format: (side: string, word: string) => string,
) {
  const keys = 'hips spine neck head Shoulder UpperArm LowerArm Hand UpperLeg LowerLeg Foot Toes'.split(' ');
  const words = Object.fromEntries(`${trunk} ${limbs}`.split(' ').map((word, i) => [keys[i], word]));
  return (id: string) => {
    const [, side = '', part, count = '', suffix = ''] = /^(left|right)?(\D+?)(\d)?(Twist|End)?$/.exec(id);
    const digit = FINGERS.find((name) => part.startsWith(name));
    const joint = suffix ? 4 : (digit === 'Thumb' ? THUMB_JOINTS : JOINTS).indexOf(part.slice(digit?.length)) + 1;
    if (digit) return format(side, finger(digit, joint));
    return format(side, (words[part] ?? part) + count + (suffix && `_${suffix}`));
  };
}

const capital = (word: string) => word.slice(0, 1).toUpperCase() + word.slice(1);
const letter = (side: string) => side.slice(0, 1).toUpperCase();
const pinky = (name: string) => name.replace('Little', 'Pinky');
const humanIk = (prefix: string) =>
  scheme(
    'Hips Spine Neck Head',
    'Shoulder Arm ForeArm Hand UpLeg Leg Foot ToeBase',
    (name, joint) => `Hand${pinky(name)}${joint}`,
    (side, word) => prefix + capital(side) + word,
  );
const rigify = scheme(
  'spine spine.00 spine.008 spine.009',
  'shoulder upper_arm forearm hand thigh shin foot toe',
  (name, joint) => `${name === 'Thumb' ? '' : 'f_'}${pinky(name).toLowerCase()}.0${joint}`,
  (side, word) => `DEF-${word}${side && `.${letter(side)}`}`,
);

export const SCHEMES = {
  Mixamo: humanIk('mixamorig:'),
  'Mixamo through three.js': humanIk('mixamorig1'),
  'Ready Player Me': humanIk(''),
  Unreal: scheme(
    'pelvis spine_0 neck_01 head',
    'clavicle upperarm lowerarm hand thigh calf foot ball',
    (name, joint) => `${pinky(name).toLowerCase()}_0${joint}`,
    (side, word) => word + (side && `_${side[0]}`),
  ),
  Rigify: (id: string) => (id === 'root' ? id : rigify(id).replace(/_Twist(.*)/, '$1.001')),
  VRoid: scheme(
    'Hips Spine Neck Head',
    'Shoulder UpperArm LowerArm Hand UpperLeg LowerLeg Foot ToeBase',
    (name, joint) => name + joint,
    (side, word) => `J_Bip_${letter(side) || 'C'}_${word}`,
  ),
  Biped: scheme(
    'Pelvis Spine Neck Head',
    'Clavicle UpperArm Forearm Hand Thigh Calf Foot Toe0',
    (name, joint) => `Finger${FINGERS.indexOf(name)}${joint - 1 || ''}`,
    (side, word) => `Bip01 ${side && `${letter(side)} `}${word}`,
  ),
  Daz: scheme(
    'hip abdomen neckLower head',
    'Collar ShldrBend ForearmBend Hand ThighBend Shin Foot Toe',
    (name, joint) => pinky(name).replace('Middle', 'Mid') + joint,
    (side, word) => side.slice(0, 1) + word,
  ),
  'named for joints': scheme(
    'Hips Spine Neck Head',
    'Clavicle Shoulder Elbow Wrist Hip Knee Ankle Ball',
    (name, joint) => `${name}Finger_0${joint}`,
    (side, word) => word + (side && `_${letter(side)}`),
  ),
  meaningless: (_id: string, node: number) => `Bone.${(node * 37) % 1000}`,
};

export const FRAMES = 12;

/** How a part is turned from its carrier on a frame of the dance. The spine bends as a whole, however it is divided. */
function danceTurn(id: string, frame: number, spines: number) {
  const random = seedrandom(id.replace(/\d/, ''));
  const wave = (size: number) => size * Math.sin(random() * 7 + frame * (0.2 + random() / 3));
  if (/Twist|End|Hair|Skirt/.test(id)) return new Quaternion();
  if (id === 'root') return new Quaternion().setFromEuler(new Euler(0, frame / 10, 0));
  const size = /Arm/.test(id) ? 1 : /Foot|Toes|hips/.test(id) ? 0.2 : 0.5;
  const turn = new Quaternion().setFromEuler(new Euler(wave(size), wave(size), wave(size)));
  return id.startsWith('spine') ? new Quaternion().slerp(turn, 1 / spines) : turn;
}

function restTurn(id: string, [hang, bend]: [number, number]) {
  const sign = id.startsWith('left') ? -1 : 1;
  const [y, z] = [id.endsWith('LowerArm') ? bend : 0, id.endsWith('UpperArm') ? hang : 0];
  return new Quaternion().setFromEuler(new Euler(0, sign * MathUtils.degToRad(y), sign * MathUtils.degToRad(z)));
}

export interface Placed {
  point: Vector3;
  /** From the T-pose. */
  turn: Quaternion;
}

export function makeHumanoid(build: Build = {}) {
  const { scheme = 'Mixamo', spines = 3, units = 1, facing = 0, rest = [0, 0], clip = 'dance', loose } = build;
  const parts = listParts(build);
  const ids = parts.map(([id]) => id);
  const carriers = parts.map(([, carrier]) => ids.indexOf(carrier));
  const parents = carriers.map((carrier, node) => {
    if (build.biped && /(UpperLeg|Shoulder)$/.test(ids[node]))
      return ids.indexOf(/Leg/.test(ids[node]) ? 'spine1' : 'neck');
    if (build.biped && ids[node].endsWith('Twist')) return carriers[carrier];
    return loose?.test(ids[node]) ? 0 : carrier;
  });
  const names = ids.map((id, node) => SCHEMES[scheme](id, node));

  /** In metres, facing +z. Frame -1 is the rest pose. */
  function pose(frame: number): Placed[] {
    const placed: Placed[] = [];
    parts.forEach(([id, , at], node) => {
      const { point, turn } = placed[carriers[node]] ?? { point: new Vector3(), turn: new Quaternion() };
      const offset = new Vector3(...at).sub(new Vector3(...(parts[carriers[node]]?.[2] ?? [0, 0, 0])));
      if (frame >= 0 && node < 2)
        offset.add(node ? new Vector3(0.05, frame / 50, 0) : new Vector3(frame / 30, 0, frame / 10));
      const own = frame < 0 ? restTurn(id, rest) : danceTurn(id, frame, spines);
      placed.push({ point: offset.applyQuaternion(turn).add(point), turn: turn.clone().multiply(own) });
    });
    return placed;
  }

  const random = seedrandom(build.axes ?? '');
  const axes = ids.map(() => (build.axes ? randomRotation(random) : new Quaternion()));
  if (build.armature) axes[0].setFromEuler(new Euler(Math.PI / 2, 0, 0));
  const stage = new Quaternion().setFromEuler(new Euler(build.zUp ? Math.PI / 2 : 0, MathUtils.degToRad(facing), 0));
  function locals(frame: number) {
    const size = new Vector3().setScalar(build.armature ? 0.01 : 1);
    const matrices = pose(frame).map(({ point, turn }, node) =>
      new Matrix4().compose(
        point.applyQuaternion(stage).multiplyScalar(units),
        turn.premultiply(stage).multiply(axes[node]),
        size,
      ),
    );
    return matrices.map((matrix, node) => {
      const [position, rotation, scale] = [new Vector3(), new Quaternion(), new Vector3()];
      (matrices[parents[node]] ?? new Matrix4()).clone().invert().multiply(matrix).decompose(position, rotation, scale);
      return { translation: position.toArray(), rotation: rotation.toArray(), scale: scale.toArray() };
    });
  }

  const frames = Array.from({ length: clip === null ? 0 : FRAMES + 1 }, (_, frame) => locals(frame));
  const times = frames.map((_, frame) => frame / 60);
  const channels = ids.flatMap((_, node) =>
    ['translation', 'rotation'].map(
      (path): Channel => ({ node, path, times, values: frames.flatMap((frame) => frame[node][path]) }),
    ),
  );
  const nodes = locals(-1).map((local, node) => ({
    name: names[node],
    ...local,
    children: [...ids.keys()].filter((child) => parents[child] === node),
  }));
  const bytes = makeGlb({
    nodes,
    clips: clip === null ? [] : [{ name: clip, channels }],
    extra: build.extra?.((id) => ids.indexOf(id), ids),
  });

  /** What `pose` gives, as a rig of this body plays it. `degrees` is how far the import turned it. */
  function poseOf(rig: Rig, played: string | number, frame: number, degrees = 0): Placed[] {
    const [local, model] = [createPose(rig.skeleton), createPose(rig.skeleton)];
    sampleClip(rig, played, fx.from(frame), local);
    toModelSpace(rig.skeleton, local, model);
    const back = new Quaternion().setFromEuler(new Euler(0, -MathUtils.degToRad(facing + degrees), 0));
    return ids.map((_, node) => {
      const { position, rotation } = readBone(
        model,
        rig.origin.bones.findIndex((bone) => bone.node === node),
      );
      return {
        point: new Vector3(...vec3.toNumbers(position)).applyQuaternion(back).divideScalar(units * rig.origin.scale),
        turn: new Quaternion(...quat.toNumbers(rotation))
          .normalize()
          .premultiply(back)
          .multiply(axes[node].clone().invert()),
      };
    });
  }
  return { bytes, ids, names, pose, poseOf };
}

export type Made = ReturnType<typeof makeHumanoid>;

/** How far a rig's clip is from the dance: the worst joint in metres, and the worst turn in degrees. */
export function errorOfDance(body: Made, rig: Rig, clip: string | number, only = /./, degrees = 0) {
  const worst = { metres: 0, degrees: 0 };
  for (let frame = 0; frame <= FRAMES; frame += 3) {
    const [wanted, got] = [body.pose(frame), body.poseOf(rig, clip, frame, degrees)];
    body.ids.forEach((id, node) => {
      if (!only.test(id)) return;
      worst.metres = Math.max(worst.metres, wanted[node].point.distanceTo(got[node].point));
      if (!id.endsWith('Twist'))
        worst.degrees = Math.max(worst.degrees, MathUtils.radToDeg(wanted[node].turn.angleTo(got[node].turn)));
    });
  }
  return worst;
}
