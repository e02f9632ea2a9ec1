import type { Fx, Real } from './scalar.ts';

/** A point or direction. As in glTF, y is up and a character faces +z. */
export type Vec3 = { x: Fx; y: Fx; z: Fx };

/** x, y and z in ordinary numbers, as definitions take them. */
export type Triple = readonly [x: Real, y: Real, z: Real];

/** A rotation, as a unit quaternion. */
export type Quat = { x: Fx; y: Fx; z: Fx; w: Fx };

/** Scale, then rotation, then position. */
export type Transform = { position: Vec3; rotation: Quat; scale: Vec3 };
