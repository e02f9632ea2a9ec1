// The sample game as it was released, on a bake of its fighter. The replay starts from a snapshot in mid-fight.
import { createPose, decodeRig } from 'tickback';
import { createFightGame } from './game.ts';
import { BOT_SKILL, type Pad } from './input.ts';
import type { FightState } from './state.ts';

/** A bot against random input, and now and then against another bot. */
const steer = (pad: Pad, player: number, frame: number): Partial<Pad> =>
  player === 1 || frame % 1200 > 600 ? { bot: BOT_SKILL.hard } : { ...pad, bot: undefined };

export default function createScene(baked: Uint8Array) {
  const { game, world } = createFightGame(decodeRig(baked));
  function observe({ actors }: FightState) {
    const kind = world.kindOf(actors[0]);
    const poses = actors.flatMap((actor) => {
      const [local, model] = [createPose(kind.rig.skeleton), createPose(kind.rig.skeleton)];
      kind.pose(actor, local, model);
      return [local, model];
    });
    return {
      poses,
      values: actors.map((actor) =>
        kind.shapes(actor).map(({ a, b, active }) => (active ? [a.x, a.y, a.z, b.x, b.y, b.z] : [])),
      ),
    };
  }
  return { game, observe, recording: { players: 2, segments: [[500, 3500]] as const, steer } };
}
