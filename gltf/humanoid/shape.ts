// Finds the limbs of a skeleton whose names say nothing. Each run of three joints is a candidate, with a cost for how
// far it is from a human's proportions, and the cheapest matching pairs win.
import { seriesLog } from '../../core/base/math/series.ts';
import {
  AXES,
  add,
  besideLine,
  cross,
  dot,
  least,
  length,
  midpoint,
  normalize,
  projectOnPlane,
  sub,
  type Vec,
  Y,
  Z,
} from '../file/geometry.ts';
import { type BoneMap, LIMBS } from './bones.ts';
import type { NodeTree } from './tree.ts';

interface Limb {
  readonly upper: number;
  readonly lower: number;
  /** The hand or the foot. */
  readonly end: number;
  readonly length: number;
  readonly cost: number;
}

interface Pair {
  readonly limbs: readonly [Limb, Limb];
  readonly cost: number;
}

/** How a body stands. */
interface Stance {
  readonly up: Vec;
  /** The height of a node over the lowest. */
  heightOf(node: number): number;
}

/** Twist bones in one half of a limb. */
const MAX_BONES_BETWEEN = 3;
/** Not even a cartoon has one half of a limb this many times as long as the other. */
const MAX_HALF_RATIO = 4;
/** How many of the cheapest limbs are tried in pairs. */
const SHORTLIST = 24;
/** glTF is y-up, so another axis has to fit better by this much. */
const OTHER_AXIS_COST = 3;

/** How far a ratio is from the usual one, in `spread`s of its logarithm. It grows slowly, since cartoons stray far. */
function deviation(ratio: number, usual: number, spread: number): number {
  const spreads = seriesLog(Math.max(1e-6, Math.min(1e6, ratio / usual))) / spread;
  return 2 * seriesLog(1 + spreads * spreads);
}

/** The ways that a half of a limb could end at `end`. Any joints that it passes over must lie along it. */
function halvesEndingAt(tree: NodeTree, end: number): { start: number; cost: number }[] {
  const above = tree.ancestors(end).slice(0, MAX_BONES_BETWEEN + 1);
  return above.flatMap((start, skipped) => {
    if (tree.distance(start, end) === 0) return [];
    const costs = above.slice(0, skipped).map((node) => {
      const { along, off } = besideLine(tree.points[node], tree.points[start], tree.points[end]);
      // A joint just after the start is the true start, with a stub of a shoulder before it.
      return (along < 0.2 ? 4 : 0.4) + 30 * (off + Math.max(0, -along, along - 1));
    });
    return [{ start, cost: costs.reduce((sum, cost) => sum + cost, 0) }];
  });
}

function listLimbs(tree: NodeTree): Limb[] {
  const halves = tree.names.map((_, node) => halvesEndingAt(tree, node));
  return tree.bones.flatMap((end) =>
    halves[end].flatMap(({ start: lower, cost: lowerCost }) =>
      halves[lower].flatMap(({ start: upper, cost: upperCost }) => {
        const [a, b] = [tree.distance(upper, lower), tree.distance(lower, end)];
        if (Math.max(a / b, b / a) > MAX_HALF_RATIO) return [];
        return { upper, lower, end, length: a + b, cost: upperCost + lowerCost + deviation(a / b, 1.05, 0.35) };
      }),
    ),
  );
}

/** The cheapest two limbs that are alike and apart. `costOf` and `pairCostOf` give infinity for what can't be. */
function bestPair(
  tree: NodeTree,
  { heightOf }: Stance,
  limbs: readonly Limb[],
  costOf: (limb: Limb) => number,
  pairCostOf: (a: Limb, b: Limb) => number,
): Pair | undefined {
  const shortlist = limbs
    .map((limb) => ({ ...limb, cost: limb.cost + costOf(limb) }))
    .filter(({ cost }) => Number.isFinite(cost))
    .sort((a, b) => a.cost - b.cost)
    .slice(0, SHORTLIST);
  const pairs = shortlist.flatMap((a, i) =>
    shortlist.slice(i + 1).flatMap((b): Pair[] => {
      const apart = tree.distance(a.upper, b.upper) > a.length / 20;
      if (!apart || tree.isAbove(a.upper, b.upper) || tree.isAbove(b.upper, a.upper)) return [];
      const unlike = (Math.abs(a.length - b.length) + Math.abs(heightOf(a.upper) - heightOf(b.upper))) / a.length;
      const depths = Math.abs(tree.depths[a.lower] - tree.depths[b.lower]);
      return unlike > 0.3 ? [] : [{ limbs: [a, b], cost: a.cost + b.cost + 20 * unlike + depths + pairCostOf(a, b) }];
    }),
  );
  return least(pairs, ({ cost }) => cost);
}

