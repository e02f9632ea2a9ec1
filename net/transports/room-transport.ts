import type { MatchAssignment, MatchTicket, RoomAdvert } from '../wire/signalling.ts';
import type { Attempt } from './attempt.ts';
import type { ConnectOptions } from './connect-options.ts';
import type { LinkPath, Transport } from './transport.ts';

/** Why a connection ended: nobody has that id, it never answered, it answered but no path worked, or it had been open. */
export type ConnectionFailure = 'absent' | 'silent' | 'ice' | 'lost';

/** What dialling an alias found: the id of the peer that holds it, or why there was none. */
export type DialResult = { readonly peer: string } | { readonly failure: ConnectionFailure | 'offline' };

/** How far the dialling of one peer has come. */
export interface Reachability {
  readonly isLinked: boolean;
  /** Why it could not be reached, once every way has been tried, until a connection opens. */
  readonly failure: ConnectionFailure | undefined;
}

/** A second id of this peer's on the signalling server. Only one peer can hold it at a time. */
export interface Alias {
  /** Whether another peer took it while this one was cut off from the server. */
  readonly isTaken: boolean;
  /** Whether the server is known to hold it for this peer now. It is registered again after the server was lost. */
  readonly isOnline: boolean;
  /** Lists the room in public, or changes its listing. */
  advertise(advert: RoomAdvert): void;
  /** Gives it up, and leaves open the connections that came through it. */
  release(): void;
}

/** What a room needs of a transport, beyond what a session does. Rooms know no transport in particular. */
export interface RoomTransport extends Transport {
  readonly serverUrl: URL;
  /** Whether the signalling server is in reach. */
  readonly isOnline: boolean;
  readonly isClosed: boolean;
  /** Whether the server can list rooms. */
  readonly canList: boolean;
  /** Whether the holder of a dialled alias has answered, and a path to it is still being sought. */
  readonly isNegotiating: boolean;
  /** Hears the room's own messages, which `receive` never returns. */
  onRoomMessage: (from: string, data: Uint8Array) => void;
  /** Sends reliably if there is a connection, and otherwise not at all. */
  sendRoomMessage(to: string, data: Uint8Array): void;
  /** Dials a peer, unless there is a connection to it or one on the way. Undefined for an id that can't be dialled. */
  reach(peer: string): Reachability | undefined;
  isLinked(peer: string): boolean;
  pathTo(peer: string): LinkPath | undefined;
  /** The connection then serves as one to the peer that holds the alias. */
  dialAlias(alias: string): Promise<DialResult>;
  /** Undefined if another peer holds it. Rejects if the server can't be reached. */
  claimAlias(alias: string): Promise<Alias | undefined>;
  /** Whether no peer has this id now. Rejects if the server can't be reached. */
  isIdFree(id: string, attempt: Attempt): Promise<boolean>;
}

/** Connects, under a random id, to the server on which a room of this code lives. */
export type OpenRoomTransport = (options: ConnectOptions, code: string, attempt: Attempt) => Promise<RoomTransport>;

/** A connection to a matchmaker. */
export interface MatchQueue {
  /** Waits in a queue. `ticket` is called again whenever the server has to be told anew. */
  next(ticket: () => MatchTicket): Promise<MatchAssignment>;
  close(): void;
}

/** Connects to the server on which the queue of this name lives. */
export type OpenMatchQueue = (options: ConnectOptions, name: string, attempt: Attempt) => Promise<MatchQueue>;
