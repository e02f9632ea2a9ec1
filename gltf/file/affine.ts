// Transforms in doubles, as the file has them. Only + - * / and sqrt are used, so that every engine agrees.
import { type Numbers, unitRotation } from '../../core/animation/clip/interpolate.ts';
import { POSE_STRIDE } from '../../core/animation/skeleton/pose.ts';
import { seriesAtan2 } from '../../core/base/math/series.ts';
import { cross } from './geometry.ts';

/** A matrix is its three axes and then its origin. */
export const MATRIX_STRIDE = 12;
export const ORIGIN = 9;

const localMatrix = /* @__PURE__ */ new Float64Array(MATRIX_STRIDE);

/** Fills `localMatrix` from ten numbers laid out as a bone of a pose is. */
function toMatrix(pose: ArrayLike<number>, at: number): void {
  const w = pose[at + 6];
  for (let i = 0; i < 3; i++) {
    const j = (i + 1) % 3;
    const k = (i + 2) % 3;
    const a = pose[at + 3 + i];
    const b = pose[at + 3 + j];
    const c = pose[at + 3 + k];
    const scale = pose[at + 7 + i];
    localMatrix[i * 3 + i] = (1 - 2 * (b * b + c * c)) * scale;
    localMatrix[i * 3 + j] = 2 * (a * b + w * c) * scale;
    localMatrix[i * 3 + k] = 2 * (a * c - w * b) * scale;
    localMatrix[ORIGIN + i] = pose[at + i];
  }
}

/** The matrix of a position, a rotation and a scale in a row. */
export function matrixOf(parts: Numbers): Numbers {
  toMatrix(parts, 0);
  return [...localMatrix];
}

/** One coordinate of a point, after a matrix has moved it. */
export function movedCoordinate(m: Numbers, axis: number, x: number, y: number, z: number): number {
  return m[axis] * x + m[3 + axis] * y + m[6 + axis] * z + m[ORIGIN + axis];
}

export function multiply(outer: Numbers, inner: Numbers): Numbers {
  return inner.map((_, at) => {
    const axis = at % 3;
    const [x, y, z] = inner.slice(at - axis);
    return outer[axis] * x + outer[3 + axis] * y + outer[6 + axis] * z + (at < ORIGIN ? 0 : outer[ORIGIN + axis]);
  });
}

/** The scene-space matrix of each bone, shear and all. `known` may give a bone's, for those below it to follow. */
export function toMatrices(
  parents: Int32Array,
  local: Float64Array,
  matrices: Float64Array,
  known?: (bone: number) => Numbers | undefined,
): void {
  for (let bone = 0; bone < parents.length; bone++) {
    const given = known?.(bone);
    if (given) {
      matrices.set(given, bone * MATRIX_STRIDE);
      continue;
    }
    toMatrix(local, bone * POSE_STRIDE);
    const at = bone * MATRIX_STRIDE;
    const parentAt = parents[bone] * MATRIX_STRIDE;
    if (parentAt < 0) matrices.set(localMatrix, at);
    for (let i = 0; i < 3 && parentAt >= 0; i++) {
      const [x, y, z] = [matrices[parentAt + i], matrices[parentAt + 3 + i], matrices[parentAt + 6 + i]];
      for (let column = 0; column < MATRIX_STRIDE; column += 3) {
        matrices[at + column + i] = x * localMatrix[column] + y * localMatrix[column + 1] + z * localMatrix[column + 2];
      }
      matrices[at + ORIGIN + i] += matrices[parentAt + ORIGIN + i];
    }
  }
}

function dot(m: ArrayLike<number>, a: number, b: number): number {
  return m[a] * m[b] + m[a + 1] * m[b + 1] + m[a + 2] * m[b + 2];
}

/** Axes whose cosine is under this, a third of a degree from perpendicular, count as free of shear. */
const MIN_SHEAR = 0.005;

/** The largest cosine between two of the three axes from `at` on. */
function shearCosine(m: ArrayLike<number>, at: number): number {
  const cosines = [0, 3, 6].map((axis) => {
    const [a, b] = [at + axis, at + ((axis + 3) % 9)];
    return Math.abs(dot(m, a, b)) / Math.sqrt(dot(m, a, a) * dot(m, b, b)) || 0;
  });
  return Math.min(1, Math.max(...cosines));
}

