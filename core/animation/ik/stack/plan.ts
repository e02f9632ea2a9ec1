import { type BoneSet, boneSet, type Skeleton } from '../../skeleton/skeleton.ts';
import type { IkState } from '../types.ts';
import type { Activation } from './activation.ts';
import type { Solver } from './modifier.ts';

/** A modifier in a stack. */
export interface StackEntry {
  readonly name: string;
  readonly activation: Activation;
  readonly solver: Solver;
  /** `solver.targetSlot`, or -1. */
  readonly targetSlot: number;
  /** True if a step solves it even when none of its bones is wanted, to update `reached` and its memory. */
  readonly solvedEveryStep: boolean;
}

export const UPDATE = 1;
export const SOLVE = 2;

/** The least work that gives some bones their final pose. */
export interface Plan {
  readonly wanted: BoneSet;
  /** The bones of the local pose that it reads. */
  readonly bones: BoneSet;
  /** `UPDATE` and `SOLVE` bits for each modifier. */
  readonly work: Uint8Array;
  readonly idle: boolean;
}

/** A node of the plan cache: a binary trie with a level for each modifier, so that a look-up builds no key. */
interface Branch {
  on: Branch | undefined;
  off: Branch | undefined;
  plan: Plan | undefined;
}

/** n modifiers can be on or off in 2^n ways, so the cache is cleared at this size. */
const MAX_PLANS = 4096;

const branch = (): Branch => ({ on: undefined, off: undefined, plan: undefined });

function isActive(entry: StackEntry, state: Readonly<IkState>, next: boolean): boolean {
  return (entry.targetSlot < 0 || state[entry.targetSlot] !== 0) && entry.activation.weight(state, next) > 0;
}

/** Plans for `advance` or for `apply`. Each depends only on the wanted bones and on which modifiers are active. */
export class Planner {
  private readonly skeleton: Skeleton;
  private readonly entries: readonly StackEntry[];
  private readonly stepping: boolean;
  private trees = new WeakMap<BoneSet, Branch>();
  private count = 0;
  /** The last tree that was looked up. Steps nearly always want the same bones. */
  private lastWanted: BoneSet | undefined = undefined;
  private lastTree = branch();

  constructor(skeleton: Skeleton, entries: readonly StackEntry[], stepping: boolean) {
    this.skeleton = skeleton;
    this.entries = entries;
    this.stepping = stepping;
  }

  find(state: Readonly<IkState>, wanted: BoneSet): Plan {
    if (wanted !== this.lastWanted) {
      this.lastWanted = wanted;
      this.lastTree = this.trees.get(wanted) ?? this.addTree(wanted);
    }
    let node = this.lastTree;
    for (let i = 0; i < this.entries.length; i++) {
      if (isActive(this.entries[i], state, this.stepping)) node = node.on ??= branch();
      else node = node.off ??= branch();
    }
    node.plan ??= this.make(state, wanted);
    return node.plan;
  }

  private addTree(wanted: BoneSet): Branch {
    const tree = branch();
    this.trees.set(wanted, tree);
    return tree;
  }

  private make(state: Readonly<IkState>, wanted: BoneSet): Plan {
    if (++this.count % MAX_PLANS === 0) {
      this.trees = new WeakMap();
      this.lastWanted = undefined;
    }
    const work = new Uint8Array(this.entries.length);
    let bones = wanted;
    for (let i = work.length - 1; i >= 0; i--) {
      const { solver, solvedEveryStep } = this.entries[i];
      if (!isActive(this.entries[i], state, this.stepping)) continue;
      if (this.stepping && solver.update) work[i] |= UPDATE;
      if ((this.stepping && solvedEveryStep) || solver.writes.some((bone) => bones.includes(bone))) work[i] |= SOLVE;
      if (work[i] !== 0) bones = boneSet(this.skeleton, [...bones, ...solver.reads, ...solver.writes]);
    }
    return {
      wanted,
      bones: bones.length === wanted.length ? wanted : bones,
      work,
      idle: work.every((bits) => bits === 0),
    };
  }
}
