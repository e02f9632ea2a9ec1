// The hips, the spine, the head and the root, once the limbs are known. Names mislead here, as where `Hips` carries no
// legs, so the tree decides and names only break ties.
import { distance, dot, least, midpoint, normalize, sub, type Vec } from '../file/geometry.ts';
import { type BoneMap, SIDES, type Side } from './bones.ts';
import type { NameIndex } from './names.ts';
import type { NodeTree } from './tree.ts';

const SPINE_WORDS = 'spine|chest|torso|abdomen|waist|abdomen(lower|upper)|chest(lower|upper)';

/** What the trunk is measured against. */
export interface Trunk {
  readonly tree: NodeTree;
  readonly names: NameIndex;
  readonly arms: readonly number[];
  readonly legs: readonly number[];
  /** Between the hip joints. */
  readonly pelvis: Vec;
  /** From the pelvis to between the shoulder joints. */
  readonly line: Vec;
  readonly thighLength: number;
}

export function measureTrunk(tree: NodeTree, names: NameIndex, map: BoneMap): Trunk {
  const [arms, legs] = (['UpperArm', 'UpperLeg'] as const).map((part) =>
    SIDES.map((side) => map[`${side}${part}`] as number),
  );
  const [shoulders, pelvis] = [arms, legs].map(([a, b]) => midpoint(tree.points[a], tree.points[b]));
  const thighLength = tree.distance(legs[0], map.leftLowerLeg as number);
  return { tree, names, arms, legs, pelvis, line: sub(shoulders, pelvis), thighLength };
}

/** 0 at the pelvis and 1 at the shoulders. */
function heightOf({ tree, pelvis, line }: Trunk, node: number): number {
  return dot(sub(tree.points[node], pelvis), line) / dot(line, line);
}

export function findHips(trunk: Trunk): number | undefined {
  const { tree, names, arms, legs, pelvis, thighLength } = trunk;
  const isNear = (node: number): boolean => distance(tree.points[node], pelvis) < thighLength;
  const fork = tree.commonAncestor([...arms, ...legs]);
  const carriesAll = (node: number): boolean => node === fork || tree.isAbove(node, fork ?? -1);
  const named = names.all(null, 'hips?|pelvis');
  const choices = [
    named.filter(carriesAll).at(-1),
    fork !== undefined && names.candidates.includes(fork) && isNear(fork) ? fork : undefined,
    // Otherwise the limbs hang from controls, and the spine is a tree of its own.
    named.find(isNear),
    least(names.all(null, SPINE_WORDS).filter(isNear), (node) => heightOf(trunk, node)),
    fork,
  ];
  return choices.find((node) => node !== undefined);
}

/** The bone above the hips that travels over the floor. */
export function findRoot(trunk: Trunk, hips: number): number | undefined {
  const { tree, names, pelvis, thighLength } = trunk;
  const above = tree.ancestors(hips);
  const low = above.filter((node) => distance(tree.points[node], pelvis) > thighLength);
  const moving = low.filter((node) => tree.hierarchy.roles[node] !== 'kept');
  return moving.find((node) => names.means(node, 'root')) ?? moving[0] ?? low[0] ?? above.at(-1);
}

/** The bones that rise one from another above `from`. */
function risingChain({ tree, names, line, arms }: Trunk, from: number): number[] {
  const chain: number[] = [];
  const up = normalize(line);
  for (let at = from; ; ) {
    const rise = (child: number): number => dot(normalize(sub(tree.points[child], tree.points[at])), up);
    const isNeck = (child: number): boolean =>
      !names.isEnd(child) && names.parsed[child].side === null && !arms.includes(child);
    const next = least(tree.children[at].filter(isNeck), (child) => -rise(child));
    if (next === undefined || rise(next) < 0.75) return chain;
    chain.push(next);
    // Eyes, a jaw or hair branch from a head.
    if (tree.children[next].length > 1) return chain;
    at = next;
  }
}

/** A last step that is longer than this share of a thigh goes to the top of the head, and not along the neck. */
const LONGEST_NECK = 0.42;

function findHead(trunk: Trunk, chest: number): number | undefined {
  const { tree, names, thighLength } = trunk;
  const named = names.find(null, 'head', (node) => tree.isAbove(chest, node)) ?? names.find(null, 'head');
  if (named !== undefined) return named;
  const chain = risingChain(trunk, chest);
  const [before, last] = [chain.at(-2), chain.at(-1)];
  if (before === undefined || last === undefined) return last;
  const isTop = tree.children[last].length === 0 && tree.distance(before, last) > LONGEST_NECK * thighLength;
  return isTop ? before : last;
}

/** The bones from above the hips to the one that carries the arms, and any that are named `spine` above those. */
function spineBones(trunk: Trunk, hips: number): { spine: number[]; neck: number[] } {
  const { tree, names, arms } = trunk;
  const fork = tree.commonAncestor(arms);
  if (fork !== undefined && tree.isAbove(hips, fork)) {
    // Biped hangs the shoulders from the neck.
    return { spine: [...tree.between(hips, fork), fork].filter((node) => !names.means(node, 'neck')), neck: [] };
  }
  const named = names
    .all(null, SPINE_WORDS)
    .filter((node) => node !== hips && !tree.isAbove(node, hips))
    .sort((a, b) => heightOf(trunk, a) - heightOf(trunk, b));
  const isLow = (node: number): boolean => heightOf(trunk, node) < 1;
  return { spine: named.filter(isLow), neck: named.filter((node) => !isLow(node)) };
}

export function findSpine(trunk: Trunk, hips: number): BoneMap {
  const { tree, names } = trunk;
  const { spine, neck } = spineBones(trunk, hips);
  const top = spine.at(-1) ?? hips;
  const head = findHead(trunk, top) ?? neck.at(-1);
  const chest = spine.length > 2 ? spine[spine.length >> 1] : spine[1];
  return {
    spine: spine[0],
    chest,
    upperChest: spine.length > 2 ? top : undefined,
    neck:
      names.find(null, 'neck|necklower') ?? (head === undefined ? undefined : tree.between(top, head)[0]) ?? neck[0],
    head,
  };
}

export function findShoulder({ tree, names, arms }: Trunk, side: Side, upperArm: number): number | undefined {
  const fork = tree.commonAncestor(arms);
  const named = names.find(
    side,
    'clavicle|collar|collarbone|shoulder',
    (node) => !arms.includes(node) && !tree.isAbove(upperArm, node),
  );
  return (
    named ??
    (fork === undefined
      ? undefined
      : tree.between(fork, upperArm).find((node) => names.candidates.includes(node) && !names.parsed[node].isHelper))
  );
}
