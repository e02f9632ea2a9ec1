import {
  BoxGeometry,
  type BufferGeometry,
  InstancedMesh,
  MeshBasicMaterial,
  Object3D,
  OctahedronGeometry,
} from 'three';
import { mergeGeometries } from 'three/addons/utils/BufferGeometryUtils.js';
import { vec3 } from 'tickback';
import type { Scope } from '../support/scope.ts';
import type { Pickup } from './rules/index.ts';

/** A whole wave's drops and the supplies. */
const CAPACITY = 48;
const HOVER_HEIGHT = 0.7;

export const PICKUP_COLOURS = { health: 0x6cf08a, sparks: 0x62d0ff } as const;

function shapes(): Record<Pickup['kind'], BufferGeometry> {
  const cross = mergeGeometries([new BoxGeometry(0.5, 0.17, 0.17), new BoxGeometry(0.17, 0.5, 0.17)]);
  return { health: cross, sparks: new OctahedronGeometry(0.2).scale(1, 1.6, 1) };
}

/** Returns the function that shows a state's pickups, turning and bobbing. */
export function showPickups(scope: Scope, parent: Object3D): (pickups: readonly Pickup[], seconds: number) => void {
  const pose = new Object3D();
  const meshes = Object.entries(shapes()).map(([kind, shape]) => {
    const material = new MeshBasicMaterial({ color: PICKUP_COLOURS[kind as Pickup['kind']], toneMapped: false });
    const mesh = scope.own(new InstancedMesh(scope.own(shape), scope.own(material), CAPACITY));
    parent.add(Object.assign(mesh, { name: kind, frustumCulled: false }));
    return mesh;
  });
  return (pickups, seconds) => {
    pose.rotation.y += 2.5 * seconds;
    for (const mesh of meshes) {
      const shown = pickups.filter(({ kind }) => kind === mesh.name).slice(0, CAPACITY);
      for (const [index, { position }] of shown.entries()) {
        pose.position.fromArray(vec3.toNumbers(position)).y += HOVER_HEIGHT + 0.08 * Math.sin(pose.rotation.y);
        pose.updateMatrix();
        mesh.setMatrixAt(index, pose.matrix);
      }
      mesh.count = shown.length;
      mesh.instanceMatrix.needsUpdate = true;
    }
  };
}
