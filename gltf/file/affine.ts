// Transforms in doubles, as the file has them. Only + - * / and sqrt are used, so that every engine agrees.
import { type Numbers, unitRotation } from '../../core/animation/clip/interpolate.ts';
import { POSE_STRIDE } from '../../core/animation/skeleton/pose.ts';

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

/** The scene-space matrix of each bone, shear and all. */
export function toMatrices(parents: Int32Array, local: Float64Array, matrices: Float64Array): void {
  for (let bone = 0; bone < parents.length; bone++) {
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

/** Whether any two of the three axes from `at` on have a cosine over `minCosine`. */
export function shears(m: ArrayLike<number>, at: number, minCosine = MIN_SHEAR): boolean {
  return [0, 3, 6].some((axis) => {
    const [a, b] = [at + axis, at + ((axis + 3) % 9)];
    return Math.abs(dot(m, a, b)) > minCosine * Math.sqrt(dot(m, a, a) * dot(m, b, b));
  });
}

function cross(a: Numbers, b: Numbers): Numbers {
  return [a[1] * b[2] - a[2] * b[1], a[2] * b[0] - a[0] * b[2], a[0] * b[1] - a[1] * b[0]];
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

function toRotation([x, y, z]: readonly Numbers[]): Numbers {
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
  const sheared = shears(axes.flat(), 0);
  if (dot([...cross(axes[0], axes[1]), ...axes[2]], 0, 3) < 0) {
    scale[0] = -scale[0];
    axes[0] = axes[0].map((part) => -part);
  }
  return { parts: [...m.slice(12, 15), ...toRotation(completeAxes(axes.map(unit))), ...scale], sheared };
}
