import { Matrix4, Quaternion, Vector3 } from 'three';
import { createPose, fx, type Pose, vec3 } from 'tickback';
import type { Fight, Fighter } from '../../sample-game/src/rules/index.ts';
import { floatPosition } from '../support/float-pose.ts';

/** A heel or toe is on the ground while it is less than this above its height at rest, in metres. */
const CONTACT = 0.012;

/**
 * The furthest that a foot moves along the ground while it stays on it, in metres, and how many frames were counted.
 * In each frame a foot stands on its toe if that is down, and else on its heel. Its moves add up from frame to frame.
 */
export function footSlide({ world, model }: Fight, frames: readonly Fighter[]) {
  const { skeleton } = world.kindOf(frames[0]).rig;
  const poses = frames.map((fighter) => {
    const local = createPose(skeleton);
    world.kindOf(fighter).pose(fighter, local);
    return local;
  });
  const track = (bone: number) =>
    frames.map(({ position, yaw }, frame) => {
      const turn = new Quaternion().setFromAxisAngle(new Vector3(0, 1, 0), fx.toNumber(yaw));
      const placement = new Matrix4().compose(new Vector3(...vec3.toNumbers(position)), turn, new Vector3(1, 1, 1));
      const point = floatPosition(skeleton, poses[frame], bone).applyMatrix4(placement);
      const hit = { height: fx.ZERO, normal: vec3.zero() };
      world.stage.groundAt(fx.from(point.x), fx.from(point.z), fx.from(5), fx.from(-5), hit);
      const clearance = (point.y - fx.toNumber(hit.height)) * fx.toNumber(hit.normal.y);
      return { at: point.setY(0), down: clearance - floatPosition(skeleton, skeleton.rest as Pose, bone).y < CONTACT };
    });
  const result = { slide: 0, planted: 0 };
  for (const { tip } of model.legs) {
    const ankle = skeleton.names.indexOf(tip);
    const points = [track(skeleton.parents.indexOf(ankle)), track(ankle)];
    const moved = new Vector3();
    for (let frame = 1; frame < frames.length; frame++) {
      const standsOn = points.find((point) => point[frame - 1].down && point[frame].down);
      if (standsOn) moved.add(standsOn[frame].at).sub(standsOn[frame - 1].at);
      else moved.set(0, 0, 0);
      result.slide = Math.max(result.slide, moved.length());
      if (standsOn) result.planted++;
    }
  }
  return result;
}
