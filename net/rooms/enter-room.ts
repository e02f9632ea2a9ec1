import { requireFlag, requireInteger } from '../../core/base/support/checks.ts';
import { show } from '../../core/base/support/errors.ts';
import { MAX_PLAYERS } from '../../core/simulation/game/game.ts';
import { requireMs } from '../peer/options.ts';
import { Attempt, pause } from '../transports/attempt.ts';
import { requireOptions } from '../transports/connect-options.ts';
import {
  iceFailed,
  noAnswer,
  noMatchmaking,
  RoomError,
  serverTooSlow,
  unknownRoom,
  unreachable,
} from '../transports/errors.ts';
import type { OpenRoomTransport, RoomTransport } from '../transports/room-transport.ts';
import { randomToken } from '../wire/ids.ts';
import { hostAliasOf, MAX_LABEL_LENGTH } from '../wire/signalling.ts';
import { gameKeyOf } from './game-key.ts';
import { HOST_KEPT_MS } from './host-finder.ts';
import { lobbyRulesOf } from './lobby.ts';
import { type Arrival, LiveRoom } from './room.ts';
import { randomCode, tidyCode } from './room-code.ts';
import {
  abandonMatch,
  isPlayer,
  MAX_GREETING_LENGTH,
  MAX_SPECTATORS,
  type RoomState,
  type SeatRequest,
  takeSeat,
} from './room-state.ts';
import type { HostOptions, Room, RoomOptions } from './room-types.ts';
import { loadSeat, msSinceHostClosed, type SavedSeat } from './saved-seat.ts';

const POLL_MS = 50;
/** A reloaded page waits this long for the host's answer, and then uses what it had saved. */
const HOST_AWAITED_MS = 4000;
/** By this time after a host's page has closed, another player has taken over. */
const NEW_HOST_MS = 2 * HOST_KEPT_MS;
const REDIAL_MS = 500;

function requestOf(
  { spectate, localPlayers = spectate ? 0 : 1, greeting = '' }: RoomOptions,
  most: number,
): SeatRequest {
  if (typeof greeting !== 'string') throw new TypeError(`a greeting must be a string, not ${show(greeting)}`);
  if (greeting.length > MAX_GREETING_LENGTH)
    throw new RangeError(`a greeting has at most ${MAX_GREETING_LENGTH} characters, not ${greeting.length}`);
  return {
    ticket: randomToken(),
    slots: spectate ? 0 : requireInteger('localPlayers', localPlayers, 1, most),
    greeting,
  };
}

export function arrivalOf(options: RoomOptions, mostSlots: number): Arrival {
  const rules = lobbyRulesOf(options);
  return { request: requestOf(options, mostSlots), rules, data: rules.member.require(options.memberData) };
}

function lobbyOf(options: HostOptions, { rules }: Arrival): Partial<RoomState> {
  const { roomData, waitForReady = false, refillSlots = false, keepSeatMs } = options;
  return {
    data: rules.room.require(roomData),
    waitForReady: requireFlag('waitForReady', waitForReady),
    vacated: requireFlag('refillSlots', refillSlots) ? [] : undefined,
    // The state is saved as JSON, which has no Infinity.
    keepSeatMs:
      keepSeatMs === undefined
        ? undefined
        : Math.min(Math.ceil(requireMs('keepSeatMs', keepSeatMs)), Number.MAX_SAFE_INTEGER),
  };
}

function listingOf({ listing }: HostOptions): Pick<RoomState, 'listing'> {
  if (listing === undefined) return {};
  const { game, label = '' } = listing ?? {};
  if (typeof label !== 'string') throw new TypeError(`a label must be a string, not ${show(label)}`);
  if (label.length > MAX_LABEL_LENGTH)
    throw new RangeError(`a label has at most ${MAX_LABEL_LENGTH} characters, not ${label.length}`);
  return { listing: { game: gameKeyOf(game), label } };
}

function waitForServer<T>(step: Promise<T>, transport: RoomTransport, attempt: Attempt): Promise<T> {
  return attempt.wait(step, () => serverTooSlow(transport.serverUrl));
}

export async function hostRoom(options: HostOptions, openTransport: OpenRoomTransport): Promise<Room> {
  requireOptions(options);
  const { players = 2, spectators = MAX_SPECTATORS, autoStart = true, code: typed = randomCode() } = options;
  const size = requireInteger('players', players, 1, MAX_PLAYERS);
  const arrival = arrivalOf(options, size);
  const lobby = lobbyOf(options, arrival);
  requireInteger('spectators', spectators, arrival.request.slots === 0 ? 1 : 0, MAX_SPECTATORS);
  const listed = listingOf(options);
  const code = tidyCode(typed);
  if (code === undefined) throw new RangeError(`a room code has 1 to 32 letters and digits, unlike ${show(typed)}`);
  return Attempt.run(options, async (attempt) => {
    const transport = await openTransport(options, code, attempt);
    if (listed.listing && !transport.canList) throw noMatchmaking(transport.serverUrl);
    const alias = await waitForServer(transport.claimAlias(hostAliasOf(code)), transport, attempt);
    if (!alias) throw new RoomError('taken', `There is a room ${code} already. Join it, or host under another code.`);
    const room = new LiveRoom(transport, code, arrival);
    room.hostWith(alias, {
      size,
      spectators,
      autoStart: Boolean(autoStart),
      seats: [],
      match: null,
      ...lobby,
      ...listed,
    });
    return room;
  });
}

