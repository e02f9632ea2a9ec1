import { requireInteger } from '../core/base/support/checks.ts';
import { createSession, type Session, type SessionOptions, type Transport } from '../net/index.ts';
import { Resimulation } from './resimulation.ts';

/** A session's options, with the transport optional. */
export interface SyncTestOptions<State, Input> extends Omit<SessionOptions<State, Input>, 'transport'> {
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
export function createSyncTestSession<State, Input>(options: SyncTestOptions<State, Input>): Session<State, Input> {
  const { game, players, seed, rollbackFrames = DEFAULT_ROLLBACK_FRAMES } = options;
  requireInteger('rollbackFrames', rollbackFrames, 1, MAX_ROLLBACK_FRAMES);
  if (!Array.isArray(players)) throw new TypeError('players must list an id for each slot, as for createSession');
  Resimulation.checkInit(game, players.length, seed);
  const transport: Transport = { id: options.transport?.id ?? 'local', send() {}, receive: () => [], close() {} };
  const session = createSession({ ...options, transport, players: players.map(() => transport.id), join: undefined });
  new Resimulation(session, rollbackFrames);
  return session;
}
