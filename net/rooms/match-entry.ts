import { isInputPacket } from '../protocol/input-packet.ts';
import type { RoomTransport } from '../transports/room-transport.ts';
import type { Transport } from '../transports/transport.ts';
import { randomToken } from '../wire/ids.ts';
import { isPlayer, type RoomSeat, type RoomState } from './room-state.ts';
import type { RoomMatch } from './room-types.ts';
import type { SavedSeat } from './saved-seat.ts';

/** What a match's transport needs of its room. */
export interface MatchOwner {
  otherPlayers(): string[];
  /** The page has begun to play, or has got the state of the match that it was joining. */
  progressed(): void;
  leave(): void;
}

/** Makes the options with which this page enters a room's matches, and keeps track of how far it has come in the last. */
export class MatchEntry {
  /** The seed of the last match that this tab played in, and its secret there. */
  played: string;
  rejoinKey: string;
  /** The seed of a match that it is joining, and whose state it does not hold yet. */
  joining = '';
  private readonly transport: RoomTransport;
  private readonly owner: MatchOwner;
  private seed = '';

  constructor(transport: RoomTransport, owner: MatchOwner, saved: SavedSeat | undefined) {
    this.transport = transport;
    this.owner = owner;
    this.played = saved?.played ?? '';
    this.rejoinKey = saved?.rejoinKey ?? '';
  }

  enter(state: RoomState, { seed, players }: NonNullable<RoomState['match']>, seat: RoomSeat): RoomMatch {
    const admit = (_: string, role: string): boolean => role === 'player';
    const transport = this.transportFor(seed);
    const shared = { players: [...players], seed, transport, ...(state.spectators === 0 && { admit }) };
    const via = this.owner.otherPlayers();
    this.seed = seed;
    if (!isPlayer(seat)) return { ...shared, via };
    // A newcomer who took a seat over is given its key.
    const key = seed === this.played ? this.rejoinKey : seat.key;
    const isLate = !players.includes(transport.id);
    const join = key ? { key, via } : isLate ? { slots: [...seat.slots], via } : undefined;
    this.rejoinKey = key || randomToken();
    this.joining = join ? seed : '';
    return { ...shared, rejoinKey: this.rejoinKey, ...(join && { join }) };
  }

  private transportFor(seed: string): Transport {
    const { transport, owner } = this;
    return {
      id: transport.id,
      send: (to, data, lane) => {
        if (this.played !== seed && this.seed === seed) {
          this.played = seed;
          owner.progressed();
        }
        transport.send(to, data, lane);
        // A session sends inputs only once it holds the state.
        if (this.joining === seed && isInputPacket(data)) {
          this.joining = '';
          owner.progressed();
        }
      },
      receive: () => transport.receive(),
      peers: () => owner.otherPlayers(),
      pathTo: (peer) => transport.pathTo(peer),
      close: () => owner.leave(),
    };
  }
}
