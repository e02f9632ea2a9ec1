// Which of a source's bones turns each of a body's.
import { besideLine } from '../file/geometry.ts';
import { entriesOf, opposite, SPINE } from '../humanoid/bones.ts';
import type { HumanBone } from '../types.ts';
import type { Namesakes } from './copy.ts';
import type { Figure } from './figure.ts';

/** The body's `node` turns as the source's `from` does, or a `share` of the way from that to `to`. */
export interface Link {
  readonly node: number;
  readonly from: number;
  readonly to?: number;
  readonly share?: number;
}

/** A bone along a forearm or a shin, which takes a `share` of the twist at its end. */
export interface TwistBone {
  readonly node: number;
  /** Its place in `LIMBS`. */
  readonly limb: number;
  readonly share: number;
}

/** These bones, and any others that lie between them in the tree. */
function chainOf({ tree, bones }: Figure, base: number, named: readonly HumanBone[]): number[] {
  let previous = base;
  return named.flatMap((bone) => {
    const node = bones[bone];
    if (node === undefined) return [];
    const chain = [...tree.between(previous, node), node];
    previous = node;
    return chain;
  });
}

/** The hips and the spine, and then the top of that and the neck and head. */
function trunkChains(figure: Figure): number[][] {
  const hips = figure.bones.hips as number;
  const spine = [hips, ...chainOf(figure, hips, SPINE)];
  const chest = spine[spine.length - 1];
  return [spine, [chest, ...chainOf(figure, chest, ['neck', 'head'])]];
}

/** Spreads one chain's bend over another of any length. Their first bones are linked already, and their last agree. */
function linkChain(source: readonly number[], body: readonly number[]): Link[] {
  return body.slice(1).map((node, i) => {
    const place = ((i + 1) * (source.length - 1)) / (body.length - 1);
    const before = Math.floor(place);
    return { node, from: source[before], to: place > before ? source[before + 1] : undefined, share: place - before };
  });
}

/** For each node, the humanoid bone that it is or that it hangs from. */
export function ownersOf({ tree, bones }: Figure): (HumanBone | undefined)[] {
  const boneAt = new Map(entriesOf(bones).map(([bone, node]) => [node, bone]));
  const owners: (HumanBone | undefined)[] = [];
  for (const [node, parent] of tree.parents.entries()) owners.push(boneAt.get(node) ?? owners[parent]);
  return owners;
}

/** Whether a node is neither a humanoid bone nor on the way to one, as a ponytail or a weapon's socket is. */
export function isExtra({ tree, bones, tips }: Figure, node: number): boolean {
  return ![...Object.values(bones), ...tips].some(
    (other) => other !== undefined && (other === node || tree.isAbove(node, other)),
  );
}

/** Each node with its twin on the other side, by name. One in the middle is its own. */
export function findTwins({ tree, names }: Figure): Namesakes {
  const keyOf = (node: number): string => `${names.parsed[node].words} ${tree.names[node].match(/\d+/g)}`;
  const pairs = tree.bones.flatMap((node): [number, number][] => {
    const { side } = names.parsed[node];
    if (side === null) return [[node, node]];
    const twin = tree.bones.find(
      (other) => (names.parsed[other].side ?? side) !== side && keyOf(other) === keyOf(node),
    );
    return twin === undefined ? [] : [[node, twin]];
  });
  return new Map(pairs);
}

/** With `mirrored`, each side of the body follows the other side of the source. */
export function linkBones(source: Figure, body: Figure, namesakes: Namesakes, mirrored: boolean): Link[] {
  const sourceBone = (bone: HumanBone): HumanBone => (mirrored ? opposite(bone) : bone);
  const [sourceChains, bodyChains] = [trunkChains(source), trunkChains(body)];
  const links = bodyChains.flatMap((chain, i) => linkChain(sourceChains[i], chain));
  for (const [bone, node] of entriesOf(body.bones)) {
    const from = source.bones[sourceBone(bone)];
    if (from === undefined || bone === 'root' || links.some((link) => link.node === node)) continue;
    // Where an upper arm or a thigh is split in two, only the lower half has the whole twist.
    const lower = source.limbs.find(({ upper }) => upper === from)?.lower;
    links.push({ node, from: (lower === undefined ? undefined : source.tree.between(from, lower).at(-1)) ?? from });
  }
  const [sourceOwners, bodyOwners] = [ownersOf(source), ownersOf(body)];
  for (const [from, node] of namesakes) {
    const owner = bodyOwners[node];
    const moves = source.tree.hierarchy.roles[from] !== 'kept' && body.tree.deforms(node);
    if (!moves || owner === undefined || owner === 'root' || sourceOwners[from] !== sourceBone(owner)) continue;
    if (isExtra(source, from) && isExtra(body, node)) links.push({ node, from });
  }
  return links;
}

export function findTwistBones(
  { tree, names, limbs }: Figure,
  links: readonly Link[],
  carriers: readonly number[],
): TwistBone[] {
  return limbs.flatMap(({ lower, end }, limb) => {
    if (end === undefined) return [];
    const chain = tree.between(lower, end);
    const named = tree.bones.filter((node) => carriers[node] === lower && names.isTwist(node));
    return [...new Set([...chain, ...named])].flatMap((node): TwistBone[] => {
      const { along, off } = besideLine(tree.points[node], tree.points[lower], tree.points[end]);
      // To twist a bone that is off the line would move the hand.
      const fits = node !== end && off < (chain.includes(node) ? 0.005 : 0.1) && along > 0 && along <= 1;
      return fits && !links.some((link) => link.node === node) ? [{ node, limb, share: along }] : [];
    });
  });
}
