import { requireInteger } from '../core/base/support/checks.ts';
import type { SettingsOption } from '../core/simulation/game/settings.ts';
import { createSession, type Session, type SessionOptions, type Transport } from '../net/index.ts';
import { Resimulation } from './resimulation.ts';

/** A session's options, with the transport optional. */
export interface SyncTestOptions<State, Input, Settings = unknown, Command = unknown>
  extends Omit<SessionOptions<State, Input, Settings, Command>, 'transport'> {
  /** It is not used, so that the options of a real session fit. */
  readonly transport?: Transport;
  /** How many frames to roll back after each step. Default 8. */
  readonly rollbackFrames?: number;
}

/** The default prediction window. */
export const DEFAULT_ROLLBACK_FRAMES = 8;
const MAX_ROLLBACK_FRAMES = 120;

/**
 * A stand-in for `createSession` that plays every slot on this machine. After each step it rolls back and
 * resimulates, and `update` throws a `DeterminismError` if anything comes out differently.
 */
export function createSyncTestSession<State, Input, Settings = unknown, Command = unknown>(
  options: SyncTestOptions<State, Input, Settings, Command> & SettingsOption<NoInfer<Settings>>,
): Session<State, Input, Command> {
  const { rollbackFrames = DEFAULT_ROLLBACK_FRAMES, ...shared }: SyncTestOptions<State, Input> = options;
  const { game, players, seed, settings } = shared;
  requireInteger('rollbackFrames', rollbackFrames, 1, MAX_ROLLBACK_FRAMES);
  if (!Array.isArray(players)) throw new TypeError('players must list an id for each slot, as for createSession');
  Resimulation.checkInit(game, players.length, seed, settings);
  const transport: Transport = { id: options.transport?.id ?? 'local', send() {}, receive: () => [], close() {} };
  const session = createSession({ ...shared, transport, players: players.map(() => transport.id), join: undefined });
  new Resimulation(session, rollbackFrames);
  return session;
}
