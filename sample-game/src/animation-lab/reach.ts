import { type Camera, Vector3 } from 'three';
import {
  ccdIk,
  createPose,
  defineIkStack,
  fabrikIk,
  fx,
  type IkMarker,
  type IkModifier,
  type IkStack,
  type IkState,
  type IkTargetControl,
  lookAtIk,
  type Pose,
  type Skeleton,
  twoBoneIk,
  vec3,
} from 'tickback';
import type { Model } from 'tickback/render';
import { choice, group, make, slider } from '../ui/fields.ts';
import { createHandle } from './handle.ts';

/** Bends a model's pose toward a target that the user moves. */
export interface Reach {
  readonly controls: HTMLElement;
  readonly handle: HTMLElement;
  /** Changes the pose, and returns what to mark in the scene. */
  update(local: Pose): IkMarker[];
}

interface Solver {
  /** How many bones above the chosen one it turns. Left out, the user says. */
  readonly joints?: number;
  /** `joints` are from the top down. */
  create(joints: readonly number[], tip: number): IkModifier<IkTargetControl>;
}

const SOLVERS: Readonly<Record<string, Solver>> = {
  'Two-bone': { joints: 2, create: ([root, middle], tip) => twoBoneIk({ root, middle, tip }) },
  CCD: { create: (joints, tip) => ccdIk({ joints: [...joints].reverse(), tip }) },
  FABRIK: { create: ([root], tip) => fabrikIk({ root, tip }) },
  'Look-at': { joints: 0, create: (_joints, bone) => lookAtIk({ bone, limit: 1.4 }) },
};
const LIKELY_TIPS = [/wrist.*r|right.*wrist/i, /hand.*r|right.*hand|palm.*r/i, /hand|foot/i];
const LIKELY_HEADS = [/head/i, /neck/i];
/** A look-at target starts this many metres in front of its bone. */
const LOOK_DISTANCE = 0.8;

function ancestors(skeleton: Skeleton, bone: number): number[] {
  const parent = skeleton.parents[bone] ?? -1;
  return parent < 0 ? [] : [...ancestors(skeleton, parent), parent];
}

/** The first joint with a likely name, or else the deepest bone. */
function guessBone({ rig: { skeleton, origin } }: Model, patterns: readonly RegExp[]): number {
  const bones = [...skeleton.allBones];
  const joints = bones.filter((bone) => origin?.bones[bone].role === 'joint');
  const named = patterns.flatMap((pattern) => joints.filter((bone) => pattern.test(skeleton.names[bone])));
  const depths = bones.map((bone) => ancestors(skeleton, bone).length);
  return named[0] ?? depths.indexOf(Math.max(...depths));
}

export function createReach(model: Model, camera: Camera): Reach {
  const { skeleton } = model.rig;
  const solver = choice('Solver', ['None', ...Object.keys(SOLVERS)]);
  const bone = choice('Bone', skeleton.names, guessBone(model, LIKELY_TIPS));
  const joints = slider('Joints', { min: 1, max: 8, step: 1, value: 3 });
  const strength = slider('Strength', { max: 100, step: 1, value: 100 }, '%');
  const report = make('p', { className: 'report', role: 'status' });
  const handle = createHandle(camera);
  const modelPose = createPose(skeleton);
  let active: { stack: IkStack<{ reach: IkTargetControl }>; state: IkState } | undefined;
  let wasLooking = false;

  const rebuild = (): void => {
    const chosen: Solver | undefined = SOLVERS[solver.control.value];
    const tip = bone.control.selectedIndex;
    const above = ancestors(skeleton, tip);
    active = undefined;
    joints.row.hidden = !chosen || chosen.joints !== undefined;
    bone.row.hidden = strength.row.hidden = !chosen;
    report.textContent = 'Pick a solver, then drag its target, or Tab to it and use the arrow and Page keys.';
    if (chosen && above.length < (chosen.joints ?? 1)) {
      report.textContent = 'This bone has too few bones above it for this solver. Pick one further along a limb.';
    } else if (chosen) {
      const chain = above.slice(-(chosen.joints ?? joints.control.valueAsNumber));
      const stack = defineIkStack(skeleton, { reach: chosen.create(chain, tip) });
      active = { stack, state: stack.create() };
    }
    handle.element.hidden = !active;
  };
  const placeTarget = (): void => {
    model.bone(bone.control.selectedIndex).getWorldPosition(handle.position);
    if (wasLooking) handle.position.add(new Vector3(0, 0, LOOK_DISTANCE));
  };
  solver.control.addEventListener('change', () => {
    const looks = solver.control.value === 'Look-at';
    if (looks !== wasLooking) bone.control.selectedIndex = guessBone(model, looks ? LIKELY_HEADS : LIKELY_TIPS);
    // Between the solvers that reach, the target stays, so that they can be compared.
    const moves = looks !== wasLooking || !active;
    wasLooking = looks;
    if (moves) placeTarget();
    rebuild();
  });
  bone.control.addEventListener('change', () => {
    placeTarget();
    rebuild();
  });
  joints.control.addEventListener('input', rebuild);
  rebuild();

  const controls = group('Inverse kinematics', solver.row, bone.row, joints.row, strength.row, report);
  controls.hidden = skeleton.names.length === 0;
  return {
    controls,
    handle: handle.element,
    update(local) {
      if (!active) return [];
      const { stack, state } = active;
      const { reach } = stack.modifiers;
      reach.setTarget(state, vec3.from(...handle.position.toArray()));
      reach.setStrength(state, fx.from(strength.control.valueAsNumber / 100));
      stack.advance(state, local, modelPose, {}, skeleton.allBones);
      handle.update();
      const text = reach.reached(state) ? 'Target reached.' : 'Target not reached.';
      // Write only a change, since a screen reader announces every write.
      if (report.textContent !== text) report.textContent = text;
      return stack.markers(state);
    },
  };
}
