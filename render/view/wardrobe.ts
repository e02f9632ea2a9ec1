import { type Bone, Group, Matrix4, type Object3D, Skeleton, type SkinnedMesh } from 'three';
import type { BoneRef } from '../../core/animation/skeleton/skeleton.ts';
import { show, suggest } from '../../core/base/support/errors.ts';
import type { Binding } from './binding.ts';
import { resourcesOf, retain } from './resources.ts';
import { copyTree, descendants, findNode, type ModelSource, nodeName, requireNode, sceneOf } from './source.ts';

/** How something that can be worn is drawn. */
export interface ItemLook {
  /** Where its meshes are. Default: in the wearer's own model, where they are hidden until it is worn. */
  readonly model?: ModelSource;
  /** The names of its nodes. Default: all of `model`. */
  readonly nodes?: readonly string[];
  /** The nodes of the wearer's model that it covers. */
  readonly hides?: readonly string[];
  /** Fixes it to this bone. Without one, it follows the wearer's bones that have the same names as its own. */
  readonly bone?: BoneRef;
  /** Its offset from `bone`, in the rig's units. */
  readonly position?: readonly [number, number, number];
  /** Its turn from `bone`, as a quaternion: x, y, z, w. */
  readonly rotation?: readonly [number, number, number, number];
}

interface Wearer {
  readonly source: ModelSource;
  readonly binding: Binding;
  anchor(bone: BoneRef): Object3D;
  /** Called with each copy before it is put on. */
  prepare(object: Object3D): void;
}

function copyOf(object: Object3D, skin?: (skeleton: Skeleton) => Skeleton): Object3D {
  const copy = copyTree(object, skin).get(object) as Object3D;
  copy.visible = true;
  return copy;
}

/** The outermost meshes, each of which brings its children with it. */
function topMeshes(object: Object3D): Object3D[] {
  return 'geometry' in object ? [object] : object.children.flatMap(topMeshes);
}

/** Shows what one model wears. */
export class Wardrobe {
  private readonly wearer: Wearer;
  private readonly looks: Readonly<Record<string, ItemLook>>;
  /** The items whose nodes are already in place in the wearer's model, and only need to be made visible. */
  private readonly inPlace = new Set<string>();
  /** For each worn item, the function that takes it off. */
  private readonly worn = new Map<string, () => void>();

  constructor(wearer: Wearer, looks: Readonly<Record<string, ItemLook>>) {
    this.wearer = wearer;
    this.looks = looks;
    for (const item of Object.keys(looks)) if (this.isInPlace(item)) this.inPlace.add(item);
    this.showOwnNodes();
  }

  wear(items: readonly string[]): void {
    if (items.length === this.worn.size && items.every((item) => this.worn.has(item))) return;
    const known = Object.keys(this.looks);
    const unknown = items.find((item) => !known.includes(item));
    if (unknown !== undefined)
      throw new Error(`the model has no item ${show(unknown)}${suggest(String(unknown), known)}`);
    // Put on before taking off, so that a texture that two items share stays on the GPU.
    for (const item of items) if (!this.worn.has(item)) this.worn.set(item, this.putOn(item));
    for (const [item, takeOff] of this.worn) {
      if (items.includes(item)) continue;
      takeOff();
      this.worn.delete(item);
    }
    this.showOwnNodes();
  }

  private isInPlace(item: string): boolean {
    const { model, nodes = [], bone, position = [], rotation = [] } = this.looks[item];
    // Both calls also find a wrong name now, and not in the middle of a match.
    const isSkinned = this.parts(item)
      .flatMap(descendants)
      .some((part) => 'skeleton' in part);
    const carrier = bone === undefined ? undefined : this.wearer.anchor(bone).parent;
    if (model) return false;
    if (!carrier || isSkinned) return true;
    const isOffset = [...position, ...rotation.slice(0, 3)].some((part) => part !== 0);
    return !isOffset && nodes.every((name) => findNode(descendants(carrier), name));
  }

