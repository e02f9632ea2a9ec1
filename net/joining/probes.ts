// Looks for the other side of a split, and settles with it which side stays.

import { hashValue } from '../../core/base/state/hash.ts';
import type { Roster } from '../mesh/roster.ts';
import { NO_KEY, OPEN_KEY } from '../protocol/constants.ts';
import type { MessageOf } from '../protocol/messages.ts';
import { REMATCH_PATIENCE_MS } from '../tuning/intervals.ts';
import { describeGroup, isOutranked } from './partition-merge.ts';

export type Probe = MessageOf<'probe'>;

/** Shows that `from` knows a secret. It holds both ids, so that a third peer who is sent it can't use it. */
function proofOf(secret: unknown, from: string, to: string): number {
  return hashValue([secret, from, to]) || 1;
}

/** With no key to tell two matches of one seed apart, their first players must be the same too. */
function matchProof<State, Input>(
  { context }: Roster<State, Input>,
  keyProof: number,
  from: string,
  to: string,
): number {
  const { input, rigs, settings, players } = context.terms;
  return proofOf([context.options.seed, input, rigs, settings, keyProof === NO_KEY && players], from, to);
}

function knownIds<State, Input>({ seats, context }: Roster<State, Input>): (string | null)[] {
  return [...context.options.players, ...seats.map(({ id }) => id)];
}

/** `key` is one that the receiver should know, or '' if it is known by its id alone. */
function sendProbe<State, Input>(
  roster: Roster<State, Input>,
  to: string,
  key: string,
  purpose: 'search' | 'reply',
): void {
  const { context, token, epoch, ownKey } = roster;
  const { id } = context.options.transport;
  const keyProof = key === '' ? NO_KEY : proofOf(key, id, to);
  const probe: Probe = {
    kind: 'probe',
    matchProof: matchProof(roster, keyProof, id, to),
    keyProof,
    senderProof: proofOf(ownKey, id, to),
    isReply: purpose === 'reply',
    token,
    epoch,
    ...describeGroup(roster),
  };
  context.send(to, probe, OPEN_KEY);
}

/** Tells each missing player that the match goes on without it, in case its link has come back. */
export function probeMissingPlayers<State, Input>(roster: Roster<State, Input>): void {
  const { context, seats } = roster;
  for (const { id, key, nonce, token, displaced } of seats) {
    if (displaced) sendProbe(roster, displaced, '', 'search');
    // One that has never played may have come back with another key.
    if (id && !token) sendProbe(roster, id, nonce ? key : '', 'search');
  }
  // The other side's ids may all have changed.
  const known = knownIds(roster);
  for (const id of roster.missing.length > 0 ? context.discoverPeers() : [])
    if (!known.includes(id)) sendProbe(roster, id, '', 'search');
}

/** Answers a player who has lost its key and tries to start the match again, so that it learns why it can't. */
export function answerLateStart<State, Input>(roster: Roster<State, Input>, from: string): void {
  // A goodbye clears the id, and a hello after that is for a rematch.
  if (roster.seats.some(({ id, token }) => id === from && !token)) sendProbe(roster, from, '', 'reply');
}

/** Returns `yield` if this peer should join the sender's group, and `foreign` if the probe is not for this peer. */
export function receiveProbe<State, Input>(
  roster: Roster<State, Input>,
  from: string,
  probe: Probe,
): 'yield' | 'stay' | 'foreign' {
  const { seats, started, context } = roster;
  const { isReply, keyProof, senderProof } = probe;
  const { transport } = context.options;
  // Only players know the keys, so any of them will do.
  const proven = seats.find(({ key }) => key && [keyProof, senderProof].includes(proofOf(key, from, transport.id)));
  const isKnown = [...knownIds(roster), ...context.discoverPeers()].includes(from);
  // The id of a player that this one has never met may have changed, or newcomers may have joined it.
  const hasNotMetAll = seats.some(({ id, nonce, displaced }) => (id && !nonce) || displaced);
  const isSameMatch = probe.matchProof === matchProof(roster, keyProof, from, transport.id);
  // A late player with other terms asks to join all the same, and so learns what differs.
  const isExpected = isSameMatch ? isKnown || hasNotMetAll : isKnown && !started && !isReply;
  if (!((proven && isSameMatch) || (keyProof === NO_KEY && isExpected))) return 'foreign';

  const link = roster.linkTo(from);
  // From a fellow player, a probe is either news of being dropped, or left over from before a merge.
  if (link?.token && (link.token !== probe.token || probe.epoch <= roster.epoch)) return 'stay';
  if (!started) return isReply && context.now < REMATCH_PATIENCE_MS ? 'stay' : 'yield';
  // A player who has lost its key and begun a match of its own does not get to replace this one.
  const isStartingOver = !proven && seats.some(({ id, key, nonce }) => id === from && key && nonce);
  // A stranger who knows the seed may be answered, but can draw away only a player that is alone.
  if (isReply || (!isStartingOver && isOutranked(roster, from, probe)))
    return proven || isKnown || roster.links.length === 0 ? 'yield' : 'stay';
  if (link) roster.exclude(link.mask);
  sendProbe(roster, from, proven?.key ?? '', 'reply');
  return 'stay';
}
