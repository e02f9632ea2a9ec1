import { BitReader, BitWriter } from '../../core/base/bytes/bits.ts';
import { requireData } from '../../core/base/state/data.ts';
import { readValue, writeValue } from '../../core/base/state/value-codec.ts';
import { MAX_PLAYERS } from '../../core/simulation/game/game.ts';
import { MAX_GAME_KEY_LENGTH, MAX_LABEL_LENGTH } from '../wire/signalling.ts';
import {
  MAX_GREETING_LENGTH,
  MAX_MEMBER_DATA_BYTES,
  MAX_ROOM_DATA_BYTES,
  MAX_SPECTATORS,
  type RoomState,
  type SeatRequest,
} from './room-state.ts';

/** The first byte of every message. Change it whenever their meaning changes. */
export const ROOM_VERSION = 1;

/** A few hundred characters in any script. */
export const MAX_CHAT_BYTES = 1024;

/** Whether a player wants the match that follows the one of this seed, or with '' the room's first. */
export interface Readiness {
  readonly after: string;
  readonly isReady: boolean;
}

/** One of the members' own messages. A member says it to the host, and the host tells everybody, with the true `from`. */
export interface ChatMessage {
  readonly kind: 'chat';
  readonly from: string;
  /** Counts its sender's messages, so that one that is sent again is heard once. */
  readonly serial: number;
  readonly data: unknown;
}

/** What a member reports to the host at intervals. */
export interface SeatReport extends SeatRequest {
  readonly kind: 'ask';
  /** The revision of the room's state that it holds. */
  readonly seen: string;
  /** The seed of the last match in which it has played, and its secret there. */
  readonly played: string;
  readonly key?: string;
  /** From `Readiness`. */
  readonly after: string;
  readonly isReady?: boolean;
  readonly data?: unknown;
  /** The seed of a match that it is joining, and whose state it does not hold yet. */
  readonly joining: string;
}

/** What the pages of a room say to each other. */
export type RoomMessage =
  | SeatReport
  | ChatMessage
  | { readonly kind: 'state'; readonly stamp: string; readonly state: RoomState }
  /** `moved` is the answer of a page that is no longer the host. `version` stands for any message of another version. */
  | { readonly kind: 'full' | 'moved' | 'leave' | 'version' };

type Check = (value: unknown) => boolean;

const flag: Check = (value) => typeof value === 'boolean';
const text =
  (most: number): Check =>
  (value) =>
    typeof value === 'string' && value.length <= most;
const whole =
  (most: number): Check =>
  (value) =>
    Number.isInteger(value) && Number(value) >= 0 && Number(value) <= most;
const orNull =
  (check: Check): Check =>
  (value) =>
    value === null || check(value);
const optional =
  (check: Check): Check =>
  (value) =>
    value === undefined || check(value);
const list =
  (item: Check, most: number): Check =>
  (value) =>
    Array.isArray(value) && value.length <= most && value.every(item);
const record =
  (fields: Record<string, Check>): Check =>
  (value) =>
    typeof value === 'object' &&
    value !== null &&
    Object.entries(fields).every(([name, check]) => check((value as Record<string, unknown>)[name]));

const plain =
  (maxBytes: number): Check =>
  (value) => {
    try {
      requireData('data', value, maxBytes);
      return true;
    } catch {
      return false;
    }
  };
const memberData = optional(plain(MAX_MEMBER_DATA_BYTES));
const roomData = optional(plain(MAX_ROOM_DATA_BYTES));

/** Ids, tickets, seeds and revisions. Bounded in bytes as well, so that no member can make the state too large to send. */
export const isToken: Check = (value) => typeof value === 'string' && /^\w{0,32}$/.test(value);

export const isReadiness: Check = optional(record({ after: isToken, isReady: flag }));

export function isRoomState(value: unknown): value is RoomState {
  const slots = list(whole(MAX_PLAYERS - 1), MAX_PLAYERS);
  const greeting = text(MAX_GREETING_LENGTH);
  const seat = record({
    id: isToken,
    ticket: isToken,
    key: optional(isToken),
    slots,
    greeting,
    data: memberData,
    present: flag,
    wantsMatch: flag,
    playing: flag,
  });
  const settings = optional(record({ room: roomData, players: list(memberData, MAX_PLAYERS) }));
  const isShaped = record({
    size: whole(MAX_PLAYERS),
    spectators: whole(MAX_SPECTATORS),
    autoStart: flag,
    waitForReady: optional(flag),
    keepSeatMs: optional(whole(Number.MAX_SAFE_INTEGER)),
    vacated: optional(list(record({ slots, key: isToken }), MAX_PLAYERS)),
    data: roomData,
    seats: list(seat, MAX_PLAYERS + MAX_SPECTATORS),
    match: orNull(record({ seed: isToken, players: list(orNull(isToken), MAX_PLAYERS), open: slots, settings })),
    listing: optional(record({ game: text(MAX_GAME_KEY_LENGTH), label: text(MAX_LABEL_LENGTH) })),
  });
  if (!isShaped(value)) return false;
  const { size, seats, match } = value as RoomState;
  const held = seats.flatMap((each) => each.slots);
  const isFair = held.every((slot, index) => slot < size && held.indexOf(slot) === index);
  return size > 0 && isFair && (match === null || match.players.length === size);
}

function isRoomMessage(value: unknown): value is RoomMessage {
  const kind = (value as RoomMessage | undefined)?.kind;
  if (kind === 'state') return record({ stamp: isToken, state: isRoomState })(value);
  if (kind === 'chat')
    return record({ from: isToken, serial: whole(Number.MAX_SAFE_INTEGER), data: plain(MAX_CHAT_BYTES) })(value);
  if (kind !== 'ask') return kind === 'full' || kind === 'moved' || kind === 'leave' || kind === 'version';
  const request = { ticket: isToken, slots: whole(MAX_PLAYERS), greeting: text(MAX_GREETING_LENGTH) };
  const lobby = { after: isToken, isReady: optional(flag), data: memberData };
  return record({ ...request, ...lobby, seen: isToken, played: isToken, key: optional(isToken), joining: isToken })(
    value,
  );
}

export function encodeRoomMessage(message: RoomMessage): Uint8Array {
  const out = new BitWriter();
  out.bits(ROOM_VERSION, 8);
  writeValue(out, message);
  return out.finish();
}

/** Undefined for anything that is not a well-formed message. */
export function decodeRoomMessage(bytes: Uint8Array): RoomMessage | undefined {
  try {
    const input = new BitReader(bytes);
    if (input.bits(8) !== ROOM_VERSION) return { kind: 'version' };
    const message = readValue(input);
    return isRoomMessage(message) ? message : undefined;
  } catch {
    return undefined;
  }
}
