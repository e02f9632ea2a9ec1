import type { GLTF } from '@gltf-transform/core';
import { requireFields } from '../../core/base/support/checks.ts';
import { show, suggest } from '../../core/base/support/errors.ts';
import {
  add,
  angleBetween,
  cross,
  DEGREE,
  dot,
  least,
  midpoint,
  normalize,
  sub,
  ZERO_VECTOR,
} from '../file/geometry.ts';
import { describeNode } from '../file/hierarchy.ts';
import type { HumanBone, Humanoid, HumanoidMap } from '../types.ts';
import { type BoneMap, entriesOf, HUMAN_BONES, LIMBS, missingLimbs, parentIn, SIDES } from './bones.ts';
import { findFingers, findLimbEnd, findToes } from './extremities.ts';
import { findLimbsByName, NameIndex } from './names.ts';
import { findLimbsByShape } from './shape.ts';
import type { NodeTree } from './tree.ts';
import { findHips, findRoot, findShoulder, findSpine, measureTrunk, type Trunk } from './trunk.ts';
import { readVrmTable } from './vrm.ts';

/** A file's humanoid bones. It has the hips, and the upper and lower bone of each limb. */
export interface FoundHumanoid {
  readonly tree: NodeTree;
  readonly names: NameIndex;
  readonly foundBy: Humanoid['foundBy'];
  readonly bones: BoneMap;
  /** For each of `LIMBS`, a node where its lower bone ends, if there is one. */
  readonly tips: readonly (number | undefined)[];
}

/** The skeleton is no humanoid, as opposed to a mistake in a map. */
export class NotHumanoidError extends Error {}

/** A trunk that leans further than this from the thighs at rest is that of an animal on all fours. */
const MAX_STOOP = 70 * DEGREE;

/** A name that repeats means its joint. `#12` is node 12, whatever its name. */
function nodeOf(tree: NodeTree, bone: string, wanted: unknown): number {
  const { names, hierarchy } = tree;
  const named = least(
    [...names.keys()].filter((node) => names[node] === wanted),
    (node) => (tree.deforms(node) ? 0 : 1),
  );
  const index = /^#?\d+$/.test(String(wanted)) ? Number(String(wanted).replace('#', '')) : -1;
  const node = named ?? hierarchy.nodes.indexOf(index);
  if (node >= 0) return node;
  throw new Error(
    `the map gives ${show(wanted)} for ${bone}, but there is no such node${suggest(String(wanted), names)}`,
  );
}

/** The user's corrections. A bone that is there but undefined is one to do without. */
function readCorrections(tree: NodeTree, map: HumanoidMap): BoneMap {
  const corrections: BoneMap = {};
  for (const [bone, wanted] of Object.entries(requireFields('a humanoid map', map, HUMAN_BONES))) {
    if (wanted === undefined) continue;
    const node = wanted === null ? undefined : nodeOf(tree, bone, wanted);
    const other = entriesOf(corrections).find(([, taken]) => taken === node);
    if (other) throw new Error(`the map gives ${show(wanted)} for both ${other[0]} and ${bone}; keep one`);
    corrections[bone as HumanBone] = node;
  }
  return corrections;
}

/** Gives `map` the bones of `found` that it has no word on, unless their nodes are taken. */
function fillIn(map: BoneMap, found: BoneMap): BoneMap {
  for (const [bone, node] of entriesOf(found)) {
    if (!(bone in map) && !Object.values(map).includes(node)) map[bone] = node;
  }
  return map;
}

function requireUpright({ tree, pelvis, line }: Trunk, map: BoneMap): void {
  const knees = midpoint(tree.points[map.leftLowerLeg as number], tree.points[map.rightLowerLeg as number]);
  if (angleBetween(line, sub(pelvis, knees)) <= MAX_STOOP) return;
  throw new NotHumanoidError(
    'it is not a humanoid, or does not stand upright at rest; if it is one, give its hips in a map',
  );
}

/** Whether the toes point backward, as they do when the bones named left are on the right. */
function hasSidesSwapped({ tree, names, bones: map }: FoundHumanoid): boolean {
  const { legs, line } = measureTrunk(tree, names, map);
  const forward = cross(sub(tree.points[legs[0]], tree.points[legs[1]]), line);
  const feet = SIDES.map((side) => {
    const [foot, toes] = [map[`${side}Foot`], map[`${side}Toes`]];
    return foot === undefined || toes === undefined
      ? ZERO_VECTOR
      : normalize(sub(tree.points[toes], tree.points[foot]));
  });
  return dot(feet.reduce(add), normalize(forward)) < -1;
}