/** How far from perpendicular the three axes from `at` on are. */
export function shearDegrees(m: ArrayLike<number>, at: number): number {
  const cosine = shearCosine(m, at);
  return (seriesAtan2(cosine, Math.sqrt(1 - cosine * cosine)) * 180) / Math.PI;
}

function unit(v: Numbers): Numbers | null {
  const size = Math.sqrt(dot(v, 0, 0));
  return size === 0 ? null : v.map((part) => part / size);
}

/** Three perpendicular axes. Any that a scale of zero has removed is made up. */
function completeAxes(axes: readonly (Numbers | null)[]): Numbers[] {
  const first = Math.max(0, axes.findIndex(Boolean));
  const [a, given, last] = [axes[first] ?? [1, 0, 0], axes[(first + 1) % 3], axes[(first + 2) % 3]];
  const b = given ?? unit(cross(last ?? [0, 0, 1], a)) ?? [0, 1, 0];
  const inOrder = [a, b, last ?? cross(a, b)];
  return inOrder.map((_, i) => inOrder[(i + 3 - first) % 3]);
}

/** The rotation that takes x, y and z to three perpendicular unit axes. */
export function toRotation([x, y, z]: readonly Numbers[]): Numbers {
  // Each row is the quaternion times one of its own parts. The one with the largest part loses the least.
  const rows = [
    [1 + x[0] - y[1] - z[2], x[1] + y[0], z[0] + x[2], y[2] - z[1]],
    [x[1] + y[0], 1 - x[0] + y[1] - z[2], y[2] + z[1], z[0] - x[2]],
    [z[0] + x[2], y[2] + z[1], 1 - x[0] - y[1] + z[2], x[1] - y[0]],
    [y[2] - z[1], z[0] - x[2], x[1] - y[0], 1 + x[0] + y[1] + z[2]],
  ];
  const best = rows.reduce((largest, row, i) => (row[i] > rows[largest][largest] ? i : largest), 0);
  return unitRotation(rows[best]);
}

/** A glTF matrix as position, rotation and scale in a row. A mirror goes on x, as in three.js. */
export function decompose(m: Numbers): { parts: Numbers; sheared: boolean } {
  const axes = [m.slice(0, 3), m.slice(4, 7), m.slice(8, 11)];
  const scale = axes.map((axis) => Math.sqrt(dot(axis, 0, 0)));
  const sheared = shearCosine(axes.flat(), 0) > MIN_SHEAR;
  if (determinant(axes) < 0) {
    scale[0] = -scale[0];
    axes[0] = axes[0].map((part) => -part);
  }
  return { parts: [...m.slice(12, 15), ...toRotation(completeAxes(axes.map(unit))), ...scale], sheared };
}

/** Three numbers of a bone's matrix: an axis at 0, 3 or 6, or its `ORIGIN`. */
export function columnOf(matrices: Float64Array, bone: number, column: number): Numbers {
  const at = bone * MATRIX_STRIDE + column;
  return [matrices[at], matrices[at + 1], matrices[at + 2]];
}

export function axesOf(matrices: Float64Array, bone: number): Numbers[] {
  return [0, 3, 6].map((column) => columnOf(matrices, bone, column));
}

/** Negative for axes that mirror. */
export function determinant([x, y, z]: readonly Numbers[]): number {
  return dot([...cross(x, y), ...z], 0, 3);
}

/** The rotation of a bone's matrix. A mirror goes on x, as in `decompose`. */
export function rotationOf(matrices: Float64Array, bone: number): Numbers {
  const axes = axesOf(matrices, bone);
  if (determinant(axes) < 0) axes[0] = axes[0].map((part) => -part);
  return toRotation(completeAxes(axes.map(unit)));
}

/** A vector as multiples of three axes, by Cramer's rule. */
export function inAxes([x, y, z]: readonly Numbers[], v: Numbers): Numbers {
  const whole = determinant([x, y, z]) || 1;
  return [determinant([v, y, z]) / whole, determinant([x, v, z]) / whole, determinant([x, y, v]) / whole];
}
