import { Group, type Object3D } from 'three';
import type { Rig } from '../../core/animation/rig/rig.ts';
import { getChannel } from '../../core/animation/rig/values.ts';
import { POSE_STRIDE, type Pose, ROTATION } from '../../core/animation/skeleton/pose.ts';
import { type BoneRef, boneIndex } from '../../core/animation/skeleton/skeleton.ts';
import { show } from '../../core/base/support/errors.ts';
import { Binding, scalarValue } from './binding.ts';
import { resourcesOf, retain } from './resources.ts';
import { type ModelSource, requireNode } from './source.ts';
import { type ItemLook, Wardrobe } from './wardrobe.ts';

/** What a rig is drawn with. */
export interface ModelOptions {
  /** What `GLTFLoader` loaded from the rig's file. Any other model is bound by the names of its bones. */
  readonly model: ModelSource;
  /** What it can wear, by name. */
  readonly items?: Readonly<Record<string, ItemLook>>;
  /** Makes every mesh cast and receive shadows. */
  readonly shadows?: boolean;
}

/** One copy of a model, driven by a rig. */
export interface Model {
  /** Add it to a scene. It stands at the skeleton's origin, in the rig's units. */
  readonly object: Object3D;
  readonly rig: Rig;
  /** An object that follows a bone, in the rig's units whatever the file's scale. Add things to it. */
  bone(bone: BoneRef): Object3D;
  /** A node of this copy, by the name that it has in the file. */
  node(name: string): Object3D;
  /** A value track as it was last drawn, in ordinary numbers. */
  value(path: string): number | number[] | boolean | string;
  /** Shows a local pose, and a buffer of the rig's values. */
  setPose(local: Pose, values?: Int32Array): void;
  /** Wears just these items. */
  wear(items: readonly string[]): void;
  /** Leaves the scene, and frees what no other model uses of its geometry, materials and textures. */
  dispose(): void;
}

export function writeNumbers(fixed: Int32Array, out: Float64Array, at: number): void {
  for (let i = 0; i < fixed.length; i++) out[at + i] = fixed[i] / 65536;
}

function enableShadows(root: Object3D): void {
  root.traverse((object) => {
    if ('isMesh' in object) object.castShadow = object.receiveShadow = true;
  });
}

export class BoundModel implements Model {
  readonly object = new Group();
  readonly rig: Rig;
  readonly binding: Binding;
  private readonly wardrobe: Wardrobe;
  private readonly anchors = new Map<number, Object3D>();
  /** The local pose and then the values, as last drawn. */
  private readonly numbers: Float64Array;
  private readonly releases: (() => void)[] = [];

  constructor(rig: Rig, { model, items = {}, shadows }: ModelOptions) {
    if (!rig?.skeleton) throw new TypeError(`a model needs a rig, from loadRig or defineRig, not ${show(rig)}`);
    const prepare = shadows ? enableShadows : (): void => {};
    this.rig = rig;
    this.binding = new Binding(model, rig);
    this.binding.scene.scale.multiplyScalar(rig.origin?.scale ?? 1);
    this.object.add(this.binding.scene);
    const anchor = (bone: BoneRef): Object3D => this.bone(bone);
    this.wardrobe = new Wardrobe({ source: model, binding: this.binding, anchor, prepare }, items);
    this.numbers = new Float64Array(rig.skeleton.rest.length + rig.restValues.length);
    prepare(this.object);
    this.retainResources();
    this.setPose(rig.skeleton.rest);
  }

  bone(bone: BoneRef): Object3D {
    const index = boneIndex(this.rig.skeleton, bone);
    const known = this.anchors.get(index);
    if (known) return known;
    const node = this.binding.bones[index];
    if (!node) throw new Error(`the bone ${show(bone)} is not in the scene that was loaded`);
    const anchor = new Group();
    anchor.scale.setScalar(1 / this.binding.foldedScale(index));
    node.add(anchor);
    this.anchors.set(index, anchor);
    return anchor;
  }

  node(name: string): Object3D {
    return requireNode(this.binding.objects, name);
  }

  value(path: string): number | number[] | boolean | string {
    const channel = getChannel(this.rig, path);
    const at = this.rig.skeleton.rest.length + channel.slot;
    if (channel.kind === 'vector') return [...this.numbers.subarray(at, at + channel.size)];
    return scalarValue(channel, this.numbers[at]);
  }

  setPose(local: Pose, values = this.rig.restValues): void {
    const { skeleton, restValues } = this.rig;
    if (local?.length !== skeleton.rest.length || values.length !== restValues.length)
      throw new RangeError('the pose or its values are of another rig; make them with createPose and createValues');
    writeNumbers(local, this.numbers, 0);
    writeNumbers(values, this.numbers, local.length);
    this.binding.apply(this.numbers);
  }

  /** Shows a place in the world, then a local pose, then values, all in ordinary numbers. */
  show(numbers: Float64Array): void {
    place(this.object, numbers);
    this.numbers.set(numbers.subarray(POSE_STRIDE));
    this.binding.apply(this.numbers);
  }

  wear(items: readonly string[]): void {
    this.wardrobe.wear(items);
  }

  /** Retains the GPU resources that are under `object` now, until `dispose`. */
  retainResources(): void {
    this.releases.push(retain(resourcesOf(this.object)));
  }

  dispose(): void {
    this.wardrobe.wear([]);
    this.object.removeFromParent();
    for (const release of this.releases) release();
  }
}

export function place(object: Object3D, numbers: Float64Array): void {
  object.position.fromArray(numbers);
  object.quaternion.fromArray(numbers, ROTATION);
}

/** A copy of a model that you pose yourself, with no match: for menus, previews and cosmetic graphs. */
export function createModel(rig: Rig, options: ModelOptions): Model {
  return new BoundModel(rig, options);
}
