import { assertValid } from '../../core/base/bytes/bits.ts';
import { decodeSnapshot, encodeSnapshot } from '../../core/base/state/snapshot.ts';
import type { Mesh } from '../mesh/mesh.ts';
import { Roster } from '../mesh/roster.ts';
import { lowestOf, maskOf } from '../mesh/slots.ts';
import type { PeerContext } from '../peer/peer-context.ts';
import { decodeRun, encodeRun } from '../protocol/input-run.ts';
import { decode, encode, type Greeting, welcomeCodec } from '../protocol/messages.ts';
import { InputQueue } from '../timeline/input-queue.ts';
import { HEAD_START_MS, HEAD_START_TRIPS, MAX_HEAD_START_FRAMES } from '../tuning/intervals.ts';
import { MAX_FRAME } from '../tuning/limits.ts';
import type { Verdict } from './join-server.ts';

/** Judges a request for slots, and puts a good one to the other players. It is accepted once they have agreed. */
export function admitPlayer<State, Input>(
  { roster, agreement }: Mesh<State, Input>,
  id: string,
  nonce: number,
  { role, key, slots }: Greeting,
): Verdict | undefined {
  const { seats, context, started } = roster;
  const sameId = roster.linkTo(id);
  if (!started) return sameId && role === 'claim' ? 'start' : undefined;
  if (sameId && seats[sameId.slot].nonce === nonce) {
    sameId.heardAt = context.now;
    return 'accepted';
  }
  let mask = key === '' ? 0 : maskOf(seats, (seat) => seat.key === key);
  if (mask === 0) {
    if (role === 'claim' || key === '') return 'key';
    const open = maskOf(seats, (seat) => seat.key === '' && !seat.token);
    mask = slots || lowestOf(open);
    if (mask === 0 || mask & ~open) return 'full';
    if (context.options.admit && !context.options.admit(id, 'player')) return 'denied';
  }
  if (sameId && sameId.mask !== mask) return 'key';
  if (mask & (role === 'claim' ? roster.ownSlots : roster.memberSlots)) return undefined;
  roster.exclude(mask);
  const tripMs = Math.max(0, ...roster.links.map((link) => link.meter.roundTripMs));
  const headStart = Math.ceil(((HEAD_START_MS + HEAD_START_TRIPS * tripMs) * context.options.game.rate) / 1000);
  const start = context.timeline.present.frame + Math.min(headStart, MAX_HEAD_START_FRAMES);
  agreement.propose(
    seats.map((_, slot) => (mask & (1 << slot) ? { id, key, nonce } : undefined)),
    start,
  );
  return undefined;
}

/** The roster, the confirmed snapshot and the inputs since, for a player that has been seated. */
export function encodeWelcome<State, Input>(
  { context: { timeline }, seats, epoch }: Roster<State, Input>,
  nonce: number,
): Uint8Array | undefined {
  if (!seats.some((seat) => seat.token && seat.nonce === nonce)) return undefined;
  const { frame } = timeline.confirmed;
  const inputs = timeline.queues.map((queue) => encodeRun(queue, frame - 1, Math.max(frame, queue.end)));
  return encode(welcomeCodec, { epoch, seats, snapshot: encodeSnapshot(timeline.confirmed), inputs });
}

/** Restores the timeline from a welcome. Throws, and changes nothing, if it is no good. */
export function loadWelcome<State, Input>(
  context: PeerContext<State, Input>,
  data: Uint8Array,
  nonce: number,
): Roster<State, Input> {
  const { timeline } = context;
  const welcome = decode(welcomeCodec, data);
  const { seats, inputs, epoch } = welcome;
  const snapshot = decodeSnapshot<State>(welcome.snapshot);
  const own = seats.find((seat) => seat.token && seat.nonce === nonce);
  assertValid(own && epoch > 0 && snapshot.frame < MAX_FRAME);
  assertValid(seats.length === timeline.queues.length && inputs.length === seats.length);
  const queues = seats.map((seat, slot) => {
    const queue = new InputQueue(timeline.layout);
    queue.end = snapshot.frame - 1;
    queue.extend(queue.end, decodeRun(timeline.layout, inputs[slot]), Infinity);
    queue.vacant = !seat.token;
    assertValid(queue.end >= snapshot.frame);
    return queue;
  });
  timeline.restore(snapshot, queues);
  return new Roster(context, seats, epoch, own.token);
}
