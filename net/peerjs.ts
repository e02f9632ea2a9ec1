// The entry point `tickback/peerjs`: rooms, on the PeerJS transport.
import { hostRoom, joinRoom } from './rooms/enter-room.ts';
import type { HostOptions, Room, RoomOptions } from './rooms/room-types.ts';
import { openRoomTransport } from './transports/peerjs/peerjs-transport.ts';

export type { HostOptions, Room, RoomEvents, RoomMatch, RoomMember, RoomOptions } from './rooms/room-types.ts';
export type { ConnectOptions } from './transports/connect-options.ts';
export { RoomError, type RoomErrorKind } from './transports/errors.ts';
export { createPeerTransport, type PeerTransportOptions } from './transports/peerjs/peerjs-transport.ts';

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
