import * as quat from './quat.ts';
import { div, type Fx, ONE, ZERO } from './scalar.ts';
import type { Quat, Transform, Vec3 } from './types.ts';
import * as vec3 from './vec3.ts';

/** A transform of its parts. A part left out does nothing. */
export function of(
  position: Vec3 = vec3.zero(),
  rotation: Quat = quat.identity(),
  scale: Vec3 = vec3.of(ONE, ONE, ONE),
): Transform {
  return { position, rotation, scale };
}

/** A point, from the transform's own space into its parent's. */
export function apply(t: Transform, point: Vec3): Vec3 {
  return vec3.add(t.position, quat.rotate(t.rotation, vec3.mul(t.scale, point)));
}

function unscale(v: Vec3, scale: Vec3): Vec3 {
  const part = (value: Fx, by: Fx): Fx => (by === 0 ? ZERO : div(value, by));
  return vec3.of(part(v.x, scale.x), part(v.y, scale.y), part(v.z, scale.z));
}

/** A point, from the parent's space into the transform's own. An axis with zero scale gives 0. */
export function applyInverse(t: Transform, point: Vec3): Vec3 {
  return unscale(quat.rotate(quat.inverse(t.rotation), vec3.sub(point, t.position)), t.scale);
}

/** A rotation as seen through the mirrors in `scale`. Its own inverse. */
function mirrored(q: Quat, scale: Vec3): Quat {
  const flip = (value: Fx, a: Fx, b: Fx): Fx => (a < 0 !== b < 0 ? ((0 - value) as Fx) : value);
  return { x: flip(q.x, scale.y, scale.z), y: flip(q.y, scale.x, scale.z), z: flip(q.z, scale.x, scale.y), w: q.w };
}

/** `child`, carried by `parent`. A transform can't hold the shear of a rotation under uneven scale, and drops it. */
export function compose(parent: Transform, child: Transform): Transform {
  const rotation = quat.mul(parent.rotation, mirrored(child.rotation, parent.scale));
  return of(apply(parent, child.position), rotation, vec3.mul(parent.scale, child.scale));
}

/** The child that `compose(parent, child)` would turn into `whole`. */
export function relative(parent: Transform, whole: Transform): Transform {
  const rotation = mirrored(quat.mul(quat.inverse(parent.rotation), whole.rotation), parent.scale);
  return of(applyInverse(parent, whole.position), rotation, unscale(whole.scale, parent.scale));
}

/** The transform that undoes `t`, if its scale is even. */
export function inverse(t: Transform): Transform {
  return relative(t, of());
}

/** `a` at t = 0 and `b` at t = 1, turning by the shortest path. */
export function lerp(a: Transform, b: Transform, t: Fx): Transform {
  return of(
    vec3.lerp(a.position, b.position, t),
    quat.slerp(a.rotation, b.rotation, t),
    vec3.lerp(a.scale, b.scale, t),
  );
}
