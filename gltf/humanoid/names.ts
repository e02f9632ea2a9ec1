// What a node's name says that it is. The words are those of Mixamo, Ready Player Me, Unreal, Rigify, Auto-Rig Pro,
// VRoid, Biped, Character Creator, Daz and motion capture files.
import { least } from '../file/geometry.ts';
import { type BoneMap, SIDES, type Side } from './bones.ts';
import type { NodeTree } from './tree.ts';

interface ParsedName {
  readonly side: Side | null;
  /** In lower case, without the side, numbers and words that say nothing. */
  readonly words: readonly string[];
  /** Whether it marks a control, a twist bone or the end of a chain. */
  readonly isHelper: boolean;
}

const NOISE = /^(bend|bind|bn|bone|def|j|jnt|joint|jt|m|skin|stretch|x)$/;
const HELPER = /^(adj|aim|con?tro?l|ctrl?|end|fk|helper|ik|mch|nub|pole|roll|sec|share|site|target|top|tweak|twist)$/;
/** A side that is run together with its word, as in `leftarm` and `lfemur`. */
const JOINED_SIDE = /^(left|right|[lr](?=clavicle|collar|humerus|radius|wrist|hand|femur|tibia|foot|toes))(?=.)/;

function parseName(name: string, swapped: boolean): ParsedName {
  const all = name
    .replace(/^.*[:|]/, '')
    .replace(/([a-z])([A-Z])/g, '$1 $2')
    .replace(/([A-Z])([A-Z][a-z])/g, '$1 $2')
    .toLowerCase()
    .split(/[^a-z]+/)
    .flatMap((word) => word.replace(JOINED_SIDE, '$1 ').split(' '))
    .filter((word) => word !== '' && !NOISE.test(word));
  const isSide = (word: string): boolean => /^(l|r|left|right)$/.test(word);
  const marked = all.find(isSide);
  const side = marked === undefined ? null : (marked[0] === 'l') !== swapped ? 'left' : 'right';
  return { side, words: all.filter((word) => !isSide(word)), isHelper: all.some((word) => HELPER.test(word)) };
}

/** Looks up nodes by what their names mean. */
export class NameIndex {
  readonly parsed: readonly ParsedName[];
  /** The nodes that may be humanoid bones, parents first. */
  readonly candidates: readonly number[];
  private readonly tree: NodeTree;

  /** With `swapped`, a name that says left means right. */
  constructor(tree: NodeTree, swapped: boolean) {
    this.tree = tree;
    this.parsed = tree.names.map((name) => parseName(name, swapped));
    // Rigify has each bone several times over, and only the one named DEF moves the skin.
    const deforming = tree.bones.filter((node) => /^DEF[-_]/.test(tree.names[node]));
    const hasLimbs = deforming.some((node) => /thigh|leg/i.test(tree.names[node]));
    this.candidates = hasLimbs ? deforming : tree.bones;
  }

  /** Whether a name ends in words that spell `pattern`. Whatever comes before them is taken for a prefix. */
  means(node: number, pattern: string): boolean {
    const { words, isHelper } = this.parsed[node];
    const whole = new RegExp(`^(${pattern})$`);
    return !isHelper && words.some((_, first) => whole.test(words.slice(first).join('')));
  }

  all(side: Side | null, pattern: string): number[] {
    return this.candidates.filter((node) => this.parsed[node].side === side && this.means(node, pattern));
  }

  /** The best node of that name that `allowed` accepts: a joint if there is one, and the nearest to the root. */
  find(side: Side | null, pattern: string, allowed: (node: number) => boolean = () => true): number | undefined {
    const { tree } = this;
    const costOf = (node: number): number => tree.depths[node] + (tree.deforms(node) ? 0 : tree.depths.length);
    return least(this.all(side, pattern).filter(allowed), costOf);
  }

  isTwist(node: number): boolean {
    return this.parsed[node].words.some((word) => /(twist|^roll)$/.test(word));
  }

  /** Whether a node only marks where its parent ends. */
  isEnd(node: number): boolean {
    return this.tree.children[node].length === 0 && (this.parsed[node].isHelper || !this.tree.deforms(node));
  }
}

/** In the order to try them. A vague word such as `leg` means whichever bone no better word has claimed. */
const LIMB_WORDS = [
  ['LowerArm', 'forearm|lowerarm|lowarm|loarm|armlower|elbow|radius'],
  ['UpperArm', 'upperarm|uparm|armupper|humerus|biceps?|shldr'],
  ['UpperArm', 'arm'],
  ['UpperArm', 'shoulder'],
  ['LowerLeg', 'lowerleg|lowleg|loleg|legl?ower|shin|calf|knee|tibia'],
  ['UpperLeg', 'upperleg|upleg|legupper|thigh|femur'],
  ['UpperLeg', 'leg'],
  ['LowerLeg', 'leg'],
  ['UpperLeg', 'hip'],
] as const;

/** The upper and lower bones of those limbs whose names give them away. */
export function findLimbsByName(names: NameIndex): BoneMap {
  const map: BoneMap = {};
  for (const side of SIDES) {
    for (const [part, pattern] of LIMB_WORDS) {
      map[`${side}${part}`] ??= names.find(side, pattern, (node) => !Object.values(map).includes(node));
    }
  }
  return map;
}
