import { type Bone, type Material, type Mesh, type Object3D, Skeleton, type SkinnedMesh } from 'three';
import { show, suggest } from '../../core/base/support/errors.ts';

/** What `GLTFLoader` gives, or any three.js object. It is copied, and never changed. */
export type ModelSource = Object3D | { readonly scene: Object3D; readonly parser?: object };

interface Parser {
  readonly associations: ReadonlyMap<unknown, { readonly nodes?: number }>;
  readonly json: {
    readonly scene?: number;
    readonly scenes?: readonly { readonly nodes?: readonly number[] }[];
    readonly nodes?: readonly { readonly children?: readonly number[] }[];
  };
}

export function sceneOf(source: ModelSource): Object3D {
  const scene = source && 'scene' in source ? source.scene : source;
  if (scene?.isObject3D) return scene;
  throw new TypeError(`a model must be what GLTFLoader loaded, or a three.js object, not ${show(source)}`);
}

/** A node's name as its file has it. The loader drops dots and spaces, and numbers the names that repeat. */
export function nodeName(object: Object3D): string {
  return object.userData.name ?? object.name;
}

export function findNode(nodes: readonly Object3D[], name: string): Object3D | undefined {
  return nodes.find((node) => node.userData.name === name) ?? nodes.find((node) => node.name === name);
}

export function requireNode(nodes: readonly Object3D[], name: string, purpose?: string): Object3D {
  const node = findNode(nodes, name);
  if (node) return node;
  const hint = suggest(String(name), nodes.map(nodeName).filter(Boolean));
  throw new Error(`the model has no node ${show(name)}${purpose ? ` for ${purpose}` : ''}${hint}`);
}

export function descendants(root: Object3D): Object3D[] {
  const all: Object3D[] = [];
  root.traverse((object) => all.push(object));
  return all;
}

/** The loaded object of each glTF node index in the scene. */
export function nodesByIndex(source: ModelSource): Map<number, Object3D> {
  const found = new Map<number, Object3D>();
  const { associations, json } = ('parser' in source ? source.parser : {}) as Partial<Parser>;
  if (!associations || !json) return found;
  const scene = sceneOf(source);
  for (const object of descendants(scene)) {
    const index = associations.get(object)?.nodes;
    if (index !== undefined) found.set(index, object);
  }
  // Of several scenes, the loader keeps only one's associations. It adds a node's children last, and in order.
  const walk = (parent: Object3D, children: readonly number[] = []): void => {
    children.forEach((index, i) => {
      const child = parent.children.at(i - children.length);
      if (!child) return;
      found.set(index, child);
      walk(child, json.nodes?.[index].children);
    });
  };
  if (json.scenes && json.scenes.length > 1) walk(scene, json.scenes[json.scene ?? 0].nodes);
  return found;
}

function copyMaterial(material: Material): Material {
  const { onBeforeCompile, customProgramCacheKey } = material;
  return Object.assign(material.clone(), { onBeforeCompile, customProgramCacheKey });
}

function getOrCreate<Key, Value>(known: Map<Key, Value>, key: Key, make: (key: Key) => Value): Value {
  if (!known.has(key)) known.set(key, make(key));
  return known.get(key) as Value;
}

/**
 * Copies a tree, and gives the copy of each of its objects. Geometry and textures are shared. Materials are not, so
 * that one actor can be tinted. `skin` makes the copy's skeleton, by default from the copied bones.
 */
export function copyTree(root: Object3D, skin?: (skeleton: Skeleton) => Skeleton): Map<Object3D, Object3D> {
  const copied = descendants(root.clone());
  const copies = new Map(descendants(root).map((object, i) => [object, copied[i]]));
  const materials = new Map<Material, Material>();
  const skeletons = new Map<Skeleton, Skeleton>();
  const own = (material: Material): Material => getOrCreate(materials, material, copyMaterial);
  const ownSkin = ({ bones, boneInverses }: Skeleton): Skeleton =>
    new Skeleton(
      bones.map((bone) => (copies.get(bone) ?? bone) as Bone),
      boneInverses,
    );
  for (const copy of copied) {
    const mesh = copy as Mesh & Partial<SkinnedMesh>;
    if (mesh.material) mesh.material = Array.isArray(mesh.material) ? mesh.material.map(own) : own(mesh.material);
    if (!mesh.skeleton) continue;
    mesh.skeleton = getOrCreate(skeletons, mesh.skeleton, skin ?? ownSkin);
    // three.js takes a skinned mesh's bounds from one pose, so it would cull a limb that has moved out of them.
    mesh.frustumCulled = false;
  }
  return copies;
}
