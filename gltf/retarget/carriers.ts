// The node that each of a body's nodes moves with. That is its parent, unless the rig relied on constraints, which a
// glTF file does not keep: a foot under an IK target moves with its shin.
import { besideLine, least } from '../file/geometry.ts';
import { entriesOf, LIMBS, parentIn } from '../humanoid/bones.ts';
import type { HumanBone } from '../types.ts';
import type { Figure } from './figure.ts';
import { isExtra, ownersOf } from './links.ts';

/** A node and its carrier. */
type Carried = [node: number, carrier: number];

/** A joint that is further than this from every humanoid bone, in legs, is no part of the body. */
const MAX_STRAY_DISTANCE = 0.3;

/** Humanoid bones that hang from a control, or from the wrong bone, as Biped's thighs do from its spine. */
function misplacedBones(body: Figure): Carried[] {
  const { tree, bones } = body;
  const owners = ownersOf(body);
  return entriesOf(bones).flatMap(([bone, node]): Carried[] => {
    const parent = parentIn(bones, bone);
    if (bone === 'hips' || parent === undefined) return [];
    return owners[tree.parents[node]] === parent ? [] : [[node, bones[parent] as number]];
  });
}

/** Twist bones that lie along one half of a limb but hang from something else, as Biped's do. */
function misplacedTwists(body: Figure): Carried[] {
  const { tree, names, limbs } = body;
  const halves = limbs.flatMap(({ upper, lower, tip }) => [
    [upper, lower],
    ...(tip === undefined ? [] : [[lower, tip]]),
  ]);
  const twists = names.candidates.filter((node) => names.isTwist(node) && isExtra(body, node));
  return twists.flatMap((node): Carried[] => {
    const [start] =
      halves.find(([from, to]) => {
        const { along, off } = besideLine(tree.points[node], tree.points[from], tree.points[to]);
        return off < 0.1 && along > -0.02 && along < 0.98;
      }) ?? [];
    // One at the very end of an upper arm may be either half's, so its name has to say.
    const isUpper = names.parsed[node].words.some((word) => /^(up|thigh)/.test(word));
    const isLower = limbs.some(({ lower }) => lower === start);
    return start === undefined || tree.isAbove(start, node) || (isUpper && isLower) ? [] : [[node, start]];
  });
}

/** Where even the limbs hang from controls, so do the joints of the face and the like. Each goes with the nearest bone. */
function strayJoints(body: Figure): Carried[] {
  const { tree, names, bones, legLength } = body;
  const isAttached = (bone: HumanBone): boolean =>
    tree.isAbove(bones[parentIn(bones, bone) as HumanBone] as number, bones[bone] as number);
  if (LIMBS.every(({ upper }) => isAttached(upper))) return [];
  const parts = entriesOf(bones).flatMap(([bone, node]) => (bone === 'root' ? [] : [node]));
  const owners = ownersOf(body);
  const strays = names.candidates.filter(
    (node) =>
      tree.deforms(node) &&
      (owners[node] ?? 'root') === 'root' &&
      node !== bones.root &&
      !tree.isAbove(node, bones.hips as number),
  );
  return strays.flatMap((node): Carried[] => {
    if (strays.includes(tree.parents[node]) || parts.some((part) => tree.isAbove(node, part))) return [];
    const nearest = least(parts, (part) => tree.distance(node, part)) as number;
    return tree.distance(node, nearest) < MAX_STRAY_DISTANCE * legLength ? [[node, nearest]] : [];
  });
}

export function findCarriers(body: Figure): number[] {
  const carriers = [...body.tree.parents];
  for (const [node, carrier] of [...strayJoints(body), ...misplacedTwists(body), ...misplacedBones(body)])
    carriers[node] = carrier;
  return carriers;
}
