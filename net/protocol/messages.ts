import { assertValid, BitReader, BitWriter } from '../../core/base/bytes/bits.ts';
import { MAX_PLAYERS } from '../../core/simulation/game/game.ts';
import { MAX_CHUNKS_WANTED } from '../tuning/limits.ts';
import type { ValueOf } from './codec.ts';
import { bits, bytes, type Codec, flag, list, oneOf, optional, record, text, trailingBytes, uint } from './codec.ts';
import { OPEN_KEY, PROTOCOL_VERSION } from './constants.ts';
import { endsAtChecksum, finishPacket, hasChecksum } from './packet-checksum.ts';

const word = bits(32);
/** Bit `p` stands for slot `p`. */
const slotMask = bits(MAX_PLAYERS);
const contacts = list(text, 2 * MAX_PLAYERS);

const termsCodec = record({
  game: text,
  input: word,
  rigs: word,
  seed: word,
  slots: bits(4),
  players: word,
  /** They travel whole, so that a refusal can name the field that differs. */
  settings: trailingBytes,
});
export type Terms = ValueOf<typeof termsCodec>;

/** The part of a hello that a later version may change. */
export const greetingCodec = record({
  /**
   * `host` answers a joiner or spectator. `claim` may unseat the holder of its key, while `return` waits until the seat
   * is free. `standby` is a spectator that has a source, and wants another in reserve.
   */
  role: oneOf(['start', 'host', 'watch', 'open', 'claim', 'return', 'standby']),
  key: text,
  slots: slotMask,
  contacts,
  /** Sent only once the other side's nonce is known. */
  terms: optional(termsCodec),
});
export type Greeting = ValueOf<typeof greetingCodec>;

const identity = { id: text, key: text, nonce: word };
const joinerCodec = record(identity);
export type Joiner = ValueOf<typeof joinerCodec>;

const seatCodec = record({ ...identity, token: word, displaced: text });
/**
 * Who plays a slot. A `token` of 0 is an empty seat, which is kept for its `key`. A `nonce` of 0 means that nobody has
 * played it, and with no key either it is open. `displaced` is the id of a player who was expected at the start, and
 * whose seat a newcomer took.
 */
export type Seat = ValueOf<typeof seatCodec>;

/** What a joiner needs to play, once it has caught up. `inputs` holds each slot's run from the frame before its own. */
export const welcomeCodec = record({
  epoch: uint,
  seats: list(seatCodec, MAX_PLAYERS),
  inputs: list(bytes, MAX_PLAYERS),
  /** The id of each slot's last command. */
  commandIds: list(uint, MAX_PLAYERS),
});

/** The checksums of consecutive frames. */
export const historyCodec = record({ start: uint, checksums: list(word, 1024) });

