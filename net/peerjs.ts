// The entry point `tickback/peerjs`: rooms and matchmaking, over WebRTC and the server's relay.
import { warnOfUnknownOptions } from '../core/base/support/options.ts';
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
  LobbyMatch,
  LobbySettings,
  MemberMessage,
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

const MEMBER_OPTIONS = [
  ...(['server', 'iceServers', 'relayOnly', 'token', 'timeoutMs', 'signal'] as const),
  ...(['localPlayers', 'spectate', 'greeting', 'memberData', 'isMemberData', 'isRoomData'] as const),
];
const ROOM_OPTIONS = [...MEMBER_OPTIONS, 'players', 'spectators', 'roomData', 'keepSeatMs'] as const;

/** Opens a room, and resolves as soon as others can join it by its `code`. Rejects with a `RoomError`. */
export function host<Member = unknown, Shared = unknown>(
  options: HostOptions<Member, Shared>,
): Promise<Room<Member, Shared>> {
  warnOfUnknownOptions('host', options, [
    ...ROOM_OPTIONS,
    'autoStart',
    'waitForReady',
    'refillSlots',
    'code',
    'listing',
  ]);
  return hostRoom(options, openRoomTransport) as Promise<Room<Member, Shared>>;
}

/**
 * Enters a room, and resolves once this page has a place in it. After a reload it takes the tab's old place back,
 * the host's too. Rejects with a `RoomError`.
 */
export function join<Member = unknown, Shared = unknown>(
  code: string,
  options: RoomOptions<Member, Shared>,
): Promise<Room<Member, Shared>> {
  warnOfUnknownOptions('join', options, MEMBER_OPTIONS);
  return joinRoom(code, options, openRoomTransport) as Promise<Room<Member, Shared>>;
}

/**
 * Waits for strangers who want the same game, and resolves with a room whose match has begun. Cancel it with `signal`.
 * Rejects with a `RoomError`.
 */
export function quickMatch<Member = unknown, Shared = unknown>(
  options: QuickMatchOptions<Member, Shared>,
): Promise<Room<Member, Shared>> {
  // `spectate` is refused with an error of its own.
  warnOfUnknownOptions<QuickMatchOptions & RoomOptions>('quickMatch', options, [
    ...ROOM_OPTIONS,
    'game',
    'queue',
    'rating',
  ]);
  return findMatch(options, { openQueue: openMatchQueue, openTransport: openRoomTransport }) as Promise<
    Room<Member, Shared>
  >;
}

/** Up to 100 of a game's public rooms from each server, those with a free slot first. Rejects with a `RoomError`. */
export async function listRooms(options: ListRoomsOptions): Promise<ListedRoom[]> {
  requireOptions(options);
  return fetchRooms(options, gameKeyOf(options.game));
}
