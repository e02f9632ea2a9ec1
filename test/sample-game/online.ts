import { createSession, createSimulatedNetwork } from 'tickback/net';
import { BOT_SKILL, type FightState, type Pad } from '../../sample-game/src/rules/index.ts';
import { fight } from './fights.ts';

export type Hands = (state: FightState) => Partial<Pad>;

/** Gets through the gear menu, and then stands still. */
export const idle: Hands = ({ phase, phaseFrames }) => ({ light: phase === 'choose' && phaseFrames % 10 < 5 });
/** Lets the bot do the fighting. */
export const fighting: Hands = (state) => (state.phase === 'fight' ? { bot: BOT_SKILL.hard } : idle(state));

/** The sample's fight between the peers `a` and `b`, on a simulated network. */
export function onlineFight(game = fight.game) {
  const network = createSimulatedNetwork({ seed: 1, latency: 30 });
  const terms = { game, players: ['a', 'b'], seed: 'online' };
  const open = (id: string, options = {}) =>
    createSession({ ...terms, transport: network.connect(id), dropAfterMs: 1000, ...options });
  const peers = [open('a'), open('b')];
  const hands = [idle, idle];
  /** More to do on each frame, such as running a spectator. */
  const others: (() => void)[] = [];

  function runUntil(done: () => boolean) {
    for (const start = network.now; !done(); ) {
      if (network.now - start > 240_000) throw new Error(`never true: ${done}`);
      network.advance(1000 / 60);
      for (const [slot, peer] of peers.entries()) peer.update(network.now, () => hands[slot](peer.state));
      for (const other of others) other();
    }
  }

  function run(ms: number) {
    const end = network.now + ms;
    runUntil(() => network.now >= end);
  }

  return { network, terms, open, peers, hands, others, run, runUntil };
}
