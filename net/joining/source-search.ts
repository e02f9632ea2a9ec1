import type { Station } from '../peer/peer-context.ts';
import { MOST_CONTACTS } from '../tuning/limits.ts';
import { type Call, type Caller, createCaller } from './join-client.ts';

/** How long a spectator tries one peer: time enough to open a WebRTC connection. */
const TURN_MS = 2000;

/** A spectator's call. It asks one peer at a time, in the order of `contacts`, so that it opens few connections. */
export function searchForSource<State, Input>(
  station: Station<State, Input>,
  contacts: Set<string>,
  load: Call['load'],
): Caller {
  let turnAt = station.now;

  function moveOn(referrals: readonly string[]): void {
    const [current, ...rest] = contacts;
    contacts.clear();
    for (const id of [...referrals, ...rest, current].slice(-MOST_CONTACTS)) contacts.add(id);
    turnAt = station.now;
  }

  return createCaller(station, {
    greeting: { role: 'watch' },
    contacts,
    load,
    ask(fetching) {
      if (fetching || contacts.size === 0) return [];
      if (station.now - turnAt > TURN_MS) moveOn([]);
      return [...contacts].slice(0, 1);
    },
    verdict(from, { verdict, contacts: referrals }) {
      if (verdict === 'full' && from === [...contacts][0]) moveOn(referrals);
      return verdict === 'full';
    },
  });
}
