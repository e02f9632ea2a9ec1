import type { Triple } from '../../../base/math/types.ts';
import { defineModifier, type IkModifier, type Solver } from '../stack/modifier.ts';
import type { SolverContext } from '../stack/solver-context.ts';
import { allocatePole, allocateTarget, Goal, readGoal } from '../stack/target.ts';
import type { IkLimbControl, IkModifierOptions } from '../types.ts';
import { type IkLimbOptions, Limb } from './limb.ts';

/** The settings of `twoBoneIk`. */
export interface TwoBoneIkOptions extends IkModifierOptions, IkLimbOptions {
  /** A point in skeleton space that the middle joint bends toward. Without one, it bends as the animation does. */
  readonly pole?: Triple;
}

/** Bends an arm or a leg so that its tip meets a target. A target's rotation, if it has one, goes to the tip bone. */
export function twoBoneIk(options: TwoBoneIkOptions): IkModifier<IkLimbControl> {
  return defineModifier<IkLimbControl>('twoBone', options, (builder) => {
    const target = allocateTarget(builder, true);
    const pole = allocatePole(builder, 'pole', options.pole);
    const limb = new Limb(builder, options, pole.at);
    const goal = new Goal();
    const solver: Solver = {
      reads: [],
      writes: [limb.root, limb.middle, limb.effector.bone],
      targetSlot: target.at,
      points: { target: target.at, pole: pole.at },
      solve: (context: SolverContext): boolean =>
        limb.solve(context, readGoal(goal, context, target.at), context.weight),
    };
    return { solver, control: { ...target.control, ...pole.control, ...limb.control() } };
  });
}