  private showOwnNodes(): void {
    const { objects } = this.wearer.binding;
    const set = (item: string, names: readonly string[] | undefined, visible: boolean): void => {
      for (const name of names ?? []) requireNode(objects, name, `the item ${show(item)}`).visible = visible;
    };
    const all = Object.entries(this.looks);
    const worn = all.filter(([item]) => this.worn.has(item));
    for (const [item, { hides }] of all) set(item, hides, true);
    for (const [item, { model, nodes }] of all) if (!model) set(item, nodes, false);
    for (const [item, { nodes }] of worn) if (this.inPlace.has(item)) set(item, nodes, true);
    for (const [item, { hides }] of worn) set(item, hides, false);
  }

  private parts(item: string): Object3D[] {
    const { model, nodes } = this.looks[item];
    if (!model && !nodes) throw new Error(`the item ${show(item)} needs a model, or nodes of the wearer's model`);
    const scene = sceneOf(model ?? this.wearer.source);
    scene.updateWorldMatrix(true, true);
    return nodes?.map((name) => requireNode(descendants(scene), name, `the item ${show(item)}`)) ?? [scene];
  }

  private putOn(item: string): () => void {
    if (this.inPlace.has(item)) return () => {};
    const look = this.looks[item];
    const parts = this.parts(item);
    const added =
      look.bone === undefined
        ? parts.flatMap(topMeshes).map((mesh) => this.fitToSkeleton(mesh, item))
        : [this.attachToBone(parts, look, look.bone)];
    for (const object of added) this.wearer.prepare(object);
    const release = retain(added.flatMap((object) => [...resourcesOf(object)]));
    return () => {
      for (const object of added) object.removeFromParent();
      release();
    };
  }

  private attachToBone(parts: readonly Object3D[], { model, position, rotation }: ItemLook, bone: BoneRef): Object3D {
    const holder = new Group();
    if (position) holder.position.fromArray(position);
    if (rotation) holder.quaternion.fromArray(rotation);
    if (!model) holder.scale.copy(this.wearer.binding.scene.scale);
    for (const part of parts) {
      const sized = new Group().add(copyOf(part));
      part.parent?.getWorldScale(sized.scale);
      holder.add(sized);
    }
    this.wearer.anchor(bone).add(holder);
    return holder;
  }

  /** Copies a mesh of another file onto the wearer's skeleton. */
  private fitToSkeleton(mesh: Object3D, item: string): Object3D {
    const copy = copyOf(mesh, ({ bones, boneInverses }) => {
      const matches = bones.map((bone) => this.matchingBone(bone, item));
      const inverses = matches.map(({ offset }, joint) => offset.multiply(boneInverses[joint]));
      return new Skeleton(
        matches.map(({ object }) => object as Bone),
        inverses,
      );
    });
    if ((mesh as SkinnedMesh).isSkinnedMesh) this.wearer.binding.scene.add(copy);
    else {
      const { object, offset } = this.matchingBone(mesh, item, mesh.parent);
      offset.decompose(copy.position, copy.quaternion, copy.scale);
      object.add(copy);
    }
    return copy;
  }

  /** The wearer's bone that is named like this node or its nearest ancestor, and the node's place under it. */
  private matchingBone(
    node: Object3D,
    item: string,
    first: Object3D | null = node,
  ): { object: Object3D; offset: Matrix4 } {
    const bones = this.wearer.binding.bones.filter((bone) => bone !== undefined);
    for (let at = first; at; at = at.parent) {
      const object = nodeName(at) === '' ? undefined : findNode(bones, nodeName(at));
      if (object) return { object, offset: new Matrix4().copy(at.matrixWorld).invert().multiply(node.matrixWorld) };
    }
    const problem = `the item ${show(item)} has ${show(nodeName(node))}, which hangs from no bone of the wearer`;
    throw new Error(`${problem}; give the item a bone, or export it with the wearer's armature`);
  }
}
