import { fx } from 'tickback';
import type { Pad } from './world.ts';

/** Each digit is a direction of the number pad, held for three frames. The button goes down with the last. */
const MOTIONS: readonly (readonly [directions: string, button?: keyof Pad])[] = [
  ['5236', 'jab'],
  ['5214', 'jab'],
  ['5623', 'jab'],
  ['55656'],
  ['55454'],
  ['4444444444444446', 'uppercut'],
  ['222222228', 'uppercut'],
  ['5426', 'sweep'],
];
const FRAMES_PER_MOTION = 90;

/** Random input seldom makes a motion, so the recording begins each stretch with one. */
export function steer(pad: Pad, player: number, frame: number): Partial<Pad> {
  const [directions, button] = MOTIONS[(Math.floor(frame / FRAMES_PER_MOTION) + 3 * player) % MOTIONS.length];
  const at = Math.floor((frame % FRAMES_PER_MOTION) / 3);
  if (at >= directions.length) return pad;
  const direction = Number(directions[at]) - 1;
  const stick = { forward: fx.from((direction % 3) - 1), up: fx.from(Math.floor(direction / 3) - 1) };
  return button && at === directions.length - 1 ? { ...stick, [button]: true } : stick;
}
