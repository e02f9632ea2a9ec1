import {
  type Accessor,
  Document,
  type GLTF,
  type Material,
  type Node,
  NodeIO,
  type Primitive,
  type TypedArray,
} from '@gltf-transform/core';
import { Color, Matrix4, type Quaternion, Vector3 } from 'three';
import { body } from './body.ts';
import { buildGeometry, type Geometry } from './geometry.ts';
import { face, head } from './head.ts';
import type { Motion } from './keyframes.ts';
import { KICKS } from './kicks.ts';
import { movement } from './movement.ts';
import { DEFAULT_TEAM_COLOUR } from './palette.ts';
import { solve } from './posing.ts';
import { PUNCHES } from './punches.ts';
import { REACTIONS } from './reactions.ts';
import { steps } from './shapes.ts';
import { BONES, boneIndex, restPosition } from './skeleton.ts';
import { SWINGS } from './swings.ts';
import { THROWS } from './throws.ts';
import { type Part, wardrobe } from './wardrobe.ts';

interface Model {
  document: Document;
  joints: Node[];
  plain: Material;
  team: Material;
}

/** Rounds to 1/65536, which hides last-digit differences in Math.sin between machines, and drops -0. */
export function floats(values: readonly number[]): Float32Array<ArrayBuffer> {
  return Float32Array.from(values, (value) => Math.round(value * 65536) / 65536 + 0);
}

function accessor({ document }: Model, type: GLTF.AccessorType, array: TypedArray): Accessor {
  return document.createAccessor().setType(type).setArray(array).setBuffer(document.getRoot().listBuffers()[0]);
}

function createModel(): Model {
  const document = new Document();
  document.getRoot().getAsset().generator = 'Tickback';
  document.createBuffer();
  const scene = document.createScene('Fighter');
  document.getRoot().setDefaultScene(scene);
  const joints: Node[] = [];
  for (const { name, parent, at } of BONES) {
    const offset = new Vector3(...at).sub(new Vector3(...restPosition(parent ?? name)));
    const joint = document
      .createNode(name)
      .setTranslation(offset.multiplyScalar(1000).round().divideScalar(1000).toArray());
    (parent ? joints[boneIndex(parent)] : scene).addChild(joint);
    joints.push(joint);
  }
  const material = (name: string): Material =>
    document.createMaterial(name).setMetallicFactor(0).setRoughnessFactor(0.7).setDoubleSided(true);
  const [r, g, b] = floats(new Color(DEFAULT_TEAM_COLOUR).toArray());
  const model = { document, joints, plain: material('Plain'), team: material('Team').setBaseColorFactor([r, g, b, 1]) };
  const inverseBinds = BONES.flatMap(({ at }) => new Matrix4().makeTranslation(new Vector3(...at).negate()).toArray());
  const skin = document.createSkin('Fighter').setInverseBindMatrices(accessor(model, 'MAT4', floats(inverseBinds)));
  for (const joint of joints) skin.addJoint(joint);
  return model;
}

function primitive(model: Model, geometry: Geometry, material: Material): Primitive {
  const bytes = (values: number[]): Accessor => accessor(model, 'VEC4', Uint8Array.from(values));
  const result = model.document
    .createPrimitive()
    .setMaterial(material)
    .setIndices(accessor(model, 'SCALAR', Uint16Array.from(geometry.indices)))
    .setAttribute('POSITION', accessor(model, 'VEC3', floats(geometry.positions)))
    .setAttribute('NORMAL', accessor(model, 'VEC3', floats(geometry.normals)))
    .setAttribute('COLOR_0', bytes(geometry.colours).setNormalized(true));
  if (geometry.joints.length === 0) return result;
  return result
    .setAttribute('JOINTS_0', bytes(geometry.joints))
    .setAttribute('WEIGHTS_0', bytes(geometry.weights).setNormalized(true));
}

function addPart(model: Model, { name, bone, shapes }: Part): Node {
  const { document } = model;
  const mesh = document.createMesh(name);
  for (const material of [model.plain, model.team]) {
    const painted = shapes.filter(({ paint }) => (typeof paint === 'number') === (material === model.plain));
    if (painted.length > 0)
      mesh.addPrimitive(primitive(model, buildGeometry(painted, restPosition(bone ?? 'root')), material));
  }
  const node = document.createNode(name).setMesh(mesh);
  if (bone) model.joints[boneIndex(bone)].addChild(node);
  else document.getRoot().listScenes()[0].addChild(node.setSkin(document.getRoot().listSkins()[0]));
  return node;
}

function addFace(model: Model): Node {
  const node = addPart(model, { name: 'Face', bone: 'head', shapes: face(0) });
  const [calm, hurt] = [0, 1].map((wince) => buildGeometry(face(wince), [0, 0, 0]).positions);
  const change = accessor(model, 'VEC3', floats(hurt.map((value, i) => value - calm[i])));
  const target = model.document.createPrimitiveTarget('wince').setAttribute('POSITION', change);
  node.getMesh()?.setWeights([0]).listPrimitives()[0].addTarget(target);
  return node;
}

/** Rotations as 16-bit keys, each in the same hemisphere as the one before. */
function packRotations(rotations: Quaternion[]): Int16Array<ArrayBuffer> {
  let sign = 1;
  return Int16Array.from(
    rotations.flatMap((rotation, i) => {
      if (i > 0 && rotation.dot(rotations[i - 1]) < 0) sign = -sign;
      return rotation.toArray().map((part) => Math.round(part * sign * 32767));
    }),
  );
}

function addMotion(model: Model, faceNode: Node, motion: Motion): void {
  const { document, joints } = model;
  const animation = document.createAnimation(motion.name);
  const frames = steps(0, motion.frames, motion.frames / motion.keyEvery);
  const times = accessor(
    model,
    'SCALAR',
    Float32Array.from(frames, (frame) => frame / 60),
  );
  const track = (node: Node, path: GLTF.AnimationChannelTargetPath, values: Accessor): void => {
    const sampler = document.createAnimationSampler().setInput(times).setOutput(values);
    animation
      .addSampler(sampler)
      .addChannel(document.createAnimationChannel().setTargetNode(node).setTargetPath(path).setSampler(sampler));
  };
  const controls = frames.map(motion.at);
  const poses = controls.map(solve);
  for (const bone of ['root', 'hips'] as const) {
    const places = controls.flatMap((pose) => pose[bone]);
    if (places.some(Boolean)) track(joints[boneIndex(bone)], 'translation', accessor(model, 'VEC3', floats(places)));
  }
  for (const bone of poses[0].keys()) {
    const keys = packRotations(poses.flatMap((pose) => pose.get(bone) ?? []));
    track(joints[boneIndex(bone)], 'rotation', accessor(model, 'VEC4', keys).setNormalized(true));
  }
  const winces = controls.flatMap((pose) => pose.wince);
  if (winces.some(Boolean)) track(faceNode, 'weights', accessor(model, 'SCALAR', floats(winces)));
}

/** The whole fighter as the bytes of a .glb file. */
export function buildFighter(): Promise<Uint8Array> {
  const model = createModel();
  addPart(model, { name: 'Body', shapes: [...body(), ...head()] });
  const faceNode = addFace(model);
  for (const part of wardrobe()) addPart(model, part);
  for (const motion of [...movement(), ...PUNCHES, ...KICKS, ...SWINGS, ...REACTIONS, ...THROWS])
    addMotion(model, faceNode, motion);
  return new NodeIO().writeBinary(model.document);
}
