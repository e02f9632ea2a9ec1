import { existsSync } from 'node:fs';
import { resolve } from 'node:path';
import { createJiti } from 'jiti';
import * as tickback from 'tickback';
import { messageOf } from './message.ts';

export type AnyGame = tickback.Game<unknown, unknown>;

function isGame(value: unknown): value is AnyGame {
  const game = value as Partial<AnyGame> | null | undefined;
  return typeof game?.id === 'string' && typeof game.step === 'function' && Array.isArray(game.rigs);
}

/** The entry points as this command has them, so that a game and its replay run on one copy of the SDK. */
async function entryPoints(): Promise<Record<string, unknown>> {
  return {
    tickback,
    'tickback/net': await import('tickback/net'),
    'tickback/gltf': await import('tickback/gltf'),
    'tickback/testing': await import('tickback/testing'),
  };
}

/** Every game that a TypeScript or JavaScript module exports, the default one first. */
export async function loadGames(path: string): Promise<AnyGame[]> {
  if (!existsSync(path)) throw new Error(`${path}: there is no such game module`);
  const jiti = createJiti(import.meta.url, {
    fsCache: false,
    interopDefault: false,
    virtualModules: await entryPoints(),
  });
  let exported: Record<string, unknown>;
  try {
    exported = await jiti.import(resolve(path));
  } catch (error) {
    throw new Error(`${path} did not load: ${messageOf(error)}`);
  }
  const games = [...new Set([exported, await exported.default, ...Object.values(exported)])].filter(isGame);
  if (games.length === 0) throw new Error(`${path} exports no game; export what defineGame returns`);
  return games;
}
