import { Color, Mesh, MeshLambertMaterial, MeshStandardMaterial, Vector3 } from 'three';
import type { Model } from 'tickback/render';
import type { FighterModel } from '../rules/index.ts';

/** As --player-0 to --player-3 in the style sheet. */
export const PLAYER_COLOURS = [0xd8402f, 0x2f7de0, 0x35a853, 0xe8b020];
/** How strongly a model with no team material is tinted. */
const TINT = 0.65;
/** A tint darkens, which this makes up for. */
const TINT_BRIGHTNESS = 1.7;
/** With its head under this share of its height, a fighter is lying down. */
const LYING = 0.3;

function meshesOf({ object }: Model): Mesh[] {
  return object.getObjectsByProperty('isMesh', true).filter((node) => node instanceof Mesh);
}

/** Colours the material named "Team". A model with none is tinted with the colour instead. */
export function wearColour(model: Model, hex: number): void {
  const colour = new Color(hex);
  const all = new Set(meshesOf(model).flatMap(({ material }) => material));
  const hasTeam = [...all].some(({ name }) => name === 'Team');
  for (const material of all) {
    if (!('color' in material && material.color instanceof Color)) continue;
    if (material.name === 'Team') material.color.copy(colour);
    else if (!hasTeam) material.color.lerp(colour, TINT).multiplyScalar(TINT_BRIGHTNESS);
  }
}

/** Gives a model matt materials that take no shadows, which are much quicker to draw in software. */
export function simplify(model: Model): void {
  for (const mesh of meshesOf(model)) {
    mesh.receiveShadow = false;
    if (!(mesh.material instanceof MeshStandardMaterial)) continue;
    const { name, color, map, vertexColors, side, transparent, opacity, alphaTest } = mesh.material;
    mesh.material = new MeshLambertMaterial({ name, color, map, vertexColors, side, transparent, opacity, alphaTest });
  }
}

/** The spot on the ground that the camera must keep in view: the feet, or the head of one who is lying down. */
export function framedPlace(model: Model, { head, height }: FighterModel): Vector3 {
  const feet = model.object.position;
  const face = model.bone(head).getWorldPosition(new Vector3());
  return face.y - feet.y < LYING * height ? face.setY(feet.y) : feet;
}
