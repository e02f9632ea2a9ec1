import type { Listenable } from '../../core/base/support/emitter.ts';
import type { JoinOptions } from '../session/session-types.ts';
import type { ConnectOptions } from '../transports/connect-options.ts';
import type { RoomError } from '../transports/errors.ts';
import type { LinkPath, Transport } from '../transports/transport.ts';

/** What `join` takes. */
export interface RoomOptions<Member = unknown, Shared = unknown> extends ConnectOptions {
  /** The slots that this page plays. Default 1. */
  readonly localPlayers?: number;
  /** Watch instead of playing. */
  readonly spectate?: boolean;
  /** Up to 200 characters that every member can read, such as a name. */
  readonly greeting?: string;
  /** This page's first data: plain, and of up to 512 bytes. After a reload, the data that it had wins. */
  readonly memberData?: Member;
  /** Checks the shape of a member's data. What fails reads as null. Every page must pass the same check. */
  readonly isMemberData?: (data: unknown) => data is Member;
  /** The same, for the room's data. */
  readonly isRoomData?: (data: unknown) => data is Shared;
}

/**
 * What `defineGame` returned, so that only builds that can play together meet; or a name of your own, of up to 100
 * characters. Every page must use the same of the two.
 */
export type GameName = string | { readonly id: string };

/** How a room appears in `listRooms`. */
export interface RoomListing {
  readonly game: GameName;
  /** Up to 60 characters that anybody can read. */
  readonly label?: string;
}

/** What `host` takes. */
export interface HostOptions<Member = unknown, Shared = unknown> extends RoomOptions<Member, Shared> {
  /** The number of slots, from 1 to 8. Default 2. */
  readonly players?: number;
  /** The most spectators, from 0 to 64. Default 64. */
  readonly spectators?: number;
  /** Start as soon as every slot is taken. Default true; otherwise the host calls `start`. */
  readonly autoStart?: boolean;
  /** Start only once every player has called `setReady(true)`. Default false. */
  readonly waitForReady?: boolean;
  /** The room's first data: plain, and of up to 2,048 bytes. */
  readonly roomData?: Shared;
  /** How long a player is gone before a newcomer to a full room may take its seat over. Default 5000; `Infinity` is never. */
  readonly keepSeatMs?: number;
  /** Whether a newcomer takes the slot of a player who left in the running match, not the next. Default false. */
  readonly refillSlots?: boolean;
  /** Up to 32 letters and digits. Default: a random code of 6. */
  readonly code?: string;
  /** Lists the room in public, for as long as it lasts. Default: only those who have its code can find it. */
  readonly listing?: RoomListing;
}

/** What `quickMatch` takes. Pages are matched if their `game`, `players` and `queue` are the same. */
export interface QuickMatchOptions<Member = unknown, Shared = unknown>
  extends Omit<RoomOptions<Member, Shared>, 'spectate'>,
    Pick<HostOptions<Member, Shared>, 'roomData' | 'keepSeatMs'> {
  readonly game: GameName;
  /** The number of slots, from 1 to 8. Default 2. */
  readonly players?: number;
  /** Up to 60 characters, such as a mode or a region. */
  readonly queue?: string;
  /** Skill, on a scale like Elo's. Ratings within 100 are matched at once, and that doubles every 5 seconds. */
  readonly rating?: number;
  /** The most spectators, if this page comes to host. Default 64. */
  readonly spectators?: number;
  /** How long the whole search may take. Default: no limit. */
  readonly timeoutMs?: number;
}

/** What `listRooms` takes. */
export interface ListRoomsOptions extends Pick<ConnectOptions, 'server' | 'token' | 'timeoutMs' | 'signal'> {
  readonly game: GameName;
}

/** A page that is in a room. */
export interface RoomMember<Member = unknown> {
  /** Its transport id, which is new after a reload. */
  readonly id: string;
  /** The slots that it plays; none for a spectator. */
  readonly slots: readonly number[];
  /** Whatever it wrote. Show it as text, never as HTML. */
  readonly greeting: string;
  /** What it has set, or null. */
  readonly data: Member | null;
  /** Whether the host has a link to it now. */
  readonly present: boolean;
  /** Whether it is ready for the next match. */
  readonly wantsMatch: boolean;
}

