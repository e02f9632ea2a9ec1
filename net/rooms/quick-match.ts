import { requireInteger } from '../../core/base/support/checks.ts';
import { show } from '../../core/base/support/errors.ts';
import { Attempt } from '../transports/attempt.ts';
import { requireOptions } from '../transports/connect-options.ts';
import { noAnswer, RoomError, type RoomErrorKind } from '../transports/errors.ts';
import type { OpenMatchQueue, OpenRoomTransport } from '../transports/room-transport.ts';
import { MAX_QUEUE_LENGTH, MAX_ROOM_SIZE, type MatchAssignment, type MatchTicket } from '../wire/signalling.ts';
import { arrivalOf, hostRoom, joinRoom } from './enter-room.ts';
import { gameKeyOf } from './game-key.ts';
import { MAX_SPECTATORS } from './room-state.ts';
import type { QuickMatchOptions, Room } from './room-types.ts';

/** The time that matched pages have to meet. It grows with each failure, in case this page's own network is slow. */
const FIRST_MEETING_MS = 6000;
const MEETING_STEP_MS = 2000;
const MAX_MEETING_MS = 16_000;
/** These failures are another page's, and cost this one only time. */
const OTHERS_FAULT: readonly RoomErrorKind[] = ['unknown-room', 'no-answer', 'taken', 'room-full'];
/** After this many of any other kind, the page would only go on spoiling the matches of others. */
const MAX_OWN_FAILURES = 3;

export interface Matchmaking {
  readonly openQueue: OpenMatchQueue;
  readonly openTransport: OpenRoomTransport;
}

type Wish = Omit<MatchTicket, 'waitedMs'>;

function wishOf(options: QuickMatchOptions): Wish {
  const { players = 2, queue = '', rating, spectators = MAX_SPECTATORS } = options;
  const size = requireInteger('players', players, 1, MAX_ROOM_SIZE);
  const { slots } = arrivalOf(options, size).request;
  requireInteger('spectators', spectators, 0, MAX_SPECTATORS);
  if (slots === 0) throw new TypeError('a quick match is for players; to watch, join a room from listRooms');
  if (typeof queue !== 'string' || queue.length > MAX_QUEUE_LENGTH)
    throw new TypeError(`queue must be a name of up to ${MAX_QUEUE_LENGTH} characters, not ${show(queue)}`);
  if (rating !== undefined && !Number.isFinite(rating))
    throw new TypeError(`rating must be a number, not ${show(rating)}`);
  return { game: gameKeyOf(options.game), queue, size, slots, rating };
}

/** Gives the room once its match has begun. If it does not begin within `timeoutMs`, the page leaves it again. */
function meet(options: QuickMatchOptions, { code, isHost }: MatchAssignment, open: OpenRoomTransport): Promise<Room> {
  return Attempt.run(options, async (attempt) => {
    const late = (): RoomError => noAnswer(code);
    const deadline = performance.now() + Number(options.timeoutMs);
    const join = (): Promise<Room> =>
      joinRoom(code, { ...options, timeoutMs: Math.max(1, deadline - performance.now()) }, open).catch((error) => {
        // The host may still be opening the room.
        if (error?.kind === 'unknown-room' && performance.now() < deadline) return join();
        throw error;
      });
    const room = await (isHost
      ? hostRoom({ ...options, code, autoStart: true, waitForReady: false, listing: undefined }, open)
      : join());
    attempt.own({ close: () => room.leave() });
    await attempt.wait(room.ready, late);
    return room;
  });
}

async function search(
  options: QuickMatchOptions,
  wish: Wish,
  { openQueue, openTransport }: Matchmaking,
  attempt: Attempt,
): Promise<Room> {
  const { signal } = options;
  const name = JSON.stringify([wish.game, wish.queue, wish.size]);
  const queue = attempt.own(await Attempt.run({ signal }, (connecting) => openQueue(options, name, connecting)));
  const startedAt = performance.now();
  let ownFailures = 0;
  for (let timeoutMs = FIRST_MEETING_MS; ; timeoutMs = Math.min(timeoutMs + MEETING_STEP_MS, MAX_MEETING_MS)) {
    const assignment = await queue.next(() => ({ ...wish, waitedMs: Math.round(performance.now() - startedAt) }));
    try {
      const room = await meet({ ...options, timeoutMs }, assignment, openTransport);
      attempt.own({ close: () => room.leave() });
      queue.close();
      return room;
    } catch (error) {
      if (!(error instanceof RoomError) || signal?.aborted || error.kind === 'unsupported') throw error;
      if (!OTHERS_FAULT.includes(error.kind) && ++ownFailures === MAX_OWN_FAILURES) throw error;
    }
  }
}

export async function findMatch(options: QuickMatchOptions, matchmaking: Matchmaking): Promise<Room> {
  requireOptions(options);
  const wish = wishOf(options);
  const { timeoutMs = Infinity, signal } = options;
  return Attempt.run({ timeoutMs, signal }, (attempt) => {
    // It stops each step of the search, whether the caller cancels or time runs out.
    const stop = new AbortController();
    attempt.own({ close: () => stop.abort() });
    const nobody = (): RoomError => new RoomError('no-answer', 'Nobody was found to play with. Try again later.');
    return attempt.wait(search({ ...options, signal: stop.signal }, wish, matchmaking, attempt), nobody);
  });
}
