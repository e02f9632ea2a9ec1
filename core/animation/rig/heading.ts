// Which way a root bone faces on each frame of a clip. While it is upright, that is the part of its rotation which is
// about y. That part is undefined upside down, where the least tip to one side swings it through a whole turn.
import * as quat from '../../base/math/quat.ts';
import { seriesAtan2 } from '../../base/math/series.ts';
import type { Quat } from '../../base/math/types.ts';
import { roundEven } from '../skeleton/pose.ts';

/** The cosines of the tilts at which a tumble begins and ends (60°), and which it must pass (120°). */
const TIPPED = 0.5;
const INVERTED = -0.5;
/** Radians (2°). A tumble whose measured headings are all this near to the bridged ones keeps them. */
const TOLERANCE = 0.035;

/** The angle about y in a rotation, in radians, unwrapped to lie nearest to `near`. */
function twist({ y, w }: Quat, near: number): number {
  const yaw = 2 * seriesAtan2(y, w);
  return yaw + 2 * Math.PI * roundEven((near - yaw) / (2 * Math.PI));
}

function cosineOfTilt({ x, z }: Quat): number {
  return 1 - (2 * (x * x + z * z)) / (65536 * 65536);
}

/**
 * The headings of a tumble's rows. `turns` starts with the row before it, whose heading is `start`. They add up the
 * turning about y from row to row, which is well defined at any tilt, and spread out what that has drifted by the end.
 */
function bridge(turns: readonly Quat[], start: number, measured: readonly number[]): readonly number[] {
  let sum = start;
  const sums = turns.slice(1).map((turn, row) => {
    sum += twist(quat.mul(turn, quat.inverse(turns[row])), 0);
    return sum;
  });
  const last = turns[turns.length - 1];
  const endsInverted = cosineOfTilt(last) < INVERTED;
  const drift = endsInverted ? 0 : twist(last, sum) - sum;
  const bridged = sums.map((yaw, row) => yaw + (drift * (row + 1)) / sums.length);
  if (bridged.every((yaw, row) => Math.abs(yaw - measured[row]) < TOLERANCE)) return measured;
  // With no end to check the sum against, any turn stays in the pose.
  return endsInverted ? bridged.fill(start) : bridged;
}

/** The yaw since the first of a bone's model rotations, in radians, for each of them. */
export function headings(rotations: readonly Quat[]): number[] {
  const undoFirst = quat.inverse(rotations[0]);
  const turns = rotations.map((rotation) => quat.mul(rotation, undoFirst));
  const yaws: number[] = [];
  let lastUpright = 0;
  let inverted = false;
  turns.forEach((turn, row) => {
    yaws.push(twist(turn, yaws[row - 1] ?? 0));
    const cosine = cosineOfTilt(turn);
    inverted ||= cosine < INVERTED;
    if (cosine < TIPPED && row < turns.length - 1) return;
    if (inverted) {
      const measured = yaws.splice(lastUpright + 1);
      for (const yaw of bridge(turns.slice(lastUpright, row + 1), yaws[lastUpright], measured)) yaws.push(yaw);
    }
    lastUpright = row;
    inverted = false;
  });
  return yaws;
}
