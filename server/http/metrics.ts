import type { Hub } from '../hub/hub.ts';
import type { Monitor } from '../support/monitor.ts';

export interface Metrics {
  readonly contentType: string;
  read(): Promise<string>;
}

/** The hot paths only add to plain numbers, which are copied here when Prometheus asks. */
export async function createMetrics(hub: Hub, { totals, refusals, cutOffs, drops }: Monitor): Promise<Metrics> {
  const { Counter, Gauge, Registry, collectDefaultMetrics } = await import('prom-client');
  const register = new Registry();
  collectDefaultMetrics({ register });
  const about = (name: string, help: string) => ({ name: `tickback_${name}`, help, registers: [register] });

  const gauge = (name: string, help: string, read: () => number): unknown =>
    new Gauge({
      ...about(name, help),
      collect() {
        this.set(read());
      },
    });
  const counter = (name: string, help: string, read: () => number): unknown =>
    new Counter({
      ...about(name, help),
      collect() {
        this.reset();
        this.inc(read());
      },
    });
  const byCause = (name: string, help: string, counts: Partial<Record<string, number>>): unknown =>
    new Counter({
      ...about(name, help),
      labelNames: ['cause'],
      collect() {
        this.reset();
        for (const [cause, count] of Object.entries(counts)) this.inc({ cause }, count);
      },
    });

  gauge('clients', 'Open connections.', () => hub.clients.size);
  gauge('rooms', 'Rooms whose host is on this server.', () => [...hub.clients].filter(({ isAlias }) => isAlias).length);
  gauge('listed_rooms', 'Those of them that are listed.', () => hub.roomList.size);
  gauge('queued', 'Pages that wait for a quick match.', () => hub.matchmaker.size);
  gauge('relay_pairs', 'Pairs that the relay carries.', () => hub.relay.size);
  gauge('store_up', '0 while Redis is out of reach.', () => Number(hub.store.isUp));
  counter('connections_total', 'Connections that were admitted.', () => totals.connections);
  counter('signals_total', 'Offers, answers and candidates received.', () => totals.signals);
  counter('matches_total', 'Quick matches made.', () => totals.matches);
  counter('relay_frames_total', 'Frames that the relay delivered.', () => totals.relayFrames);
  counter('relay_bytes_total', 'Their bytes.', () => totals.relayBytes);
  byCause('refusals_total', 'Requests and connections turned away.', refusals);
  byCause('cut_offs_total', 'Connections that the server ended.', cutOffs);
  byCause('drops_total', 'Messages and frames that were not passed on.', drops);
  return { contentType: register.contentType, read: () => register.metrics() };
}
