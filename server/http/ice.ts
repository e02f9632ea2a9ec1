import { createHmac, randomBytes } from 'node:crypto';
import type { IceAnswer } from '../../net/wire/signalling.ts';
import type { IceOptions, Settings } from '../support/options.ts';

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
      throw new Error(`\`${kind}\` needs a URL such as ${kind}:example.org:3478, not ${JSON.stringify(bad)}`);
  }
  const { turn = [], turnSecret, turnUser, turnPassword, relayOnly } = options;
  if (turn.length === 0) {
    if (relayOnly) throw new Error('`relayOnly` needs a TURN server; add `turn`');
    if (turnSecret || turnUser || turnPassword) throw new Error('TURN credentials need a TURN server; add `turn`');
  } else if (turnSecret && (turnUser || turnPassword)) {
    throw new Error('give either `turnSecret`, or `turnUser` and `turnPassword`, not both');
  } else if (!turnSecret && !(turnUser && turnPassword)) {
    throw new Error('`turn` needs credentials; add `turnSecret`, or `turnUser` and `turnPassword`');
  }
}

/** The settings for one browser. With a secret they follow the TURN REST scheme, coturn's `use-auth-secret`. */
export function iceAnswer(options: Settings, nowMs: number): IceAnswer {
  const { stun = [], turn = [], turnSecret, turnTtl, relayOnly } = options;
  const iceServers: RTCIceServer[] = stun.length > 0 ? [{ urls: [...stun] }] : [];
  if (turn.length > 0) {
    // coturn counts its `user-quota` by the part after the colon, so each page has a quota of its own.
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
