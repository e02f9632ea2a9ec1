import { requireInteger } from '../../core/base/support/checks.ts';
import { show } from '../../core/base/support/errors.ts';
import { MAX_PLAYERS } from '../../core/simulation/game/game.ts';
import { Attempt, pause } from '../transports/attempt.ts';
import { iceFailed, noAnswer, RoomError, unknownRoom, unreachable } from '../transports/errors.ts';
import { doorOf, randomCode, randomToken, tidyCode } from '../transports/ids.ts';
import { PeerJsTransport } from '../transports/peerjs/peerjs-transport.ts';
import { Registration } from '../transports/peerjs/registration.ts';
import { requireOptions, SignallingServer } from '../transports/peerjs/signalling-server.ts';
import { LiveRoom } from './room.ts';
import { claimDoor } from './room-host.ts';
import { abandonMatch, isPlayer, MAX_GREETING_LENGTH, MAX_SPECTATORS, type Request, takeSeat } from './room-state.ts';
import type { HostOptions, Room, RoomOptions } from './room-types.ts';
import { loadSeat, type SavedSeat } from './saved-seat.ts';

const POLL_MS = 50;
/** A reloaded page waits this long for the host's word, and then goes by what it had saved. */
const HOST_AWAITED_MS = 4000;

function requestOf({ spectate, localPlayers = spectate ? 0 : 1, greeting = '' }: RoomOptions, most: number): Request {
  if (typeof greeting !== 'string') throw new TypeError(`a greeting must be a string, not ${show(greeting)}`);
  if (greeting.length > MAX_GREETING_LENGTH)
    throw new RangeError(`a greeting has at most ${MAX_GREETING_LENGTH} characters, not ${greeting.length}`);
  return {
    ticket: randomToken(),
    slots: spectate ? 0 : requireInteger('localPlayers', localPlayers, 1, most),
    greeting,
  };
}

async function openMesh(options: RoomOptions, code: string, attempt: Attempt): Promise<PeerJsTransport> {
  return PeerJsTransport.open(await SignallingServer.open(options, code, attempt), randomToken(), false, attempt);
}

function waitForServer<T>(step: Promise<T>, mesh: PeerJsTransport, attempt: Attempt): Promise<T> {
  return attempt.wait(step, () => unreachable(mesh.server.url, 'it took too long'));
}

/** Opens a room, and resolves as soon as others can join it by its `code`. Rejects with a `RoomError`. */
export async function host(options: HostOptions): Promise<Room> {
  requireOptions(options);
  const { players = 2, spectators = MAX_SPECTATORS, autoStart = true, code: typed = randomCode() } = options;
  const size = requireInteger('players', players, 1, MAX_PLAYERS);
  const request = requestOf(options, size);
  requireInteger('spectators', spectators, request.slots === 0 ? 1 : 0, MAX_SPECTATORS);
  const code = tidyCode(typed);
  if (code === undefined) throw new RangeError(`a room code has 1 to 32 letters and digits, unlike ${show(typed)}`);
  return Attempt.run(options, async (attempt) => {
    const mesh = await openMesh(options, code, attempt);
    const door = await waitForServer(claimDoor(mesh, code), mesh, attempt);
    if (!door) throw new RoomError('taken', `There is a room ${code} already. Join it, or host under another code.`);
    const room = new LiveRoom(mesh, code, request);
    room.hostWith(door, { size, spectators, autoStart: Boolean(autoStart), seats: [], match: null });
    return room;
  });
}

/**
 * Enters a room, and resolves once this page has a place in it. After a reload it takes the tab's old place back,
 * the host's too. Rejects with a `RoomError`.
 */
export async function join(typedCode: string, options: RoomOptions): Promise<Room> {
  requireOptions(options);
  const request = requestOf(options, MAX_PLAYERS);
  const code = tidyCode(typedCode);
  if (code === undefined) throw unknownRoom(show(typedCode.slice(0, 40)));
  return Attempt.run(options, async (attempt) => {
    const mesh = await openMesh(options, code, attempt);
    const saved = await ownSeat(mesh, code, request, attempt);
    const room = attempt.own(new LiveRoom(mesh, code, { ...request, ticket: saved?.ticket ?? request.ticket }, saved));
    // Only a page that was told the others' tickets can stand in as the host.
    if (saved?.state.seats.every(({ ticket }) => ticket !== '')) await comeBack(room, mesh, saved, attempt);
    else await knock(room, mesh, attempt);
    return room;
  });
}

/** The seat that this tab had, if it was of the kind now asked for and no other page still sits in it. */
async function ownSeat(
  mesh: PeerJsTransport,
  code: string,
  request: Request,
  attempt: Attempt,
): Promise<SavedSeat | undefined> {
  const saved = loadSeat(code);
  const seat = saved?.state.seats.find(({ id }) => id === saved.id);
  if (!saved || !seat || isPlayer(seat) !== request.slots > 0) return undefined;
  if (saved.unloaded) return saved;
  const probe = new Registration(mesh.server, saved.id);
  const isGone = await waitForServer(probe.granted, mesh, attempt).finally(() => probe.close());
  return isGone ? saved : undefined;
}

async function knock(room: LiveRoom, mesh: PeerJsTransport, attempt: Attempt): Promise<void> {
  const { code } = room;
  const found = await attempt.wait(mesh.knock(doorOf(code)), () => (mesh.isNegotiating ? iceFailed : noAnswer)(code));
  if ('failure' in found) {
    if (found.failure === 'offline' || !mesh.isOnline) throw unreachable(mesh.server.url, 'its socket closed');
    throw { absent: unknownRoom, ice: iceFailed, silent: noAnswer, lost: noAnswer }[found.failure](code);
  }
  room.follow(found.peer);
  await attempt.wait(room.seated.promise, () => noAnswer(code));
}

/** Whether any other player of a saved match is still there. */
async function hasSurvivors(mesh: PeerJsTransport, { id: own, state }: SavedSeat): Promise<boolean> {
  const others = state.seats.filter((seat) => seat.id !== own && seat.playing && isPlayer(seat));
  const routes = others.flatMap(({ id }) => mesh.reach(id) ?? []);
  while (!routes.some((route) => route.isLinked)) {
    if (mesh.isClosed || routes.every((route) => route.failure !== undefined)) return false;
    await pause(POLL_MS);
  }
  return true;
}

async function comeBack(room: LiveRoom, mesh: PeerJsTransport, saved: SavedSeat, attempt: Attempt): Promise<void> {
  const { state } = saved;
  const survivors = attempt.wait(hasSurvivors(mesh, saved), () => noAnswer(room.code));
  survivors.catch(() => {});
  const door = await waitForServer(claimDoor(mesh, room.code), mesh, attempt);
  if (door) {
    if (!(await survivors)) abandonMatch(state);
    return room.hostWith(door, state);
  }
  // A host that lost its network holds the door until the server notices, and the match must not wait for that.
  const knocked = knock(room, mesh, attempt);
  await Promise.race([knocked.catch(() => {}), pause(HOST_AWAITED_MS)]);
  const isUnanswered = (): boolean => room.members.length === 0 && !mesh.isClosed;
  if (!(isUnanswered() && (await survivors) && isUnanswered())) return knocked;
  takeSeat(state, room.id, { ticket: saved.ticket, slots: 0, greeting: '' });
  room.adopt(state);
}
