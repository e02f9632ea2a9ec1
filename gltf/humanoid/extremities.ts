// Hands, fingers, feet and toes, once the limbs are known. Names are tried first, and then shape.
import { add, dot, least, normalize, sub } from '../file/geometry.ts';
import { type BoneMap, FINGERS, type Finger, fingerBones, type LimbBones, type Side } from './bones.ts';
import type { NameIndex } from './names.ts';
import type { NodeTree } from './tree.ts';

/** Where a limb's lower bone ends, and the hand or foot there. A limb may have either without the other. */
export interface LimbEnd {
  readonly tip?: number;
  readonly end?: number;
}

/** Of the children that are well away from a node, the one nearest to the rest. */
function centralChild(tree: NodeTree, node: number): { central?: number; count: number } {
  const farthest = Math.max(...tree.children[node].map((child) => tree.distance(node, child)));
  const far = tree.children[node].filter((child) => tree.distance(node, child) > farthest * 0.8);
  const central = least(far, (child) => far.reduce((sum, other) => sum + tree.distance(child, other), 0));
  return {
    central: farthest > 0 ? central : undefined,
    count: far.filter((child) => tree.children[child].length > 0).length,
  };
}

/** The end of a lower bone by shape: the first joint below it that is at least half as far as the upper bone is long. */
function findTip(tree: NodeTree, upper: number, lower: number): number | undefined {
  let tip = centralChild(tree, lower).central;
  while (tip !== undefined && tree.distance(lower, tip) < 0.6 * tree.distance(upper, lower)) {
    const next = centralChild(tree, tip).central;
    if (next === undefined) break;
    tip = next;
  }
  return tip;
}

/** `guess` is where the limb's shape says that it ends. */
export function findLimbEnd(
  tree: NodeTree,
  names: NameIndex,
  { kind, side }: LimbBones,
  upper: number,
  lower: number,
  guess?: number,
): LimbEnd {
  // Where bones are named for joints, a `hand` is the knuckles.
  const words =
    kind === 'leg' ? ['ankle', 'foot'] : names.means(lower, 'elbow') ? ['wrist', 'hand'] : ['hand', 'wrist'];
  const isBelow = (node: number): boolean => tree.isAbove(lower, node);
  const isNear = (node: number): boolean =>
    node !== lower && tree.distance(lower, node) < 3 * tree.distance(upper, lower);
  const [named] = [isBelow, isNear].flatMap((allowed) =>
    words.flatMap((word) => names.find(side, word, allowed) ?? []),
  );
  if (named !== undefined) return { tip: named, end: named };

  const tip = guess ?? findTip(tree, upper, lower);
  if (tip === undefined) return {};
  if (kind === 'arm' && tree.parents[tip] === lower && centralChild(tree, lower).count > 2) return { tip };
  if (tree.children[tip].length > 0) return { tip, end: tip };
  // A foot that hangs from an IK control is elsewhere in the tree, but it is where the shin ends.
  const isLoose = (node: number): boolean =>
    node !== tip && tree.deforms(node) && tree.distance(node, tip) < tree.distance(lower, tip) / 20;
  const loose = kind === 'leg' ? names.candidates.find(isLoose) : undefined;
  if (loose !== undefined && (names.isEnd(tip) || tree.children[loose].length > 0)) return { tip: loose, end: loose };
  return { tip, end: names.isEnd(tip) ? undefined : tip };
}

export function findToes(tree: NodeTree, names: NameIndex, side: Side, foot: number): number | undefined {
  const words = 'toes?|toebase|toesbase|ball';
  const named = names.find(side, words, (node) => tree.isAbove(foot, node)) ?? names.find(side, words);
  if (named !== undefined) return named;
  const { central } = centralChild(tree, foot);
  return central === undefined || names.isEnd(central) || names.means(central, 'heel') ? undefined : central;
}

type Fingers = Partial<Record<Finger, readonly number[]>>;

const FINGER_WORDS: Readonly<Record<Finger, string>> = {
  Thumb: 'thumb',
  Index: 'index|pointer',
  Middle: 'middle|mid',
  Ring: 'ring',
  Little: 'little|pinky|pinkie',
};

function fingersByName(names: NameIndex, side: Side): Fingers {
  const entries = FINGERS.map((finger) => {
    const joints = `proximal|intermediate|medial|distal|[abc]${finger === 'Thumb' ? '|metacarpal' : ''}`;
    const nodes = names.all(side, `(${FINGER_WORDS[finger]})(finger)?(${joints})?`);
    return [finger, nodes.filter((node) => !names.isEnd(node))] as const;
  });
  return Object.fromEntries(entries.filter(([, nodes]) => nodes.length > 0));
}

/** Each unbranched run of bones that ends below `node`. */
function runsBelow(tree: NodeTree, node: number): number[][] {
  const leaves = tree.bones.filter((leaf) => tree.children[leaf].length === 0 && tree.isAbove(node, leaf));
  return leaves.map((leaf) => {
    const run = [leaf];
    for (let at = tree.parents[leaf]; at !== node && tree.children[at].length === 1; at = tree.parents[at])
      run.unshift(at);
    return run;
  });
}

function fingersByShape(tree: NodeTree, names: NameIndex, lower: number, hand: number, wrist: number): Fingers {
  const { points } = tree;
  const runs = runsBelow(tree, hand).filter((run) => run.length > 1);
  if (runs.length < 3 || runs.length > FINGERS.length) return {};
  const along = normalize(sub(points[wrist], points[lower]));
  // A palm bone is longer than its distance from the wrist. A thumb has none, and starts the nearest.
  const knuckleOf = (run: readonly number[]): number =>
    run.length > 2 && tree.distance(run[0], run[1]) > tree.distance(wrist, run[0]) ? 1 : 0;
  const reachOf = (run: readonly number[]): number => dot(add(points[run[0]], points[run[1]]), along);
  const thumb = least(runs, (run) => reachOf(run) + dot(points[run[Math.min(2, run.length - 1)]], along)) as number[];
  const others = runs
    .filter((run) => run !== thumb)
    .map((run) => run.slice(knuckleOf(run)))
    .sort((a, b) => tree.distance(a[0], thumb[1]) - tree.distance(b[0], thumb[1]));
  return Object.fromEntries([thumb, ...others].map((run, i) => [FINGERS[i], run.filter((node) => !names.isEnd(node))]));
}

/** `hand` is the lower arm if there is no hand bone, and `wrist` is where that arm ends. */
export function findFingers(
  tree: NodeTree,
  names: NameIndex,
  side: Side,
  lower: number,
  hand: number,
  wrist: number,
): BoneMap {
  const named = fingersByName(names, side);
  const fingers = Object.keys(named).length > 0 ? named : fingersByShape(tree, names, lower, hand, wrist);
  // A thumb of two bones lacks the one in the palm.
  const firstOf = (finger: Finger): number => (finger === 'Thumb' && fingers.Thumb?.length === 2 ? 1 : 0);
  const entries = FINGERS.flatMap((finger) =>
    fingerBones(side, finger).map((bone, i) => [bone, fingers[finger]?.[i - firstOf(finger)]]),
  );
  return Object.fromEntries(entries);
}
