import { Matrix4, Object3D } from 'three';
import { show } from '../../core/base/support/errors.ts';
import type { Platform, PlatformDefinition } from '../../core/gameplay/collision/platform.ts';
import type { Moment } from '../smoothing/moment.ts';
import { Smoother, type SmoothingOptions } from '../smoothing/smoother.ts';
import { place } from './model.ts';
import { writePlacement } from './rig-view.ts';

export interface PlatformDrawing<State> {
  update(moment: Moment<State>): void;
  /** Puts the object back where it was. */
  dispose(): void;
}

/** Moves an object that stands at a platform's start as the platform moves, whatever its parents and its origin. */
export function drawPlatform<State>(
  name: string,
  object: Object3D,
  { position = [0, 0, 0], yaw = 0 }: PlatformDefinition,
  find: (state: State) => Platform,
  options: SmoothingOptions<State>,
): PlatformDrawing<State> {
  if (!object?.isObject3D)
    throw new TypeError(`the platform ${show(name)} must be drawn with a three.js object, not ${show(object)}`);
  object.updateWorldMatrix(true, false);
  const { matrixAutoUpdate } = object;
  const rest = object.matrix.clone();
  const intoParent = object.parent?.matrixWorld.clone().invert() ?? new Matrix4();
  const onPlatform = new Matrix4()
    .makeRotationY(yaw)
    .setPosition(...position)
    .invert()
    .multiply(object.matrixWorld);
  const sample = (state: State, out: Float64Array): number => {
    writePlacement(find(state), out);
    return 0;
  };
  const smoother = new Smoother({ transforms: 1, values: 0, sample }, options);
  const platform = new Object3D();
  const settle = (isAutomatic: boolean): void => {
    object.matrix.decompose(object.position, object.quaternion, object.scale);
    object.matrixAutoUpdate = isAutomatic;
    object.matrixWorldNeedsUpdate = true;
  };
  return {
    update(moment) {
      smoother.update(moment);
      place(platform, smoother.shown);
      platform.updateMatrix();
      object.matrix.multiplyMatrices(intoParent, platform.matrix).multiply(onPlatform);
      // A turn inside a stretched parent is a shear, which only the matrix can hold.
      settle(false);
    },
    dispose() {
      object.matrix.copy(rest);
      settle(matrixAutoUpdate);
    },
  };
}
