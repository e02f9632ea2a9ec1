import { createSimulation, fx } from 'tickback';
import { BOT_SKILL } from '../../sample-game/src/rules/index.ts';

/** Plays a match of nothing but jump kicks against the hard bot, and returns whether the bot won. */
export function botBeatsJumpKicks({ game }, seed: string, { from, kickAfter }: { from: number; kickAfter: number }) {
  const sim = createSimulation({ game, players: 2, seed });
  let inAir = 0;
  while (sim.state.phase !== 'matchOver') {
    const { actors, viewYaw, phase } = sim.state;
    const [x, z] = ['x', 'z'].map((axis) => fx.toNumber(actors[1].position[axis] - actors[0].position[axis]));
    const right = x * Math.cos(fx.toNumber(viewYaw)) - z * Math.sin(fx.toNumber(viewYaw));
    inAir = actors[0].grounded ? 0 : inAir + 1;
    const pad = { x: Math.sign(right) * fx.ONE, jump: Math.abs(right) < from, kick: inAir === kickAfter };
    sim.step([phase === 'choose' ? { light: sim.frame % 4 < 2 } : pad, { bot: BOT_SKILL.hard }]);
  }
  return sim.state.winner === 1;
}
