import { Vector } from '../../base/math/vector.ts';

// A capsule here is two ends, x y z and x y z, at `capsule[at]`.

const axis = /* @__PURE__ */ new Vector();
const offset = /* @__PURE__ */ new Vector();
const across = /* @__PURE__ */ new Vector();

/** How far along a unit direction a point comes within `radius` of the origin, or Infinity. It starts at `offset`. */
function enterSphere(direction: Vector, radius: number): number {
  const nearestAt = -offset.dot(direction);
  // This form keeps its precision for a thin shape at the end of a long ray, where the usual quadratic cancels.
  offset.projectOnPlane(direction);
  const depth = radius * radius - offset.dot(offset);
  return depth < 0 || nearestAt < 0 ? Infinity : nearestAt - Math.sqrt(depth);
}

function setOffset(point: Vector, capsule: Float64Array, at: number): Vector {
  return offset.set(point.x - capsule[at], point.y - capsule[at + 1], point.z - capsule[at + 2]);
}

function setAxis(capsule: Float64Array, at: number): Vector {
  return axis.set(capsule[at + 3] - capsule[at], capsule[at + 4] - capsule[at + 1], capsule[at + 5] - capsule[at + 2]);
}

/** As `enterSphere`, for the side of the capsule between its ends. */
function enterSide(origin: Vector, direction: Vector, capsule: Float64Array, at: number, radius: number): number {
  const { length } = setAxis(capsule, at).normalize(direction);
  const slant = across.copy(direction).projectOnPlane(axis).normalize(direction).length;
  if (length === 0 || slant === 0) return Infinity;
  const startHeight = setOffset(origin, capsule, at).dot(axis);
  offset.projectOnPlane(axis);
  const distance = enterSphere(across, radius) / slant;
  const height = startHeight + distance * direction.dot(axis);
  return distance >= 0 && height >= 0 && height <= length ? distance : Infinity;
}

/** Writes the way to a point from the nearest point of a capsule's axis, with its `length`. */
export function fromAxis(point: Vector, capsule: Float64Array, at: number, out: Vector): Vector {
  const squared = setAxis(capsule, at).dot(axis);
  const along = squared > 0 ? Math.max(0, Math.min(1, setOffset(point, capsule, at).dot(axis) / squared)) : 0;
  setOffset(point, capsule, at);
  return out.set(offset.x - axis.x * along, offset.y - axis.y * along, offset.z - axis.z * along).updateLength();
}

/** How far a ray with a unit direction goes until it is within `radius` of a capsule's axis, or Infinity. */
export function enterCapsule(
  origin: Vector,
  direction: Vector,
  capsule: Float64Array,
  at: number,
  radius: number,
): number {
  if (fromAxis(origin, capsule, at, across).length <= radius) return 0;
  let distance = enterSide(origin, direction, capsule, at, radius);
  for (let end = at; end <= at + 3; end += 3) {
    setOffset(origin, capsule, end);
    distance = Math.min(distance, enterSphere(direction, radius));
  }
  return distance;
}
