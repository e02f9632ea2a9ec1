import { expect } from '../../core/base/bytes/bits.ts';
import { decodeSnapshot, encodeSnapshot } from '../../core/base/state/snapshot.ts';
import type { Mesh } from '../mesh/mesh.ts';
import { createRoster, exclude, linkTo, membersOf, type Roster } from '../mesh/roster.ts';
import { lowestOf, maskOf } from '../mesh/slots.ts';
import type { Station } from '../peer/peer-context.ts';
import { decodeRun, encodeRun } from '../protocol/input-run.ts';
import { decode, encode, type Greeting, welcomeCodec } from '../protocol/messages.ts';
import { InputTrack } from '../timeline/input-queue.ts';
import { HEAD_START_MS, HEAD_START_TRIPS, MOST_HEAD_START_FRAMES } from '../tuning/intervals.ts';
import { MAX_FRAME } from '../tuning/limits.ts';
import type { Verdict } from './join-server.ts';

/** Judges a request for slots, and puts a good one to the other players. It is accepted once they have agreed. */
export function seatCaller<State, Input>(
  { roster, agreement, started }: Mesh<State, Input>,
  id: string,
  nonce: number,
  { role, key, slots }: Greeting,
): Verdict | undefined {
  const { seats, station } = roster;
  const namesake = linkTo(roster, id);
  if (!started) return namesake && role === 'claim' ? 'start' : undefined;
  if (namesake && seats[namesake.slot].nonce === nonce) {
    namesake.heardAt = station.now;
    return 'accepted';
  }
  let mask = key === '' ? 0 : maskOf(seats, (seat) => seat.key === key);
  if (mask === 0) {
    if (role === 'claim' || key === '') return 'key';
    const open = maskOf(seats, (seat) => seat.key === '' && !seat.token);
    mask = slots || lowestOf(open);
    if (mask === 0 || mask & ~open) return 'full';
    if (station.options.admit && !station.options.admit(id, 'player')) return 'denied';
  }
  if (namesake && namesake.mask !== mask) return 'key';
  if (mask & (role === 'claim' ? roster.own : membersOf(roster))) return undefined;
  exclude(roster, mask);
  const tripMs = Math.max(0, ...roster.links.map((link) => link.meter.roundTripMs));
  const headStart = Math.ceil(((HEAD_START_MS + HEAD_START_TRIPS * tripMs) * station.options.game.rate) / 1000);
  const start = station.timeline.present.frame + Math.min(headStart, MOST_HEAD_START_FRAMES);
  agreement.propose(
    seats.map((_, slot) => (mask & (1 << slot) ? { id, key, nonce } : undefined)),
    start,
  );
  return undefined;
}

/** The roster, the confirmed snapshot and the inputs since, for a player that has been seated. */
export function encodeWelcome<State, Input>(
  { station: { timeline }, seats, epoch }: Roster<State, Input>,
  nonce: number,
): Uint8Array | undefined {
  if (!seats.some((seat) => seat.token && seat.nonce === nonce)) return undefined;
  const { frame } = timeline.confirmed;
  const inputs = timeline.tracks.map((track) => encodeRun(track, frame - 1, Math.max(frame, track.end)));
  return encode(welcomeCodec, { epoch, seats, snapshot: encodeSnapshot(timeline.confirmed), inputs });
}

/** Restores the timeline from a welcome. Throws, and changes nothing, if it is no good. */
export function loadWelcome<State, Input>(
  station: Station<State, Input>,
  data: Uint8Array,
  nonce: number,
): Roster<State, Input> {
  const { timeline } = station;
  const welcome = decode(welcomeCodec, data);
  const { seats, inputs, epoch } = welcome;
  const snapshot = decodeSnapshot<State>(welcome.snapshot);
  const own = seats.find((seat) => seat.token && seat.nonce === nonce);
  expect(own && epoch > 0 && snapshot.frame < MAX_FRAME);
  expect(seats.length === timeline.tracks.length && inputs.length === seats.length);
  const tracks = seats.map((seat, slot) => {
    const track = new InputTrack(timeline.layout);
    track.end = snapshot.frame - 1;
    track.extend(track.end, decodeRun(timeline.layout, inputs[slot]), Infinity);
    track.vacant = !seat.token;
    expect(track.end >= snapshot.frame);
    return track;
  });
  timeline.restore(snapshot, tracks);
  return createRoster(station, seats, epoch, own.token);
}
