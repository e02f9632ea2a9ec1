import type { Material, Mesh, Object3D, SkinnedMesh, Texture } from 'three';

interface Resource {
  dispose(): void;
}

/** How many views use each resource. three.js uploads a freed one again if it is drawn again. */
const users = /* @__PURE__ */ new WeakMap<Resource, number>();

function materialsOf(object: Object3D): Material[] {
  return [(object as Mesh).material ?? []].flat();
}

/** All that an object and its descendants keep on the GPU. */
export function resourcesOf(root: Object3D): Set<Resource> {
  const found = new Set<Resource>();
  root.traverse((object) => {
    const { geometry, skeleton } = object as Partial<SkinnedMesh>;
    // Every sprite of a page shares one geometry.
    if (geometry && object.type !== 'Sprite') found.add(geometry);
    if (skeleton) found.add(skeleton);
    // Lights hold a shadow map, and instanced meshes a buffer.
    if ('isLight' in object || 'isInstancedMesh' in object) found.add(object as Object3D & Resource);
    for (const material of materialsOf(object)) {
      found.add(material);
      for (const value of Object.values(material)) if ((value as Texture | null)?.isTexture) found.add(value);
    }
  });
  return found;
}

/** Counts a user of these resources. The function returned frees those that have no other. */
export function retain(resources: Iterable<Resource>): () => void {
  const held = [...resources];
  for (const resource of held) users.set(resource, (users.get(resource) ?? 0) + 1);
  return () => {
    for (const resource of held.splice(0)) {
      const left = (users.get(resource) ?? 1) - 1;
      users.set(resource, left);
      if (left === 0) resource.dispose();
    }
  };
}
