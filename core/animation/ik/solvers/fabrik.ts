import type { Real } from '../../../base/math/scalar.ts';
import type { Triple } from '../../../base/math/types.ts';
import { Vector } from '../../../base/math/vector.ts';
import type { BoneRef } from '../../skeleton/skeleton.ts';
import { align, Rotation } from '../math/rotation.ts';
import { defineModifier, type IkModifier, type ModifierBuilder, type Solver } from '../stack/modifier.ts';
import { Iterations } from '../stack/setting.ts';
import type { SolverContext } from '../stack/solver-context.ts';
import { allocatePole, allocateTarget, Goal, readGoal } from '../stack/target.ts';
import type { IkModifierOptions, IkPoleControl, IkState } from '../types.ts';
import { Effector } from './effector.ts';
import { FabrikChain } from './fabrik-chain.ts';
import { restBendDirection, Swivel } from './swivel.ts';

/** The settings of `fabrikIk`. Its `strength` is the blend amount. */
export interface FabrikIkOptions extends IkModifierOptions {
  /** The first bone that turns. Every bone from it down to the parent of `tip` is a joint. */
  readonly root: BoneRef;
  /** The bone that is brought to the target. */
  readonly tip: BoneRef;
  /** The point to bring there, in the space of `tip`. */
  readonly tipOffset?: Triple;
  /** A point in skeleton space that the chain bends toward. `setPole` moves it. */
  readonly magnet?: Triple;
  /** The way the chain bows, in skeleton space at rest. Needed only if it is straight at rest. */
  readonly bend?: Triple;
  /** The most pairs of passes. Default 10. */
  readonly iterations?: number;
  /** The passes stop this near to the target, and it counts as reached. In metres; default 0.01. */
  readonly minDistance?: Real;
  /** Whether the tip takes the target's rotation, when the target has one. Default true. */
  readonly overrideTipRotation?: boolean;
}

/** The handle of a `fabrikIk`. `setIterations` needs `adjustable`. */
export interface FabrikIkControl extends IkPoleControl {
  setIterations(state: IkState, iterations: number): void;
}

const origin = /* @__PURE__ */ new Vector();
const aim = /* @__PURE__ */ new Vector();
const from = /* @__PURE__ */ new Vector();
const to = /* @__PURE__ */ new Vector();
const aimRotation = /* @__PURE__ */ new Rotation();
const carried = /* @__PURE__ */ new Rotation();
const turn = /* @__PURE__ */ new Rotation();

class Fabrik implements Solver {
  readonly reads = [];
  readonly writes: readonly number[];
  readonly targetSlot: number;
  readonly points: Solver['points'];
  readonly iterations: Iterations;
  private readonly joints: readonly number[];
  private readonly rotations: readonly Rotation[];
  private readonly chain: FabrikChain;
  private readonly effector: Effector;
  private readonly swivel: Swivel;
  private readonly restBend: Vector;
  private readonly turnsTip: boolean;
  private readonly goal = new Goal();

  constructor(builder: ModifierBuilder, options: FabrikIkOptions, target: number, pole: number) {
    const { tip, tipOffset, minDistance = 0.01 } = options;
    this.writes = builder.path(builder.bone('root', options.root), builder.bone('tip', tip));
    this.joints = this.writes.slice(0, -1);
    if (this.joints.length === 0) builder.fail('root and tip are the same bone; to turn one bone, use lookAtIk');
    this.targetSlot = target;
    this.points = { target, pole };
    this.rotations = this.joints.map(() => new Rotation());
    const tolerance = builder.number('minDistance', minDistance, 0);
    this.iterations = new Iterations(builder, options.iterations);
    this.chain = new FabrikChain(this.joints.length, tolerance);
    this.effector = new Effector(builder, this.joints[this.joints.length - 1], { tip, tipOffset, tolerance });
    this.swivel = new Swivel(builder, pole, !builder.lazy);
    this.turnsTip = options.overrideTipRotation !== false;
    const points = this.joints.map((bone) => builder.rest.position(new Vector(), bone));
    points.push(builder.rest.point(new Vector(), this.effector.bone, this.effector.offset));
    this.restBend = restBendDirection(builder, this.joints[0], points, options.bend, options.magnet);
  }

  solve(context: SolverContext): boolean {
    const { chain, effector, goal, joints, rotations } = this;
    readGoal(goal, context, this.targetSlot).hasRotation &&= this.turnsTip;
    effector.prepare(context, goal, context.weight);
    context.position(origin, joints[0]);
    for (let i = 0; i < joints.length; i++) {
      chain.segments[i].start.subVectors(context.position(from, joints[i]), origin);
      context.rotation(rotations[i], joints[i]);
    }
    chain.end.subVectors(effector.from, origin);
    chain.measure(context.fromBone(from.copy(this.restBend), joints[0]));
    chain.reshape(aim.subVectors(effector.to, origin).normalize(chain.line), this.iterations.get(context.state));
    const hinge = this.swivel.choose(context, origin, chain.line, chain.hinge, aim);
    align(aimRotation, from.copy(chain.end).normalize(chain.line), chain.hinge, aim, hinge);
    // Each bone turns as little as it can from where its parent carried it, which leaves no twist between them.
    carried.copy(aimRotation);
    for (let i = 0; i < joints.length; i++) {
      const { animated, direction } = chain.segments[i];
      if (animated.length > 0) {
        turn.setFromUnitVectors(from.copy(animated).rotate(carried), to.copy(direction).rotate(aimRotation), hinge);
        carried.multiply(turn, carried);
      }
      context.setRotation(joints[i], turn.multiply(carried, rotations[i]));
    }
    return effector.finish(context, chain.end.rotate(aimRotation).add(origin));
  }
}

/** Bends a chain of any length so that its tip meets a target, by forward and backward reaching. */
export function fabrikIk(options: FabrikIkOptions): IkModifier<FabrikIkControl> {
  return defineModifier<FabrikIkControl>('fabrik', options, (builder) => {
    const target = allocateTarget(builder, true);
    const pole = allocatePole(builder, 'magnet', options.magnet);
    const solver = new Fabrik(builder, options, target.at, pole.at);
    return { solver, control: { ...target.control, ...pole.control, setIterations: solver.iterations.set } };
  });
}
