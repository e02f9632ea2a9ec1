/** Q16.16 arithmetic, trigonometry and powers that give the same bits in every engine. */
export * as fx from './fx.ts';
/** Fixed-point rotations. */
export * as quat from './quat.ts';
export type { Fx, Real } from './scalar.ts';
/** Fixed-point position, rotation and scale together. */
export * as transform from './transform.ts';
export type { Quat, Transform, Triple, Vec3 } from './types.ts';
/** Fixed-point vectors. */
export * as vec3 from './vec3.ts';
