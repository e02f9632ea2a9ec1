import { isReadiness, isRoomState, isToken, type Readiness, ROOM_VERSION } from './room-messages.ts';
import type { RoomState } from './room-state.ts';

/** What a tab remembers of a room, so that it can come back after a reload. */
export interface SavedSeat {
  /** The id of the page that saved it. */
  readonly id: string;
  readonly ticket: string;
  readonly state: RoomState;
  /** The seed of the last match that it played in, and its secret in that match. */
  readonly played: string;
  readonly rejoinKey: string;
  /** Its latest, which the state may not hold yet. */
  readonly data?: unknown;
  readonly readiness?: Readiness;
  /** False if that page crashed, or is still open because this tab is a duplicate of it. */
  readonly unloaded: boolean;
}

const keyOf = (code: string): string => `tickback-room-${ROOM_VERSION}-${code}`;

export function loadSeat(code: string): SavedSeat | undefined {
  try {
    const saved: SavedSeat = JSON.parse(sessionStorage.getItem(keyOf(code)) ?? '');
    const isWhole =
      [saved.id, saved.ticket, saved.played, saved.rejoinKey].every(isToken) &&
      isRoomState(saved.state) &&
      isReadiness(saved.readiness);
    return isWhole ? saved : undefined;
  } catch {
    return undefined;
  }
}

/** Saves a seat, or with undefined forgets it. */
export function saveSeat(code: string, seat: SavedSeat | undefined): void {
  try {
    if (seat) sessionStorage.setItem(keyOf(code), JSON.stringify(seat));
    else sessionStorage.removeItem(keyOf(code));
  } catch {
    // Storage is blocked or full. Everything still works, except coming back after a reload.
  }
}

const HOST_NOTE = 'tickback-host-closed';

/** Tells this browser's other tabs that a room has just lost its host, and is about to get another. */
export function noteHostClosed(code: string): void {
  try {
    localStorage.setItem(HOST_NOTE, `${Date.now()} ${code}`);
  } catch {
    // Storage is blocked or full. The room is then unknown for a few seconds.
  }
}

/** The time since a page of this browser closed while it hosted this room. */
export function msSinceHostClosed(code: string): number {
  try {
    const [time, noted] = (localStorage.getItem(HOST_NOTE) ?? '').split(' ');
    return noted === code ? Math.abs(Date.now() - Number(time)) : Infinity;
  } catch {
    return Infinity;
  }
}
