import type * as tickback from 'tickback';
import { importUserModule } from './user-module.ts';

export type AnyGame = tickback.Game<unknown, unknown>;

function isGame(value: unknown): value is AnyGame {
  const game = value as Partial<AnyGame> | null | undefined;
  return typeof game?.id === 'string' && typeof game.step === 'function' && Array.isArray(game.rigs);
}

/** Every game that a TypeScript or JavaScript module exports, the default one first. */
export async function loadGames(path: string): Promise<AnyGame[]> {
  const exported = await importUserModule(path, 'game module');
  const games = [...new Set([exported, await exported.default, ...Object.values(exported)])].filter(isGame);
  if (games.length === 0) throw new Error(`${path} exports no game; export what defineGame returns`);
  return games;
}
