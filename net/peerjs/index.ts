export { host, join } from './enter-room.ts';
export { RoomError, type RoomErrorKind } from './errors.ts';
export { createPeerTransport, type PeerTransportOptions } from './mesh.ts';
export type { HostOptions, Room, RoomEvents, RoomMatch, RoomMember, RoomOptions } from './room-types.ts';
export type { ConnectOptions } from './server.ts';
