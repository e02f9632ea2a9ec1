// The entry point `tickback/peerjs`: rooms and matchmaking, over WebRTC and the server's relay.
import { hostRoom, joinRoom } from './rooms/enter-room.ts';
import { gameKeyOf } from './rooms/game-key.ts';
import { findMatch } from './rooms/quick-match.ts';
import type { HostOptions, ListRoomsOptions, QuickMatchOptions, Room, RoomOptions } from './rooms/room-types.ts';
import { requireOptions } from './transports/connect-options.ts';
import { openRoomTransport } from './transports/online/open.ts';
import { fetchRooms, openMatchQueue } from './transports/signalling/matchmaking.ts';
import type { ListedRoom } from './wire/signalling.ts';

export type {
  GameName,
  HostOptions,
  ListRoomsOptions,
  QuickMatchOptions,
  Room,
  RoomEvents,
  RoomListing,
  RoomMatch,
  RoomMember,
  RoomOptions,
} from './rooms/room-types.ts';
export type { ConnectOptions } from './transports/connect-options.ts';
export { RoomError, type RoomErrorKind } from './transports/errors.ts';
export { createPeerTransport, type PeerTransportOptions } from './transports/online/open.ts';
export type { ListedRoom } from './wire/signalling.ts';

/** Opens a room, and resolves as soon as others can join it by its `code`. Rejects with a `RoomError`. */
export function host(options: HostOptions): Promise<Room> {
  return hostRoom(options, openRoomTransport);
}

/**
 * Enters a room, and resolves once this page has a place in it. After a reload it takes the tab's old place back,
 * the host's too. Rejects with a `RoomError`.
 */
export function join(code: string, options: RoomOptions): Promise<Room> {
  return joinRoom(code, options, openRoomTransport);
}

/**
 * Waits for strangers who want the same game, and resolves with a room whose match has begun. Cancel it with `signal`.
 * Rejects with a `RoomError`.
 */
export function quickMatch(options: QuickMatchOptions): Promise<Room> {
  return findMatch(options, { openQueue: openMatchQueue, openTransport: openRoomTransport });
}

/** Up to 100 of a game's public rooms from each server, those with a free slot first. Rejects with a `RoomError`. */
export async function listRooms(options: ListRoomsOptions): Promise<ListedRoom[]> {
  requireOptions(options);
  return fetchRooms(options, gameKeyOf(options.game));
}
