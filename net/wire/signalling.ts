// What pages and the server say to each other as text: PeerServer's protocol, and the messages that Tickback adds.

/** A page puts this in its socket's URL as `tickback`. The server sends the added messages only to such a page. */
export const SERVICE_VERSION = 1;

/** An offer for a data channel is about 1 kB. Relay frames have the same limit. */
export const MAX_SOCKET_MESSAGE_BYTES = 16_384;
/** How long an offer waits for an absent peer, and so how soon a wrong room code is known to be wrong. */
export const ABSENT_AFTER_MS = 1500;
export const MAX_LABEL_LENGTH = 60;
export const MAX_QUEUE_LENGTH = 60;
/** Of the name under which a game is matched and listed. */
export const MAX_GAME_KEY_LENGTH = 100;
export const MAX_ROOM_SIZE = 8;

/** The alias under which newcomers reach a room's host. Only one page can hold it, which is how a host is elected. */
export const hostAliasOf = (code: string): string => `tickback-room-${code}`;

/** What a Tickback server says of itself in OPEN. A plain PeerServer says nothing. */
export interface ServerFeatures {
  /** The bytes a second that a page may send through the relay; 0 if it is off. */
  readonly relayRate: number;
  readonly relayOnly: boolean;
}

/** The body of `ice.json`. */
export interface IceAnswer {
  readonly version: 1;
  readonly iceServers: RTCIceServer[];
  readonly relayOnly: boolean;
  /** Seconds until the passwords expire, if they do. */
  readonly ttl?: number;
}

/** A page's request to be matched with strangers. */
export interface MatchTicket {
  readonly game: string;
  readonly queue: string;
  readonly size: number;
  /** The slots that this page plays. */
  readonly slots: number;
  readonly rating?: number;
  /** How long it has waited so far, which keeps its place after a failed match or a lost server. */
  readonly waitedMs: number;
}

/** Where the server sends the pages that it has matched. */
export interface MatchAssignment {
  readonly code: string;
  readonly isHost: boolean;
}

/** A room that its host has listed in public. */
export interface ListedRoom {
  readonly code: string;
  /** Whatever the host wrote. Show it as text, never as HTML. */
  readonly label: string;
  /** The number of slots, and of those that nobody has. */
  readonly size: number;
  readonly freeSlots: number;
  /** Whether a match has begun. */
  readonly isPlaying: boolean;
}

/** What a host tells the server of a room that it lists. */
export interface RoomAdvert extends Omit<ListedRoom, 'code'> {
  readonly game: string;
}

/** The messages that the server passes from one peer to another unread. */
export const SIGNAL_TYPES = ['OFFER', 'ANSWER', 'CANDIDATE', 'LEAVE', 'EXPIRE'] as const;
export type SignalType = (typeof SIGNAL_TYPES)[number];

export interface OutgoingSignal {
  readonly type: SignalType;
  readonly dst: string;
  readonly payload?: unknown;
}

export interface IncomingSignal extends OutgoingSignal {
  readonly src: string;
}

export type ClientMessage =
  | OutgoingSignal
  | { readonly type: 'HEARTBEAT' }
  | { readonly type: 'QUEUE'; readonly payload: MatchTicket }
  | { readonly type: 'LIST'; readonly payload: RoomAdvert };

/** Why the relay did not carry a frame: nobody has that id, or it is in another room, or the relay is full. */
export type RelayFailure = 'absent' | 'refused';

export type ServerMessage =
  | IncomingSignal
  | { readonly type: 'OPEN'; readonly payload?: ServerFeatures }
  /** `status` is the HTTP status that stands for the cause. */
  | { readonly type: 'ERROR' | 'ID-TAKEN'; readonly payload?: { readonly msg: string; readonly status?: number } }
  | { readonly type: 'HEARTBEAT' }
  | { readonly type: 'MATCHED'; readonly payload: MatchAssignment }
  | { readonly type: 'RELAY-FAILED'; readonly src: string; readonly payload: RelayFailure };
