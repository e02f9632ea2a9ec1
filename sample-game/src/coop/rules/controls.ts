import { type ControlSocket, type Fx, fx, playerSocket, type Vec3, vec3 } from 'tickback';
import { SPEED } from '../../rules/moves.ts';
import type { CoopPad } from './input.ts';
import type { Combatant, Vitals } from './state.ts';
import { isAiming } from './weapon.ts';

const BUFFER_FRAMES = 10;
/** The share of its full speed at which a hero walks while it aims. */
const AIMING_PACE = fx.from(SPEED.walk / SPEED.run);

function desiredMove({ x, z, yaw, jump }: CoopPad, hero: Combatant): Vec3 {
  const [sin, cos] = [fx.sin(yaw), fx.cos(yaw)];
  const level = vec3.of(fx.sub(fx.mul(z, sin), fx.mul(x, cos)), fx.ZERO, fx.add(fx.mul(z, cos), fx.mul(x, sin)));
  const pace = fx.div(isAiming(hero) ? AIMING_PACE : fx.ONE, fx.max(fx.ONE, vec3.length(level)));
  return { ...vec3.scale(level, pace), y: jump ? fx.ONE : fx.ZERO };
}

/** A hero faces the camera's way while it aims or stands still. Otherwise it faces where it runs. */
function desiredTurn({ x, z, yaw }: CoopPad, hero: Combatant): Fx {
  const heading = isAiming(hero) || (x === 0 && z === 0) ? yaw : fx.sub(yaw, fx.atan2(x, z));
  return fx.wrapAngle(fx.sub(heading, hero.yaw));
}

export function heroSocket(): ControlSocket<Vitals, CoopPad> {
  return playerSocket<CoopPad, Vitals>({
    move: desiredMove,
    turn: desiredTurn,
    buffer: BUFFER_FRAMES,
    press: { kick: 'kick', grab: 'grab' },
  });
}
