// The pose that shows what a body's bones look like when it stands straight. That is its rest pose, unless the file was
// saved in the middle of a clip. Its skin's bind pose then tells.
import { KEYS, readAccessors } from '../file/accessors.ts';
import { axesOf, columnOf, determinant, inAxes, ORIGIN, toMatrices } from '../file/affine.ts';
import {
  angleBetween,
  DEGREE,
  distance,
  dot,
  midpoint,
  normalize,
  scale,
  sub,
  type Vec,
  X,
  Y,
  Z,
} from '../file/geometry.ts';
import type { SourceFile } from '../file/source-file.ts';
import { entriesOf, LIMBS, opposite } from '../humanoid/bones.ts';
import type { FoundHumanoid } from '../humanoid/find.ts';

/** A rest pose with less asymmetry than this is taken as it is. */
const SLIGHT_ASYMMETRY = 0.02;
/** A body that was built by hand may have this much. More is a pose. */
const MAX_ASYMMETRY = 0.15;
/** A bind pose belongs to these nodes only if its bones lie along the same axes as theirs, within this. */
const MAX_AXIS_ERROR = 3 * DEGREE;

/** The furthest that a joint is from its twin's mirror image, in thighs. */
function asymmetry({ bones, tips }: FoundHumanoid, matrices: Float64Array): number {
  const at = (node: number | undefined): Vec => columnOf(matrices, node as number, ORIGIN);
  const [left, right] = [at(bones.leftUpperLeg), at(bones.rightUpperLeg)];
  const across = normalize(sub(left, right));
  const mirror = (point: Vec): Vec => sub(point, scale(across, 2 * dot(sub(point, midpoint(left, right)), across)));
  const twins = [
    ...LIMBS.flatMap(({ upper, lower }, i) => [
      [bones[upper], bones[opposite(upper)]],
      [bones[lower], bones[opposite(lower)]],
      [tips[i], tips[i ^ 1]],
    ]),
    [bones.head, bones.head],
  ];
  const gaps = twins.map(([a, b]) => (a === undefined || b === undefined ? 0 : distance(mirror(at(a)), at(b))));
  return Math.max(...gaps) / distance(left, at(bones.leftLowerLeg));
}

export function isSymmetric(humanoid: FoundHumanoid, matrices: Float64Array): boolean {
  return asymmetry(humanoid, matrices) <= MAX_ASYMMETRY;
}

/** The inverse of a 4×4 matrix with no projection, laid out as the bones' matrices are. */
function invertMatrix(m: ArrayLike<number>, at: number): number[] {
  const [x, y, z, origin] = [0, 4, 8, 12].map((column) => [m[at + column], m[at + column + 1], m[at + column + 2]]);
  return [X, Y, Z, scale(origin, -1)].flatMap((column) => inAxes([x, y, z], column));
}

async function readBindPose(
  { json, readView }: SourceFile,
  { tree, bones }: FoundHumanoid,
): Promise<Float64Array | undefined> {
  const { nodes, parents, rest } = tree.hierarchy;
  const limbs = LIMBS.flatMap(({ upper, lower }) => [nodes[bones[upper] as number], nodes[bones[lower] as number]]);
  const skin = json.skins?.find(({ joints }) => limbs.every((node) => joints.includes(node)));
  const accessor = skin?.inverseBindMatrices;
  if (!skin || accessor === undefined) return undefined;
  const inverses = (await readAccessors(json, [accessor], readView, { ...KEYS, types: ['MAT4'] })).get(accessor) ?? [];
  if (inverses.length < skin.joints.length * 16) return undefined;
  const matrices = new Float64Array(tree.matrices.length);
  toMatrices(parents, rest, matrices, (node) => {
    const joint = skin.joints.indexOf(nodes[node]);
    return joint < 0 ? undefined : invertMatrix(inverses, joint * 16);
  });
  return matrices.every(Number.isFinite) ? matrices : undefined;
}

/** Some tools change a skeleton's axes and leave its bind matrices behind. */
function fitsNodes({ tree, bones }: FoundHumanoid, bind: Float64Array): boolean {
  const offsetIn = (matrices: Float64Array, node: number): Vec => {
    const parent = tree.parents[node];
    return inAxes(axesOf(matrices, parent), sub(columnOf(matrices, node, ORIGIN), columnOf(matrices, parent, ORIGIN)));
  };
  const joints = entriesOf(bones).filter(
    ([bone, node]) => /(Upper|Lower)(Arm|Leg)|Shoulder/.test(bone) && tree.parents[node] >= 0,
  );
  return joints.every(([, node]) => {
    const mirrorsAlike = determinant(axesOf(bind, node)) * determinant(axesOf(tree.matrices, node)) > 0;
    return mirrorsAlike && angleBetween(offsetIn(bind, node), offsetIn(tree.matrices, node)) <= MAX_AXIS_ERROR;
  });
}

/** The scene-space matrices of a symmetric pose, or undefined if the file has none. It may stand along any axis. */
export async function findReferencePose(file: SourceFile, humanoid: FoundHumanoid): Promise<Float64Array | undefined> {
  const { matrices } = humanoid.tree;
  const atRest = asymmetry(humanoid, matrices);
  const bind = atRest > SLIGHT_ASYMMETRY ? await readBindPose(file, humanoid) : undefined;
  if (bind && asymmetry(humanoid, bind) < Math.min(MAX_ASYMMETRY, atRest / 2) && fitsNodes(humanoid, bind)) return bind;
  return atRest <= MAX_ASYMMETRY ? matrices : undefined;
}
