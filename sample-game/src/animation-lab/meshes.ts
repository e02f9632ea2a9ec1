import type { Object3D } from 'three';
import type { Model } from 'tickback/render';
import { chooseModel } from '../rules/models/choose.ts';
import { toggle } from '../ui/fields.ts';

/** A character that the game knows has all its outfits and weapons in one file. These are all but its first outfit. */
function spareGear({ rig }: Model, nodes: readonly string[]): string[] {
  try {
    const { wardrobe, outfits } = chooseModel(rig, nodes);
    const meshesOf = (items: readonly string[]): string[] => items.flatMap((item) => wardrobe[item].meshes ?? [item]);
    const worn = meshesOf(outfits[0].items);
    return meshesOf(Object.keys(wardrobe)).filter((mesh) => !worn.includes(mesh));
  } catch {
    // Any other file is shown whole.
    return [];
  }
}

/** The loader keeps each node's own name here, and makes a group of nameless parts for a mesh of several materials. */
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
