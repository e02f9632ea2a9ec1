import { randomToken } from '../wire/ids.ts';
import type { LobbySettings } from './room-types.ts';

export const MAX_SPECTATORS = 64;
/** At this limit, the state of the fullest room still fits in one message. */
export const MAX_GREETING_LENGTH = 200;

/** With these, a match's settings stay within their own limit. */
export const MAX_MEMBER_DATA_BYTES = 512;
export const MAX_ROOM_DATA_BYTES = 2048;

export interface RoomSeat {
  id: string;
  /** The secret that takes this seat back after a reload. Players hold them all, since any may become the host. */
  ticket: string;
  /** Its `rejoinKey`, once it has played in the current match. It goes with the seat, and is as secret as the ticket. */
  key?: string;
  slots: number[];
  greeting: string;
  data?: unknown;
  present: boolean;
  wantsMatch: boolean;
  /** Whether it has a part in the current match. */
  playing: boolean;
}

/** What the host decides, and every member holds a copy of. */
export interface RoomState {
  size: number;
  spectators: number;
  autoStart: boolean;
  /** Whether a new player has to say that it is ready. */
  waitForReady?: boolean;
  keepSeatMs?: number;
  /** Set if leavers' slots are refilled: those of this match that nobody has taken yet. */
  vacated?: VacatedSeat[];
  data?: unknown;
  seats: RoomSeat[];
  /** `players` is the roster at the start, and `open` the slots that nobody has played yet. */
  match: { seed: string; players: (string | null)[]; open: number[]; settings?: LobbySettings } | null;
  /** Set in a public room. It is here so that a new host lists the room too. */
  listing?: { game: string; label: string };
}

/** The slots of a player who left a match, and the key with which to go on in them. */
export interface VacatedSeat {
  readonly slots: number[];
  readonly key: string;
}

/** What a page asks of a room. */
export interface SeatRequest {
  readonly ticket: string;
  readonly slots: number;
  readonly greeting: string;
}

export const isPlayer = (seat: RoomSeat): boolean => seat.slots.length > 0;

function rosterOf(state: RoomState): (string | null)[] {
  return Array.from({ length: state.size }, (_, slot) => state.seats.find((s) => s.slots.includes(slot))?.id ?? null);
}

function emptySlots(roster: readonly (string | null)[]): number[] {
  return roster.flatMap((id, slot) => (id === null ? [slot] : []));
}

export const freeSlots = (state: RoomState): number => emptySlots(rosterOf(state)).length;

/** Finds a page its old seat, or else a new one. Undefined if the room is full. */
export function takeSeat(
  state: RoomState,
  id: string,
  { ticket, slots: count, greeting }: SeatRequest,
): RoomSeat | undefined {
  const own = state.seats.find((seat) => seat.id === id) ?? state.seats.find((seat) => seat.ticket === ticket);
  if (own) return Object.assign(own, { id, present: true });

  const { match } = state;
  const empty = emptySlots(rosterOf(state));
  const watching = state.seats.filter((seat) => !isPlayer(seat)).length;
  if (count > empty.length || (count === 0 && watching >= state.spectators)) return undefined;
  const vacated = state.vacated?.find(({ slots }) => slots.length === count && slots.every((s) => empty.includes(s)));
  if (vacated) {
    state.vacated = state.vacated?.filter((other) => other !== vacated);
    const seat = { id, ticket, greeting, ...vacated, present: true, wantsMatch: false, playing: true };
    state.seats.push(seat);
    return seat;
  }
  // Otherwise a slot that somebody has left stays theirs in this match, so whoever gets it waits for the next.
  const open = empty.filter((slot) => match?.open.includes(slot));
  const playing = match !== null && count <= open.length;
  const slots = (playing ? open : empty).slice(0, count);
  if (playing) match.open = match.open.filter((slot) => !slots.includes(slot));
  const wantsMatch = !playing && count > 0 && !state.waitForReady;
  const seat = { id, ticket, slots, greeting, present: true, wantsMatch, playing };
  state.seats.push(seat);
  return seat;
}

/** The state without a member who has left. */
export function withoutMember(state: RoomState, id: string): RoomState {
  const seat = state.seats.find((each) => each.id === id);
  const left = seat?.key && keepsSeat(state, seat) ? [{ slots: seat.slots, key: seat.key }] : [];
  return { ...state, seats: state.seats.filter((each) => each !== seat), vacated: state.vacated?.concat(left) };
}

/** Gives a newcomer the seat of a player who has gone, and with it that player's part in a match that goes on. */
export function takeOverSeat(state: RoomState, seat: RoomSeat, id: string, request: SeatRequest): RoomSeat | undefined {
  if (keepsSeat(state, seat))
    return Object.assign(seat, {
      id,
      ticket: request.ticket,
      greeting: request.greeting,
      data: undefined,
      present: true,
    });
  state.seats = state.seats.filter((other) => other !== seat);
  return takeSeat(state, id, request);
}

export function isRematchWanted(state: RoomState): boolean {
  return state.seats.some((seat) => seat.playing && seat.wantsMatch);
}

/** A match keeps an absent player's seat, until somebody who played in it wants the next. */
export function keepsSeat(state: RoomState, seat: RoomSeat): boolean {
  return isPlayer(seat) && seat.playing && !isRematchWanted(state);
}

export function isMatchDue(state: RoomState): boolean {
  const { match, autoStart } = state;
  const players = state.seats.filter(isPlayer);
  if (players.length === 0 || !players.every((seat) => seat.present && seat.wantsMatch)) return false;
  if (!autoStart) return match !== null && players.some((seat) => seat.playing);
  // A room that starts when it is full also waits for a leaver to be replaced.
  return freeSlots(state) <= (match?.open.length ?? 0);
}

export function startMatch(state: RoomState): void {
  state.seats = state.seats.filter((seat) => seat.present || !isPlayer(seat));
  for (const seat of state.seats) Object.assign(seat, { playing: true, wantsMatch: false, key: undefined });
  state.vacated &&= [];
  const players = rosterOf(state);
  state.match = { seed: randomToken(), players, open: emptySlots(players), settings: settingsOf(state) };
}

/** A room in which nobody has data gives no settings, so that its matches are as those of a game with no lobby. */
function settingsOf(state: RoomState): LobbySettings | undefined {
  const room = state.data ?? null;
  const players = rosterOf(state).map((id) => state.seats.find((seat) => seat.id === id)?.data ?? null);
  return [room, ...players].some((data) => data !== null) ? { room, players } : undefined;
}

/** Returns the room to waiting for a match. It is used when no page holds the match's state any more. */
export function abandonMatch(state: RoomState): void {
  state.match = null;
  state.vacated &&= [];
  for (const seat of state.seats)
    Object.assign(seat, { playing: false, wantsMatch: isPlayer(seat) && !state.waitForReady, key: undefined });
}