// The order is part of the protocol, and no version may change `hello`.
const bodies = {
  hello: record({ version: uint, nonce: word, echo: word, greeting: bytes }),
  /** A player that has `moved` plays on, with the other side of a split. */
  goodbye: record({ moved: flag, packet: optional(bytes) }),
  forward: record({ slot: bits(3), arrived: flag, asking: flag, packet: bytes }),
  vote: record({
    epoch: uint,
    decided: flag,
    leavers: slotMask,
    /** The leavers whose goodbye the voter has heard of. It is news, and no part of what must be agreed. */
    saidGoodbye: slotMask,
    ends: list(uint, MAX_PLAYERS),
    joiners: list(optional(joinerCodec), MAX_PLAYERS),
    start: uint,
  }),
  relay: record({ epoch: uint, slot: bits(3), start: uint, inputs: bytes }),
  probe: record({
    /** Shows that the sender knows the match's terms and seed. */
    matchProof: word,
    /** Shows that the sender knows a player's rejoin key, usually the receiver's, or is `NO_KEY`. */
    keyProof: word,
    /** The same for the sender's own key. */
    senderProof: word,
    /** A reply says that the sender's group has found itself to be the one that stays. */
    isReply: flag,
    token: word,
    epoch: uint,
    /** For each slot, a hash of the id that plays it in the sender's group, or 0. */
    members: list(word, MAX_PLAYERS),
    /** The slots of the members that the sender hears now. */
    heard: slotMask,
  }),
  /** `start` is for a player who reloaded before the match began, and is still expected at its start. */
  verdict: record({ verdict: oneOf(['accepted', 'key', 'full', 'denied', 'start', 'seated']), contacts }),
  /** `askedAt` is the asker's clock, which each chunk echoes with the time that it waited to be sent. */
  want: record({ transfer: uint, topic: uint, askedAt: uint, chunks: list(uint, MAX_CHUNKS_WANTED) }),
  chunk: record({ transfer: uint, size: uint, askedAt: uint, heldMs: uint, index: uint, data: bytes }),
  poll: record({
    /** Echoed in the feed. It changes with each snapshot, so that a feed of an older history is not believed. */
    stream: uint,
    askedAt: uint,
    /** The first frame whose inputs are wanted. */
    frame: uint,
    /** A standby wants no inputs, only to know that the source is there. */
    standby: flag,
    /** A hash of the list of players that the poller has. */
    playersHash: word,
  }),
  feed: record({
    stream: uint,
    askedAt: uint,
    /** `lost`: the poller needs a snapshot. `crowded`, `leaving`: it needs another source. `over`: `head` is the end. */
    status: oneOf(['live', 'lost', 'crowded', 'leaving', 'over']),
    /** The spectators between the source and a player, itself included. */
    hops: bits(4),
    /** The source has every input before this frame. */
    head: uint,
    start: uint,
    inputs: list(bytes, MAX_PLAYERS),
    /** A recent frame and its checksum. */
    frame: uint,
    checksum: word,
    /** Left out when the poller has the same list. */
    players: optional(contacts),
  }),
  /** A joiner has caught up, and asks to be seated. `slackFrames` is its input delay plus its prediction window. */
  ready: record({ roundTripMs: uint, slackFrames: uint }),
};

type Kind = keyof typeof bodies;
export type MessageOf<K extends Kind> = { readonly kind: K } & ValueOf<(typeof bodies)[K]>;
/** Anything but an input packet. */
export type Message = { [K in Kind]: MessageOf<K> }[Kind];

export type Verdict = MessageOf<'verdict'>['verdict'];

const kindCodec = oneOf(Object.keys(bodies) as Kind[]);

export function encodeMessage(message: Message, key: number): Uint8Array {
  const out = new BitWriter();
  out.flag(false);
  kindCodec.write(out, message.kind);
  (bodies[message.kind] as Codec<unknown>).write(out, message);
  return finishPacket(out, key);
}

/** Reads a packet whose checksum has been verified. */
export function decodeMessage(packet: Uint8Array): Message {
  const input = new BitReader(packet);
  assertValid(!input.flag());
  const kind = kindCodec.read(input);
  const body = bodies[kind].read(input);
  assertValid(endsAtChecksum(input.remaining));
  return { kind, ...body } as Message;
}

/** The message in a packet that anyone may send, or undefined for any other packet. */
export function openMessage(packet: Uint8Array): Message | undefined {
  return hasChecksum(packet, OPEN_KEY) ? decodeMessage(packet) : undefined;
}

export function encode<T>(codec: Codec<T>, value: T): Uint8Array {
  const out = new BitWriter();
  codec.write(out, value);
  return out.finish();
}

export function decode<T>(codec: Codec<T>, data: Uint8Array): T {
  return codec.read(new BitReader(data));
}

export function hello(nonce: number, echo: number, greeting: Pick<Greeting, 'role'> & Partial<Greeting>): Message {
  const whole = { terms: undefined, key: '', slots: 0, contacts: [], ...greeting };
  return { kind: 'hello', version: PROTOCOL_VERSION, nonce, echo, greeting: encode(greetingCodec, whole) };
}

/** The greeting of a hello, or undefined if it is of another version. */
export function greetingOf(message: MessageOf<'hello'>): Greeting | undefined {
  return message.version === PROTOCOL_VERSION ? decode(greetingCodec, message.greeting) : undefined;
}
