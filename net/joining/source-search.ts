import type { PeerContext } from '../peer/peer-context.ts';
import { MAX_CONTACTS } from '../tuning/limits.ts';
import { type Call, createJoinClient, type JoinClient } from './join-client.ts';

/** How long a spectator tries one peer: time enough to open a WebRTC connection. */
const TURN_MS = 2000;

/** A spectator's call. It asks one peer at a time, in the order of `contacts`, so that it opens few connections. */
export function searchForSource<State, Input>(
  context: PeerContext<State, Input>,
  contacts: Set<string>,
  load: Call['load'],
): JoinClient {
  let turnAt = context.now;

  function moveOn(referrals: readonly string[]): void {
    const [current, ...rest] = contacts;
    contacts.clear();
    for (const id of [...referrals, ...rest, current].slice(-MAX_CONTACTS)) contacts.add(id);
    turnAt = context.now;
  }

  return createJoinClient(context, {
    greeting: { role: 'watch' },
    contacts,
    load,
    ask(fetching) {
      if (fetching || contacts.size === 0) return [];
      if (context.now - turnAt > TURN_MS) moveOn([]);
      return [...contacts].slice(0, 1);
    },
    verdict(from, { verdict, contacts: referrals }) {
      if (verdict === 'full' && from === [...contacts][0]) moveOn(referrals);
      return verdict === 'full';
    },
  });
}
