import { expect } from '../protocol/codec.ts';
import { decodeInputPacket, encodeInputPacket, type InputHeader } from '../protocol/input-packet.ts';
import { framesPerPacket } from '../protocol/input-run.ts';
import type { Station } from '../station.ts';
import { type InputTrack, TRACK_FRAMES } from '../timeline/input-track.ts';
import type { Link } from './link.ts';
import type { Roster } from './roster.ts';
import type { Router } from './router.ts';
import { slotsIn } from './slots.ts';

/** With no new input, a packet still goes out: at the rate of play while waiting, and seldom to a silent peer. */
const RESEND_MS = { waiting: 15, playing: 30, silent: 100 } as const;
const SILENT_MS = 1000;

/** Sends each player all the inputs that it has not acknowledged, and takes in theirs. */
export class InputExchange<State, Input> {
  private readonly station: Station<State, Input>;
  private readonly roster: Roster<State, Input>;
  private readonly router: Router<State, Input>;
  private readonly own: readonly InputTrack<Input>[];
  private readonly mostFrames: number;

  constructor(station: Station<State, Input>, roster: Roster<State, Input>, router: Router<State, Input>) {
    this.station = station;
    this.roster = roster;
    this.router = router;
    this.own = slotsIn(roster.own).map((slot) => station.timeline.tracks[slot]);
    this.mostFrames = framesPerPacket(station.timeline.layout, this.own.length);
  }

  /** Returns the packet's header, unless it was too old to read. */
  receive(link: Link, data: Uint8Array): InputHeader | undefined {
    const { timeline, now } = this.station;
    const tracks = link.slots.map((slot) => timeline.tracks[slot]);
    const packet = decodeInputPacket(data, tracks);
    if (!packet) return undefined;
    expect(packet.ack <= this.own[0].end);
    link.acked = Math.max(link.acked, packet.ack);
    for (let i = 0; i < tracks.length; i++) tracks[i].extend(packet.start, packet.runs[i], timeline.reach);
    link.meter.receive(packet.sequence, packet.timing, now);
    return packet;
  }

  /** `clock` is undefined until the match has started. */
  send(clock: number | undefined, waiting: boolean): void {
    const { now, timeline } = this.station;
    const { end } = this.own[0];
    for (const link of this.roster.links) {
      if (!link.token || !this.roster.stays(link)) continue;
      const mood = now - link.heardAt > SILENT_MS || clock === undefined ? 'silent' : waiting ? 'waiting' : 'playing';
      if (end === link.sentEnd && now - link.sentAt < RESEND_MS[mood]) continue;
      const start = link.acked >= Math.max(0, end - TRACK_FRAMES + 1) ? link.acked : end;
      const header: InputHeader = {
        sequence: link.meter.nextSequence(now),
        start,
        count: Math.min(end - start, this.mostFrames),
        ack: timeline.tracks[link.slots[0]].end,
        timing: clock === undefined ? undefined : link.meter.nextTiming(now, clock),
        checksum: link.checksum,
      };
      link.checksum = undefined;
      link.sentAt = now;
      link.sentEnd = end;
      this.router.sendPacket(link, encodeInputPacket(header, this.own, link.keyOut));
    }
  }
}
