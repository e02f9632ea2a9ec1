import { hashValue } from '../../core/base/state/hash.ts';
import type { PeerContext } from '../peer/peer-context.ts';
import type { Message, MessageOf } from '../protocol/messages.ts';

export type Sender = Pick<PeerContext<unknown, unknown>, 'now' | 'send'>;

/** A peer that has accepted this one, and serves it snapshots and confirmed inputs. */
export class Source {
  readonly id: string;
  /** The players, as it last listed them. */
  players: readonly string[] = [];
  roundTripMs = 0;
  heardAt: number;
  protected readonly context: Sender;
  readonly #nonce: number;
  #polledAt = -Infinity;

  constructor(context: Sender, id: string, nonce: number) {
    this.context = context;
    this.id = id;
    this.#nonce = nonce;
    this.heardAt = context.now;
  }

  send(message: Message): void {
    this.context.send(this.id, message, this.#nonce);
  }

  /** Asks for the inputs from a frame on, unless it was asked within `intervalMs`. */
  poll(request: Pick<MessageOf<'poll'>, 'stream' | 'frame' | 'standby'>, intervalMs: number): void {
    const { now } = this.context;
    if (now - this.#polledAt < intervalMs) return;
    this.#polledAt = now;
    this.send({ kind: 'poll', ...request, askedAt: Math.round(now), playersHash: hashValue(this.players) });
  }

  receive({ players, askedAt }: MessageOf<'feed'>): void {
    this.players = players ?? this.players;
    this.heardAt = this.context.now;
    this.roundTripMs = Math.max(0, this.heardAt - askedAt);
  }
}
