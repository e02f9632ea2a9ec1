import type { Object3D } from 'three';
import type { Model } from 'tickback/render';
import { findModel } from '../rules/models/choose.ts';
import { toggle } from '../ui/fields.ts';

/** The meshes to hide at first. A character that the game knows has every outfit and weapon in one file. */
function spareGear({ rig }: Model, nodes: readonly string[]): string[] {
  const known = findModel(rig, nodes);
  if (!known) return [];
  const { wardrobe, outfits } = known;
  const meshesOf = (items: readonly string[]): string[] => items.flatMap((item) => wardrobe[item].meshes ?? [item]);
  const worn = meshesOf(outfits[0].items);
  return meshesOf(Object.keys(wardrobe)).filter((mesh) => !worn.includes(mesh));
}

/**
 * Whether this is a mesh node of the file. The loader splits a mesh of several materials into a group of nameless
 * parts.
 */
function isNamedMesh(node: Object3D): boolean {
  const draws = 'isMesh' in node || node.children.some((part) => 'isMesh' in part && !part.userData.name);
  return draws && typeof node.userData.name === 'string';
}

/** A checkbox for each of a model's meshes. */
export function meshToggles(model: Model): HTMLElement[] {
  const meshes: Object3D[] = [];
  model.object.traverse((node) => isNamedMesh(node) && meshes.push(node));
  const hidden = spareGear(
    model,
    meshes.map(({ userData }) => userData.name),
  );
  return meshes.map((mesh) => {
    mesh.visible = !hidden.includes(mesh.userData.name);
    const { row, control } = toggle(mesh.userData.name, mesh.visible);
    control.addEventListener('change', () => {
      mesh.visible = control.checked;
    });
    return row;
  });
}
