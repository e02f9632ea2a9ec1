// Lengths here are doubles that count 65,536ths of a metre. Only + - × ÷ and sqrt touch them, in an order that
// does not depend on the sign of x, so every engine agrees and a mirrored stage gives mirrored results.

import type { Contact, UprightCapsule } from './contact.ts';

/**
 * The shape of every solid: an upright box, turned about y, whose top may rise along its own z. A stage's hash covers the
 * names of these fields, so they can't change.
 */
export interface Prism {
  readonly x: number;
  readonly z: number;
  readonly sin: number;
  readonly cos: number;
  readonly halfWidth: number;
  readonly halfLength: number;
  readonly bottom: number;
  /** The height of the top, above the centre. */
  readonly top: number;
  /** How much the top rises for each unit of its own z. */
  readonly rise: number;
  /** The y of the top's normal. */
  readonly flatness: number;
}

function clamp(value: number, low: number, high: number): number {
  return value < low ? low : Math.min(value, high);
}

/** The height of a prism's top over a point, or -Infinity beside it. */
export function topAt(prism: Prism, x: number, z: number): number {
  const across = (x - prism.x) * prism.cos - (z - prism.z) * prism.sin;
  const along = (x - prism.x) * prism.sin + (z - prism.z) * prism.cos;
  // One unit of slack leaves no crack between solids that meet.
  if (Math.abs(across) > prism.halfWidth + 1 || Math.abs(along) > prism.halfLength + 1) return -Infinity;
  return prism.top + along * prism.rise;
}

/** Measures exactly how far a capsule is from a prism. */
export function measureContact(prism: Prism, capsule: UprightCapsule, out: Contact): void {
  const { sin, cos, halfWidth, halfLength, rise, flatness } = prism;
  const { y } = capsule;
  const across = (capsule.x - prism.x) * cos - (capsule.z - prism.z) * sin;
  const along = (capsule.x - prism.x) * sin + (capsule.z - prism.z) * cos;
  // An upright capsule against a prism is its lower sphere against a prism that reaches further down.
  const bottom = prism.bottom - capsule.spine;
  const aboveTop = (y - (prism.top + along * rise)) * flatness;
  const nearAcross = clamp(across, -halfWidth, halfWidth);
  const nearAlong = clamp(aboveTop > 0 ? along + aboveTop * rise * flatness : along, -halfLength, halfLength);
  out.topX = prism.x + (nearAcross * cos + nearAlong * sin);
  out.topY = prism.top + nearAlong * rise;
  out.topZ = prism.z + (nearAlong * cos - nearAcross * sin);
  out.flatness = flatness;
  out.onTriangle = false;
  out.platform = null;

  let dx = across - nearAcross;
  let dy = y - clamp(y, bottom, out.topY);
  let dz = along - nearAlong;
  let distance = Math.sqrt(dx * dx + dy * dy + dz * dz);
  if (distance > 1e-3) {
    dx /= distance;
    dy /= distance;
    dz /= distance;
  } else {
    // Inside, the way out is through the nearest face.
    const side = Math.abs(across) - halfWidth;
    const end = Math.abs(along) - halfLength;
    distance = Math.max(aboveTop, side, end, bottom - y);
    dx = dy = dz = 0;
    if (distance === aboveTop) {
      dy = flatness;
      dz = -rise * flatness;
    } else if (distance === end) dz = along < 0 ? -1 : 1;
    else if (distance === side) dx = across < 0 ? -1 : 1;
    else dy = -1;
  }
  out.gap = distance - capsule.radius;
  out.nx = dx * cos + dz * sin;
  out.ny = dy;
  out.nz = dz * cos - dx * sin;
}