function findLegs(tree: NodeTree, stance: Stance, limbs: readonly Limb[]): Pair | undefined {
  const { heightOf } = stance;
  const height = Math.max(...tree.bones.map(heightOf));
  const costOf = ({ upper, end, length }: Limb): number => {
    const [drop, ankle] = [(heightOf(upper) - heightOf(end)) / length, heightOf(end) / length];
    if (drop < 0.6 || ankle > 0.6) return Number.POSITIVE_INFINITY;
    const hasToes = tree.children[end].length > 0;
    return 10 * (1 - drop) + 6 * ankle + deviation(length / height, 0.48, 0.3) + (hasToes ? 0 : 1);
  };
  // A leg starts where it leaves the trunk, and not part of the way down.
  const pairCostOf = (a: Limb, b: Limb): number => {
    const own = tree.ancestors(a.upper).filter((node) => !tree.isAbove(node, b.upper));
    return (10 * Math.max(0, ...own.map((node) => heightOf(node) - heightOf(a.upper)))) / a.length;
  };
  return bestPair(tree, stance, limbs, costOf, pairCostOf);
}

function findArms(
  tree: NodeTree,
  stance: Stance,
  limbs: readonly Limb[],
  [leg, otherLeg]: Pair['limbs'],
): Pair | undefined {
  const { points } = tree;
  const { up, heightOf } = stance;
  const pelvis = midpoint(points[leg.upper], points[otherLeg.upper]);
  const across = normalize(projectOnPlane(sub(points[leg.upper], pelvis), up));
  const sideways = (node: number): number => dot(sub(points[node], pelvis), across);
  const costOf = ({ upper, lower, end, length: reach }: Limb): number => {
    const [offset, side] = [sub(points[upper], pelvis), sideways(upper)];
    const rise = dot(offset, up);
    if (rise < leg.length / 4 || rise < Math.abs(dot(offset, cross(across, up)))) return Number.POSITIVE_INFINITY;
    const shoulders = tree.ancestors(upper).filter((node) => sideways(node) / side > 0.08).length;
    const outward = (Math.sign(side) * (sideways(end) - side)) / reach;
    // Fingers fan out from a hand, or from the end of a forearm that has no hand bone.
    const hasFingers = tree.children[end].length > 2 || tree.children[lower].length > 2;
    return (
      deviation(reach / heightOf(upper), 0.39, 0.25) +
      deviation(Math.abs(side) / heightOf(upper), 0.13, 0.5) +
      2 * Math.max(0, shoulders - 1) +
      3 * (1 - outward) +
      (hasFingers ? 0 : 2)
    );
  };
  const pairCostOf = (a: Limb, b: Limb): number => {
    const [sideA, sideB] = [sideways(a.upper), sideways(b.upper)];
    if (sideA * sideB >= 0) return Number.POSITIVE_INFINITY;
    // Pigtails branch from the head, and arms from below it.
    const fork = tree.commonAncestor([a.upper, b.upper]);
    const isHigher = (node: number): boolean =>
      heightOf(node) > heightOf(a.upper) && Math.abs(sideways(node)) < Math.abs(sideA) / 2;
    const hasHead = fork !== undefined && tree.bones.some((node) => isHigher(node) && tree.isAbove(fork, node));
    return (10 * Math.abs(sideA + sideB)) / Math.abs(sideA - sideB) + (hasHead ? 0 : 6);
  };
  const arms = bestPair(tree, stance, limbs, costOf, pairCostOf);
  return arms && sideways(arms.limbs[0].upper) < 0 ? { ...arms, limbs: [arms.limbs[1], arms.limbs[0]] } : arms;
}

/** Toes and knees point forward, and elbows back. With no such sign, it faces as glTF or Blender has it. */
function guessForward({ points, children }: NodeTree, up: Vec, limbs: readonly Limb[]): Vec {
  const signs = limbs.map(({ upper, lower, end }, i) => {
    const line = normalize(sub(points[end], points[upper]));
    const bend = projectOnPlane(sub(points[lower], points[upper]), line);
    if (LIMBS[i].kind === 'arm') return bend.map((part) => -part / 4);
    return children[end].reduce((sum, toe) => add(sum, sub(points[toe], points[end])), bend);
  });
  const forward = projectOnPlane(signs.reduce(add), up);
  return length(forward) > limbs[2].length / 100 ? forward : sub(Z, Y);
}

/** The three joints of all four limbs, or none if the skeleton does not stand on two legs with two arms above them. */
export function findLimbsByShape(tree: NodeTree): BoneMap {
  const all = listLimbs(tree);
  const ends = [...new Set(all.map(({ end }) => end))];
  const fits = AXES.flatMap((up) => {
    const floor = Math.min(...ends.map((node) => dot(tree.points[node], up)));
    const stance: Stance = { up, heightOf: (node) => dot(tree.points[node], up) - floor };
    const legs = findLegs(tree, stance, all);
    const arms = legs && findArms(tree, stance, all, legs.limbs);
    if (!legs || !arms) return [];
    return [
      { up, limbs: [...arms.limbs, ...legs.limbs], cost: legs.cost + arms.cost + (up === Y ? 0 : OTHER_AXIS_COST) },
    ];
  });
  const best = least(fits, ({ cost }) => cost);
  if (!best) return {};
  const { up, limbs } = best;
  const left = cross(up, guessForward(tree, up, limbs));
  const swapped = dot(sub(tree.points[limbs[2].upper], tree.points[limbs[3].upper]), left) < 0;
  const map: BoneMap = {};
  LIMBS.forEach(({ upper, lower, end }, i) => {
    const limb = limbs[swapped ? i ^ 1 : i];
    [map[upper], map[lower], map[end]] = [limb.upper, limb.lower, limb.end];
  });
  return map;
}