export async function joinRoom(
  typedCode: string,
  options: RoomOptions,
  openTransport: OpenRoomTransport,
): Promise<Room> {
  requireOptions(options);
  const arrival = arrivalOf(options, MAX_PLAYERS);
  const code = tidyCode(typedCode);
  if (code === undefined) throw unknownRoom(show(typedCode.slice(0, 40)));
  return Attempt.run(options, async (attempt) => {
    const transport = await openTransport(options, code, attempt);
    const saved = await ownSeat(transport, code, arrival.request, attempt);
    const room = attempt.own(new LiveRoom(transport, code, arrival, saved));
    // Only a page that was told the others' tickets can stand in as the host.
    if (saved?.state.seats.every(({ ticket }) => ticket !== '')) await retakeSeat(room, transport, saved, attempt);
    else await dialHost(room, transport, attempt);
    return room;
  });
}

/** The seat that this tab had, if it was of the kind now asked for and no other page still sits in it. */
async function ownSeat(
  transport: RoomTransport,
  code: string,
  request: SeatRequest,
  attempt: Attempt,
): Promise<SavedSeat | undefined> {
  const saved = loadSeat(code);
  const seat = saved?.state.seats.find(({ id }) => id === saved.id);
  if (!saved || !seat || isPlayer(seat) !== request.slots > 0) return undefined;
  if (saved.unloaded) return saved;
  return (await transport.isIdFree(saved.id, attempt)) ? saved : undefined;
}

async function dialHost(room: LiveRoom, transport: RoomTransport, attempt: Attempt): Promise<void> {
  const { code } = room;
  const found = await attempt.wait(transport.dialAlias(hostAliasOf(code)), () =>
    (transport.isNegotiating ? iceFailed : noAnswer)(code),
  );
  if ('failure' in found) {
    if (found.failure === 'absent' && msSinceHostClosed(code) < NEW_HOST_MS) {
      await attempt.wait(pause(REDIAL_MS), () => unknownRoom(code));
      return dialHost(room, transport, attempt);
    }
    if (found.failure === 'offline' || !transport.isOnline) throw unreachable(transport.serverUrl, 'its socket closed');
    throw { absent: unknownRoom, ice: iceFailed, silent: noAnswer, lost: noAnswer }[found.failure](code);
  }
  room.follow(found.peer);
  await attempt.wait(room.seated.promise, () => noAnswer(code));
}

/** Whether any other player of a saved match is still there. */
async function hasSurvivors(transport: RoomTransport, { id: own, state }: SavedSeat): Promise<boolean> {
  const others = state.seats.filter((seat) => seat.id !== own && seat.playing && isPlayer(seat));
  const routes = others.flatMap(({ id }) => transport.reach(id) ?? []);
  while (!routes.some((route) => route.isLinked)) {
    if (transport.isClosed || routes.every((route) => route.failure !== undefined)) return false;
    await pause(POLL_MS);
  }
  return true;
}

async function retakeSeat(room: LiveRoom, transport: RoomTransport, saved: SavedSeat, attempt: Attempt): Promise<void> {
  const { state } = saved;
  const survivors = attempt.wait(hasSurvivors(transport, saved), () => noAnswer(room.code));
  survivors.catch(() => {});
  const alias = await waitForServer(transport.claimAlias(hostAliasOf(room.code)), transport, attempt);
  if (alias) {
    if (await survivors) return room.hostWith(alias, state);
    abandonMatch(state);
    return room.hostWith(
      alias,
      state,
      state.seats.filter(({ present }) => !present).map(({ id }) => id),
    );
  }
  // A host that lost its network holds the alias until the server notices, and the match must not wait for that.
  const dialled = dialHost(room, transport, attempt);
  await Promise.race([dialled.catch(() => {}), pause(HOST_AWAITED_MS)]);
  const isUnanswered = (): boolean => room.members.length === 0 && !transport.isClosed;
  if (!(isUnanswered() && (await survivors) && isUnanswered())) return dialled;
  takeSeat(state, room.id, { ticket: saved.ticket, slots: 0, greeting: '' });
  room.adopt(state);
}
