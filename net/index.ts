export { createSession } from './session.ts';
export type * from './session-types.ts';
export * from './simulated/index.ts';
export { createSpectator } from './spectator.ts';
export type { Lane, Received, Transport } from './transport.ts';
