import { randomUUID } from 'node:crypto';
import type { IncomingMessage, ServerResponse } from 'node:http';
import type { Hub } from '../hub/hub.ts';
import type { Settings } from '../support/options.ts';
import type { Gate, Visit } from './gate.ts';
import { iceAnswer } from './ice.ts';
import type { Metrics } from './metrics.ts';

export type Route = (request: IncomingMessage, response: ServerResponse) => void;

const TEXT = 'text/plain; charset=utf-8';

function reply(response: ServerResponse, status: number, type: string, body: string): void {
  response.writeHead(status, {
    'content-type': type,
    'cache-control': 'no-store',
    'x-content-type-options': 'nosniff',
  });
  response.end(body);
}

/** A route for pages, which must pass the gate. They may read a refusal too, and so tell the player its cause. */
function pageRoute(gate: Gate, answer: (visit: Visit) => unknown): Route {
  return async (request, response) => {
    const visit = gate.visitOf(request);
    response.setHeader('access-control-allow-origin', '*');
    try {
      gate.check(visit);
      await gate.admit(visit);
      reply(response, 200, 'application/json; charset=utf-8', JSON.stringify(await answer(visit)));
    } catch (error) {
      const { status, message } = gate.refusalFor(error, visit);
      reply(response, status, TEXT, message);
    }
  };
}

/** What the server answers to GET, by the path of the URL. */
export function routesOf(settings: Settings, gate: Gate, hub: Hub, metrics: Metrics | undefined): Map<string, Route> {
  const routes: Record<string, Route> = {
    'ice.json': pageRoute(gate, () => iceAnswer(settings, Date.now())),
    'rooms.json': pageRoute(gate, ({ query }) => hub.roomList.read(query.get('game') ?? '')),
    // For a PeerJS client that was given no id. It is only a suggestion, and the socket is what is guarded.
    'peerjs/id': (_, response) =>
      reply(response.setHeader('access-control-allow-origin', '*'), 200, TEXT, randomUUID()),
    // A lost Redis is not counted: every server would fail at once, and a proxy would then cut off its matches.
    'peerjs/health': (_, response) =>
      gate.isDraining ? reply(response, 503, TEXT, 'draining\n') : reply(response, 200, TEXT, 'ok\n'),
  };
  if (metrics) routes.metrics = async (_, response) => reply(response, 200, metrics.contentType, await metrics.read());
  return new Map(Object.entries(routes).map(([name, route]) => [settings.path + name, route]));
}
