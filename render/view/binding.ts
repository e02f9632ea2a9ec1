import { type Mesh, Object3D } from 'three';
import type { Rig, ValueChannel } from '../../core/animation/rig/rig.ts';
import { POSE_STRIDE, ROTATION, SCALE } from '../../core/animation/skeleton/pose.ts';
import { copyTree, descendants, findNode, type ModelSource, nodesByIndex, requireNode, sceneOf } from './source.ts';

/** Sets one property from a buffer of ordinary numbers. */
type Setter = (numbers: Float64Array, at: number) => void;

/** The meshes that the loader made for one node: itself, or one child for each primitive. */
function ownMeshes(node: Object3D, nodes: ReadonlySet<Object3D>): Mesh[] {
  const parts = node.children.filter((child) => !nodes.has(child)).flatMap((child) => ownMeshes(child, nodes));
  return 'material' in node ? [node as Mesh, ...parts] : parts;
}

/** A setter for a dotted path such as `material.opacity`, if the object has a property there of the channel's kind. */
function propertySetter(object: unknown, [key, ...rest]: string[], channel: ValueChannel): Setter[] {
  if (Array.isArray(object) && !(key in object))
    return object.flatMap((item) => propertySetter(item, [key, ...rest], channel));
  if (typeof object !== 'object' || object === null || key in Object.prototype) return [];
  const owner = object as Record<string, unknown>;
  const value = owner[key] as { fromArray?(numbers: Float64Array, at: number): void } | undefined;
  if (rest.length > 0) return propertySetter(value, rest, channel);
  if (channel.kind === 'vector') return value?.fromArray ? [(numbers, at) => value.fromArray?.(numbers, at)] : [];
  if (typeof value !== channel.kind) return [];
  return [(numbers, at) => Reflect.set(owner, key, scalarValue(channel, numbers[at]))];
}

export function scalarValue({ kind, labels }: ValueChannel, value: number): number | boolean | string {
  if (kind === 'string') return labels[Math.round(value * 65536)];
  return kind === 'boolean' ? value !== 0 : value;
}

/** What exporters call a bone that only marks where its parent ends. */
const END_BONE = /([^a-zA-Z](end|END|nub|tip)|End|Nub)([^a-z]|$)/;

/**
 * A model may lack the outer bones of an imported rig, such as end bones and fingers, since nothing of its own follows
 * them. It may not if it has a spare bone in their place, which is likely to be the same one under another name.
 */
function requireBones(
  { origin, skeleton }: Rig,
  found: readonly (Object3D | undefined)[],
  objects: readonly Object3D[],
): void {
  const { names, parents } = skeleton;
  const carries = found.map(() => false);
  for (let bone = found.length - 1; bone >= 0; bone--) {
    if (parents[bone] >= 0 && (found[bone] || carries[bone])) carries[parents[bone]] = true;
  }
  const isSpare = (child: Object3D): boolean =>
    'isBone' in child && child.children.length > 0 && !found.includes(child);
  const excused: boolean[] = [];
  names.forEach((name, bone) => {
    const parent = found[parents[bone]];
    const isLeft = parent ? END_BONE.test(name) || (origin && !parent.children.some(isSpare)) : excused[parents[bone]];
    excused.push(!found[bone] && !carries[bone] && Boolean(isLeft));
    if (!found[bone] && !excused[bone] && origin?.bones[bone].role !== 'ancestor')
      requireNode(objects, name, 'a bone of its rig');
  });
}

/** Gives each bone that the model lacks an empty object under its parent's, so that things can be attached to it. */
function withStandIns({ skeleton }: Rig, found: readonly (Object3D | undefined)[]): (Object3D | undefined)[] {
  const bones = [...found];
  skeleton.parents.forEach((parent, bone) => {
    if (bones[bone] || !bones[parent]) return;
    const standIn = Object.assign(new Object3D(), { name: skeleton.names[bone] });
    bones[parent].add(standIn);
    bones[bone] = standIn;
  });
  return bones;
}

/** A copy of a model, and which of its objects each bone and value of a rig drives. */
export class Binding {
  readonly scene: Object3D;
  /** The objects of the copy, without what is attached later. */
  readonly objects: readonly Object3D[];
  /** A bone that is outside the loaded scene has no object. */
  readonly bones: readonly (Object3D | undefined)[];
  private readonly rig: Rig;
  private readonly setters: readonly { readonly slot: number; readonly set: Setter }[];

  constructor(source: ModelSource, rig: Rig) {
    const original = sceneOf(source);
    const copies = copyTree(original);
    const byIndex = new Map([...nodesByIndex(source)].map(([index, node]) => [index, copies.get(node) as Object3D]));
    const { origin, skeleton } = rig;
    this.rig = rig;
    this.scene = copies.get(original) as Object3D;
    this.objects = descendants(this.scene);

    // A rig may come from another file with the same armature. Its indices then mean nothing here.
    const fits = ({ node }: { node: number }, bone: number): boolean => {
      const object = byIndex.get(node);
      if (!object) return !findNode(this.objects, skeleton.names[bone]);
      return skeleton.names[bone].startsWith(object.userData.name ?? '');
    };
    const sameFile = origin?.bones.every(fits) && origin.bones.some(({ node }) => byIndex.has(node));
    const found = skeleton.names.map((name, bone) =>
      sameFile && origin ? byIndex.get(origin.bones[bone].node) : findNode(this.objects, name),
    );
    if (!sameFile) requireBones(rig, found, this.objects);
    this.bones = withStandIns(rig, found);

    const nodes = new Set(byIndex.size > 0 ? byIndex.values() : this.objects);
    this.setters = rig.channels.flatMap((channel) => {
      const morph = origin?.morphs.find(({ path }) => path === channel.path);
      const colon = channel.path.lastIndexOf(':');
      const name = channel.path.slice(0, colon);
      const named = this.bones[skeleton.names.indexOf(name)] ?? findNode(this.objects, name);
      const node = morph && sameFile ? byIndex.get(morph.node) : named;
      const path = morph ? ['morphTargetInfluences', `${morph.target}`] : channel.path.slice(colon + 1).split('.');
      const onMeshes = node && (path[0] === 'material' || path[0] === 'morphTargetInfluences');
      const owners = onMeshes ? ownMeshes(node, nodes) : [node];
      return owners
        .flatMap((owner) => propertySetter(owner, path, channel))
        .map((set) => ({ slot: channel.slot, set }));
    });
  }

  /** Poses the copy from ordinary numbers: a local pose and then the rig's values. */
  apply(numbers: Float64Array): void {
    const origins = this.rig.origin?.bones;
    for (let bone = 0; bone < this.bones.length; bone++) {
      const object = this.bones[bone];
      const at = bone * POSE_STRIDE;
      object?.position.fromArray(numbers, at).multiplyScalar(origins?.[bone].positionFactor ?? 1);
      object?.quaternion.fromArray(numbers, at + ROTATION).normalize();
      object?.scale.fromArray(numbers, at + SCALE).multiplyScalar(origins?.[bone].scaleFactor ?? 1);
    }
    for (const { slot, set } of this.setters) set(numbers, this.bones.length * POSE_STRIDE + slot);
  }

  /** The scale that the import folded out of a bone: the size of one of its own units, in the rig's units. */
  foldedScale(bone: number): number {
    const { origin, skeleton } = this.rig;
    let scale = origin?.scale ?? 1;
    for (let at = bone; origin && at >= 0; at = skeleton.parents[at]) scale *= origin.bones[at].scaleFactor;
    return scale;
  }
}
