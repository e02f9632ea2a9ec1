import { assertValid } from '../../core/base/bytes/bits.ts';
import type { Snapshot } from '../../core/base/state/snapshot.ts';
import { Roster } from '../mesh/roster.ts';
import type { PeerContext } from '../peer/peer-context.ts';
import { decodeRun, encodeRun } from '../protocol/input-run.ts';
import { decode, encode, welcomeCodec } from '../protocol/messages.ts';
import { InputQueue } from '../timeline/input-queue.ts';
import { MAX_RUN_FRAMES } from '../tuning/limits.ts';
import type { Applicant } from './join-server.ts';

/** The roster and the inputs from a confirmed frame on. It holds the keys, so it is only for a player that is seated. */
export function encodeWelcome<State, Input>(
  { context: { timeline }, seats, epoch }: Roster<State, Input>,
  { id, nonce }: Applicant,
  frame: number,
): Uint8Array | undefined {
  const isKept = frame >= timeline.oldest && timeline.queues.every((queue) => queue.end - frame < MAX_RUN_FRAMES);
  if (
    !isKept ||
    frame > timeline.confirmed.frame ||
    !seats.some((seat) => seat.token && seat.id === id && seat.nonce === nonce)
  )
    return undefined;
  const inputs = timeline.queues.map((queue) => encodeRun(queue, frame - 1, Math.max(frame, queue.end)));
  return encode(welcomeCodec, {
    epoch,
    seats,
    inputs,
    commandIds: timeline.queues.map((queue) => queue.lastCommandId),
  });
}

/** Restores the timeline from a snapshot and the welcome that leads on from it. Throws, and changes nothing, if it is no good. */
export function loadWelcome<State, Input>(
  context: PeerContext<State, Input>,
  snapshot: Snapshot<State>,
  data: Uint8Array,
  nonce: number,
): Roster<State, Input> {
  const { timeline } = context;
  const { seats, inputs, epoch, commandIds } = decode(welcomeCodec, data);
  const own = seats.find((seat) => seat.token && seat.nonce === nonce);
  assertValid(own && epoch > 0 && seats.length === timeline.queues.length && inputs.length === seats.length);
  const queues = seats.map((seat, slot) => {
    const queue = new InputQueue(timeline.layout, snapshot.frame - 1);
    queue.extend(queue.end, decodeRun(timeline.layout, inputs[slot]), Infinity);
    queue.lastCommandId = commandIds[slot] ?? 0;
    queue.vacant = !seat.token;
    assertValid(queue.end >= snapshot.frame);
    return queue;
  });
  timeline.restore(snapshot, queues);
  return new Roster(context, seats, epoch, own.token);
}
