import type { RelayFrame } from '../../net/wire/relay-frame.ts';
import type { MatchAssignment } from '../../net/wire/signalling.ts';

/** What is sent to an id, on whichever server holds it. */
export type Parcel =
  | { readonly kind: 'text'; readonly text: string }
  | { readonly kind: 'matched'; readonly assignment: MatchAssignment }
  /** The frame's `peer` is its sender, and `room` the sender's room. */
  | { readonly kind: 'relay'; readonly room: string; readonly frame: RelayFrame };

/** A connection that has, or asks for, an id. */
export interface Holder {
  readonly id: string;
  /** A later connection that knows it takes the id over. */
  readonly secret: string;
  deliver(parcel: Parcel): void;
  /** The id has passed to another connection. */
  evict(): void;
}

/** Who holds which id. The promises reject while the store is out of reach. */
export interface Directory {
  /** The holder of an id, if it is on this server. */
  local(id: string): Holder | undefined;
  /** False if somebody with another secret has the id. */
  claim(holder: Holder): Promise<boolean>;
  release(holder: Holder): void;
  /** Like `release`, but a shared store keeps the id reserved for a while, for a page that moves to another server. */
  forget(holder: Holder): void;
  /** Sends to an id that is not on this server. False if nobody holds it. */
  forward(to: string, parcel: Parcel): Promise<boolean>;
}

/** On a shared store, an entry lapses unless it is posted again within this time, so a server that dies takes its own with it. */
export const ENTRY_LIFE_MS = 6000;
/** The most that one read gives. */
export const MAX_ENTRIES_READ = 500;

/** Named sets of text, such as a queue's tickets or a game's listed rooms. */
export interface Boards {
  post(board: string, entries: readonly string[]): Promise<void>;
  read(board: string): Promise<string[]>;
  /** Removes all of them, or none if one is missing. */
  take(board: string, entries: readonly string[]): Promise<boolean>;
}

/** All that servers share. Nothing in it is needed for long: the servers put it back when it is lost. */
export interface Store {
  readonly ids: Directory;
  readonly boards: Boards;
  readonly isUp: boolean;
  /** Whether other servers can take this one's pages over. */
  readonly isShared: boolean;
  close(): Promise<void>;
}
