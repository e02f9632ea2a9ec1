import { createLocalMatch } from 'tickback';
import type { App } from '../app.ts';
import { pauseWhenAway, pauseWhile, randomSeed } from '../modes/common.ts';
import type { Scope } from '../support/scope.ts';
import { settings } from '../support/settings.ts';
import { loadCoop } from './load.ts';
import { playCoop } from './play.ts';
import { MAX_PLAYERS } from './rules/index.ts';

/** Co-op at one machine. The argument is the number of players. */
export async function coopMode(app: App, scope: Scope, argument: string): Promise<void> {
  const coop = await loadCoop(app);
  if (scope.closed) return;
  const count = Math.min(MAX_PLAYERS, Math.max(1, Number.parseInt(argument, 10) || 1));
  const players = Array.from({ length: count }, (_, player) => player);
  const names = players.map((player) => (player === 0 && settings.name) || `Player ${player + 1}`);
  const match = createLocalMatch({ game: coop.game, players: count, seed: randomSeed() });
  playCoop(app, scope, coop, match, {
    players,
    names: () => names,
    menu(menu) {
      pauseWhile(menu, match);
      return { title: 'Paused' };
    },
  });
  pauseWhenAway(app, scope);
}
