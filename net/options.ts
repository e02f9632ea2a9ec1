import { MAX_PLAYERS } from '../core/game/game.ts';
import { requireInteger, show, suggest } from '../core/support/errors.ts';
import type { PeerOptions, SessionOptions } from './session-types.ts';

/** With these, two windows and two delays stay within the reach of an input track. */
const MAX_INPUT_DELAY = 60;
const MAX_WINDOW = 120;
/** Ids travel in packets. */
export const MAX_ID_LENGTH = 256;

export function requireMs(name: string, value: unknown): number {
  if (typeof value === 'number' && value > 0) return value;
  throw new RangeError(`${name} must be above 0 milliseconds, or Infinity for never, not ${show(value)}`);
}

export function requireDelay(value: unknown): number | 'auto' {
  return value === 'auto' ? value : requireInteger('inputDelay, unless "auto",', value, 0, MAX_INPUT_DELAY);
}

export function requireWindow(value: unknown): number {
  return requireInteger('predictionWindow', value, 0, MAX_WINDOW);
}

function isId(value: unknown): boolean {
  return typeof value === 'string' && value !== '' && value.length <= MAX_ID_LENGTH;
}

export function requireIds(name: string, ids: unknown = []): readonly string[] {
  if (Array.isArray(ids) && ids.every(isId)) return ids;
  throw new TypeError(`${name} must be an array of peer ids, such as ["a", "b"], not ${show(ids)}`);
}

export function requireKey(name: string, key: unknown): string {
  if (typeof key === 'string' && key.length >= 8 && key.length <= 64) return key;
  throw new TypeError(`${name} must be a string of 8 to 64 characters, such as an earlier session's rejoinKey`);
}

export function checkPeerOptions<State, Input>({ players, transport }: PeerOptions<State, Input>): void {
  requireIds('players', Array.isArray(players) ? players.filter((id) => id !== null) : (players ?? null));
  requireInteger('the number of players', players.length, 1, MAX_PLAYERS);
  if (!isId(transport?.id) || typeof transport.send !== 'function' || typeof transport.receive !== 'function')
    throw new TypeError(`transport must have an id, send and receive; it is ${show(transport)}`);
}

export function checkSeat<State, Input>({ players, transport, join }: SessionOptions<State, Input>): void {
  if (join || players.includes(transport.id)) return;
  const ids = players.filter((id) => id !== null);
  throw new Error(
    `the transport's id ${show(transport.id)} is not in players, so pass join or use createSpectator${suggest(transport.id, ids)}`,
  );
}
