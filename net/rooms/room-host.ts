import { pause } from '../transports/attempt.ts';
import { unreachable } from '../transports/errors.ts';
import { doorOf, randomToken } from '../transports/ids.ts';
import type { PeerJsTransport } from '../transports/peerjs/peerjs-transport.ts';
import { Registration } from '../transports/peerjs/registration.ts';
import { type Ask, encodeNote, isToken, type Note } from './room-messages.ts';
import {
  isMatchDue,
  isPlayer,
  isRematchWanted,
  keepsSeat,
  type RoomState,
  type Seat,
  startMatch,
  takeSeat,
} from './room-state.ts';

/** Time enough to reload a page, or to find a new host. */
const SEAT_KEPT_MS = 10_000;
/** A server that has not answered by now is treated as out of reach. */
const CLAIM_TIMEOUT_MS = 10_000;

/** A room's door, if nobody else holds it. Rejects if the server can't be reached. */
export async function claimDoor(mesh: PeerJsTransport, code: string): Promise<Registration | undefined> {
  const door = new Registration(mesh.server, doorOf(code));
  mesh.addDoor(door);
  let granted = false;
  try {
    const late = pause(CLAIM_TIMEOUT_MS).then(() => Promise.reject(unreachable(mesh.server.url, 'it took too long')));
    granted = await Promise.race([door.granted, late]);
    return granted ? door : undefined;
  } finally {
    if (!granted) mesh.removeDoor(door);
  }
}

/** The host's duties: it seats those who ask, starts matches, and keeps every member's copy of the state fresh. */
export class RoomHost {
  readonly state: RoomState;
  private readonly mesh: PeerJsTransport;
  private readonly door: Registration;
  private readonly lastSeen = new WeakMap<Seat, number>();
  /** The seed of the match whose state each player last said that it lacks. */
  private readonly joining = new WeakMap<Seat, string>();
  /** Answers wait for the next tick, so that no flood of questions can multiply them. */
  private readonly replies = new Map<string, 'state' | 'full' | 'version'>();
  private published = '';
  private stamp = '';

  constructor(mesh: PeerJsTransport, door: Registration, state: RoomState) {
    this.mesh = mesh;
    this.door = door;
    this.state = state;
  }

  /** Stands down, and says so, if another page took the door while this one was cut off from the server. */
  standsDown(): boolean {
    if (this.door.isTaken) this.door.release();
    return this.door.isTaken;
  }

  hear(from: string, note: Note): void {
    if (note.kind === 'version' || !isToken(from)) this.replies.set(from, 'version');
    else if (note.kind === 'leave') this.state.seats = this.state.seats.filter((seat) => seat.id !== from);
    else if (note.kind === 'ask') this.answer(from, note);
  }

  start(): void {
    // Else a double click, or a call from a `change` listener, would throw a match away.
    if (this.state.match && !isRematchWanted(this.state)) return;
    this.callRoll();
    if (!this.state.seats.some((seat) => seat.present && isPlayer(seat)))
      throw new Error('start needs at least one player in the room');
    startMatch(this.state);
  }

  /** Returns whether the state has changed. */
  tick(): boolean {
    this.door.tick();
    this.callRoll();
    this.giveUpLostMatch();
    if (isMatchDue(this.state)) startMatch(this.state);
    const text = JSON.stringify(this.state);
    const changed = text !== this.published;
    if (changed) {
      [this.published, this.stamp] = [text, randomToken()];
      for (const { id, present } of this.state.seats) if (present && id !== this.mesh.id) this.replies.set(id, 'state');
    }
    if (this.replies.size > 0) this.reply();
    return changed;
  }

  private answer(from: string, ask: Ask): void {
    const { state } = this;
    const { match } = state;
    const seat = takeSeat(state, from, ask);
    if (from !== this.mesh.id && (!seat || ask.seen !== this.stamp)) this.replies.set(from, seat ? 'state' : 'full');
    if (!match || !seat?.playing || !isPlayer(seat)) return;
    this.joining.set(seat, ask.joining);
    if (ask.after === match.seed) seat.wantsMatch = true;
    // A page that reloads before its session has said a word would leave the others waiting for its old id.
    const founder = match.players[seat.slots[0]];
    if (founder !== null && founder !== from && ask.played !== match.seed) startMatch(state);
  }

  /** If every player is waiting for another to send the state, nobody has it. They all want the next match. */
  private giveUpLostMatch(): void {
    const { seats, match } = this.state;
    const players = seats.filter((seat) => seat.playing && isPlayer(seat));
    if (match && players.every((seat) => this.joining.get(seat) === match.seed))
      for (const seat of players) seat.wantsMatch = true;
  }

  private callRoll(): void {
    const now = performance.now();
    this.state.seats = this.state.seats.filter((seat) => {
      seat.present = seat.id === this.mesh.id || this.mesh.isLinked(seat.id);
      const since = seat.present ? now : (this.lastSeen.get(seat) ?? now);
      this.lastSeen.set(seat, since);
      return now - since < SEAT_KEPT_MS || keepsSeat(this.state, seat);
    });
  }

  private reply(): void {
    const { state, stamp } = this;
    const forPlayers = encodeNote({ kind: 'state', stamp, state });
    const seats = state.seats.map((seat) => ({ ...seat, ticket: '' }));
    const forSpectators = encodeNote({ kind: 'state', stamp, state: { ...state, seats } });
    for (const [id, kind] of this.replies) {
      const plays = state.seats.some((seat) => seat.id === id && isPlayer(seat));
      this.mesh.post(id, 'note', kind !== 'state' ? encodeNote({ kind }) : plays ? forPlayers : forSpectators);
    }
    this.replies.clear();
  }
}
