import { show } from '../../core/base/support/errors.ts';
import { createNonce } from '../protocol/packet-checksum.ts';
import type { PeerOptions, SessionOptions } from '../session/session-types.ts';
import { MAX_TEXT_LENGTH } from '../tuning/limits.ts';

/** The options that players and spectators share. */
export const PEER_OPTIONS = [
  'game',
  'players',
  'seed',
  'settings',
  'transport',
  'maxStepsPerUpdate',
  'interruptAfterMs',
  'connectTimeoutMs',
  'maxSpectators',
  'admit',
] as const;

export const SESSION_OPTIONS = [
  'inputDelay',
  'balanceDelays',
  'predictionWindow',
  'dropAfterMs',
  'checksumInterval',
  'recoverFromDesync',
  'autoRejoin',
  'rejoinKey',
  'join',
] as const;

export function requireMs(name: string, value: unknown): number {
  if (typeof value === 'number' && value > 0) return value;
  throw new RangeError(`${name} must be above 0, or Infinity for never, not ${show(value)}`);
}

function isId(value: unknown): boolean {
  return typeof value === 'string' && value !== '' && value.length <= MAX_TEXT_LENGTH;
}

export function requireIds(name: string, ids: unknown = []): readonly string[] {
  if (Array.isArray(ids) && ids.every(isId)) return ids;
  throw new TypeError(`${name} must be an array of peer ids, not ${show(ids)}`);
}

/** The key that was given, or a new one of 96 bits. */
export function sessionKey<State, Input>({ join, rejoinKey }: SessionOptions<State, Input>): string {
  const key = join?.key === undefined ? (rejoinKey ?? [0, 0, 0].map(createNonce).join('-')) : join.key;
  if (isId(key) && key.length >= 8) return key;
  throw new TypeError(`join.key and rejoinKey must be strings of 8 to ${MAX_TEXT_LENGTH} characters`);
}

export function checkPeerOptions<State, Input>({ players, transport }: PeerOptions<State, Input>): void {
  requireIds('players', Array.isArray(players) ? players.filter((id) => id !== null) : (players ?? null));
  if (!isId(transport?.id) || typeof transport.send !== 'function' || typeof transport.receive !== 'function')
    throw new TypeError(`transport must have an id, send and receive, not ${show(transport)}`);
}

export function checkSeat<State, Input>({ players, transport, join }: SessionOptions<State, Input>): void {
  if (join || players.includes(transport.id)) return;
  throw new Error(
    `transport.id ${show(transport.id)} is not in players [${players.map(show).join(', ')}]; pass join, or use createSpectator`,
  );
}
