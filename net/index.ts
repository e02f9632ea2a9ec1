export { createSession } from './session/session.ts';
export type * from './session/session-types.ts';
export { createSpectator } from './session/spectator.ts';
export * from './transports/simulated/index.ts';
export type { Lane, LinkPath, Received, Transport } from './transports/transport.ts';
