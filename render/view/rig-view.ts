import type { Object3D } from 'three';
import type { Rig } from '../../core/animation/rig/rig.ts';
import { POSE_STRIDE, type Pose, ROTATION } from '../../core/animation/skeleton/pose.ts';
import { type Fx, toNumber } from '../../core/base/math/scalar.ts';
import type { Quat, Vec3 } from '../../core/base/math/types.ts';
import { type DrawnMatch, MatchWatcher } from '../smoothing/moment.ts';
import { checkSmoothing, Smoother, type SmoothingOptions, type Subject } from '../smoothing/smoother.ts';
import { BoundModel, type Model, type ModelOptions, writeNumbers } from './model.ts';

/** Where something stands. Give its heading as a `yaw` or as a `rotation`. */
export interface ViewPlacement {
  readonly position?: Partial<Vec3>;
  readonly yaw?: Fx;
  readonly rotation?: Quat;
}

/** How one rig is read from the state and drawn. */
export interface RigViewOptions<State> extends ModelOptions, SmoothingOptions<State> {
  readonly rig: Rig;
  /** Writes the local pose, and the values if the rig has any. Both buffers start at rest. */
  pose(state: State, local: Pose, values: Int32Array): void;
  /** Where it stands. Returning undefined hides it. Default: at the origin. */
  place?(state: State): ViewPlacement | undefined;
  /** The names of the `items` that it wears. */
  worn?(state: State): readonly string[];
}

/** A model that follows a match. */
export interface RigView {
  /** Add it to a scene. */
  readonly object: Object3D;
  readonly model: Model;
  /** Call it once for each drawing, with the seconds since the last. */
  update(seconds: number): void;
  /** Stops listening to the match, and disposes of the model. */
  dispose(): void;
}

/** In metres. No dash covers this in one step, or in the eight steps of a rollback. */
export const MODEL_SNAP_DISTANCE = 3;

export function writePlacement({ position, yaw, rotation }: ViewPlacement, out: Float64Array): void {
  const half = toNumber(yaw ?? (0 as Fx)) / 2;
  out.set([position?.x ?? 0, position?.y ?? 0, position?.z ?? 0].map((part) => part / 65536));
  if (rotation) out.set([rotation.x, rotation.y, rotation.z, rotation.w].map(toNumber), ROTATION);
  else out.set([0, Math.sin(half), 0, Math.cos(half)], ROTATION);
}

/** A rig to smooth. `write` fills the buffers and the place in `out`, and returns what `Subject.sample` does. */
export function rigSubject<State>(
  { skeleton, restValues, channels }: Rig,
  write: (state: State, local: Pose, values: Int32Array, out: Float64Array) => number | undefined,
): Subject<State> {
  const local = skeleton.rest.slice();
  const values = restValues.slice();
  const discrete = channels.flatMap((channel) => Array<boolean>(channel.size).fill(channel.discrete));
  return {
    transforms: 1 + skeleton.names.length,
    values: values.length,
    isDiscrete: (value) => discrete[value],
    sample(state, out) {
      local.set(skeleton.rest);
      values.set(restValues);
      const teleports = write(state, local, values, out);
      writeNumbers(local, out, POSE_STRIDE);
      writeNumbers(values, out, POSE_STRIDE + local.length);
      return teleports;
    },
  };
}

/** Draws one rig of a match, smooth between steps and through rollbacks, for a game that has no actor world. */
export function createRigView<State>(match: DrawnMatch<State>, options: RigViewOptions<State>): RigView {
  checkSmoothing(options);
  if (typeof options.pose !== 'function') throw new TypeError('createRigView needs a function named pose');
  const model = new BoundModel(options.rig, options);
  const watcher = new MatchWatcher(match);
  const subject = rigSubject<State>(options.rig, (state, local, values, out) => {
    const placement = options.place ? options.place(state) : {};
    if (!placement) return undefined;
    writePlacement(placement, out);
    options.pose(state, local, values);
    return 0;
  });
  const smoother = new Smoother(subject, { snapDistance: MODEL_SNAP_DISTANCE, ...options });
  return {
    object: model.object,
    model,
    update(seconds) {
      const moment = watcher.next(seconds);
      model.object.visible = smoother.update(moment);
      if (!model.object.visible) return;
      model.show(smoother.shown);
      if (options.worn) model.wear(options.worn(moment.current));
    },
    dispose() {
      watcher.dispose();
      model.dispose();
    },
  };
}
