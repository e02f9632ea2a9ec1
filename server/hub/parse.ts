import {
  type ClientMessage,
  MAX_GAME_KEY_LENGTH,
  MAX_LABEL_LENGTH,
  MAX_QUEUE_LENGTH,
  MAX_ROOM_SIZE,
  type MatchTicket,
  type RoomAdvert,
  SIGNAL_TYPES,
} from '../../net/wire/signalling.ts';

/** Of an id, and of the secret that goes with it. */
export const MAX_NAME_LENGTH = 256;
/** An offer has 3 levels, and a PeerJS client's metadata may add a few. Thousands would overflow `JSON.stringify`. */
const MAX_DEPTH = 32;

/** `junk` is ignored, as PeerServer does. A `breach` is a message of a known type that no honest client would send. */
export type Parsed = ClientMessage | { readonly type: 'junk' } | { readonly type: 'breach'; readonly why: string };

type Fields = Readonly<Record<string, unknown>>;

const isObject = (value: unknown): value is Fields => typeof value === 'object' && value !== null;
const isText = (value: unknown, most: number): value is string => typeof value === 'string' && value.length <= most;
const isWhole = (value: unknown, min: number, max: number): value is number =>
  Number.isInteger(value) && Number(value) >= min && Number(value) <= max;
const isReal = (value: unknown): value is number => Number.isFinite(value);

function isShallow(value: unknown, levels: number): boolean {
  return !isObject(value) || (levels > 0 && Object.values(value).every((inner) => isShallow(inner, levels - 1)));
}

function ticketOf({ game, queue, size, slots, rating, waitedMs }: Fields): MatchTicket | undefined {
  if (!isText(game, MAX_GAME_KEY_LENGTH) || !isText(queue, MAX_QUEUE_LENGTH)) return undefined;
  if (!isWhole(size, 1, MAX_ROOM_SIZE) || !isWhole(slots, 1, size)) return undefined;
  if (!isWhole(waitedMs, 0, Number.MAX_SAFE_INTEGER) || (rating !== undefined && !isReal(rating))) return undefined;
  return { game, queue, size, slots, rating, waitedMs };
}

function advertOf({ game, label, size, freeSlots, isPlaying }: Fields): RoomAdvert | undefined {
  if (!isText(game, MAX_GAME_KEY_LENGTH) || !isText(label, MAX_LABEL_LENGTH)) return undefined;
  if (!isWhole(size, 1, MAX_ROOM_SIZE) || !isWhole(freeSlots, 0, size)) return undefined;
  return typeof isPlaying === 'boolean' ? { game, label, size, freeSlots, isPlaying } : undefined;
}

function parseJson(text: string): unknown {
  try {
    return JSON.parse(text);
  } catch {
    return undefined;
  }
}

/** Never throws. What it gives has only the fields of its type, and is safe to turn into JSON again. */
export function parseClientMessage(text: string): Parsed {
  const message = parseJson(text);
  if (!isObject(message)) return { type: 'junk' };
  const { type, dst, payload } = message;
  if (type === 'HEARTBEAT') return { type };
  const fields = isObject(payload) ? payload : {};
  if (type === 'QUEUE') {
    const ticket = ticketOf(fields);
    return ticket ? { type, payload: ticket } : { type: 'breach', why: 'a malformed ticket' };
  }
  if (type === 'LIST') {
    const advert = advertOf(fields);
    return advert ? { type, payload: advert } : { type: 'breach', why: 'a malformed listing' };
  }
  const signalType = SIGNAL_TYPES.find((known) => known === type);
  if (!signalType) return { type: 'junk' };
  if (!isText(dst, MAX_NAME_LENGTH) || dst === '') return { type: 'breach', why: 'a message with no address' };
  if (!isShallow(payload, MAX_DEPTH)) return { type: 'breach', why: 'a payload that is nested too deeply' };
  return { type: signalType, dst, payload };
}
