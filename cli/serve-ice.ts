import { createHmac, randomBytes } from 'node:crypto';

/** The STUN and TURN settings that the server hands to browsers. */
export interface IceOptions {
  readonly stun?: readonly string[];
  readonly turn?: readonly string[];
  /** The secret shared with the TURN server, from which passwords that expire are made. */
  readonly turnSecret?: string;
  /** How long such a password lasts, in seconds. */
  readonly turnTtl?: number;
  readonly turnUser?: string;
  readonly turnPassword?: string;
  readonly relayOnly?: boolean;
}

/** The body of `ice.json`. */
interface IceAnswer {
  readonly version: 1;
  readonly iceServers: RTCIceServer[];
  readonly relayOnly: boolean;
  /** Seconds until the passwords expire, if they do. */
  readonly ttl?: number;
}

/** A TURN server checks the password again whenever a relay is renewed, so it must outlast an evening's play. */
export const DEFAULT_TURN_TTL = 86_400;

const ADDRESS = String.raw`([\w.-]+|\[[\da-f:]+\])(:\d{1,5})?`;
const URL_FORMS = {
  stun: new RegExp(`^stuns?:${ADDRESS}$`, 'i'),
  turn: new RegExp(String.raw`^turns?:${ADDRESS}(\?transport=(udp|tcp))?$`, 'i'),
};

/** Throws for settings that browsers would refuse, or could not connect with. */
export function checkIceOptions(options: IceOptions): void {
  for (const kind of ['stun', 'turn'] as const) {
    const bad = options[kind]?.find((url) => !URL_FORMS[kind].test(url));
    if (bad !== undefined)
      throw new Error(`--${kind} needs a URL such as ${kind}:example.org:3478, not ${JSON.stringify(bad)}`);
  }
  const { turn = [], turnSecret, turnUser, turnPassword, relayOnly } = options;
  if (turn.length === 0) {
    if (relayOnly) throw new Error('--relay-only needs a TURN server; add --turn');
    if (turnSecret || turnUser || turnPassword) throw new Error('TURN credentials need a TURN server; add --turn');
  } else if (turnSecret && (turnUser || turnPassword)) {
    throw new Error('give either --turn-secret, or --turn-user and --turn-password, not both');
  } else if (!turnSecret && !(turnUser && turnPassword)) {
    throw new Error('--turn needs credentials; add --turn-secret, or --turn-user and --turn-password');
  }
}

/** The settings for one browser. With a secret they follow the TURN REST scheme, coturn's `use-auth-secret`. */
export function iceAnswer(options: IceOptions, nowMs: number): IceAnswer {
  const { stun = [], turn = [], turnSecret, turnTtl = DEFAULT_TURN_TTL, relayOnly = false } = options;
  const iceServers: RTCIceServer[] = stun.length > 0 ? [{ urls: [...stun] }] : [];
  if (turn.length > 0) {
    // A name of its own for each browser lets the TURN server hold each to a quota.
    const username = turnSecret
      ? `${Math.floor(nowMs / 1000) + turnTtl}:${randomBytes(6).toString('hex')}`
      : options.turnUser;
    const credential = turnSecret
      ? createHmac('sha1', turnSecret).update(`${username}`).digest('base64')
      : options.turnPassword;
    iceServers.push({ urls: [...turn], username, credential });
  }
  return { version: 1, iceServers, relayOnly, ttl: turnSecret ? turnTtl : undefined };
}