/** A room's data as it was when a match started. */
export interface LobbySettings<Member = unknown, Shared = unknown> {
  readonly room: Shared | null;
  /** By slot. Null for an open slot, and for a player with no data. */
  readonly players: readonly (Member | null)[];
}

/** What a room has agreed. Spread it into `createSession`, or as a spectator into `createSpectator`. */
export interface RoomMatch {
  readonly players: readonly (string | null)[];
  readonly seed: string;
  readonly transport: Transport;
  /** The `LobbySettings`, unless neither the room nor any player had data. */
  readonly settings?: unknown;
  readonly rejoinKey?: string;
  /** Set for a player who enters a match that is under way. */
  readonly join?: JoinOptions;
  /** Set for a spectator. */
  readonly via?: readonly string[];
  /** Set in a room that allows no spectators. */
  readonly admit?: (peer: string, role: 'player' | 'spectator') => boolean;
}

/** A `RoomMatch` whose settings have a type, if the room's data has one. */
export type LobbyMatch<Member, Shared> = unknown extends Member & Shared
  ? RoomMatch
  : RoomMatch & { readonly settings: LobbySettings<Member, Shared> };

/** What a member sent to the room. */
export interface MemberMessage {
  /** The member's id. */
  readonly from: string;
  /** Whatever it sent. Check its shape, and show it as text, never as HTML. */
  readonly data: unknown;
}

/** What a room tells its listeners. */
export interface RoomEvents<Member = unknown, Shared = unknown> {
  /** The members, any data, the host, `isOnline` or a link's path changed. */
  change: Room<Member, Shared>;
  /** Every member hears each once and in the same order, its sender too. */
  message: MemberMessage;
  /** A match after the one that `ready` gave. Close the old session, and create a new one. */
  rematch: LobbyMatch<Member, Shared>;
  /** This page has lost its place in the room. A match that is under way goes on. */
  error: RoomError;
}

/** The pages that have met under one code. */
export interface Room<Member = unknown, Shared = unknown> extends Listenable<RoomEvents<Member, Shared>> {
  readonly code: string;
  /** This page's id among the members. */
  readonly id: string;
  /** When the host goes, another player becomes the host. Two pages never are at once. */
  readonly isHost: boolean;
  readonly isSpectator: boolean;
  /** Whether the signalling server is in reach. Without it nobody can join, and only direct links work. */
  readonly isOnline: boolean;
  /** The number of slots. */
  readonly size: number;
  /** In the order in which they came. */
  readonly members: readonly RoomMember<Member>[];
  /** This page's own data, or null. */
  readonly memberData: Member | null;
  /** What the host has set, or null. */
  readonly roomData: Shared | null;
  /** This page's first match. Rejects with a `RoomError` if the page leaves or loses its place before then. */
  readonly ready: Promise<LobbyMatch<Member, Shared>>;
  /** This page's latest match, once there is one. */
  readonly match: LobbyMatch<Member, Shared> | undefined;
  /**
   * For the host: starts a match now with the players who are present. The other slots stay open.
   * During a match it does nothing until a player has called `rematch`.
   */
  start(): void;
  /** Replaces this page's data. A match that has started keeps the data that it started with. */
  setMemberData(data: Member): void;
  /** For the host: replaces the room's data. */
  setRoomData(data: Shared): void;
  /** Says whether this player wants the next match to start. Each match clears it. */
  setReady(isReady: boolean): void;
  /** Sends plain data of up to 1 kB to every member. Returns false, and sends nothing, past 5 a second. */
  send(data: unknown): boolean;
  /** Which way this page's link to a member goes. Undefined if it has none. */
  pathTo(member: string): LinkPath | undefined;
  /** Asks for another match, which starts once every player has asked. */
  rematch(): void;
  /** Gives up this page's place, and closes the transport. */
  leave(): void;
}
