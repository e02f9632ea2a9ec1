import type { IncomingMessage, Server, ServerResponse } from 'node:http';
import type { Duplex } from 'node:stream';

type TakeRequest = (request: IncomingMessage, response: ServerResponse) => boolean;
type TakeUpgrade = (request: IncomingMessage, socket: Duplex, head: Buffer) => boolean;

/**
 * Offers each request and upgrade to these functions before the server's listeners, which never see what they take.
 * One more listener would not do: a framework answers 404 to all that it does not know. Returns the way to undo it.
 */
export function intercept(server: Server, takeRequest: TakeRequest, takeUpgrade: TakeUpgrade): () => void {
  const emit: (event: string, ...details: unknown[]) => boolean = server.emit.bind(server);
  let isActive = true;
  server.emit = (event: string, ...details: unknown[]): boolean => {
    if (isActive && event === 'request' && takeRequest(...(details as Parameters<TakeRequest>))) return true;
    if (isActive && event === 'upgrade' && takeUpgrade(...(details as Parameters<TakeUpgrade>))) return true;
    return emit(event, ...details);
  };
  // Node reports upgrades only while something listens. One that nobody takes would then stay open for ever.
  server.on('upgrade', refuseUnwanted);
  return () => {
    isActive = false;
    server.off('upgrade', refuseUnwanted);
  };
}

function refuseUnwanted(this: Server, _: IncomingMessage, socket: Duplex): void {
  if (this.listeners('upgrade').every((listener) => listener === refuseUnwanted)) socket.destroy();
}
