import { isRoomState, isToken, ROOM_VERSION } from './room-messages.ts';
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
  /** False if that page crashed, or is still open because this tab is a duplicate of it. */
  readonly unloaded: boolean;
}

const keyOf = (code: string): string => `tickback-room-${ROOM_VERSION}-${code}`;

export function loadSeat(code: string): SavedSeat | undefined {
  try {
    const saved: SavedSeat = JSON.parse(sessionStorage.getItem(keyOf(code)) ?? '');
    const isWhole = [saved.id, saved.ticket, saved.played, saved.rejoinKey].every(isToken) && isRoomState(saved.state);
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
