export { host, join } from './rooms/enter-room.ts';
export type { HostOptions, Room, RoomEvents, RoomMatch, RoomMember, RoomOptions } from './rooms/room-types.ts';
export { RoomError, type RoomErrorKind } from './transports/errors.ts';
export { createPeerTransport, type PeerTransportOptions } from './transports/peerjs/peerjs-transport.ts';
export type { ConnectOptions } from './transports/peerjs/signalling-server.ts';
