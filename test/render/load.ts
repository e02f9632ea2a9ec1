import { NodeIO } from '@gltf-transform/core';
import { type Mesh, type Object3D, Vector3 } from 'three';
import { importRig } from 'tickback/gltf';
import { loadWithThree } from '../bench/model.ts';

/** A file as both sides load it. `edit` may change the glTF document first. */
export async function load(path: string, options = {}, edit?) {
  const io = new NodeIO();
  const document = await io.read(path);
  edit?.(document);
  const bytes = await io.writeBinary(document);
  return { bytes, gltf: await loadWithThree(bytes), rig: await importRig(bytes, options) };
}

/** Some of the visible vertices in world space, after morphing and skinning. */
export function vertices(root: Object3D) {
  const points: Vector3[] = [];
  let top = root;
  while (top.parent) top = top.parent;
  top.updateMatrixWorld(true);
  root.traverseVisible((object) => {
    const mesh = object as Mesh;
    for (let i = 0; mesh.isMesh && i < mesh.geometry.attributes.position.count; i += 7)
      points.push(mesh.getVertexPosition(i, new Vector3()).applyMatrix4(mesh.matrixWorld));
  });
  return points;
}

export function worstDistance(a: Vector3[], b: Vector3[]) {
  if (a.length !== b.length || a.length === 0) throw new Error(`${a.length} vertices against ${b.length}`);
  return Math.max(...a.map((point, i) => point.distanceTo(b[i])));
}
