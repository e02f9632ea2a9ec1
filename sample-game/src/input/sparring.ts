import { fx, vec3 } from 'tickback';
import type { FightState, Pad } from '../rules/index.ts';

const IN_RANGE = fx.from(1.45);
/** The frames for which it keeps to a plan: about as quick as a person's thumbs. */
const PLAN_FRAMES = 14;

function plan({ actors, viewYaw }: FightState, slot: number): Partial<Pad> {
  const toOpponent = vec3.sub(actors[1 - slot].position, actors[slot].position);
  const onScreen = fx.sub(fx.mul(toOpponent.x, fx.cos(viewYaw)), fx.mul(toOpponent.z, fx.sin(viewYaw)));
  const forward = onScreen > 0 ? fx.ONE : fx.neg(fx.ONE);
  const back = { x: fx.neg(forward) };
  const plans: Partial<Pad>[] =
    vec3.length(toOpponent) > IN_RANGE
      ? [{ x: forward }, { x: forward }, { x: forward }, { x: forward, dodge: true }, { x: forward, jump: true }, back]
      : [
          { light: true },
          { light: true },
          { kick: true },
          { heavy: true },
          { block: true },
          { ...back, dodge: true },
          back,
        ];
  return plans[Math.floor(Math.random() * plans.length)];
}

/**
 * Presses buttons from outside the simulation, as a person does. The game's own bot is no use for showing rollback:
 * it runs inside the simulation, so every peer predicts it perfectly.
 */
export function createSparring(slot: number): (state: FightState) => Partial<Pad> {
  let pad: Partial<Pad> = {};
  let plannedAt = -1;
  return (state) => {
    const beat = Math.floor(state.phaseFrames / PLAN_FRAMES);
    if (state.phase !== 'fight') return { light: beat % 2 === 1 };
    if (beat !== plannedAt) pad = plan(state, slot);
    plannedAt = beat;
    return pad;
  };
}
