// Sends each player all the inputs that it has not acknowledged, and takes in theirs.

import { assertValid } from '../../core/base/bytes/bits.ts';
import {
  decodeInputPacket,
  encodeInputPacket,
  type FrameChecksum,
  type InputPacket,
  type LocalClock,
} from '../protocol/input-packet.ts';
import { framesPerPacket } from '../protocol/input-run.ts';
import { linkKey } from '../protocol/packet-checksum.ts';
import { framesTakenBy } from '../timeline/command-outbox.ts';
import { type InputQueue, QUEUE_FRAMES } from '../timeline/input-queue.ts';
import { CONNECTING_RESEND_MS, PLAYING_RESEND_MS, WAITING_RESEND_MS } from '../tuning/intervals.ts';
import { STALE_FRAMES } from '../tuning/limits.ts';
import type { Link } from './link.ts';
import type { Roster } from './roster.ts';
import { sendPacket } from './router.ts';

function queuesOf<State, Input>({ context }: Roster<State, Input>, mask: number): InputQueue<Input>[] {
  return context.timeline.queues.filter((_, slot) => mask & (1 << slot));
}

/** Where this peer's inputs end, which is the same in each of its slots. */
function ownEnd<State, Input>({ context, ownSlots }: Roster<State, Input>): number {
  return context.timeline.queues[31 - Math.clz32(ownSlots)].end;
}

/** Refuses a packet whose commands for the frames `from` to `to` come faster than a sender's outbox lets them. */
function checkCommandRate<Input>(link: Link, { start, runs }: InputPacket<Input>, from: number, to: number): void {
  let freeAt = link.commandsFreeAt;
  for (let frame = from; frame < to; frame++) {
    for (const { commands } of runs) {
      const command = commands[frame - start];
      if (!command) continue;
      assertValid(frame >= freeAt);
      freeAt = frame + framesTakenBy(command);
    }
  }
  link.commandsFreeAt = freeAt;
}

/** Returns the checksum that the packet carried, if any. */
export function receiveInputs<State, Input>(
  roster: Roster<State, Input>,
  link: Link,
  data: Uint8Array,
): FrameChecksum | undefined {
  const { timeline, now } = roster.context;
  const queues = queuesOf(roster, link.mask);
  const packet = decodeInputPacket(data, queues);
  if (!packet) return undefined;
  assertValid(packet.ack <= ownEnd(roster));
  checkCommandRate(link, packet, queues[0].end, Math.min(packet.start + packet.count, timeline.reach));
  if (packet.ack > link.ack) link.ackedAt = now;
  link.ack = Math.max(link.ack, packet.ack);
  for (let i = 0; i < queues.length; i++) queues[i].extend(packet.start, packet.runs[i], timeline.reach);
  if (packet.start + packet.count > queues[0].end - STALE_FRAMES)
    link.meter.receive(packet.sequence, packet.timing, now);
  return packet.checksum;
}

/** The next input packet for a player. `clock` is undefined until the match has started. */
export function inputPacket<State, Input>(roster: Roster<State, Input>, link: Link, clock?: LocalClock): Uint8Array {
  const { now, timeline } = roster.context;
  const own = queuesOf(roster, roster.ownSlots);
  const { end } = own[0];
  const start = link.ack >= 0 && link.ack > end - QUEUE_FRAMES ? link.ack : end;
  const header = {
    sequence: link.meter.nextSequence(now),
    start,
    count: Math.min(end - start, framesPerPacket(timeline.layout, own.length)),
    ack: timeline.queues[link.slot].end,
    timing: clock && link.meter.timing(now, clock),
    checksum: link.checksumToSend,
  };
  link.checksumToSend = undefined;
  link.inputsSentAt = now;
  link.inputsSentEnd = end;
  return encodeInputPacket(header, own, linkKey(roster.token, link.token));
}

export function sendInputs<State, Input>(
  roster: Roster<State, Input>,
  link: Link,
  clock: LocalClock | undefined,
  elapsedMs: number,
): void {
  const { now, isWaiting } = roster.context;
  const end = ownEnd(roster);
  if (link.ack >= end) link.ackedAt = now;
  link.congestion.update(link.queueDelay, now - Math.min(link.heardAt, link.ackedAt), elapsedMs);
  const resendMs = !clock ? CONNECTING_RESEND_MS : isWaiting ? WAITING_RESEND_MS : PLAYING_RESEND_MS;
  const interval = Math.max(link.congestion.gapMs, end === link.inputsSentEnd ? resendMs : 0);
  if (now - link.inputsSentAt >= interval) sendPacket(roster, link, inputPacket(roster, link, clock));
}
