// The entry point `tickback/server`: signalling, the relay and matchmaking, on an HTTP server of your own.
export { type MountedServer, mountServer } from './mount.ts';
export type { AdmitRequest, IceOptions, ServerOptions } from './support/options.ts';