function checkOrder(tree: NodeTree, map: BoneMap): void {
  const describe = (bone: HumanBone): string => `${bone} is ${describeNode(tree.hierarchy, map[bone] as number)}`;
  for (const [bone, node] of entriesOf(map)) {
    for (let above = parentIn(map, bone); above !== undefined; above = parentIn(map, above)) {
      if (tree.isAbove(node, map[above] as number))
        throw new Error(`${describe(bone)}, but ${describe(above)}, which is below it; correct the map`);
    }
  }
  const flat = LIMBS.find(({ upper, lower }) => tree.distance(map[upper] as number, map[lower] as number) === 0);
  if (flat) throw new Error(`${describe(flat.upper)} and ${describe(flat.lower)}, at the same place; correct the map`);
}

function findLimbs(
  json: GLTF.IGLTF,
  tree: NodeTree,
  names: NameIndex,
  corrections: BoneMap,
): { foundBy: Humanoid['foundBy']; found: BoneMap } {
  const isWhole = (found: BoneMap): boolean => missingLimbs(fillIn({ ...corrections }, found)).length === 0;
  const table = readVrmTable(json, tree);
  if (entriesOf(table).length > 0 && isWhole(table)) return { foundBy: 'table', found: table };
  if (isWhole({})) return { foundBy: 'map', found: {} };
  const named = findLimbsByName(names);
  if (isWhole(named)) return { foundBy: 'names', found: named };
  const shaped = findLimbsByShape(tree);
  if (isWhole(shaped)) return { foundBy: 'shape', found: shaped };
  const missing = missingLimbs(fillIn({ ...corrections }, entriesOf(shaped).length > 0 ? shaped : named));
  throw new NotHumanoidError(
    `no bone was found for ${missing.join(', ')}; if it is a humanoid, name ${missing.length > 1 ? 'them' : 'it'} in a map, as in --map ${missing[0]}=NODE`,
  );
}

function findBones(json: GLTF.IGLTF, tree: NodeTree, names: NameIndex, corrections: BoneMap): FoundHumanoid {
  const { foundBy, found } = findLimbs(json, tree, names, corrections);
  // A shape tells where a limb ends, but not whether there is a hand or foot there.
  const ends = LIMBS.map(({ end }) => [end, foundBy === 'table' ? found[end] : undefined]);
  const bones = fillIn({ ...corrections }, { ...found, ...Object.fromEntries(ends) });
  const trunk = measureTrunk(tree, names, bones);
  if (foundBy !== 'table' && bones.hips === undefined) requireUpright(trunk, bones);

  const { hips } = fillIn(bones, { hips: findHips(trunk) });
  if (hips === undefined)
    throw new NotHumanoidError('no bone was found for hips; name it in a map, as in --map hips=NODE');
  const tips = LIMBS.map((limb) => {
    const [upper, lower] = [bones[limb.upper], bones[limb.lower]] as number[];
    const guess = found[limb.lower] === lower ? found[limb.end] : undefined;
    const { tip, end } = findLimbEnd(tree, names, limb, upper, lower, guess);
    const wrist = fillIn(bones, { [limb.end]: end })[limb.end] ?? tip;
    if (foundBy === 'table' || wrist === undefined) return wrist;
    const { side } = limb;
    if (limb.kind === 'arm') fillIn(bones, findFingers(tree, names, side, lower, bones[limb.end] ?? lower, wrist));
    else fillIn(bones, { [`${side}Toes`]: findToes(tree, names, side, wrist) });
    return wrist;
  });
  if (foundBy !== 'table') {
    fillIn(bones, findSpine(trunk, hips));
    for (const [i, side] of SIDES.entries())
      fillIn(bones, { [`${side}Shoulder`]: findShoulder(trunk, side, trunk.arms[i]) });
  }
  fillIn(bones, { root: findRoot(trunk, hips) });
  checkOrder(tree, bones);
  return { tree, names, foundBy, bones, tips };
}

/** Finds the limbs by a VRM table, by name or by shape, and the other bones from the limbs. `map` overrules it all. */
export function findHumanoid(json: GLTF.IGLTF, tree: NodeTree, map: HumanoidMap = {}): FoundHumanoid {
  const corrections = readCorrections(tree, map);
  const found = findBones(json, tree, new NameIndex(tree, false), corrections);
  const swapped = found.foundBy === 'names' && hasSidesSwapped(found);
  return swapped ? findBones(json, tree, new NameIndex(tree, true), corrections) : found;
}
