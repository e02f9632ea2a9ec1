import { show, suggest } from '../../../core/base/support/errors.ts';

/** How the path from one peer to another treats packets. Each field is 0 unless it says otherwise. */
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

/** One peer's own connection, which all of its links share. */
export interface AccessConditions {
  /** The rate at which the peer can send, in kilobits a second. Default `Infinity`. */
  readonly uplinkKbps?: number;
  /** The rate at which the peer can receive. Default `Infinity`. */
  readonly downlinkKbps?: number;
  /** The length of the queue in each direction, as the time that it takes to empty. A full queue drops packets. Default 500. */
  readonly queueMs?: number;
  /** What each packet takes up beside its data. Default 90, which is WebRTC's IP, UDP, DTLS and SCTP. */
  readonly headerBytes?: number;
  /** The mean time between holds, in which the connection keeps all packets back, as Wi-Fi does during a scan. Default `Infinity`. */
  readonly holdEveryMs?: number;
  /** The length of a hold. Default 100. */
  readonly holdMs?: number;
}

/** The conditions of a peer: its own connection, and the paths to and from it. */
export interface PeerConditions extends NetworkConditions, AccessConditions {}

const PERFECT_LINK: Required<NetworkConditions> = {
  latency: 0,
  jitter: 0,
  loss: 0,
  burstChance: 0,
  burstLength: 3,
  duplication: 0,
  reordering: 0,
};

export const PERFECT: Required<PeerConditions> = {
  ...PERFECT_LINK,
  uplinkKbps: Infinity,
  downlinkKbps: Infinity,
  queueMs: 500,
  headerBytes: 90,
  holdEveryMs: Infinity,
  holdMs: 100,
};

const CHANCES: readonly string[] = ['loss', 'burstChance', 'duplication', 'reordering'];
const UNLIMITED: readonly string[] = ['uplinkKbps', 'downlinkKbps', 'holdEveryMs'];

function checkValue(name: string, value: number): void {
  const fail = (range: string): never => {
    throw new RangeError(`the network's ${name} must be ${range}, not ${show(value)}`);
  };
  if (UNLIMITED.includes(name)) {
    if (typeof value !== 'number' || !(value >= 1)) fail('1 or more, or Infinity');
  } else if (CHANCES.includes(name)) {
    if (!Number.isFinite(value) || value < 0 || value > 1) fail('a chance from 0 to 1, such as 0.1 for 10%');
  } else if (!Number.isFinite(value) || value < 0) fail('a number, 0 or more');
}

/** The fields that are set, once each is known to be in range. */
export function checkConditions(conditions: PeerConditions): PeerConditions {
  if (typeof conditions !== 'object' || conditions === null)
    throw new TypeError(
      `a network's conditions must be an object, such as networkPresets.wifi, not ${show(conditions)}`,
    );
  const given = Object.entries(conditions).filter(([, value]) => value !== undefined);
  for (const [name, value] of given) {
    if (!Object.hasOwn(PERFECT, name))
      throw new TypeError(`a network has no condition ${show(name)}${suggest(name, Object.keys(PERFECT))}`);
    checkValue(name, value);
  }
  return Object.fromEntries(given);
}

export function checkLinkConditions(conditions: NetworkConditions): NetworkConditions {
  const checked = checkConditions(conditions);
  const ofPeer = Object.keys(checked).find((name) => !Object.hasOwn(PERFECT_LINK, name));
  if (ofPeer === undefined) return checked;
  throw new TypeError(`${ofPeer} belongs to a peer and not to one link; set it with configurePeer`);
}

/** What two peers' own conditions make of the path between them: the worse of each. */
export function worseOf(one: NetworkConditions, other: NetworkConditions): NetworkConditions {
  const names = (Object.keys(PERFECT_LINK) as (keyof NetworkConditions)[]).filter(
    (name) => name in one || name in other,
  );
  return Object.fromEntries(names.map((name) => [name, Math.max(one[name] ?? 0, other[name] ?? 0)]));
}
