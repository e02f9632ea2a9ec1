import { show, suggest } from '../../../core/base/support/errors.ts';

/** How a simulated link treats packets. Each field applies to one direction, and is 0 unless it says otherwise. */
export interface NetworkConditions {
  /** The one-way delay in milliseconds: half the round trip. */
  readonly latency?: number;
  /** Each packet is early or late by up to this many milliseconds, evenly spread. */
  readonly jitter?: number;
  /** The chance, from 0 to 1, that any one packet is lost. */
  readonly loss?: number;
  /** The chance, from 0 to 1, that a packet starts a burst of losses. */
  readonly burstChance?: number;
  /** The number of packets in a row that a burst loses. Default 3. */
  readonly burstLength?: number;
  /** The chance, from 0 to 1, that a packet arrives twice. */
  readonly duplication?: number;
  /** The chance, from 0 to 1, that a packet is held back for up to 100 ms, so that later ones pass it. */
  readonly reordering?: number;
}

export const PERFECT: Required<NetworkConditions> = {
  latency: 0,
  jitter: 0,
  loss: 0,
  burstChance: 0,
  burstLength: 3,
  duplication: 0,
  reordering: 0,
};

const CHANCES: readonly string[] = ['loss', 'burstChance', 'duplication', 'reordering'];

/** The fields that are set, once each is known to be in range. */
export function checkConditions(conditions: NetworkConditions): NetworkConditions {
  const given = Object.entries(conditions).filter(([, value]) => value !== undefined);
  for (const [name, value] of given) {
    if (!Object.hasOwn(PERFECT, name))
      throw new TypeError(`a network has no condition ${show(name)}${suggest(name, Object.keys(PERFECT))}`);
    const isChance = CHANCES.includes(name);
    if (Number.isFinite(value) && value >= 0 && (!isChance || value <= 1)) continue;
    const range = isChance ? 'a chance from 0 to 1, such as 0.1 for 10%' : 'a number, 0 or more';
    throw new RangeError(`the network's ${name} must be ${range}, not ${show(value)}`);
  }
  return Object.fromEntries(given);
}
