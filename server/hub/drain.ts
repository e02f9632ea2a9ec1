import type { Client } from './client.ts';
import type { Hub } from './hub.ts';

const STEP_MS = 50;
/** 2,000 a second: the other servers take them without holding up their own relays. */
const CLIENTS_A_STEP = 100;

/**
 * Asks pages to reconnect, a few at a time, and resolves once all have gone or time is up. With no other server to go
 * to, rooms that play through the relay stay for as long as they do.
 */
export async function drainClients(hub: Hub, seconds: number): Promise<void> {
  const deadline = performance.now() + seconds * 1000;
  const step = (): Promise<void> => new Promise((resolve) => setTimeout(resolve, STEP_MS));
  while (hub.clients.size > 0 && performance.now() < deadline) {
    const kept = hub.store.isShared ? new Set() : hub.relay.busyRooms;
    const isDue = (client: Client): boolean => client.isOpen && !kept.has(client.room);
    for (const client of [...hub.clients].filter(isDue).slice(0, CLIENTS_A_STEP)) hub.handOver(client);
    await step();
  }
  if (hub.clients.size === 0) return;
  hub.monitor.log(`closing ${hub.clients.size} connections that outlasted the drain`);
  for (const client of hub.clients) hub.handOver(client);
  await step();
}
