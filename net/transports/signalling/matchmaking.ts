import { randomToken } from '../../wire/ids.ts';
import type { ListedRoom, MatchAssignment } from '../../wire/signalling.ts';
import { Attempt } from '../attempt.ts';
import type { ConnectOptions } from '../connect-options.ts';
import { Deferred } from '../deferred.ts';
import { noMatchmaking, serverTooSlow } from '../errors.ts';
import { TICK_MS } from '../liveness.ts';
import type { OpenMatchQueue } from '../room-transport.ts';
import { Registration } from './registration.ts';
import { SignallingServer } from './signalling-server.ts';

const TOKEN_REFUSED = 401;

export const openMatchQueue: OpenMatchQueue = async (options, name, attempt) => {
  const server = new SignallingServer(options, name);
  const registration = new Registration(server, randomToken());
  const timer = setInterval(() => registration.tick(), TICK_MS);
  let assignment = new Deferred<MatchAssignment>();
  const { close } = attempt.own({
    close(): void {
      clearInterval(timer);
      registration.release();
    },
  });
  await attempt.wait(registration.granted, () => serverTooSlow(server.url));
  if (!registration.features) throw noMatchmaking(server.url);

  registration.on('message', (message) => {
    if (message.type !== 'MATCHED') return;
    registration.keepRequesting(undefined);
    assignment.resolve(message.payload);
  });
  // Any other loss of the server may pass, and the ticket is then sent again.
  registration.on('refused', (error) => error.status === TOKEN_REFUSED && assignment.reject(error));
  return {
    next(ticket) {
      assignment = new Deferred();
      registration.keepRequesting(() => ({ type: 'QUEUE', payload: ticket() }));
      return assignment.promise;
    },
    close,
  };
};

/** From every server of a list. It rejects only if none answers. */
export function fetchRooms(options: ConnectOptions, game: string): Promise<ListedRoom[]> {
  return Attempt.run(options, async (attempt) => {
    const fetchFrom = async (url: string): Promise<ListedRoom[]> => {
      const server = new SignallingServer({ ...options, server: url }, '');
      const rooms = await attempt.wait(server.fetchJson('rooms.json', { game }), () => serverTooSlow(server.url));
      if (Array.isArray(rooms)) return rooms;
      throw noMatchmaking(server.url);
    };
    const answers = await Promise.allSettled([options.server].flat().map(fetchFrom));
    const failures = answers.filter((answer) => answer.status === 'rejected');
    if (failures.length === answers.length) throw failures[0].reason;
    const rooms = answers.flatMap((answer) => (answer.status === 'fulfilled' ? answer.value : []));
    return rooms.sort((a, b) => Number(a.freeSlots === 0) - Number(b.freeSlots === 0));
  });
}
