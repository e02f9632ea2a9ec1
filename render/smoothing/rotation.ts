// Quaternions (x y z w) and rotation vectors (axis times angle) at offsets in flat arrays.
type Floats = Float64Array;

/** Below this angle in radians, a rotation's axis is only rounding error. */
const MIN_ANGLE = 1e-9;

/** The shortest-path blend, normalised. */
export function slerp(out: Floats, a: Floats, b: Floats, at: number, alpha: number): void {
  let dot = 0;
  for (let i = at; i < at + 4; i++) dot += a[i] * b[i];
  const angle = Math.acos(Math.min(1, Math.abs(dot)));
  const fromA = angle > MIN_ANGLE ? Math.sin(angle * (1 - alpha)) : 1 - alpha;
  const fromB = (angle > MIN_ANGLE ? Math.sin(angle * alpha) : alpha) * (dot < 0 ? -1 : 1);
  let squared = 0;
  for (let i = at; i < at + 4; i++) {
    out[i] = a[i] * fromA + b[i] * fromB;
    squared += out[i] * out[i];
  }
  if (squared > 0) for (let i = at; i < at + 4; i++) out[i] /= Math.sqrt(squared);
}

/** Turns the quaternion in `rotation` by the rotation vector in `turn`. */
export function applyRotationVector(rotation: Floats, turn: Floats, at: number): void {
  const angle = Math.sqrt(turn[at] ** 2 + turn[at + 1] ** 2 + turn[at + 2] ** 2);
  if (angle < MIN_ANGLE) return;
  const sine = Math.sin(angle / 2) / angle;
  const [ax, ay, az, aw] = [turn[at] * sine, turn[at + 1] * sine, turn[at + 2] * sine, Math.cos(angle / 2)];
  const [bx, by, bz, bw] = [rotation[at], rotation[at + 1], rotation[at + 2], rotation[at + 3]];
  rotation[at] = aw * bx + ax * bw + ay * bz - az * by;
  rotation[at + 1] = aw * by + ay * bw + az * bx - ax * bz;
  rotation[at + 2] = aw * bz + az * bw + ax * by - ay * bx;
  rotation[at + 3] = aw * bw - ax * bx - ay * by - az * bz;
}

/** The shortest rotation vector that takes the quaternion in `from` to that in `to`. */
export function rotationVectorBetween(out: Floats, from: Floats, to: Floats, at: number): void {
  const [ax, ay, az, aw] = [to[at], to[at + 1], to[at + 2], to[at + 3]];
  const [bx, by, bz, bw] = [-from[at], -from[at + 1], -from[at + 2], from[at + 3]];
  const x = aw * bx + ax * bw + ay * bz - az * by;
  const y = aw * by + ay * bw + az * bx - ax * bz;
  const z = aw * bz + az * bw + ax * by - ay * bx;
  const w = aw * bw - ax * bx - ay * by - az * bz;
  const sine = Math.hypot(x, y, z);
  const gain = sine < MIN_ANGLE ? 0 : ((w < 0 ? -2 : 2) * Math.atan2(sine, Math.abs(w))) / sine;
  out[at] = x * gain;
  out[at + 1] = y * gain;
  out[at + 2] = z * gain;
}
